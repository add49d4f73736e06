//! Any one recording replays to what was published live.

use std::path::Path;
use std::time::{Duration, Instant};

use leadtime_base::Time;
use leadtime_service::storage::JournalEntry;
use leadtime_simulators::sentence;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::client::{Client, FOURTEEN_KNOTS_MPS, iceberg, inbound_ship, lamp};
use crate::program::{leadtime, succeeds};
use crate::rig::{Rig, eventually};

type Messages = Vec<(String, Value)>;

/// The threats, alerts and networks by topic, each topic's in order, without their mode.
fn comparable(messages: impl IntoIterator<Item = (String, Value)>) -> Messages {
    let is_retained = |topic: &str| topic.matches('/').count() == 2;
    let mut kept: Messages = messages.into_iter().filter(|(topic, _)| is_retained(topic)).collect();
    for payload in kept.iter_mut().filter_map(|(_, payload)| payload.as_object_mut()) {
        payload.remove("mode");
    }
    kept.sort_by(|a, b| a.0.cmp(&b.0));
    kept
}

fn replay(file: &Path) -> Messages {
    let lines = succeeds(leadtime().args(["replay", "--json"]).arg(file));
    let lines = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.map(|line| (line["topic"].as_str().unwrap().into(), line["payload"].clone())).collect()
}

/// For a daemon that has stopped: its recordings replay to the changes in its journal, among which are
/// some of each of these alerts.
#[track_caller]
pub fn check_replays_to_the_journal(rig: &Rig, ids: &[&str]) {
    let replayed = rig.files("storage/recordings").into_iter().flat_map(|file| replay(&file));
    let events = replayed.filter(|(_, event)| event["event"] == "alert");
    let replayed: Vec<Value> = events
        .map(|(_, event)| json!([event["id"], event["change"], event["revision"], event["text"]]))
        .collect();
    let journalled: Vec<Value> = (rig.journal().into_iter())
        .filter_map(|entry| match entry {
            JournalEntry::Alert(it) => {
                Some(json!([it.alert.id, it.kind, it.alert.revision, it.alert.text]))
            }
            JournalEntry::Command(_) => None,
        })
        .collect();
    // While it stood by, a daemon journalled the other's changes, and recorded what led to its own.
    let shared =
        replayed.iter().rev().zip(journalled.iter().rev()).take_while(|(one, other)| one == other);
    let shared: Vec<&Value> = shared.map(|(change, _)| change).collect();
    let has_stood_by = rig.read("log").contains("standing by");
    let is_whole =
        has_stood_by || (shared.len() == journalled.len() && shared.len() == replayed.len());
    let has_all = ids.iter().all(|id| shared.iter().any(|change| change[0] == *id));
    assert!(is_whole && has_all, "replayed {replayed:#?}\njournalled {journalled:#?}");
}

fn drilling_rig() -> (Rig, Client) {
    let mut rig = Rig::new().with("site.profile = 'drilling'");
    let client = rig.run();
    (rig, client)
}

/// A drift-off, a ship heading in, an iceberg and some noise, for as long as `goes_on`.
fn sail(client: &mut Client, mut goes_on: impl FnMut(&mut Client, usize) -> bool) {
    let started = Instant::now();
    for step in 0.. {
        let seconds = started.elapsed().as_secs_f64();
        client.send("in/dp", json!({"north_m": 0.3 * seconds, "east_m": 0.0, "heading_deg": 90}));
        let ship = inbound_ship(219_000_001, 2500.0 - FOURTEEN_KNOTS_MPS * seconds);
        client.send(
            "in/nmea",
            format!("{ship}\r\n{}\r\nnoise", sentence('$', format_args!("HEHDT,90.0,T"))),
        );
        if step % 8 == 0 {
            client.send("in/iceberg", iceberg("A17"));
        }
        let pause = Instant::now() + Duration::from_millis(250);
        while client.listen(pause) {}
        if !goes_on(client, step) {
            break;
        }
    }
}

#[test]
fn each_file_alone_replays_its_part_of_what_was_published_through_commands_and_a_reload() {
    let mut rig = Rig::new().with("site.profile = 'drilling'\nstorage.rotate_every = '1s'");
    let mut client = rig.run();
    client.next_status();
    // What was retained before we subscribed is not the live stream.
    let from: Time = client.next_status()["time"].as_str().unwrap().parse().unwrap();
    client.history.clear();
    sail(&mut client, |client, step| {
        match step {
            2 => drop(client.light("a")),
            4 => client.acknowledge(&lamp("a")),
            6 => {
                rig.set("ship.zone_m = 800\nsite.training = true");
                rig.signal(Signal::HUP);
            }
            _ => {}
        }
        step < 20 || client.latest["out/status"]["training"] != true
    });
    rig.stop();
    client.status(|status| status["state"] == "offline");

    let files = rig.files("storage/recordings");
    let is_later = |(_, payload): &(String, Value)| {
        let time = payload["changed"].as_str().or(payload["time"].as_str());
        time.is_none_or(|time| time.parse::<Time>().unwrap() > from)
    };
    let replayed = comparable(files.iter().flat_map(|file| replay(file)).filter(is_later));
    let live = comparable(client.history.into_iter().filter(is_later));
    assert!(files.len() >= 3);
    for topic in ["out/threat/position", "out/threat/iceberg-A17", "out/alert/ship-219000001"] {
        assert!(live.iter().any(|message| message.0 == topic), "no {topic}");
    }
    for (replayed, live) in replayed.iter().zip(&live) {
        assert_eq!(replayed, live);
    }
    assert_eq!(replayed.len(), live.len());
}

#[test]
fn a_file_cut_by_a_crash_or_a_power_loss_replays_to_its_last_whole_line() {
    let (mut rig, mut client) = drilling_rig();
    sail(&mut client, |_, step| step < 4);
    let raised = client.light("a")["raised"].clone();
    let file = rig.files("storage/recordings").remove(0);
    let has_the_alert =
        |messages: &Messages| messages.iter().any(|(_, payload)| payload["raised"] == raised);
    eventually("the flush", || {
        let output = leadtime().args(["replay", "--json"]).arg(&file).output().unwrap();
        String::from_utf8_lossy(&output.stdout).contains(&lamp("a")).then_some(())
    });
    client.next_status();
    rig.kill();
    let whole = replay(&file);
    assert!(has_the_alert(&whole));
    let bytes = std::fs::read(&file).unwrap();
    for cut in [1, 7, 33, 90] {
        rig.write("cut.jsonl.gz", &bytes[..bytes.len() - cut]);
        let part = replay(&rig.path("cut.jsonl.gz"));
        assert!(!part.is_empty() && whole.starts_with(&part));
    }
}
