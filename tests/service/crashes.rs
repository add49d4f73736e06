//! What comes back after SIGKILL.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use leadtime_advice::alert::{Change, ChangeKind};
use leadtime_base::seeded;
use leadtime_service::storage::JournalEntry;
use rand::RngExt;
use serde_json::{Value, json};

use crate::client::{Client, evidence, iceberg, lamp};
use crate::rig::{LAMPS, Rig};

const SITES: u64 = 4;
const KILLS_OF_EACH: usize = 25;
const STEPS: usize = 12;

fn changes(entries: &[JournalEntry]) -> impl Iterator<Item = &Change> {
    entries.iter().filter_map(|entry| {
        if let JournalEntry::Alert(change) = entry { Some(change) } else { None }
    })
}

/// Raises, acknowledges and ends alerts until the moment of the kill. Gives the acknowledgements that
/// were confirmed, each under a name of its own.
fn work_until_killed(rig: &mut Rig, mut client: Client, seed: u64) -> Vec<Value> {
    let mut rng = seeded(seed);
    for step in 0..STEPS {
        let name = LAMPS[rng.random_range(0..LAMPS.len())];
        client.send("in/evidence", evidence(name, false));
        if rng.random_bool(0.8) {
            client.send("in/evidence", evidence(name, true));
            client.send(
                "cmd",
                json!({"command": "ack", "alert": lamp(name), "by": format!("{seed}-{step}")}),
            );
        }
    }
    // Counted in answers, the moment falls in mid-work however slow the computer is.
    let (answers, delay) =
        (rng.random_range(1..STEPS), Duration::from_micros(rng.random_range(0..2000)));
    client.until(|client| {
        client.events().filter(|event| event["event"] == "answer").nth(answers).map(drop)
    });
    std::thread::sleep(delay);
    rig.kill();
    while client.listen(Instant::now() + crate::rig::PATIENCE) {}
    let confirms = |event: &&Value| event["by"].is_string() && event["accepted"] == true;
    client.events().filter(confirms).map(|event| event["by"].clone()).collect()
}

/// Gives the number of confirmed acknowledgements and of restored alerts.
fn check_kills(site: u64) -> (usize, usize) {
    let (mut rig, mut confirmed, mut restored) = (Rig::new(), 0, 0);
    let mut client = rig.run();
    for kill in 0..KILLS_OF_EACH {
        let acknowledgements = work_until_killed(&mut rig, client, site * 1000 + kill as u64);
        let before = rig.journal();
        for by in &acknowledgements {
            assert!(
                changes(&before).any(|change| json!(change.by) == *by),
                "{by} was confirmed and is lost"
            );
        }
        let last: BTreeMap<_, _> =
            changes(&before).map(|change| (change.alert.id, change)).collect();

        client = rig.run();
        // Once this is answered, all that the start did is in the journal.
        client.order("cmd/operation", json!({"state": "connected"}));
        let after = rig.journal();
        assert_eq!(after[..before.len()], before);
        let came_back: BTreeMap<_, _> = changes(&after[before.len()..])
            .filter(|change| change.kind == ChangeKind::Restored)
            .map(|change| (change.alert.id, change.alert))
            .collect();
        let standing = last.iter().filter(|(_, change)| change.kind != ChangeKind::Cleared);
        let expected: Vec<_> =
            standing.map(|(id, change)| (id, change.alert.state, change.alert.raised)).collect();
        let got: Vec<_> =
            came_back.iter().map(|(id, alert)| (id, alert.state, alert.raised)).collect();
        assert_eq!(got, expected);
        restored += got.len();
        confirmed += acknowledgements.len();
    }
    (confirmed, restored)
}

#[test]
fn a_hundred_kills_lose_no_confirmed_acknowledgement_and_no_journalled_alert() {
    let sites =
        (0..SITES).map(|site| std::thread::spawn(move || check_kills(site))).collect::<Vec<_>>();
    for site in sites {
        let (confirmed, restored) = site.join().unwrap();
        assert!(restored >= KILLS_OF_EACH && confirmed > 0, "too little was put to the test");
    }
}

#[test]
fn iceberg_tracks_started_actions_and_the_operation_come_back() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.send("in/iceberg", iceberg("A17"));
    let fix_time = client.sees("out/threat/iceberg-A17", |_| true)["fix_time"].clone();
    client
        .order("in/action", json!({"threat": "iceberg-A17", "action": "tow", "status": "started"}));
    let is_towed = |threat: &Value| {
        let mut options = threat["advice"]["options"].as_array().unwrap().iter();
        options.any(|option| option["action"] == "tow" && option["status"] == "started")
    };
    rig.kill();

    let mut client = rig.run();
    let threat = client.sees("out/threat/iceberg-A17", |_| true);
    assert!(threat["fix_time"] == fix_time && is_towed(&threat), "{threat}");
    client.order("cmd/operation", json!({"state": "disconnected"}));
    rig.kill();
    assert_eq!(rig.run().status(|_| true)["operation"], "disconnected");
}
