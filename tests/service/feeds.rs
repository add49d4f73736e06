//! Inputs besides the `in/` topics, and input that is bad or too much.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};

use serde_json::{Value, json};

use crate::client::{iceberg, inbound_ship, lamp};
use crate::rig::{Rig, eventually, free_address};

pub const HEADING: &str = "$HEHDT,90.0,T*16";

pub fn count(status: &Value, source: &str) -> u64 {
    let feeds = status["feeds"].as_array().unwrap().iter().filter(|feed| feed["source"] == source);
    feeds.map(|feed| feed["count"].as_u64().unwrap()).max().unwrap_or(0)
}

pub fn accept(server: &TcpListener) -> TcpStream {
    server.set_nonblocking(true).unwrap();
    eventually("the daemon to connect", || server.accept().ok()).0
}

#[test]
fn a_mapped_topic_and_udp_reach_the_engine_once_under_their_sources() {
    let udp = free_address();
    let mut rig = Rig::new().with(&format!(
        "feed = [{{ source = 'gyro', topic = 'bridge/+/nmea' }}, {{ source = 'ais', udp = '{udp}' }}, {{ source = 'all', topic = '#' }}]"
    ));
    let mut client = rig.run();
    client.remote.publish("bridge/é/nmea", HEADING.as_bytes(), false).unwrap();
    let sender = UdpSocket::bind("127.0.0.1:0").unwrap();
    sender.send_to(inbound_ship(219_000_001, 40_000.0).as_bytes(), udp).unwrap();
    client.status(|status| count(status, "gyro") > 0 && count(status, "ais") > 0);
    // The widest filter brings back neither our own output nor a second copy.
    assert_eq!(client.next_status()["messages"], 2);
}

#[test]
fn a_tcp_feed_is_read_by_lines_and_followed_through_a_restart() {
    let address = free_address();
    let mut rig = Rig::new().with(&format!("feed = [{{ source = 'gyro', tcp = '{address}' }}]"));
    let mut client = rig.run();
    let server = TcpListener::bind(address).unwrap();
    let mut first = accept(&server);
    write!(first, "{HEADING}\r\n{}", &HEADING[..7]).unwrap();
    client.status(|status| count(status, "gyro") == 1);
    write!(first, "{}\r$HEHD", &HEADING[7..]).unwrap();
    drop(first);
    write!(accept(&server), "{}\n{HEADING}\n", "x".repeat(3 << 20)).unwrap();
    let status = client.status(|status| count(status, "gyro") == 3);
    assert_eq!(status["rejected"], json!({"too-large": 1}));
}

#[test]
fn gpsd_is_asked_to_stream() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap();
    let mut rig = Rig::new()
        .with(&format!("feed = [{{ source = 'gps', format = 'gpsd', tcp = '{address}' }}]"));
    let mut client = rig.run();
    let (mut stream, mut request) = (accept(&server), String::new());
    BufReader::new(&stream).read_line(&mut request).unwrap();
    assert!(request.starts_with("?WATCH={\"enable\":true,\"json\":true"), "{request}");
    writeln!(stream, "{}", json!({"class": "TPV", "mode": 3, "lat": 46.7885, "lon": -48.014}))
        .unwrap();
    client.status(|status| count(status, "gps") == 1);
}

#[test]
fn bad_messages_are_counted_seldom_logged_and_stop_nothing() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    (0..500).for_each(|_| client.send("in/nmea", "$HEHDT,90.0,T*00"));
    client.send("in/dp", "x".repeat(2 << 20));
    client.send("in/é/a", "{}");
    client.send("in/iceberg", iceberg("a/b+#\u{1b}"));
    let status = client.status(|status| status["messages"] == 503);
    assert_eq!(
        status["rejected"],
        json!({"bad-checksum": 500, "too-large": 1, "unknown-topic": 1})
    );
    client.until(|client| {
        client
            .latest
            .keys()
            .find(|topic| topic.starts_with("out/threat/iceberg-a%2Fb%2B%23"))
            .cloned()
    });
    rig.stop();
    assert!((1..=6).contains(&rig.read("log").matches("dropped input").count()));
}

#[test]
fn a_subscriber_that_never_reads_delays_nothing() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    let mut packets = bytes::BytesMut::new();
    rumqttc::Connect { keep_alive: 0, ..rumqttc::Connect::new("deaf") }
        .write(&mut packets)
        .unwrap();
    let everything = rumqttc::Subscribe::new("#", rumqttc::QoS::AtMostOnce);
    rumqttc::Subscribe { pkid: 1, ..everything }.write(&mut packets).unwrap();
    let mut deaf = TcpStream::connect(rig.broker).unwrap();
    deaf.write_all(&packets).unwrap();
    client.next_status();
    // More than its socket can hold.
    (0..16).for_each(|_| client.send("elsewhere", "x".repeat(1 << 20)));
    client.light("a");
    client.acknowledge(&lamp("a"));
    // Had the broker waited for it, it would have had to give it up first, and this would never come.
    let mut lines = BufReader::new(deaf).split(b'}').map(Result::unwrap);
    assert!(lines.any(|line| memchr::memmem::find(&line, br#""command":"ack""#).is_some()));
}
