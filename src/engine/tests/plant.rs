//! The state of the plant moves the chances, and says what a DP operator needs before anything moves.

use std::sync::Arc;

use leadtime_base::{Frame, Ne, Time};
use leadtime_engine::{Engine, Event, stored};
use leadtime_feed::Message;
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::rig::{Rig, folder_of};
use crate::site::{PLACE, Seen, Site, jitter};

const REDUNDANCY: &str = "plant-redundancy";
const DISCONNECTION: &str = "plant-disconnection";
const HULLS: [(&str, f64); 3] = [("drillship", 10.0), ("semi-submersible", 14.0), ("supply", 7.0)];

fn all(parts: &[&str], state: &str) -> Value {
    parts.iter().map(|part| (*part, state)).collect()
}

#[test]
fn a_degraded_dp_system_at_least_doubles_the_chance_of_reaching_red() {
    for (hull, wind_mps) in HULLS {
        let mut rig = Rig::new(hull, wind_mps);
        let sound = rig.p_limit();
        assert!(rig.raised().is_empty());
        rig.dp_state = "degraded";
        rig.hold(1);
        assert!(rig.p_limit() >= 2.0 * sound, "{hull}");
        assert_eq!(rig.state_of(REDUNDANCY).0, "caution");
        rig.dp_state = "normal";
        rig.hold(1);
        assert_near(rig.p_limit(), sound, 0.1 * sound);
        assert!(rig.alert(REDUNDANCY).is_null());
    }
}

#[test]
fn any_two_generators_make_it_five_times_as_likely_and_an_alert_names_them() {
    for (hull, wind_mps) in HULLS {
        let mut rig = Rig::new(hull, wind_mps);
        let sound = rig.p_limit();
        for pair in [[1, 2], [3, 4], [1, 3], [2, 4]] {
            let [first, second] = &pair.map(|number| format!("generator-{number}"));
            rig.report(all(&[first], "failed"));
            let one = rig.p_limit();
            rig.report(all(&[second], "failed"));
            assert!(one > sound && rig.p_limit() >= 5.0 * sound, "{hull} {pair:?}");
            assert!(rig.text_of(REDUNDANCY).contains(&format!("{first} and {second} have failed")));
            rig.report(all(&[first, second], "ok"));
            assert_near(rig.p_limit(), sound, 0.1 * sound);
        }
    }
}

#[test]
fn a_dead_disconnect_system_is_a_warning_while_the_unit_still_holds() {
    for (hull, wind_mps) in HULLS {
        let mut rig = Rig::new(hull, wind_mps);
        let (ok, damage) = (rig.outcome("ok"), rig.outcome("damage"));
        assert_near(rig.plant()["disconnection_works"].as_f64().unwrap(), 0.9403, 5e-5);
        rig.report(json!({"eds": "failed"}));
        assert_eq!(rig.outcome("disconnect"), 0.0);
        assert_near(rig.outcome("damage"), 1.0 - ok, 0.02);
        assert!(hull == "supply" || rig.outcome("damage") > 3.0 * damage, "{hull}");
        assert_eq!(rig.state_of(DISCONNECTION), ("warning", "unacknowledged"));
        assert!(rig.text_of(DISCONNECTION).contains("is dead: eds has failed"));
        assert_eq!(rig.threat("position")["diagnosis"], "holding");
        assert!(rig.alert(REDUNDANCY).is_null());
    }
}

/// The advice of each second of a blackout, from the first order to the red circle.
fn orders_in_a_blackout(rig: &mut Rig) -> Vec<Value> {
    rig.hold(30);
    rig.dp_state = "blackout";
    let advice = (1..=100).map(|second| {
        rig.north_m = 0.005 * f64::from(second * second);
        rig.hold(1);
        rig.threat("position")["advice"].clone()
    });
    advice.skip_while(|advice| advice["deadline"].is_null()).collect()
}

#[test]
fn with_the_disconnect_system_dead_a_loss_has_another_plan() {
    let plan = |advice: &Value| -> Value {
        advice["plan"].as_array().unwrap().iter().map(|step| step["action"].clone()).collect()
    };
    let sound = orders_in_a_blackout(&mut Rig::new("semi-submersible", 14.0));
    assert_eq!(sound.last().unwrap()["action"], "disconnect");

    let mut rig = Rig::new("semi-submersible", 14.0);
    rig.report(json!({"eds": "failed"}));
    let dead = orders_in_a_blackout(&mut rig);
    assert_eq!(plan(&dead[0]), json!(["recover", "backup-release"]));
    assert_eq!(dead.last().unwrap()["action"], "backup-release");
    for advice in &dead {
        let text = advice["text"].as_str().unwrap();
        assert!(text.contains("is dead") && text.contains("clear the drill floor"), "{text}");
        assert_eq!(advice["deadline_for"], "backup-release");
    }
    assert_eq!(rig.engine.health().alerts[0], "position");

    let report = json!({"threat": "position", "action": "backup-release", "status": "succeeded"});
    assert_eq!(rig.ask("in/action", report)["accepted"], true);
    assert_eq!(rig.outcome("disconnect"), 1.0);
}

#[test]
fn alongside_the_generators_count_and_the_disconnect_system_does_not() {
    let corners = [(60.0, -40.0), (60.0, 40.0), (140.0, 40.0), (140.0, -40.0), (60.0, -40.0)];
    let outline = corners.map(|(north_m, east_m)| Frame::at(PLACE).point(Ne::new(north_m, east_m)));
    let chart =
        json!({"type": "Polygon", "coordinates": [outline.map(|corner| [corner.lon, corner.lat])]});
    let folder = folder_of(&[("platform.geojson", &chart.to_string())]);
    let mut site = Site::new(
        "alongside",
        &format!("[chart]\nfile = {:?}", folder.path().join("platform.geojson")),
    );
    site.send(
        "in/plant",
        json!({"eds": "failed", "generator-1": "failed", "generator-2": "failed"}),
    );
    site.run(3, |site, second| site.dp("dp", jitter(second), 0.0));
    assert_eq!((site.state_of(REDUNDANCY).0, site.state_of(DISCONNECTION).0), ("warning", "none"));
    let plant = &site.seen.retained["out/plant"];
    assert!(plant["disconnection_works"].is_null());
    assert!(plant["parts"].as_array().unwrap().iter().all(|part| part["name"] != "eds"));
}

#[test]
fn a_failed_ups_counts_once_though_two_trees_have_it() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(json!({"ups": "failed"}));
    // By hand, from disconnection.toml: the mains must be there, and the three other parts work.
    let works = 0.6 * 0.99 * 0.985 * 0.98;
    assert_near(rig.plant()["disconnection_works"].as_f64().unwrap(), works, 1e-5);
    assert!(rig.text_of(DISCONNECTION).contains("57 %"));
}

#[test]
fn it_names_the_next_failure_the_time_after_it_and_the_best_repair() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(json!({"thruster-6": "failed"}));
    assert_eq!(
        (rig.state_of(REDUNDANCY).0, &rig.plant()["redundancy"]),
        ("caution", &json!("reduced"))
    );

    rig.report(all(&["generator-1", "generator-2"], "failed"));
    // Group B is left with thruster 2 forward and thruster 4 aft.
    assert_eq!(rig.plant()["critical"], json!(["switchboard-b", "thruster-2", "thruster-4"]));
    assert_eq!(rig.state_of(REDUNDANCY), ("warning", "unacknowledged"));
    assert_eq!(rig.plant()["thrust_left_n"], 0.33 * 5e6);
    let blackout_s = rig.threat("position")["if_power_lost_s"]["p50"].as_f64().unwrap();
    assert_near(rig.plant()["time_left_s"]["p50"].as_f64().unwrap(), blackout_s, 0.1 * blackout_s);
    assert_eq!(rig.plant()["best_repair"], "generator-1");
    for words in
        ["if switchboard-b, thruster-2 or thruster-4 fails", "min away", "Repair generator-1 first"]
    {
        assert!(rig.text_of(REDUNDANCY).contains(words), "{}", rig.text_of(REDUNDANCY));
    }

    let risk = |rig: &Rig| rig.plant()["p_loss"].as_f64().unwrap();
    let (before, promised) = (risk(&rig), rig.plant()["parts"][1]["repair_gain"].as_f64().unwrap());
    rig.report(json!({"generator-1": "ok"}));
    assert_near(1.0 - risk(&rig) / before, promised, 1e-3);
}

#[test]
fn as_the_wind_rises_more_failures_matter_and_at_last_the_thrust_is_too_low() {
    let mut rig = Rig::new("semi-submersible", 8.0);
    rig.report(all(&["generator-1", "generator-3"], "failed"));
    assert_eq!(rig.plant()["critical"], json!([]));

    rig.wind_mps = 27.0;
    rig.hold(2);
    assert!(rig.plant()["critical"].as_array().unwrap().contains(&json!("generator-2")));
    assert_eq!(rig.state_of(REDUNDANCY).0, "warning");
    // A quarter of the thrust is left after that, and buys time.
    let blackout_s = rig.threat("position")["if_power_lost_s"]["p50"].as_f64().unwrap();
    assert!(rig.plant()["time_left_s"]["p50"].as_f64().unwrap() > 1.5 * blackout_s);

    rig.command("ack", REDUNDANCY);
    rig.report(json!({"generator-2": "failed"}));
    assert_eq!(rig.plant()["redundancy"], "overwhelmed");
    assert_eq!(rig.state_of(REDUNDANCY), ("warning", "unacknowledged"));
    assert!(rig.text_of(REDUNDANCY).contains("25 % of thrust that is left is too little"));
    assert!(rig.p_limit() > 0.3);
}

#[test]
fn a_plant_that_nobody_reports_on_raises_no_alert_in_any_weather() {
    let mut rig = Rig::new("supply", 45.0);
    assert_eq!(rig.plant()["redundancy"], "lost");
    assert!(rig.alert(REDUNDANCY).is_null() && rig.p_limit() < 1e-3);
    rig.report(json!({"generator-1": "ok"}));
    assert_eq!(rig.state_of(REDUNDANCY).0, "caution");
}

#[test]
fn a_further_failure_sounds_an_acknowledged_warning_again() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(json!({"switchboard-a": "failed"}));
    rig.command("ack", REDUNDANCY);
    rig.report(json!({"gyro-1": "degraded"}));
    assert_eq!(rig.state_of(REDUNDANCY), ("warning", "acknowledged"));
    rig.report(json!({"generator-3": "failed"}));
    assert_eq!(rig.state_of(REDUNDANCY), ("warning", "unacknowledged"));
}

#[test]
fn a_report_that_is_repeated_publishes_saves_and_allocates_nothing() {
    let mut rig = Rig::new("drillship", 10.0);
    let payload = json!({"generator-1": "failed", "generator-2": "ok", "ups": null, "winch": "ok"})
        .to_string();
    rig.report(serde_json::from_str(&payload).unwrap());
    assert!(rig.engine.take_unsaved());
    let message = Message {
        time: rig.engine.now(),
        topic: "in/plant/pms",
        payload: payload.as_bytes(),
        retained: false,
    };
    let mut told = 0;
    let mut count =
        |_: Time, event: Event<'_>| told += u32::from(!matches!(event, Event::Rejected { .. }));
    let allocated = allocation_counter::measure(|| rig.engine.handle(&message, &mut count));
    assert_eq!((allocated.count_total, told, rig.engine.take_unsaved()), (0, 0, false));
}

#[test]
fn what_is_wrong_in_a_report_is_named_and_the_rest_is_used() {
    let mut rig = Rig::new("drillship", 10.0);
    for (payload, words) in [
        (r#"{"generator_2": "failed", "thruster-1": "FAILED"}"#, "did you mean `generator-2`?"),
        (r#"{"generator-3": 1, "thruster-2": " degraded"}"#, "`generator-3` must be ok, degraded"),
        (r#"{"thruster-3": "failed""#, "as a JSON object"),
    ] {
        let answer = rig.ask("in/plant/pms", payload);
        assert!(answer["reason"].as_str().unwrap().contains(words), "{answer}");
    }
    rig.hold(1);
    assert!(
        rig.text_of(REDUNDANCY).contains(": thruster-1 has failed, and thruster-2 is degraded.")
    );
    assert_eq!(json!(rig.engine.health().rejected), json!({"bad-json": 1, "unknown-word": 2}));
}

#[test]
fn a_sensor_that_loses_sight_of_a_fault_leaves_a_caution() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(json!({"eds": "failed", "ups": "ok"}));
    rig.report(json!({"eds": null, "ups": null}));
    assert!(rig.text_of("plant-unknown").starts_with("The state of eds is no longer known"));
    assert_eq!(rig.ask("in/plant", json!({"eds": "ok", "by": "mate"}))["accepted"], true);
    rig.report(json!({"eds": null}));
    assert!(rig.alert("plant-unknown").is_null());
}

#[test]
fn a_reference_has_failed_while_its_feed_is_silent() {
    let settings = "[plant]\nbind = [{ event = 'acoustic', to = 'feed', source = 'hipap' }]
        [source.hipap]\nexpected_every = '6s'";
    let mut rig = Rig::with(&[], settings, 10.0);
    assert_eq!(rig.plant()["redundancy"], "whole");
    rig.hold(4);
    assert!(rig.text_of(REDUNDANCY).contains("acoustic has failed"));
}

#[test]
fn reports_outlive_a_restart_even_by_another_build() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(all(&["generator-3", "generator-4"], "failed"));
    rig.ask("in/plant", json!({"eds": "failed", "by": "mate"}));
    rig.ask("in/crew", json!({"stress": "high"}));
    rig.hold(1);
    rig.command("ack", REDUNDANCY);
    let (p_limit, damage) = (rig.p_limit(), rig.outcome("damage"));
    let mut saved: Value = serde_json::from_str(&stored::to_json(rig.engine.state())).unwrap();
    for filters in [saved["filters"].take(), Value::Null] {
        saved["filters"] = filters;
        let state = stored::from_json(saved.to_string().as_bytes()).unwrap().state;
        let (setup, later, mut seen) =
            (Arc::clone(rig.engine.setup()), rig.engine.now().plus(30.0), Seen::default());
        let engine = Engine::resume(setup, Some(state), [], later, &mut seen);
        *rig = Site { engine, seen };
        rig.hold(6);
        assert_near(rig.p_limit(), p_limit, 0.1 * p_limit);
        assert_near(rig.outcome("damage"), damage, 0.1 * damage);
        assert_eq!(rig.state_of(REDUNDANCY), ("warning", "acknowledged"));
        assert_eq!(rig.state_of(DISCONNECTION), ("warning", "unacknowledged"));
    }
}

#[test]
fn off_the_well_the_plant_raises_no_alert() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(json!({"eds": "failed", "thruster-1": "failed"}));
    rig.ask("cmd/operation", json!({"state": "transit"}));
    rig.hold(1);
    assert!(rig.alert(REDUNDANCY).is_null());
    assert_eq!(rig.state_of(DISCONNECTION).1, "rectified");
}
