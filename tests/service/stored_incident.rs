//! `stored/incident-1` is the whole storage of a first-release daemon, stopped in a drift-off. A ship's
//! warning is acknowledged, an iceberg is under tow, and crew factors and evidence have been entered.
//! `stored/state-2.json` holds the same moment in version 2. Never remake either.
//!
//! The expected values are what that daemon published as it stopped.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use leadtime_base::{Files, Time};
use leadtime_config::Settings;
use leadtime_engine::message::{Encoder, Mode};
use leadtime_engine::{Engine, Event, Setup, stored};
use leadtime_feed::Message;
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::program::{leadtime, succeeds};
use crate::rig::Rig;

const SETTINGS: &str = "[site]\nname = 'rig-1'\nprofile = 'drilling'\nlatitude = 46.7885\nlongitude = -48.014\n\
    [position]\nriser_limit_m = 90\n[network.fpso]\nmodel = 'fpso-collision'";
const JOURNAL: &str = "journal/000001-20261220T002849Z.jsonl";

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/service/stored").join(name)
}

fn recordings() -> Vec<PathBuf> {
    let folder = fs::read_dir(sample("incident-1/recordings")).unwrap();
    let mut files: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert_eq!(files.len(), 3);
    files
}

/// Restarts from a stored state, sends the fixes of a unit that drifts on, and gives the engine and
/// the last payload of each topic.
fn restarted(name: &str) -> (Engine, Value) {
    let opened = stored::from_json(&fs::read(sample(name)).unwrap()).unwrap();
    let setup = Setup::compile(Settings::from_toml(SETTINGS).unwrap(), Files::default()).unwrap();
    let (start, mut encoder, mut seen) = (opened.state.now(), Encoder::new(Mode::Live), json!({}));
    let mut out = |time, event: Event<'_>| {
        encoder.encode(time, event, &mut |message| {
            seen[message.topic] = serde_json::from_slice(message.payload).unwrap_or_default()
        });
    };
    let mut engine = Engine::resume(Arc::new(setup), Some(opened.state), [], start, &mut out);
    for second in (1..=5).map(f64::from) {
        let payload = json!({"north_m": -2, "east_m": 17.0 + 0.5 * second}).to_string();
        let message = Message {
            time: start.plus(second),
            topic: "in/dp",
            payload: payload.as_bytes(),
            retained: false,
        };
        engine.handle(&message, &mut out);
    }
    (engine, seen)
}

#[test]
fn the_state_opens_whole_in_either_version() {
    for name in ["incident-1/state.json", "state-2.json"] {
        let (engine, seen) = restarted(name);
        let status = |id: &str, action: &str| {
            let options = seen[format!("out/threat/{id}")]["advice"]["options"].as_array().unwrap();
            options.iter().find(|option| option["action"] == action).unwrap()["status"].clone()
        };
        assert_eq!(seen["out/threat/position"]["diagnosis"], "drift-off");
        assert_eq!(status("position", "recover"), "started");
        assert_ne!(seen["out/alert/position"]["priority"], "caution");

        let (ship, alert) = (&seen["out/threat/ship-219000001"], &seen["out/alert/ship-219000001"]);
        assert_eq!((&ship["name"], &ship["length_m"]), (&json!("SIM TRADER"), &json!(140.0)));
        assert_near(ship["range_m"].as_f64().unwrap(), 3330.0, 100.0);
        assert_eq!(status("ship-219000001", "call-vhf"), "failed");
        assert_eq!([&alert["priority"], &alert["state"]], ["warning", "acknowledged"]);

        let iceberg = &seen["out/threat/iceberg-A17"];
        assert_eq!(status("iceberg-A17", "tow"), "started");
        assert_near(iceberg["range_m"].as_f64().unwrap(), 20_141.0, 50.0);
        assert_eq!(iceberg["length_m"], 106.0);

        assert_eq!(engine.picture().crew["stress"], "high");
        let evidence = &seen["out/network/fpso"]["evidence"];
        assert_eq!(evidence["ignition"]["state"], "yes");
        assert_eq!(evidence["shuttle_tanker"]["likelihood"], json!([3.0, 2.0, 1.0]));
        assert_eq!(evidence["shuttle_tanker"]["until"], "2026-12-20T12:29:36.205Z");

        let saved: Value = serde_json::from_str(&stored::to_json(engine.state())).unwrap();
        // The first recording holds five.
        let sightings = &saved["kept"]["threats"]["iceberg"]["icebergs"][0]["sightings"];
        assert_eq!(sightings.as_array().unwrap().len(), 5);
        assert_eq!(saved["kept"]["declared_icebergs"], json!([[7, "B4"]]));
        assert!(saved["kept"]["request_ids"].as_array().unwrap().contains(&json!("ack-2")));
    }
}

#[test]
fn the_journal_opens_whole() {
    let (rig, journal) =
        (Rig::new(), fs::read_to_string(sample("incident-1").join(JOURNAL)).unwrap());
    rig.write(&format!("storage/{JOURNAL}"), &journal);
    let csv = succeeds(&mut rig.command(&["journal", "--csv"]));
    // Each has one line of heading.
    assert_eq!(csv.lines().count(), journal.lines().count());
    for row in [
        "master,tow started",
        "master,stress high",
        "position,acknowledged,warning,acknowledged,dpo",
    ] {
        assert!(csv.contains(row), "{row} is not in {csv}");
    }
}

#[test]
fn each_recording_replays_alone_with_a_notice_that_the_filters_warm_up() {
    let expected = [
        ["tow started (iceberg-A17)", "call-vhf failed (ship-219000001)"],
        ["(iceberg-A17): already standing", "(ship-219000001): acknowledged by mate"],
        ["(ship-219000001): already standing", "Position loss (position)"],
    ];
    for (recording, parts) in recordings().iter().zip(expected) {
        let timeline = succeeds(leadtime().arg("replay").arg(recording));
        for part in parts.into_iter().chain(["the filters warm up again"]) {
            assert!(timeline.contains(part), "{part} is not in {timeline}");
        }
    }
}

#[test]
fn recordings_that_follow_one_another_warm_up_once() {
    let timeline = succeeds(leadtime().arg("replay").args(recordings()));
    assert_eq!(timeline.matches("the filters warm up again").count(), 1, "{timeline}");
    assert!(timeline.contains("recover started (position)"), "{timeline}");
}

/// Every time in a stored form, by its place.
fn times(place: String, value: &Value, found: &mut BTreeMap<String, Time>) {
    match value {
        Value::String(text) => found.extend(text.parse().ok().map(|time| (place, time))),
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                times(format!("{place}/{index}"), item, found);
            }
        }
        Value::Object(fields) => {
            for (name, field) in fields {
                times(format!("{place}/{name}"), field, found);
            }
        }
        _ => {}
    }
}

#[test]
fn every_kept_time_follows_a_clock_that_is_set_back() {
    let (engine, _) = restarted("state-2.json");
    let kept_times = |error_s: f64| {
        let (setup, state) = (Arc::clone(engine.setup()), Some(engine.state().clone()));
        let now = engine.now().plus(error_s);
        let resumed = Engine::resume(setup, state, [], now, &mut |_, _: Event<'_>| {});
        let saved: Value = serde_json::from_str(&stored::to_json(resumed.state())).unwrap();
        let mut found = BTreeMap::new();
        times(String::new(), &saved["kept"], &mut found);
        found.retain(|place, _| !place.ends_with("/dated"));
        found.values_mut().for_each(|time| *time = time.plus(-error_s));
        found
    };
    let unmoved = kept_times(0.0);
    assert!(unmoved.len() > 20, "{unmoved:?}");
    assert_eq!(kept_times(-30.0 * 86_400.0), unmoved);
}
