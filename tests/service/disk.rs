//! A disk that is full, unusable, silent or damaged raises a caution, and monitoring goes on.

use std::fs;
use std::process::Command;
use std::time::{Duration, Instant};

use leadtime_service::storage::JournalEntry;
use serde_json::json;

use crate::client::{Client, evidence, lamp};
use crate::program::succeeds;
use crate::rig::{Rig, eventually};

fn check_monitoring_goes_on(client: &mut Client) {
    client.light("d");
    client.acknowledge(&lamp("d"));
    client.alert(&lamp("d"), "acknowledged");
}

#[test]
fn a_folder_that_cannot_be_written_is_a_caution_until_it_can_and_then_nothing_is_missing() {
    let mut rig = Rig::new();
    rig.write("storage", "a file in the folder's place, which stops even root");
    let mut client = rig.run();
    assert!(client.caution("storage").contains("cannot be written"));
    check_monitoring_goes_on(&mut client);
    fs::remove_file(rig.path("storage")).unwrap();
    client.sees_cleared("out/alert/storage");
    assert!(!client.latest.contains_key("out/alert/overflow"), "one situation, one alert");
    rig.stop();
    let signed =
        |entry: &JournalEntry| matches!(entry, JournalEntry::Alert(change) if change.by.is_some());
    assert!(rig.journal().iter().any(signed));
    succeeds(crate::program::leadtime().arg("replay").args(rig.files("storage/recordings")));
}

#[test]
fn a_full_disk_is_a_caution_and_tears_no_line() {
    let mut rig = Rig::new();
    // No file can grow beyond 1 kB, as on a disk that has filled.
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -f 2; exec \"$0\" run --config \"$1\""]);
    rig.spawn(limited.arg(env!("CARGO_BIN_EXE_leadtime")).arg(rig.path("site.toml")));
    let mut client = rig.client().online();
    assert!(client.caution("storage").contains("File too large"));
    check_monitoring_goes_on(&mut client);
    rig.stop();
    assert!(rig.files("storage/recordings").is_empty());
    assert!(
        rig.files("storage/journal").iter().all(|file| fs::read(file).unwrap().ends_with(b"\n"))
    );
}

#[test]
fn a_silent_disk_holds_an_acknowledgement_for_a_while_and_an_alarm_not_at_all() {
    let mut rig = Rig::new();
    // Opening a pipe that nobody reads never returns.
    fs::create_dir(rig.path("storage")).unwrap();
    succeeds(Command::new("mkfifo").arg(rig.path("storage/state.json.new")));
    let mut client = rig.run();
    client.light("a");
    let asked = Instant::now();
    client.request("cmd", json!({"command": "ack", "alert": lamp("a")}));
    client.send("in/evidence", evidence("b", true));
    client.alert(&lamp("b"), "unacknowledged");
    assert_eq!(client.latest[&format!("out/alert/{}", lamp("a"))]["state"], "unacknowledged");
    client.alert(&lamp("a"), "acknowledged");
    assert!(asked.elapsed() >= Duration::from_secs(3));
    client.until(|client| client.events().find(|event| event["command"] == "ack").cloned());
    assert!(client.caution("storage").contains("does not answer"));
    rig.stop();
}

#[test]
fn a_torn_journal_and_a_damaged_state_cost_only_what_is_damaged() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.light("a");
    client.acknowledge(&lamp("a"));
    client.light("b");
    eventually("the journal", || (rig.journal().len() == 3).then_some(()));
    rig.kill();
    let file = &rig.files("storage/journal")[0];
    let text = fs::read_to_string(file).unwrap();
    fs::write(file, &text[..text.len() - 40]).unwrap();
    fs::remove_file(rig.path("storage/state.json")).unwrap();

    let mut client = rig.run();
    assert!(client.caution("journal").contains("1 line is torn"));
    let restored = |entry: &JournalEntry| match entry {
        JournalEntry::Alert(change) if json!(change.kind) == "restored" => {
            Some(json!([change.alert.id, change.alert.state]))
        }
        _ => None,
    };
    check_monitoring_goes_on(&mut client);
    assert_eq!(
        rig.journal().iter().filter_map(restored).collect::<Vec<_>>(),
        [json!([lamp("a"), "acknowledged"])]
    );

    rig.stop();
    rig.write("storage/state.json", "{\"format\":\"leadtime-st");
    rig.run().sees("out/alert/journal", |alert| {
        alert["text"].as_str().unwrap().contains("state is damaged")
    });
}

#[test]
fn the_oldest_files_give_way_to_the_caps_and_nobody_elses_are_touched() {
    let mut rig = Rig::new().with("storage.recordings_mb = 1\nstorage.journal_mb = 1");
    for (folder, extension) in [("recordings", "jsonl.gz"), ("journal", "jsonl")] {
        rig.write(&format!("storage/{folder}/000001-incident.{extension}"), "");
        for number in 1..=20 {
            let name = format!("storage/{folder}/{number:06}-20260101T000000Z.{extension}");
            rig.write(&name, " ".repeat(100_000));
        }
    }
    rig.run();
    rig.stop();
    for folder in ["storage/recordings", "storage/journal"] {
        let files = rig.files(folder);
        let numbers: Vec<u32> = files
            .iter()
            .map(|file| file.file_name().unwrap().to_str().unwrap()[..6].parse().unwrap())
            .collect();
        assert_eq!(numbers, [1, 14, 15, 16, 17, 18, 19, 20, 21], "{files:?}");
    }
}

#[test]
fn under_a_limit_on_the_size_of_a_file_the_journal_goes_on_in_more_files() {
    let mut rig = Rig::new().with("storage.record = false");
    // In blocks of 512 bytes.
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -f 128; exec \"$0\" run --config \"$1\" 2>/dev/null"]);
    rig.spawn(limited.arg(env!("CARGO_BIN_EXE_leadtime")).arg(rig.path("site.toml")));
    let mut client = rig.client().online();
    for _ in 0..100 {
        client.light("a");
        client.send("in/evidence", evidence("a", false));
        client.alert(&lamp("a"), "rectified");
    }
    rig.stop();
    assert!(rig.files("storage/journal").len() > 2 && rig.journal().len() >= 200);
    assert!(rig.alerts_raised().iter().all(|alert| alert.id != "storage"));
}

#[test]
fn a_folder_that_is_removed_is_a_caution_and_is_filled_again() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    check_monitoring_goes_on(&mut client);
    eventually("the removal", || fs::remove_dir_all(rig.path("storage")).ok());
    assert!(client.caution("journal").contains("was removed"));
    eventually("a new recording", || rig.files("storage/recordings").pop());
    client.light("a");
    rig.raised(&lamp("a"));
    rig.kill();
    rig.run().alert(&lamp("d"), "acknowledged");
}
