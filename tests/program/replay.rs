//! `replay`: the timeline, the JSON, and never an empty all clear.

use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use crate::program::{fails, leadtime, succeeds};

pub fn recorded(scenario: &str) -> (PathBuf, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("recording.jsonl");
    succeeds(leadtime().args(["simulate", scenario, "--out"]).arg(&path));
    (path, folder)
}

pub fn written(text: &str) -> (PathBuf, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("log"), text).unwrap();
    (folder.path().join("log"), folder)
}

pub fn replay(log: &Path, flags: &[&str]) -> String {
    succeeds(leadtime().arg("replay").arg(log).args(flags))
}

#[test]
fn the_same_log_replays_to_the_same_bytes() {
    let (log, _folder) = recorded("all-threats");
    let first = replay(&log, &["--json"]);
    assert!(first == replay(&log, &["--json"]));
    let lines: Vec<Value> = first.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for kind in ["position", "ship", "iceberg"] {
        let warned = |line: &Value| {
            line["payload"]["subject"] == kind && line["payload"]["priority"] != "caution"
        };
        assert!(
            lines.iter().any(|line| warned(line) && line["payload"]["mode"] == "replay"),
            "{kind}"
        );
    }
    assert!(lines.iter().any(|line| {
        line["topic"].as_str().is_some_and(|topic| topic.starts_with("out/threat/ship-"))
            && line["payload"].is_null()
    }));
}

#[test]
fn the_alarm_of_a_drift_off_is_not_taken_back_while_it_goes_on() {
    let timeline = replay(&recorded("all-threats").0, &[]);
    assert!(timeline.contains("ALARM      Position loss"), "{timeline}");
    assert!(!timeline.contains("(position): less urgent"), "{timeline}");
}

#[test]
fn the_timeline_says_what_to_do_and_sums_up() {
    let timeline = replay(&recorded("ship-no-watch").0, &[]);
    for part in [
        "2026-03-29 (UTC)",
        "WARNING",
        "Collision risk (ship-219000001)",
        "SIM TRADER",
        "VHF",
        "Summary",
        "Nearest threat",
    ] {
        assert!(timeline.contains(part), "{part}\n{timeline}");
    }
}

#[test]
fn pacing_changes_nothing_that_is_published() {
    let (log, _folder) = recorded("ship-no-watch");
    assert!(replay(&log, &["--json"]) == replay(&log, &["--json", "--speed", "100000"]));
}

#[test]
fn the_users_settings_take_the_place_of_the_recorded_ones() {
    let timeline = replay(&recorded("ship-no-watch").0, &["--site", "-30,20"]);
    assert!(timeline.contains("Threat alerts   none"), "{timeline}");
}

#[test]
fn a_log_without_own_position_says_what_is_needed() {
    let (log, _folder) = written("id,time,lat,lon\nA17,2026-03-29T02:00:00Z,46.80,-48.014\n");
    let error = fails(leadtime().arg("replay").arg(&log));
    assert!(error.contains("no own position") && error.contains("--site"), "{error}");
    assert!(replay(&log, &["--site", "46.7885,-48.014"]).contains("iceberg-A17"));
}

#[test]
fn a_log_of_nothing_usable_is_no_all_clear() {
    let (log, _folder) = written(
        r#"{"t": "2026-03-29T02:00:00Z", "topic": "in/nmea", "payload": "$HEHDT,90.0,T*00"}"#,
    );
    assert!(fails(leadtime().arg("replay").arg(&log).args(["--site", "0,0"])).contains("checksum"));
}

#[test]
fn a_silence_of_years_is_skipped() {
    let line = |year| {
        format!(
            r#"{{"t": "{year}-03-29T02:00:00Z", "topic": "in/dp", "payload": {{"north_m": 0, "east_m": 0}}}}"#
        )
    };
    let (log, _folder) = written(&format!("{}\n{}\n", line(2020), line(2026)));
    let published = replay(&log, &["--json", "--config", "config/drilling.toml"]);
    // Six years have 189 million seconds.
    assert!(published.lines().count() < 20_000);
}
