//! No client, however slow or absent, makes the daemon's memory grow past its limits.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::rig::{PATIENCE, Rig};

const PUBLISH: u8 = 0x30;
const PING_ANSWER: u8 = 0xd0;
const REFUSED: u8 = 0x80;

/// MQTT 3.1.1 by hand, since a library would read and acknowledge all that it is sent.
struct BareClient(TcpStream);

fn text(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat()
}

impl BareClient {
    fn connect(rig: &Rig, id: &str, is_clean: bool) -> BareClient {
        let stream = TcpStream::connect(rig.broker).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        let mut client = BareClient(stream);
        client.send(0x10, &[&text("MQTT"), &[4, u8::from(is_clean) << 1, 0, 0], &text(id)]);
        assert_eq!(client.receive().unwrap().1[1], 0, "the broker refuses {id}");
        client
    }

    fn send(&mut self, kind: u8, parts: &[&[u8]]) {
        let mut packet = vec![kind];
        let mut length: usize = parts.iter().map(|part| part.len()).sum();
        while length >= 128 {
            packet.push(length as u8 | 128);
            length >>= 7;
        }
        packet.push(length as u8);
        packet.extend_from_slice(&parts.concat());
        self.0.write_all(&packet).unwrap();
    }

    /// `None` once the broker has closed the connection.
    fn receive(&mut self) -> Option<(u8, Vec<u8>)> {
        let mut next = || {
            let mut byte = [0];
            self.0.read_exact(&mut byte).ok().map(|()| byte[0])
        };
        let kind = next()?;
        let mut length = 0;
        for shift in (0..28).step_by(7) {
            let byte = next()?;
            length |= usize::from(byte & 127) << shift;
            if byte < 128 {
                break;
            }
        }
        let mut body = vec![0; length];
        self.0.read_exact(&mut body).ok().map(|()| (kind, body))
    }

    /// The broker's answer.
    fn subscribe(&mut self, filter: &str) -> u8 {
        self.send(0x82, &[&[0, 1], &text(filter), &[1]]);
        self.receive().unwrap().1[2]
    }

    /// With QoS 1. Whether the broker took it.
    fn publish(&mut self, topic: &str, payload: &[u8]) -> bool {
        self.send(PUBLISH | 2, &[&text(topic), &[0, 1], payload]);
        self.receive().is_some()
    }

    /// With QoS 0. It returns once the broker has handled them all.
    fn flood(&mut self, topic: &str, count: usize, payload: &[u8]) {
        (0..count).for_each(|_| self.send(PUBLISH, &[&text(topic), payload]));
        self.send(0xc0, &[]);
        assert_eq!(self.receive().unwrap().0, PING_ANSWER);
    }

    /// Reads and acknowledges messages up to the one on `last`, and gives their topics.
    fn topics_until(&mut self, last: &str) -> Vec<String> {
        let mut topics: Vec<String> = Vec::new();
        while topics.last().is_none_or(|topic| topic != last) {
            let (kind, body) = self.receive().unwrap();
            let end = 2 + usize::from(u16::from_be_bytes([body[0], body[1]]));
            topics.push(String::from_utf8(body[2..end].into()).unwrap());
            if kind & 2 != 0 {
                self.send(0x40, &[&body[end..end + 2]]);
            }
        }
        topics
    }
}

#[test]
fn absent_and_stalled_subscribers_lose_their_oldest_messages_and_nobody_else_does() {
    let mut rig = Rig::new();
    let mut officer = rig.run();
    BareClient::connect(&rig, "absent", false).subscribe("bulk/#");
    let mut stalled = BareClient::connect(&rig, "stalled", true);
    stalled.subscribe("bulk/#");
    let before_mib = rig.peak_memory_mib();

    let mut sender = BareClient::connect(&rig, "sender", true);
    let payload = vec![b'x'; 1_000_000];
    for number in 0..300 {
        assert!(sender.publish(&format!("bulk/{number}"), &payload));
    }
    let growth_mib = rig.peak_memory_mib() - before_mib;
    assert!(growth_mib < 120, "{growth_mib} MiB for 300 MB of messages");
    assert!(rig.read("log").contains("which is absent or slow; dropped for all clients so far"));
    officer.light("a");
    assert_eq!(officer.next_status()["overflow"]["broker"], 0);

    // The first was on its way already. The two subscribers have shared 64 MiB for the rest.
    let topics = BareClient::connect(&rig, "absent", false).topics_until("bulk/299");
    let kept = topics.len() - 1;
    let newest = (300 - kept..300).map(|number| format!("bulk/{number}"));
    assert!(newest.eq(topics[1..].iter().cloned()) && (25..=67).contains(&kept), "{topics:?}");
}

#[test]
fn a_message_of_qos_1_outlasts_a_flood_of_qos_0_and_a_clean_start_forgets_both() {
    let mut rig = Rig::new();
    rig.run();
    for id in ["resumed", "clean"] {
        BareClient::connect(&rig, id, false).subscribe("bulk/#");
    }
    let mut sender = BareClient::connect(&rig, "sender", true);
    let payload = vec![b'x'; 500_000];
    sender.flood("bulk/threat", 2, &payload);
    assert!(sender.publish("bulk/alert", b"early"));
    sender.flood("bulk/threat", 150, &payload);
    assert!(sender.publish("bulk/end", b""));

    let topics = BareClient::connect(&rig, "resumed", false).topics_until("bulk/end");
    assert!(topics.contains(&"bulk/alert".into()) && topics.len() < 150, "{topics:?}");
    let mut clean = BareClient::connect(&rig, "clean", true);
    clean.subscribe("bulk/#");
    assert!(sender.publish("bulk/new", b"1"));
    assert_eq!(clean.topics_until("bulk/new"), ["bulk/new"]);
}

#[test]
fn room_for_large_packets_and_for_filters_runs_out_and_comes_back() {
    let mut rig = Rig::new();
    rig.run();
    // 24 MiB have room for six of these.
    let payload = vec![b'x'; 4_000_000];
    let mut senders =
        ["0", "1", "2", "3", "4", "5", "6"].map(|id| BareClient::connect(&rig, id, true));
    let taken = senders.each_mut().map(|sender| sender.publish("bulk", &payload));
    assert_eq!(taken, [true, true, true, true, true, true, false]);
    assert!(BareClient::connect(&rig, "0", true).publish("bulk", &payload));

    // Each is kept four times, so 16 MiB have room for 69.
    let filter = |number: usize| format!("{number:060000}");
    let mut greedy = BareClient::connect(&rig, "greedy", true);
    assert_eq!((0..100).position(|number| greedy.subscribe(&filter(number)) == REFUSED), Some(69));
    assert_ne!(BareClient::connect(&rig, "greedy", true).subscribe(&filter(0)), REFUSED);
}

#[test]
fn idle_connections_cannot_keep_a_browser_out_and_the_oldest_are_closed() {
    let mut rig = Rig::new();
    rig.run();
    let connect = || {
        let stream = TcpStream::connect(rig.web).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    };
    let mut idle: Vec<TcpStream> = (0..100).map(|_| connect()).collect();
    let mut browser = connect();
    write!(browser, "GET / HTTP/1.0\r\nHost: {}\r\n\r\n", rig.web).unwrap();
    let mut page = String::new();
    browser.read_to_string(&mut page).unwrap();
    assert!(page.starts_with("HTTP/1.0 200"), "{page}");
    assert_eq!(idle[0].read(&mut [0]).unwrap(), 0);
}
