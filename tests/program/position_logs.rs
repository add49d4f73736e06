//! Own position from logs: set points and moves in `replay`, tables in `hindcast`, real motion in `simulate`.

use std::f64::consts::TAU;
use std::fmt::Write;

use leadtime_base::Time;
use serde_json::{Value, json};

use crate::program::{fails, json, leadtime, succeeds};
use crate::replay::{replay, written};

/// A unit that moves 18 m north from 120 s on. `more` adds to each `in/dp`, and `first` is sent at 100 s.
fn urgencies_in_a_move(more: impl Fn(f64) -> Value, first: Option<Value>) -> Vec<String> {
    let mut log = String::new();
    for second in (0..260).map(f64::from) {
        let t = Time::from_millis(1_800_000_000_000).plus(second);
        let north_m = (0.2 * (second - 120.0)).clamp(0.0, 18.0);
        let mut payload = more(north_m);
        payload["north_m"] = json!(north_m + 0.2 * (2.3 * second).sin());
        payload["east_m"] = json!(0.2 * (1.9 * second).cos());
        writeln!(log, "{}", json!({"t": t, "topic": "in/dp", "payload": payload})).unwrap();
        if let Some(command) = first.as_ref().filter(|_| second == 100.0) {
            writeln!(log, "{}", json!({"t": t, "topic": "cmd/move", "payload": command})).unwrap();
        }
    }
    let published = replay(&written(&log).0, &["--json", "--config", "config/drilling.toml"]);
    let lines = published.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let alerts = lines.filter(|line| line["topic"] == "out/alert/position");
    alerts.filter_map(|line| Some(line["payload"]["priority"].as_str()?.into())).collect()
}

#[test]
fn a_move_is_known_by_its_set_point_or_its_announcement_and_else_is_warned_of() {
    let set_point = |north_m| json!({"setpoint_north_m": north_m, "setpoint_east_m": 0});
    assert_eq!(urgencies_in_a_move(set_point, None), [""; 0]);
    let announced = |bearing_deg: f64| {
        let command = json!({"bearing_deg": bearing_deg, "distance_m": 18});
        urgencies_in_a_move(|_| json!({}), Some(command))
    };
    assert_eq!(announced(0.0), [""; 0]);
    assert_eq!(announced(180.0)[0], "warning");
}

/// A swing of 2 m. With `strays`, the unit goes 16 m off at 400 s and comes back.
fn table(strays: bool) -> String {
    let mut table = String::from("Station keeping\nt_s,north_m,east_m\n");
    for second in (0..600).map(f64::from) {
        let stray_m = 16.0 * f64::from(strays) * (-((second - 400.0) / 40.0).powi(2)).exp();
        let north_m = 2.0 * (TAU * second / 170.0).sin() + 0.2 * (2.3 * second).sin();
        writeln!(table, "{second},{north_m:.2},{:.2}", stray_m + 0.2 * (1.9 * second).cos())
            .unwrap();
    }
    table
}

#[test]
fn hindcast_counts_false_warnings_and_times_added_blackouts() {
    let card = |strays| {
        let (log, _folder) = written(&table(strays));
        json(leadtime().arg("hindcast").arg(log))["position"][0].take()
    };
    let (quiet, straying) = (card(false), card(true));
    assert_eq!(quiet["false_warnings_per_hour"], 0.0);
    let added = &quiet["added_blackouts"];
    assert!(added["count"].as_u64() >= Some(12) && added["late"] == 0, "{added}");
    assert!(added["median_error"].as_f64().unwrap() < 0.15, "{added}");
    // One in ten minutes.
    assert!((straying["false_warnings_per_hour"].as_f64().unwrap() - 6.0).abs() < 0.1);
    assert_eq!(straying["needless_orders"], 0);
    let headless = written("north_m,east_m\n1,2\n");
    assert!(fails(leadtime().arg("hindcast").arg(headless.0)).contains("`t_s`"));
}

#[test]
fn a_table_that_cannot_be_read_is_refused_by_its_first_bad_cell() {
    for (row, cause) in [
        ("0,(1.5),2", "\"(1.5)\" under `north_m` is not a number; write the minus sign in front"),
        ("0,1,2.5-", "\"2.5-\" under `east_m` is not a number; write the minus sign in front"),
        ("0,4 ft,2 ft", "the unit in the header"),
        ("0 s,1,2", "\"0 s\" is no time"),
        ("0,1,5,2,5", "more cells than the header"),
    ] {
        let (log, _folder) = written(&format!("t_s,north_m,east_m\n{row}\n"));
        let error = fails(leadtime().arg("hindcast").arg(log));
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_simulator_replays_a_log_as_its_noise() {
    let (_, folder) = written(&table(true));
    let scenario = folder.path().join("scenario.toml");
    let text = "title = 'Real motion'\nduration = '7min'\n\
        settings.site = { name = 'rig', profile = 'drilling', latitude = 50, longitude = 0 }\n\
        unit = { motion = 'log', wind_mps = 2, sensors = { output = 'dp' } }";
    std::fs::write(&scenario, text).unwrap();
    let recording = succeeds(leadtime().arg("simulate").arg(&scenario));
    let lines = recording.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let east_m = |line: Value| {
        let payload = line["payload"].as_str().and_then(|text| serde_json::from_str(text).ok());
        payload.unwrap_or(line["payload"].clone())["east_m"].as_f64()
    };
    // 16 m, less the log's mean of 16 x 40 x root pi / 600.
    let farthest_m = lines.filter_map(east_m).fold(0.0, f64::max);
    assert!((farthest_m - 14.1).abs() < 1.5, "{farthest_m}");
    std::fs::remove_file(folder.path().join("log")).unwrap();
    assert!(fails(leadtime().arg("simulate").arg(&scenario)).contains("unit.motion"));
}
