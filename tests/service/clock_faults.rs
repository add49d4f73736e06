//! The daemon under Debian's faketime, on a system clock that is wrong or steps.

use std::process::Command;

use leadtime_base::Time;
use serde_json::{Value, json};

use crate::client::{Client, evidence, iceberg, lamp};
use crate::program::succeeds;
use crate::rig::Rig;

const DAY_S: i64 = 86_400;
const ICEBERG: &str = "out/threat/iceberg-A17";

/// The daemon reads this at every look at the system clock.
fn set_clock(rig: &Rig, error_s: i64) {
    rig.write("clock.new", format!("{error_s:+}\n"));
    std::fs::rename(rig.path("clock.new"), rig.path("clock")).unwrap();
}

/// The `faketime` command would stand between us and the daemon, so it only names its library.
pub fn start(rig: &mut Rig, error_s: i64) {
    let library =
        succeeds(Command::new("faketime").args(["-m", "-f", "+0", "printenv", "LD_PRELOAD"]));
    set_clock(rig, error_s);
    let mut command = rig.command(&["run"]);
    command.env("LD_PRELOAD", library.trim()).env("FAKETIME_TIMESTAMP_FILE", rig.path("clock"));
    command.env("FAKETIME_NO_CACHE", "1").env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    rig.spawn(&mut command);
}

fn run(rig: &mut Rig, error_s: i64) -> Client {
    start(rig, error_s);
    let mut client = rig.client().online();
    let shown = time(&client.status(|_| true)["time"]);
    let true_s = jiff::Timestamp::now().as_second();
    assert!((shown.millis() / 1000 - true_s - error_s).abs() < 60, "the clock shows {shown}");
    client
}

/// Makes the stored state one from before a reboot.
fn reboot(rig: &Rig) {
    let mut state: Value = serde_json::from_str(&rig.read("storage/state.json")).unwrap();
    state["clocks"]["boot"]["id"] = json!("an earlier boot");
    rig.write("storage/state.json", state.to_string());
}

fn time(value: &Value) -> Time {
    value.as_str().expect("a time").parse().unwrap()
}

/// An iceberg under tow, a shelved warning, and evidence that expires.
fn report(client: &mut Client) {
    client.send("in/iceberg", iceberg("A17"));
    client.sees(ICEBERG, |_| true);
    client
        .order("in/action", json!({"threat": "iceberg-A17", "action": "tow", "status": "started"}));
    let mut finding = evidence("a", true);
    finding["for"] = json!("1h");
    client.order("in/evidence", finding);
    client.order("cmd", json!({"command": "shelve", "alert": lamp("a"), "for": "10min"}));
}

/// The times of the sighting, of the end of the shelving and of the evidence, as a true clock reads them.
fn true_times(client: &mut Client, error_s: i64) -> [Time; 3] {
    let is_towed = |option: &Value| option["action"] == "tow" && option["status"] == "started";
    let threat = client.sees(ICEBERG, |threat| {
        threat["advice"]["options"].as_array().is_some_and(|options| options.iter().any(is_towed))
    });
    let alert = client.alert(&lamp("a"), "shelved");
    let network = client.sees("out/network/lamp", |network| network["evidence"]["a"].is_object());
    [&threat["fix_time"], &alert["until"], &network["evidence"]["a"]["until"]]
        .map(|shown| time(shown).plus(-error_s as f64))
}

#[track_caller]
fn assert_same(found: [Time; 3], expected: [Time; 3], within_s: f64) {
    let agree = found.iter().zip(expected).all(|(found, time)| found.since(time).abs() <= within_s);
    assert!(agree, "{found:?} is not {expected:?}");
}

#[test]
#[ignore = "needs faketime"]
fn a_restart_after_a_step_loses_nothing() {
    let mut rig = Rig::new();
    let mut client = run(&mut rig, 0);
    report(&mut client);
    let reported = true_times(&mut client, 0);
    for (error_s, words) in [(-120, "2min back"), (3 * DAY_S - 120, "72h forward")] {
        set_clock(&rig, error_s);
        client.sees("out/alert/clock", |alert| alert["text"].as_str().unwrap().contains(words));
        rig.stop();
        client = run(&mut rig, error_s);
        assert_same(true_times(&mut client, error_s), reported, 2.0);
    }
    // This step no run has seen, so the next one tells of it.
    rig.kill();
    let mut client = run(&mut rig, 0);
    assert_same(true_times(&mut client, 0), reported, 2.0);
    client.sees("out/alert/clock", |alert| alert["text"].as_str().unwrap().contains("behind that"));
}

#[test]
#[ignore = "needs faketime"]
fn a_boot_a_day_behind_loses_nothing_and_neither_does_its_correction() {
    let mut rig = Rig::new();
    let mut client = run(&mut rig, 0);
    report(&mut client);
    let reported = true_times(&mut client, 0);
    client.light("b");
    client.order("cmd", json!({"command": "silence", "alert": lamp("b")}));
    rig.kill();
    reboot(&rig);

    let mut client = run(&mut rig, -DAY_S);
    assert!(client.caution("clock").contains("behind that of the last run"));
    let silenced = client.alert(&lamp("b"), "silenced");
    assert!(time(&silenced["until"]).since(time(&silenced["changed"])) <= 30.0);
    // The downtime, which is short here, cannot be known.
    assert_same(true_times(&mut client, -DAY_S), reported, 60.0);

    set_clock(&rig, 0);
    client.sees("out/alert/clock", |alert| alert["text"].as_str().unwrap().contains("24h forward"));
    rig.stop();
    reboot(&rig);
    let found = true_times(&mut run(&mut rig, 0), 0);
    assert_same(found, reported, 60.0);
    assert_eq!(found[0], reported[0]);
}
