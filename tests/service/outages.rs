//! A broker that is down at the start, is restarted or is cut off.

use leadtime_service::Endpoint;
use leadtime_service::storage::JournalEntry;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::cable::{Cable, Cut};
use crate::client::{Client, iceberg, lamp};
use crate::mosquitto::Mosquitto;
use crate::program::{fails, leadtime, succeeds};
use crate::rig::{Rig, eventually};

/// Changes a lamp without the broker: through its model, and a reload.
pub fn set_lamp(rig: &Rig, name: &str, from: &str, to: &str) {
    let [from, to] = [from, to].map(|chance| format!("{name}.probability = {chance}"));
    rig.write("lamps.toml", rig.read("lamps.toml").replace(&from, &to));
    rig.signal(Signal::HUP);
    let id = lamp(name);
    let is_its = |entry: &JournalEntry| matches!(entry, JournalEntry::Alert(change) if *change.alert.id == *id);
    eventually("the change", || rig.journal().iter().any(is_its).then_some(()));
}

/// Checks that the client has had every journalled change, in order. A repeat is allowed by QoS 1.
pub fn check_has_the_journal(client: &mut Client, rig: &Rig) {
    let revision = |entry: &JournalEntry| {
        if let JournalEntry::Alert(change) = entry {
            Some(json!(change.alert.revision))
        } else {
            None
        }
    };
    let journalled: Vec<Value> = rig.journal().iter().filter_map(revision).collect();
    let last = journalled.last().unwrap();
    client.until(|client| client.events().any(|event| event["revision"] == *last).then_some(()));
    let mut heard = Vec::new();
    for event in client.events().filter(|event| event["event"] == "alert") {
        if !heard.contains(&event["revision"]) {
            heard.push(event["revision"].clone());
        }
    }
    assert_eq!(heard[..journalled.len()], journalled);
}

#[test]
#[ignore = "needs mosquitto"]
fn a_broker_that_starts_late_and_restarts_gets_everything_again() {
    let mut broker = Mosquitto::new("");
    let mut rig = Rig::on("rig", broker.address);
    rig.start();
    set_lamp(&rig, "a", "0.01", "0.9");
    broker.start();
    let mut client = rig.client().online();
    client.alert(&lamp("a"), "unacknowledged");
    client.send("in/iceberg", iceberg("A17"));
    client.sees("out/threat/iceberg-A17", |_| true);

    broker.stop();
    broker.start();
    let mut client = rig.client().online();
    client.sees("out/threat/iceberg-A17", |_| true);
    client.alert(&lamp("a"), "unacknowledged");
    client.acknowledge(&lamp("a"));
    client.send("in/nmea", "$HEHDT,90.0,T*16");
    client.status(|status| status["observations"] == 2);
    rig.stop();
    let replayed =
        succeeds(leadtime().args(["replay", "--json"]).args(rig.files("storage/recordings")));
    assert!(replayed.contains(r#""change":"raised""#), "the recorder went on without the broker");
}

#[test]
#[ignore = "needs mosquitto"]
fn after_a_cut_the_will_has_said_offline_and_the_changes_of_the_gap_come_in_order() {
    let broker = Mosquitto::started("");
    let cable = Cable::to(broker.address);
    let mut rig = Rig::on("rig", cable.address);
    rig.start();
    let mut client =
        Client::connect(&Endpoint::local(broker.address, None), "rig").unwrap().online();
    client.light("a");
    cable.cut(Cut::Swallows);
    // The first goes into the dead connection, the second into the outbox.
    set_lamp(&rig, "b", "0.01", "0.9");
    client.status(|status| status["state"] == "offline");
    eventually("the caution", || rig.read("log").contains("caution broker").then_some(()));
    set_lamp(&rig, "c", "0.01", "0.9");
    cable.mend();
    client.status(|status| status["state"] == "online");
    check_has_the_journal(&mut client, &rig);
    client.sees_cleared("out/alert/broker");
}

#[test]
#[ignore = "needs mosquitto"]
fn a_kill_leaves_the_will_and_a_start_clears_what_no_longer_holds() {
    let broker = Mosquitto::started("");
    let mut rig = Rig::on("rig", broker.address);
    let mut client = rig.run();
    client.light("a");
    client.acknowledge(&lamp("a"));
    client.light("b");
    client.order("cmd/operation", json!({"state": "connected"}));
    rig.kill();
    client.status(|status| status["state"] == "offline");
    assert!(fails(&mut rig.command(&["status"])).contains("is offline"));

    let stale = ["out/threat/ship-219000001", "out/alert/ship-219000001", "out/network/gone"];
    for topic in stale {
        client.retain(topic, "{}");
        client.sees(topic, |_| true);
    }
    client.retain("cmd", json!({"command": "ack", "alert": lamp("b"), "request_id": "old"}));
    client.retain("in/nmea", "x".repeat(5 << 20));
    client.retain("in/nmea/gyro", "$HEHDT,90.0,T*16");
    client.retain("out/network/last", "{}");
    client.sees("out/network/last", |_| true);
    rig.start();
    stale.into_iter().for_each(|topic| client.sees_cleared(topic));
    let answer =
        client.until(|client| client.events().find(|event| event["request_id"] == "old").cloned());
    assert_eq!(answer["accepted"], false);
    client.status(|status| status["rejected"] == json!({"retained": 1, "too-large": 1}));
    let mut later = rig.client();
    later.alert(&lamp("a"), "acknowledged");
    later.alert(&lamp("b"), "unacknowledged");
}

#[test]
#[ignore = "needs mosquitto"]
fn a_lost_broker_that_carried_a_feed_is_a_warning() {
    let mut broker = Mosquitto::started("");
    let mut rig = Rig::on("rig", broker.address);
    let mut client = rig.run();
    client.send("in/nmea", "$HEHDT,90.0,T*16");
    client.status(|status| status["observations"] == 1);
    broker.stop();
    let alert = rig.raised("broker");
    assert_eq!(alert.priority.name(), "warning");
    assert!(alert.text.contains(&broker.address.to_string()), "{}", alert.text);
    broker.start();
    rig.client().alert("broker", "rectified");
}
