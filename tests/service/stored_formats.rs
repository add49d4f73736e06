//! Files that version 1 of each format wrote. Every later release must still read them: never remake these.

use std::fs;

use serde_json::json;

use crate::client::lamp;
use crate::program::{leadtime, succeeds};
use crate::rig::Rig;

const JOURNAL: &str = "storage/journal/000001-20260101T000000Z.jsonl";

fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{}/tests/service/stored/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn a_journal_of_version_1_is_read() {
    let rig = Rig::new();
    rig.write(JOURNAL, sample("journal-1.jsonl"));
    let csv = succeeds(&mut rig.command(&["journal", "--csv"]));
    for row in [
        "network-lamp-a,raised,warning",
        "acknowledged,warning,acknowledged,mate",
        "iceberg-A17,action,,,master,tow started",
    ] {
        assert!(csv.contains(row), "{row} is not in {csv}");
    }
}

#[test]
fn a_changed_letter_or_a_newer_version_is_not_misread() {
    let journal = String::from_utf8(sample("journal-1.jsonl")).unwrap();
    for (from, to, told) in [
        ("mate", "cook", "1 line is torn or damaged"),
        (":1}\n", ":2}\n", "needs a newer leadtime"),
    ] {
        let rig = Rig::new();
        rig.write(JOURNAL, journal.replacen(from, to, 1));
        let output = rig.command(&["journal"]).output().unwrap();
        let [shown, errors] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(
            errors.contains(told) && !shown.contains("cook") && !shown.contains("mate"),
            "{shown}{errors}"
        );
    }
}

#[test]
fn a_state_of_version_1_is_resumed() {
    let mut rig = Rig::new();
    rig.write("storage/state.json", sample("state-1.json"));
    let mut client = rig.run();
    assert_eq!(client.next_status()["operation"], json!("disconnected"));
    let restored = format!("{},restored,warning,acknowledged", lamp("a"));
    rig.stop();
    assert!(succeeds(&mut rig.command(&["journal", "--csv"])).contains(&restored));
    assert!(!client.latest.contains_key("out/alert/journal"));
}

#[test]
fn a_recording_of_version_1_replays() {
    let replayed = succeeds(leadtime().args([
        "replay",
        "--json",
        "tests/service/stored/recording-1.jsonl.gz",
    ]));
    for part in ["out/threat/iceberg-A17", r#""change":"acknowledged","by":"mate""#] {
        assert!(replayed.contains(part), "{part} is missing");
    }
}
