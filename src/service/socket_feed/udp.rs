//! Receives datagrams, sent to our address or to a multicast group.

use std::convert::Infallible;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::time::Instant;

use anyhow::{Context, bail, ensure};
use leadtime_feed::feed_settings::FeedSettings;
use socket2::{Domain, InterfaceIndexOrAddress, Socket, Type};
use tokio::net::UdpSocket;
use tokio::time::{sleep, timeout_at};

use super::READ_BYTES;
use super::pieces::Joiner;
use crate::pipeline::Intake;
use crate::sockets::{FIRST_WAIT, cannot_listen};

/// The index that leaves the choice of an interface to the routing table.
const ANY_INTERFACE: u32 = 0;

/// `key` is the feed's in the settings.
pub fn bind(key: &str, address: &str, feed: &FeedSettings) -> anyhow::Result<std::net::UdpSocket> {
    let found = address.to_socket_addrs().ok().and_then(|mut found| found.next());
    let address = found.with_context(|| {
        format!("{key}.udp: write an address and a port, such as \"127.0.0.1:10110\"")
    })?;
    let interface = feed.interface.as_deref();
    ensure!(
        interface.is_none() || address.ip().is_multicast(),
        "{key}.interface: it is for a multicast group, and {} is none",
        address.ip()
    );
    ensure!(
        feed.open || address.ip().is_loopback() || interface.is_some_and(is_loopback),
        "{key}.udp: anybody can send to {address}; set open = true to allow that"
    );
    bind_to((key, "udp"), address, interface)
}

/// `key` is the section in the settings, and the name of the address in it.
pub fn bind_to(
    key: (&str, &str),
    address: SocketAddr,
    interface: Option<&str>,
) -> anyhow::Result<std::net::UdpSocket> {
    let socket = if address.ip().is_multicast() {
        join(key, address, interface)?
    } else {
        std::net::UdpSocket::bind(address).map_err(|error| cannot_bind(key, address, error))?
    };
    socket.set_nonblocking(true)?;
    Ok(socket)
}

pub async fn receive(
    socket: std::net::UdpSocket,
    feed: &FeedSettings,
    intake: &Intake,
) -> io::Result<Infallible> {
    let socket = UdpSocket::from_std(socket)?;
    let topic = feed.input_topic();
    let mut offer = |payload: &[u8]| intake.offer(&topic, payload, false);
    let mut joiner = Joiner::new(feed.format);
    let mut datagram = vec![0; READ_BYTES];
    loop {
        let next = socket.recv_from(&mut datagram);
        let received = match joiner.deadline() {
            Some(deadline) => timeout_at(deadline.into(), next).await.ok(),
            None => Some(next.await),
        };
        match received {
            Some(Ok((length, sender))) => {
                joiner.take(sender, &datagram[..length], Instant::now(), &mut offer)
            }
            Some(Err(_)) => sleep(FIRST_WAIT).await,
            None => {}
        }
        joiner.release_overdue(Instant::now(), &mut offer);
    }
}

fn join(
    (key, name): (&str, &str),
    mut group: SocketAddr,
    interface: Option<&str>,
) -> anyhow::Result<std::net::UdpSocket> {
    let chosen =
        interface.map_or(Ok(InterfaceIndexOrAddress::Index(ANY_INTERFACE)), find_interface);
    let chosen = chosen.with_context(|| format!("{key}.interface"))?;
    let socket = Socket::new(Domain::for_address(group), Type::DGRAM, None)?;
    // Every listener gets every datagram of a group. A chart display may have set either option.
    socket.set_reuse_address(true)?;
    socket.set_reuse_port(true)?;
    // Linux would also give us the group from any interface on which another program has joined it.
    let from_all = interface.is_none();
    let joined = match (&mut group, chosen) {
        (SocketAddr::V4(group), chosen) => {
            socket.set_multicast_all_v4(from_all)?;
            socket.join_multicast_v4_n(group.ip(), &chosen)
        }
        (SocketAddr::V6(group), InterfaceIndexOrAddress::Index(index)) => {
            group.set_scope_id(if from_all { group.scope_id() } else { index });
            socket.set_multicast_all_v6(from_all)?;
            socket.join_multicast_v6(group.ip(), group.scope_id())
        }
        (SocketAddr::V6(_), _) => bail!("{key}.interface: give its name for an IPv6 group"),
    };
    joined.with_context(|| match interface {
        Some(interface) => format!("{key}.interface: cannot join {group} on {interface}"),
        None => format!("{key}.{name}: cannot join {group}; name the network in {key}.interface"),
    })?;
    socket.bind(&group.into()).map_err(|error| cannot_bind((key, name), group, error))?;
    Ok(socket.into())
}

/// By its name, or by its IPv4 address.
fn find_interface(interface: &str) -> anyhow::Result<InterfaceIndexOrAddress> {
    if let Ok(address) = interface.parse::<Ipv4Addr>() {
        return Ok(InterfaceIndexOrAddress::Address(address));
    }
    let text = std::fs::read_to_string(format!("/sys/class/net/{interface}/ifindex"));
    let index = text.ok().and_then(|text| text.trim().parse().ok()).with_context(|| {
        format!("this computer has no {interface:?}; `ip address` lists its interfaces")
    })?;
    Ok(InterfaceIndexOrAddress::Index(index))
}

fn is_loopback(interface: &str) -> bool {
    interface == "lo" || interface.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

fn cannot_bind((key, name): (&str, &str), address: SocketAddr, error: io::Error) -> anyhow::Error {
    cannot_listen(&format!("{key}.{name}"), address, error.into())
}
