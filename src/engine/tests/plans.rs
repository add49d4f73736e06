//! One plan and one deadline, from reports to alerts, with a control room that says little or nothing.

use std::sync::Arc;

use leadtime_base::number::{Metres, Speed};
use leadtime_base::{Files, Frame, Ne, Time, files};
use leadtime_config::Settings;
use leadtime_engine::{Engine, Setup};
use leadtime_simulators::Actor;
use leadtime_simulators::ship::{Degrees, ShipPlan, SimulatedShip};
use serde_json::{Value, json};

use crate::site::{PLACE, Seen, Site, jitter};

const SHIP: &str = "ship-219000001";
const HITS_S: f64 = 1800.0;
const LADDER: [&str; 5] =
    ["call-vhf", "send-standby-vessel", "muster", "shut-down", "protect-people"];

/// A site on which one line of a shipped model reads otherwise.
fn site_with(profile: &str, model: &str, from: &str, to: &str) -> Site {
    let text = files::shipped(model).unwrap().text;
    assert!(text.contains(from), "{model} has no `{from}`");
    let files = Files::from_texts([(model.to_owned(), text.replace(from, to))].into());
    let settings = format!(
        "[site]\nname = 't'\nprofile = '{profile}'\nlatitude = {}\nlongitude = {}\n[position]\nriser_limit_m = 90",
        PLACE.lat, PLACE.lon
    );
    let setup = Setup::compile(Settings::from_toml(&settings).unwrap(), files).unwrap();
    Site {
        engine: Engine::new(Arc::new(setup), Time::from_millis(1_800_000_000_000)),
        seen: Seen::default(),
    }
}

/// A ship with nobody on watch reaches the site's middle after half an hour. Gives her threat at each second.
fn approach(site: &mut Site, seed: u64, mut each: impl FnMut(&mut Site)) -> Vec<Value> {
    let speed_mps = 4.0 + 0.6 * seed as f64;
    let plan = ShipPlan {
        range_m: Metres(HITS_S * speed_mps),
        bearing_deg: Degrees(50.0 * seed as f64),
        speed_mps: Speed(speed_mps),
        ..ShipPlan::default()
    };
    let (mut ship, mut threats) = (SimulatedShip::new(&plan, seed), Vec::new());
    site.run(HITS_S as u32 - 20, |site, _| {
        ship.step(site.engine.now(), &Frame::at(PLACE), &mut |topic, payload| {
            site.send(topic, payload)
        });
        each(site);
        threats.push(site.threat(SHIP).clone());
    });
    threats
}

fn order(threat: &Value) -> Option<&str> {
    threat["advice"]["action"].as_str().filter(|_| threat["advice"]["stance"] == "act")
}

fn orders(threats: &[Value]) -> Vec<&str> {
    let mut orders: Vec<&str> = threats.iter().filter_map(order).collect();
    orders.dedup();
    orders
}

fn ordered_ahead_s(threats: &[Value], action: &str) -> f64 {
    HITS_S - threats.iter().position(|threat| order(threat) == Some(action)).expect(action) as f64
}

#[test]
fn with_no_reports_every_step_is_ordered_in_turn_and_in_time() {
    for seed in 0..7 {
        let threats = approach(&mut Site::new("production", ""), seed, |_| {});
        assert_eq!(orders(&threats), LADDER, "seed {seed}");
        // What each needs for half of its chance: `from` plus the median of its gamma distribution.
        for (action, needs_s) in LADDER.into_iter().zip([127.0, 340.0, 240.0, 79.0]) {
            assert!(ordered_ahead_s(&threats, action) >= needs_s, "seed {seed}: {action}");
        }
        let assessed = threats.iter().filter(|threat| threat.is_object());
        assert!(assessed.clone().all(|threat| threat["advice"]["basis"].is_string()));
        let named = assessed.filter_map(|threat| {
            LADDER.iter().position(|step| threat["advice"]["action"] == *step)
        });
        assert!(named.is_sorted(), "seed {seed}");
    }
}

#[test]
fn a_muster_that_takes_twenty_minutes_is_advised_twenty_minutes_ahead() {
    for seed in 0..7 {
        let mut site = site_with(
            "production",
            "ship",
            r#"from = "2min", shape = 3, scale = "40s""#,
            r#"from = "19min", shape = 3, scale = "20s""#,
        );
        let threats = approach(&mut site, seed, |_| {});
        assert_eq!(orders(&threats), LADDER, "seed {seed}");
        let ahead_s = ordered_ahead_s(&threats, "muster");
        assert!((1200.0..1400.0).contains(&ahead_s), "seed {seed}: {ahead_s}");
    }
}

#[test]
fn a_reported_action_does_not_lower_the_alert_of_a_ship_that_holds_on() {
    for (seed, status) in (0..6).zip(["started", "succeeded", "failed"].into_iter().cycle()) {
        let report = |site: &mut Site| {
            if let Some(action) = order(site.threat(SHIP))
                .filter(|action| LADDER[..2].contains(action))
                .map(String::from)
            {
                site.ask("in/action", json!({"threat": SHIP, "action": action, "status": status}));
            }
        };
        let threats = approach(&mut Site::new("production", ""), seed, report);
        let rank = |threat: &Value| {
            ["warning", "alarm"].iter().position(|name| threat["urgency"] == *name)
        };
        assert!(
            threats.iter().map(rank).is_sorted() && rank(&threats[1260]).is_some(),
            "seed {seed}"
        );
        assert!(ordered_ahead_s(&threats, "muster") >= 240.0, "seed {seed}");
    }
}

/// Hourly fixes of an iceberg that comes straight from the north at 0.25 m/s, and is this far off at the last.
#[test]
fn the_alert_of_a_ship_that_has_turned_well_clear_ends_within_a_minute() {
    for seed in 0..5 {
        let mut site = Site::new("production", "");
        let plan = ShipPlan {
            range_m: Metres(9000.0),
            speed_mps: Speed(7.0),
            wakes_at_m: Some(Metres(4000.0)),
            ..ShipPlan::default()
        };
        let (mut ship, mut warned_s, mut clear_s) = (SimulatedShip::new(&plan, seed), 0, 0);
        site.run(1000, |site, _| {
            ship.step(site.engine.now(), &Frame::at(PLACE), &mut |topic, payload| {
                site.send(topic, payload)
            });
            let threat = site.threat(SHIP);
            if threat["urgency"] == "warning" {
                warned_s += 1;
                clear_s += u32::from(threat["p_limit"].as_f64() < Some(0.05));
            }
        });
        assert!(warned_s > 0 && (1..=60).contains(&clear_s), "seed {seed}: {warned_s} {clear_s}");
    }
}

fn sight_iceberg(site: &mut Site, hours_off: f64, length_m: f64) {
    for hours_ago in (0..8).rev().map(f64::from) {
        let place = Frame::at(PLACE).point(Ne::new(900.0 * (hours_off + hours_ago), 0.0));
        let time = site.engine.now().plus(-3600.0 * hours_ago);
        site.send("in/iceberg", json!({"id": "A17", "time": time, "lat": place.lat, "lon": place.lon, "length_m": length_m}));
    }
    site.wait(10);
}

#[test]
fn an_iceberg_that_is_hours_off_is_no_alarm_however_long_nobody_answers() {
    let mut site = Site::new("production", "");
    sight_iceberg(&mut site, 15.0, 150.0);
    site.wait(3600);
    assert_eq!(site.state_of("iceberg-A17"), ("warning", "unacknowledged"));
    assert!(site.seen.events.iter().any(|event| event["cause"] == "unanswered"));
    site.ask("in/action", json!({"threat": "iceberg-A17", "action": "tow", "status": "started"}));
    assert_eq!(site.state_of("iceberg-A17").0, "warning");
}

fn drift(site: &mut Site, second: f64, acceleration: f64) {
    site.dp("dp", acceleration / 2.0 * (second - 120.0).max(0.0).powi(2), jitter(second));
}

#[test]
fn a_drift_off_has_one_deadline_and_sounds_when_it_passes() {
    for acceleration in [0.002, 0.004, 0.008] {
        let mut site = Site::new("drilling", "[position]\nriser_limit_m = 90");
        let is_past = (0..400).map(f64::from).any(|second| {
            drift(&mut site, second, acceleration);
            if site.state_of("position").1 == "unacknowledged" {
                site.command("ack", "position");
            }
            site.wait(1);
            let advice = &site.threat("position")["advice"];
            assert_eq!(site.alert("position")["deadline"], advice["deadline"]);
            advice["decide_in_s"] == 0.0
        });
        assert!(is_past);
        assert_eq!(site.state_of("position"), ("alarm", "unacknowledged"));
    }
}

#[test]
fn a_blackout_comes_before_an_iceberg_whose_warning_nobody_answered() {
    let mut site =
        Site::new("drilling", "[position]\nriser_limit_m = 90\n[alerts]\nescalate_after = '10s'");
    sight_iceberg(&mut site, 12.0, 150.0);
    (0..400).map(f64::from).find(|second| {
        drift(&mut site, *second, 0.002);
        site.wait(1);
        site.warned_of("position")
    });
    assert_eq!((site.state_of("iceberg-A17").0, site.state_of("position").0), ("alarm", "warning"));
    let health = site.engine.health();
    assert_eq!([health.alerts[0], health.threats[0]], ["position"; 2]);
}

#[test]
fn where_the_costs_decide_a_hundredfold_accident_moves_the_advice() {
    let iceberg = |cost: &str| {
        let mut site = site_with("production", "iceberg", "accident_cost = 300", cost);
        sight_iceberg(&mut site, 20.0, 30.0);
        site.threat("iceberg-A17")["advice"].clone()
    };
    let (usual, dear) = (iceberg("accident_cost = 300"), iceberg("accident_cost = 30000"));
    assert_eq!([&dear["basis"], &dear["stance"]], ["cost", "act"]);
    assert_ne!(usual["stance"], "act");

    let called = |cost: &str| {
        let threats =
            approach(&mut site_with("production", "ship", "accident_cost = 2000", cost), 3, |_| {});
        let first = threats.iter().position(|threat| order(threat).is_some()).unwrap();
        (first, threats[first]["advice"]["basis"].clone())
    };
    let (cheap, dear) = (called("accident_cost = 40"), called("accident_cost = 4000"));
    assert!(dear.1 == "cost" && dear.0 + 60 < cheap.0, "{cheap:?} {dear:?}");

    let position = |cost: &str| {
        let mut site = site_with("drilling", "position-loss", "damage = 50", cost);
        site.run(250, |site, second| drift(site, second, 0.002));
        site.threat("position")["advice"].clone()
    };
    let (usual, dear) = (position("damage = 50"), position("damage = 5000"));
    assert_eq!(usual["basis"], "cost");
    assert!(dear["decide_in_s"].as_f64() < usual["decide_in_s"].as_f64(), "{usual} {dear}");
}
