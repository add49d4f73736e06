//! A feed's socket that is down, cuts its sentences, or is shared with other programs.

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr, TcpListener, UdpSocket};

use serde_json::json;
use socket2::{Domain, SockRef, Socket, Type};

use crate::feeds::{HEADING, accept, count};
use crate::program::fails;
use crate::rig::{PATIENCE, Rig, free_address};

#[test]
fn a_server_that_is_away_or_hangs_up_is_a_warning_after_30_s_and_a_quiet_one_is_not() {
    let [away, busy, quiet] = [(); 3].map(|()| free_address());
    let _quiet_server = TcpListener::bind(quiet).unwrap();
    let busy_server = TcpListener::bind(busy).unwrap();
    std::thread::spawn(move || {
        for mut stream in busy_server.incoming().flatten() {
            let _ = stream.write_all(b"Port already in use\r\n");
        }
    });
    let feeds = [("mast", away), ("radar", busy), ("spare", quiet)]
        .map(|(source, address)| format!("{{ source = '{source}', tcp = '{address}' }}"));
    let mut rig = Rig::new().with(&format!("feed = [{}]", feeds.join(", ")));
    let before_start = jiff::Timestamp::now().as_millisecond();
    let mut client = rig.run();
    let alert = rig.raised("socket-mast");
    assert_eq!(alert.priority.name(), "warning");
    assert!(alert.text.contains(&away.to_string()), "{}", alert.text);
    assert!(alert.raised.millis() - before_start >= 30_000);
    let both = json!(["Socket mast is down", "Socket radar is down"]);
    client.status(|status| status["blind"] == both);

    // After a restart the one that is back is let go, and the other is not.
    rig.stop();
    let server = TcpListener::bind(away).unwrap();
    let mut client = rig.run();
    let _stream = accept(&server);
    client.status(|status| status["blind"] == json!(["Socket radar is down"]));
    assert_eq!(rig.alerts_raised().len(), 2);
}

#[test]
fn sentences_that_two_senders_cut_across_datagrams_are_whole_again() {
    let address = free_address();
    let mut rig = Rig::new().with(&format!("feed = [{{ source = 'gyro', udp = '{address}' }}]"));
    let mut client = rig.run();
    let senders = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    for piece in format!("{HEADING}\r\n").repeat(10).as_bytes().chunks(7) {
        for sender in &senders {
            sender.send_to(piece, address).unwrap();
        }
    }
    let status = client.status(|status| count(status, "gyro") == 20);
    assert_eq!(status["rejected"], json!({}));
}

#[test]
fn a_multicast_group_is_heard_on_the_chosen_interface_beside_another_program() {
    let ip = Ipv4Addr::new(239, 192, 0, 4);
    let group = SocketAddr::from((ip, free_address().port()));
    let chart_display = Socket::new(Domain::IPV4, Type::DGRAM, None).unwrap();
    chart_display.set_reuse_address(true).unwrap();
    chart_display.bind(&group.into()).unwrap();
    let feeds = [("by-name", "lo"), ("by-address", "127.0.0.1")].map(|(source, interface)| {
        format!("{{ source = '{source}', udp = '{group}', interface = '{interface}' }}")
    });
    let mut rig = Rig::new().with(&format!("feed = [{}]", feeds.join(", ")));
    let mut client = rig.run();

    let sender = UdpSocket::bind("127.0.0.1:0").unwrap();
    SockRef::from(&sender).set_multicast_if_v4(&Ipv4Addr::LOCALHOST).unwrap();
    sender.set_multicast_ttl_v4(0).unwrap();
    sender.send_to(HEADING.as_bytes(), group).unwrap();
    client.status(|status| count(status, "by-name") == 1 && count(status, "by-address") == 1);
    chart_display.set_read_timeout(Some(PATIENCE)).unwrap();
    assert_eq!(UdpSocket::from(chart_display).recv(&mut [0; 99]).unwrap(), HEADING.len());
}

#[test]
fn an_interface_that_cannot_be_used_stops_the_start_and_is_named() {
    let port = free_address().port();
    for (ip, interface, mend) in
        [("239.192.0.4", "no-such", "has no \"no-such\""), ("127.0.0.1", "lo", "multicast group")]
    {
        let rig = Rig::new().with(&format!(
            "feed = [{{ source = 'a', udp = '{ip}:{port}', interface = '{interface}', open = true }}]"
        ));
        let said = fails(&mut rig.command(&["run"]));
        assert!(said.contains("feed[0].interface") && said.contains(mend), "{said}");
    }
}
