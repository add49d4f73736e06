//! The timeline of the terminal and the report: limits, deadlines and every change of order.

use std::collections::BTreeMap;
use std::fmt::Write;

use leadtime::replay::Timeline;
use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_engine::Event;
use leadtime_engine::message::read_change;
use serde_json::{Value, json};

use crate::program::{leadtime, succeeds};
use crate::replay::{recorded, replay, written};

fn at(seconds: f64) -> Time {
    "2026-03-29T02:00:00Z".parse::<Time>().unwrap().plus(seconds)
}

/// The seconds from 02:00 of the one line of the timeline that holds `part`.
#[track_caller]
fn told_at(told: &str, part: &str) -> f64 {
    let timeline = told.split("\nSummary\n").next().unwrap();
    let lines: Vec<&str> = timeline.lines().filter(|line| line.contains(part)).collect();
    assert_eq!(lines.len(), 1, "{part}\n{told}");
    format!("2026-03-29T{}Z", &lines[0][..8]).parse::<Time>().unwrap().since(at(0.0))
}

#[test]
fn each_watch_circle_is_told_once_when_it_is_passed() {
    for (speed_mps, [yellow_m, red_m, riser_m]) in [(0.5, [25, 50, 90]), (0.8, [16, 40, 64])] {
        // The unit holds for 300 s, moves out to 100 m, and comes back as fast.
        let turn_s = 300.0 + 100.0 / speed_mps;
        let mut lines = String::new();
        for second in (0..800).map(f64::from) {
            let north_m = (100.0 - speed_mps * (second - turn_s).abs()).max(0.0);
            let payload = json!({"north_m": north_m, "east_m": 0});
            writeln!(lines, "{}", json!({"t": at(second), "topic": "in/dp", "payload": payload}))
                .unwrap();
        }
        let (log, folder) = written(&lines);
        let settings = folder.path().join("rig.toml");
        let site = "name = 'rig', profile = 'drilling', latitude = 46.8, longitude = -48.0";
        let circles = format!("yellow_m = {yellow_m}, red_m = {red_m}, riser_limit_m = {riser_m}");
        std::fs::write(&settings, format!("site = {{ {site} }}\nposition = {{ {circles} }}"))
            .unwrap();
        let report = folder.path().join("report.html");
        let told = replay(
            &log,
            &["--config", settings.to_str().unwrap(), "--report", report.to_str().unwrap()],
        );
        let report = std::fs::read_to_string(report).unwrap();
        let overview =
            report.split_once("most urgent first").unwrap().1.split_once("</table>").unwrap().0;

        for (name, radius_m) in
            [("yellow circle", yellow_m), ("red circle", red_m), ("riser limit", riser_m)]
        {
            let passed = format!("Own unit passed the {name} ({radius_m} m)");
            let passed_s = told_at(&told, &format!("LIMIT      {passed}"));
            assert!(
                (passed_s - 300.0 - f64::from(radius_m) / speed_mps).abs() <= 3.0,
                "{name}\n{told}"
            );
            assert!(told_at(&told, &format!("is back inside the {name}")) > turn_s);
            assert!(
                overview.contains(&passed)
                    && told.split_once("Limits passed").unwrap().1.contains(&passed)
            );
        }
    }
}

#[test]
fn a_ship_is_told_when_she_enters_the_zone() {
    let (log, _folder) = recorded("ship-no-watch");
    let reports = succeeds(leadtime().arg("decode").arg(&log));
    let mut reports = reports.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    // The lengths of a degree at the site.
    let is_inside = |report: &Value| {
        let north_m = (report["lat"].as_f64()? - 46.7885) * 111_166.0;
        let east_m = (report["lon"].as_f64()? + 48.014) * 76_355.0;
        Some(north_m.hypot(east_m) < 500.0)
    };
    let first = reports.find(|report| is_inside(report) == Some(true)).unwrap();
    let reported_s = first["t"].as_str().unwrap().parse::<Time>().unwrap().since(at(0.0));

    let told = replay(&log, &[]);
    let entered = "LIMIT      SIM TRADER (ship-219000001) entered the zone (500 m)";
    // She reports every 10 s.
    assert!((told_at(&told, entered) - reported_s).abs() <= 10.0, "{told}");
}

#[test]
fn an_iceberg_that_entered_between_two_assessments_is_given_the_time_when_it_did() {
    let mut timeline = Timeline::default();
    timeline
        .follow_settings(&Settings::from_toml("site.name = 'a'\niceberg.zone_m = 800").unwrap());
    let mut out = String::new();
    for (step, range_m) in (0..).zip([860, 660, 830, 790, 900]) {
        let time = at(600.0 * f64::from(step));
        let threat = json!({"id": "iceberg-A", "name": "A", "kind": "iceberg", "time": time, "quality": "good", "range_m": range_m});
        timeline.tell_range(time, &serde_json::from_value(threat).unwrap(), &mut out);
    }
    let expected = [
        "02:10:00  LIMIT      A (iceberg-A) entered the zone (800 m) at about 02:03",
        "02:40:00             A (iceberg-A) has left the zone (800 m)",
    ];
    assert_eq!(out.lines().skip(1).collect::<Vec<_>>(), expected);
}

#[track_caller]
fn check_every_order_and_deadline_is_told(scenario: &str) {
    let (log, _folder) = recorded(scenario);
    let told = replay(&log, &[]);
    let mut standing = BTreeMap::new();
    let mut changes = 0;
    for line in replay(&log, &["--json"]).lines() {
        let line: Value = serde_json::from_str(line).unwrap();
        let payload = line["payload"].to_string();
        let Some(change) = read_change(line["topic"].as_str().unwrap(), payload.as_bytes()) else {
            continue;
        };
        let alert = change.alert;
        let ahead = alert.deadline.filter(|deadline| *deadline > change.time);
        let before = standing.insert(alert.id, (alert.action, alert.deadline));
        let is_new = before.is_none_or(|(action, deadline)| {
            action != alert.action || (ahead.is_some() && deadline != ahead)
        });
        if is_new && alert.action.is_some() {
            let due =
                ahead.map_or(String::new(), |deadline| format!(" by {}, ", deadline.clock_exact()));
            let clock = change.time.clock_seconds().to_string();
            let is_it = |line: &str| {
                line.starts_with(&clock) && line.contains(&*alert.id) && line.contains(&due)
            };
            assert!(told.lines().any(is_it), "{change:?}\n{told}");
            changes += 1;
        }
    }
    assert!(changes >= 2, "{scenario}");
}

#[test]
fn every_order_and_deadline_for_a_ship_is_told() {
    check_every_order_and_deadline_is_told("ship-no-watch");
}

#[test]
fn every_order_and_deadline_in_a_loss_of_position_is_told() {
    check_every_order_and_deadline_is_told("drive-off");
}

/// The lines, without the advice beneath them, for changes of one alert. Each keeps the fields of the one before.
fn lines_for(changes: &[(f64, Value)]) -> Vec<String> {
    let mut event = json!({
        "id": "ship-1", "subject": "ship", "priority": "warning", "called_for": "warning", "state": "unacknowledged",
        "title": "Ship", "text": "Alter 30° to starboard by 02:10 UTC. She is 3 NM off.", "action": "alter",
        "deadline": at(600.0), "deadline_for": "alter", "raised": at(0.0), "changed": at(0.0), "revision": 1,
        "panel": {"instance": 1, "revision": 1, "escalation": 0},
    });
    let mut timeline = Timeline::default();
    let mut out = String::new();
    for (seconds, fields) in changes {
        event["time"] = json!(at(*seconds));
        event["cause"] = Value::Null;
        event.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        let change = read_change("out/event", event.to_string().as_bytes()).unwrap();
        timeline.tell(change.time, Event::Alert(&change), &mut out);
    }
    let heads = out.lines().skip(1).filter(|line| !line.starts_with(' '));
    heads
        .map(|line| {
            line.replace("Ship (ship-1)", "").split_whitespace().collect::<Vec<_>>().join(" ")
        })
        .collect()
}

#[test]
fn a_new_turn_is_a_new_order_but_a_new_range_is_not() {
    let lines = lines_for(&[
        (0.0, json!({"change": "raised"})),
        (
            60.0,
            json!({"change": "updated", "text": "Alter 30° to starboard by 02:10 UTC. She is 2 NM off."}),
        ),
        (
            90.0,
            json!({"text": "Alter 30° to starboard by 02:02:17 UTC. She is 1 NM off.", "deadline": at(137.0)}),
        ),
        (100.0, json!({"text": "Alter 60° to starboard by 02:02:17 UTC. She is 1 NM off."})),
    ]);
    assert_eq!(
        lines,
        [
            "02:00:00 WARNING : alter by 02:10, 10 min left",
            "02:01:30 WARNING : new deadline; alter by 02:02:17, 47 s left",
            "02:01:40 WARNING : new advice; alter by 02:02:17, 37 s left",
        ]
    );
}

#[test]
fn a_passed_deadline_is_told_once_and_so_is_an_unanswered_warning() {
    let unanswered = json!({"change": "resumed", "cause": "unanswered"});
    let lines = lines_for(&[
        (0.0, json!({"change": "raised"})),
        (120.0, unanswered.clone()),
        (240.0, unanswered.clone()),
        (360.0, unanswered),
        (400.0, json!({"change": "acknowledged", "state": "acknowledged"})),
        (600.0, json!({"change": "resumed", "cause": "overdue", "state": "unacknowledged"})),
        (620.0, json!({"change": "updated", "deadline": at(590.0)})),
        (700.0, json!({"change": "resumed", "cause": "imminent"})),
    ]);
    assert_eq!(
        lines[1..],
        [
            "02:02:00 : sounds again until somebody answers",
            "02:06:40 : acknowledged",
            "02:10:00 DEADLINE : alter was due by 02:10",
            "02:10:00 : sounds again, as nothing was reported",
            "02:11:40 WARNING : the accident is imminent; alter was due by 02:09:50",
        ]
    );
}
