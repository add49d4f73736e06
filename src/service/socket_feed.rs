//! Feeds that come straight from a TCP server or as UDP datagrams.

use std::convert::Infallible;
use std::io;
use std::net::{IpAddr, Ipv4Addr, ToSocketAddrs};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use leadtime_feed::feed_settings::{FeedSettings, Format};
use leadtime_feed::limits;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpStream, UdpSocket};
use tokio::time::timeout;

use crate::pipeline::Intake;
use crate::sockets::{Backoff, FIRST_WAIT, cannot_listen};

const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
/// A server that has lost power never says so: after this much silence we connect again.
const SILENCE: Duration = Duration::from_secs(60);
const READ_BYTES: usize = 1 << 16;

/// A `[[feed]]` that is not an MQTT topic.
pub enum SocketFeed {
    Tcp { server: String, feed: FeedSettings },
    Udp { socket: std::net::UdpSocket, topic: String },
}

impl SocketFeed {
    /// Binds now, so that a taken port stops the start.
    pub fn open_all(feeds: &[FeedSettings]) -> anyhow::Result<Vec<SocketFeed>> {
        let open = |(index, feed): (usize, &FeedSettings)| match (&feed.tcp, &feed.udp) {
            (Some(server), _) => {
                Some(Ok(SocketFeed::Tcp { server: server.clone(), feed: feed.clone() }))
            }
            (_, Some(address)) => Some(
                bind_udp(&format!("feed[{index}].udp"), address, feed.open)
                    .map(|socket| SocketFeed::Udp { socket, topic: feed.input_topic() }),
            ),
            _ => None,
        };
        feeds.iter().enumerate().filter_map(open).collect()
    }

    pub async fn run(self, intake: Arc<Intake>) -> io::Result<Infallible> {
        match self {
            SocketFeed::Tcp { server, feed } => Ok(follow_server(&server, &feed, &intake).await),
            SocketFeed::Udp { socket, topic } => {
                let (socket, mut datagram) = (UdpSocket::from_std(socket)?, vec![0; READ_BYTES]);
                loop {
                    match socket.recv(&mut datagram).await {
                        Ok(length) => intake.offer(&topic, &datagram[..length], false),
                        Err(_) => tokio::time::sleep(FIRST_WAIT).await,
                    }
                }
            }
        }
    }
}

fn bind_udp(key: &str, address: &str, open: bool) -> anyhow::Result<std::net::UdpSocket> {
    let found = address.to_socket_addrs().ok().and_then(|mut found| found.next());
    let address = found.with_context(|| {
        format!("{key}: write an address and a port, such as \"127.0.0.1:10110\"")
    })?;
    ensure!(
        open || address.ip().is_loopback(),
        "{key}: anybody can send to {address}; set open = true to allow that"
    );
    let socket = std::net::UdpSocket::bind(address).and_then(|socket| {
        if let IpAddr::V4(group) = address.ip()
            && group.is_multicast()
        {
            socket.join_multicast_v4(&group, &Ipv4Addr::UNSPECIFIED)?;
        }
        socket.set_nonblocking(true).map(|()| socket)
    });
    socket.map_err(|error| cannot_listen(key, address, error.into()))
}

async fn follow_server(server: &str, feed: &FeedSettings, intake: &Intake) -> Infallible {
    let (mut backoff, mut logged) = (Backoff::default(), None);
    loop {
        let started = Instant::now();
        let Err(error) = read_lines(server, feed, intake).await;
        if logged.replace(error.kind()) != Some(error.kind()) || started.elapsed() > 2 * SILENCE {
            tracing::warn!("feed {} from {server}: {error}; trying again", feed.source);
        }
        backoff.wait(started.elapsed()).await;
    }
}

async fn read_lines(server: &str, feed: &FeedSettings, intake: &Intake) -> io::Result<Infallible> {
    let mut stream = timeout(CONNECT_PATIENCE, TcpStream::connect(server)).await??;
    // These two send nothing until they are asked.
    let request = match feed.format {
        Format::Gpsd => "?WATCH={\"enable\":true,\"json\":true,\"scaled\":true}\n",
        Format::Signalk => "{\"context\":\"*\",\"subscribe\":[{\"path\":\"*\"}]}\r\n",
        Format::Nmea | Format::AisCatcher => "",
    };
    stream.write_all(request.as_bytes()).await?;
    let (topic, mut line, mut chunk) = (feed.input_topic(), Vec::new(), vec![0; READ_BYTES]);
    let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
    loop {
        let length = timeout(SILENCE, stream.read(&mut chunk)).await??;
        if length == 0 {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the server hung up"));
        }
        for piece in chunk[..length].split_inclusive(ends_line) {
            // An endless line is kept only as far as it takes to be counted as too large.
            if line.len() <= limits::MESSAGE_BYTES {
                line.extend_from_slice(piece);
            }
            if piece.last().is_some_and(ends_line) {
                if !line.trim_ascii().is_empty() {
                    intake.offer(&topic, line.trim_ascii(), false);
                }
                line.clear();
            }
        }
        tokio::task::yield_now().await;
    }
}
