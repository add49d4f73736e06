//! Bounded memory and work, and state that survives a restart.

use leadtime_advice::watch::Watch;
use leadtime_base::{LatLon, Name, Ne};
use leadtime_feed::ActionStatus;
use leadtime_iceberg::watch::MOST_ICEBERGS;
use leadtime_test_support::seeded_cases;
use proptest::prelude::*;

use crate::bridge::{Bridge, GRAND_BANKS, HOUR, passing, time, wandering, wind};

/// Ten minutes with a fix, a wind report and two ticks.
fn live_through(bridge: &mut Bridge, step: i32, arrives_h: f64) {
    let at_s = f64::from(step) * 600.0;
    bridge.tick_until(at_s, 300.0);
    bridge.weather(at_s, wind(Ne::toward(180.0 + f64::from(step), 8.0)));
    bridge.sight(at_s, wandering(arrives_h, 0.0)(at_s));
}

#[test]
fn steady_state_allocates_nothing() {
    let mut bridge = Bridge::platform();
    bridge.said.threats.reserve(1000);
    live_through(&mut bridge, 0, 24.0);
    // Long enough for the history to fill and be thinned.
    let counted = allocation_counter::measure(|| {
        (1..140).for_each(|step| live_through(&mut bridge, step, 24.0));
        bridge.report("tow", ActionStatus::Started).unwrap();
    });
    assert_eq!(counted.count_total, 0);
    assert!(bridge.last().p_accident.unwrap() > 0.1);
}

#[test]
fn a_watch_that_is_saved_and_restored_goes_on_identically() {
    let (mut unbroken, mut restored) = (Bridge::platform(), Bridge::platform());
    for step in 0..140 {
        for bridge in [&mut unbroken, &mut restored] {
            live_through(bridge, step, 24.0);
            match step {
                40 => bridge.sight(HOUR + 1.0, Ne::new(90e3, 0.0)),
                60 => bridge.report("tow", ActionStatus::Started).unwrap(),
                70 => bridge.report("tow", ActionStatus::Succeeded).unwrap(),
                _ => {}
            }
        }
        if step % 5 == 0 {
            let mut saved = Vec::new();
            ciborium::into_writer(&restored.watch, &mut saved).unwrap();
            assert!(saved.len() < 30_000);
            restored.watch = ciborium::from_reader(&saved[..]).unwrap();
        }
    }
    assert!(unbroken.said.threats == restored.said.threats);
}

#[test]
fn past_the_limit_the_farthest_give_way_and_all_are_still_published_every_ten_minutes() {
    let mut bridge = Bridge::platform();
    let mut sight = |name: &str, north_m: f64| {
        bridge.berg.id = Name::new(name);
        bridge.sight(0.0, Ne::new(north_m, 0.0));
    };
    (0..MOST_ICEBERGS).for_each(|index| sight(&index.to_string(), 900e3 - 1000.0 * index as f64));
    sight("farther", 950e3);
    sight("near", 3000.0);
    assert_eq!(
        (bridge.watch.dropped(), &bridge.said.ended[..]),
        (2, &[leadtime_base::Id::new("iceberg-0")][..])
    );
    bridge.said.threats.clear();
    bridge.tick_until(600.0, 1.0);
    for target in bridge.watch.targets(time(600.0)) {
        assert!(bridge.said.threats.iter().any(|threat| threat.id == target.id), "{target:?}");
    }
}

#[test]
fn a_burst_of_histories_is_assessed_once_for_each_iceberg_and_as_if_it_had_come_fix_by_fix() {
    let (mut burst, mut one_by_one) = (Bridge::platform(), Bridge::platform());
    burst.keeps_backlog = true;
    // It lies aground for the first day.
    let place =
        |number: i32, at_s: f64| wandering(12.0, 900.0 * f64::from(number))(at_s.max(-48.0 * HOUR));
    let mut expected = Vec::new();
    for number in 0..5 {
        for bridge in [&mut burst, &mut one_by_one] {
            bridge.berg.id = Name::new(&number.to_string());
            bridge.follow(-72..=0, |at_s| place(number, at_s));
        }
        expected.push(one_by_one.last().clone());
    }
    assert!(burst.said.threats.is_empty());
    let mut slices = 0;
    while burst.watch.has_backlog() {
        let before = burst.said.threats.len();
        burst.slice();
        slices += 1;
        assert!(burst.said.threats.len() <= before + 1);
    }
    assert!(slices >= 5 * 72 / 16, "{slices}");
    assert_eq!(burst.said.threats.len(), 5);
    for (threat, expected) in burst.said.threats.iter().zip(&expected) {
        assert_eq!((threat.id, &threat.forecast), (expected.id, &expected.forecast));
        assert_eq!(threat.p_accident, expected.p_accident);
    }
}

#[test]
fn of_those_that_fall_due_together_the_one_that_calls_for_action_comes_first() {
    let mut bridge = Bridge::platform();
    for (name, east_m) in [("far", 90e3), ("near", 0.0), ("farther", 200e3)] {
        bridge.berg.id = Name::new(name);
        bridge.follow(-6..=0, passing(10.0, east_m));
    }
    bridge.said.threats.clear();
    bridge.tick_until(600.0, 600.0);
    let names: Vec<_> = bridge.said.threats.iter().map(|threat| threat.id.as_str()).collect();
    assert_eq!(names, ["iceberg-near", "iceberg-far", "iceberg-farther"]);
}

#[test]
fn after_a_restart_every_iceberg_is_published_at_once() {
    let mut bridge = Bridge::platform();
    bridge.follow(0..=0, passing(0.0, 300e3));
    bridge.watch.handle_restart();
    bridge.tick_until(1.0, 1.0);
    assert_eq!(bridge.said.threats.len(), 2);
}

proptest! {
    #![proptest_config(seeded_cases(40))]

    #[test]
    fn any_sightings_give_finite_numbers(
        lat in prop_oneof![Just(90.0), Just(0.0), Just(GRAND_BANKS.lat), -90.0..90.0],
        speed_mps in prop_oneof![Just(None), (0.0..30.0).prop_map(Some)],
        horizon in prop_oneof![Just("1min"), Just("24h"), Just("168h")],
        wind_mps in prop_oneof![Just(0.0), 0.0..100.0],
        fixes in prop::collection::vec((-9.0..7.0f64, any::<bool>(), -1.0..6.7f64, 0.0..360.0, -1.0..5.0f64, -2.0..5.0f64), 1..10),
    ) {
        let profile = if speed_mps.is_some() { "vessel" } else { "production" };
        let mut bridge = Bridge::new(profile, LatLon { lat, lon: 180.0 }, &format!("horizon = '{horizon}'"));
        bridge.velocity = speed_mps.map(|speed_mps| Ne::new(speed_mps, 0.0));
        bridge.weather(0.0, wind(Ne::new(wind_mps, 0.0)));
        for (time, past, range, bearing_deg, length, accuracy) in fixes {
            (bridge.berg.length_m, bridge.berg.accuracy_m) = (Some(10f64.powf(length)), Some(10f64.powf(accuracy)));
            let at_s = 10f64.powf(time) * if past { -1.0 } else { 0.01 };
            bridge.sight(at_s, Ne::toward(bearing_deg, 10f64.powf(range)));
            let threat = bridge.last();
            let printed = format!("{threat:?}");
            prop_assert!(!printed.contains("NaN") && !printed.contains("inf"), "{printed}");
            prop_assert!(threat.p_accident <= threat.p_limit && threat.p_limit <= Some(1.0));
            prop_assert_ne!(threat.advice.stance, leadtime_advice::Stance::Unknown);
        }
    }
}
