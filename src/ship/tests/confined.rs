//! Land, confined water, and ships that lie still or cannot steer.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{LatLon, Ne};
use leadtime_feed::{AisClass, Operation, ShipReport, Waters};

use crate::bridge::{Bridge, Line, MMSI, warns};

/// A head-on meeting at 10 kn after 15 minutes, with a straight shore this far to starboard.
fn along_a_bank(bank_m: f64, waters: Waters) -> Bridge {
    let mut bridge = Bridge::under_way(10.0);
    bridge.navigation.waters = waters;
    bridge.chart_land(Ne::new(-2000.0, bank_m), Ne::new(15_000.0, 9000.0));
    bridge.follow(&[bridge.meeting(180.0, 10.0, 900.0, 0.0)], 760);
    bridge
}

#[test]
fn no_advised_course_runs_onto_land_or_to_port_across_her() {
    for waters in [Waters::Auto, Waters::Open] {
        for (bank_m, is_room) in [(300.0, false), (700.0, false), (1700.0, true)] {
            let bridge = along_a_bank(bank_m, waters);
            let alterations = bridge.record.threats.iter().filter_map(|it| it.detail.alteration);
            let mut eastings_m = alterations
                .map(|it| Ne::toward(it.course_deg, 300.0 * 10.0 * KNOT_MPS * it.speed_share).east)
                .peekable();
            assert!(eastings_m.peek().is_some() || !is_room, "{bank_m}");
            assert!(eastings_m.all(|east_m| (0.0..bank_m).contains(&east_m)), "{bank_m}");
            assert!(bridge.warned_from_s().unwrap() <= 750.0);
            assert_eq!(
                bridge.threat().advice.reason.ends_with("off Holm."),
                waters == Waters::Auto
            );
        }
    }
}

#[test]
fn without_room_there_is_the_warning_and_the_distance_and_no_helm_order() {
    for bridge in [along_a_bank(200.0, Waters::Auto), along_a_bank(8000.0, Waters::Confined)] {
        let text = bridge.threat().advice.text;
        assert!(warns(bridge.threat()) && text.contains("she will pass 0 m off"), "{text}");
        assert!(!bridge.ever_said("alter") && bridge.manoeuvre().is_none());
    }
}

#[test]
fn water_near_land_is_confined_unless_the_officer_says_otherwise() {
    for (bank_m, waters, warnings) in
        [(900.0, Waters::Auto, 0), (900.0, Waters::Open, 1), (5000.0, Waters::Auto, 1)]
    {
        let mut bridge = Bridge::under_way(10.0);
        bridge.navigation.waters = waters;
        bridge.chart_land(Ne::new(-2000.0, bank_m), Ne::new(15_000.0, 9000.0));
        bridge.follow(&[bridge.meeting(180.0, 10.0, 900.0, 250.0)], 900);
        assert_eq!(bridge.record.warnings(), warnings, "{bank_m} {waters:?}");
    }
}

#[test]
fn no_forecast_sails_through_an_island() {
    let mut bridge = Bridge::installation();
    bridge.chart_land(Ne::new(400.0, -3000.0), Ne::new(1000.0, 3000.0));
    bridge.follow(&[Line::inbound(6000.0, 0.0, 14.0)], 600);
    assert_eq!(bridge.gravest(), None);
    assert!(bridge.record.threats.iter().all(|threat| threat.p_limit.unwrap() < 0.1));
    let points = bridge.record.threats.iter().flat_map(|threat| &threat.forecast);
    let northings = points.map(|it| bridge.site.offset(LatLon { lat: it.lat, lon: it.lon }).north);
    assert!((1000.0..1200.0).contains(&northings.fold(f64::MAX, f64::min)));
}

#[test]
fn a_ship_that_lies_still_raises_nothing_unless_we_would_hit_her_whatever_she_says() {
    for status in [Some(0), Some(1), Some(5), None] {
        for (miss_m, is_hit) in [(0.0, true), (150.0, false), (-300.0, false)] {
            let mut bridge = Bridge::under_way(7.0);
            let line = bridge.meeting(0.0, 0.0, 900.0, miss_m);
            bridge.follow_as(&line, 860, |report| ShipReport { status, ..report });
            assert_eq!(bridge.warned_from_s().is_some_and(|from_s| from_s <= 600.0), is_hit);
            assert_eq!(bridge.gravest().is_some(), is_hit, "{status:?} {miss_m}");
        }
    }
    let mut bridge = Bridge::under_way(7.0);
    let steaming = bridge.meeting(200.0, 11.0, 900.0, 200.0);
    bridge.follow_as(&steaming, 600, |report| ShipReport { status: Some(5), ..report });
    assert!(warns(bridge.threat()));
}

#[test]
fn sheering_among_anchored_neighbours_raises_nothing() {
    let sheer = |phase: f64, second: f64| {
        let (angle, across) = (phase + second / 70.0, Ne::toward(50.0 * phase, 40.0));
        (across * angle.sin(), across * angle.cos() / 70.0)
    };
    let mut bridge = Bridge::under_way_with(0.0, "own_length_m = 14");
    bridge.own_heading_deg = None;
    for second in 0..1800 {
        (bridge.own_place, bridge.own_velocity) = sheer(0.0, f64::from(second));
        for neighbour in (1..=6).filter(|neighbour| second % 180 == 20 * neighbour) {
            let (place, velocity) = sheer(f64::from(neighbour), f64::from(second));
            let place = place + Ne::toward(60.0 * f64::from(neighbour), 150.0);
            let report = bridge.report(MMSI + neighbour, place, velocity);
            bridge.hear(ShipReport { class: AisClass::B, status: None, ..report });
        }
        bridge.wait(1);
        assert_eq!(bridge.manoeuvre(), None);
    }
    assert!(bridge.gravest().is_none() && !bridge.record.threats.is_empty());
}

#[test]
fn a_ship_that_is_made_fast_is_never_told_to_move() {
    for (operation, status, lain_s, may_move) in [
        (Operation::Anchored, None, 0, false),
        (Operation::Moored, None, 0, false),
        (Operation::Connected, Some(1), 0, false),
        (Operation::Connected, None, 700, false),
        (Operation::Transit, Some(1), 700, true),
    ] {
        let mut bridge = Bridge::under_way(0.0);
        bridge.operation = operation;
        bridge.navigation.transponder.status = status;
        bridge.wait(lain_s);
        bridge.follow(&[bridge.meeting(200.0, 12.0, f64::from(lain_s + 500), 0.0)], 470);
        assert_eq!(bridge.gravest(), Some(Priority::Alarm));
        assert_eq!(bridge.ever_said("get under way"), may_move, "{operation:?} {status:?}");
    }
    let mut forgetful = Bridge::under_way(12.0);
    forgetful.operation = Operation::Moored;
    forgetful.follow(&[forgetful.meeting(180.0, 12.0, 400.0, 0.0)], 30);
    assert!(forgetful.threat().advice.stance == Stance::Act && forgetful.manoeuvre().is_some());
}

#[test]
fn moored_by_a_bend_only_the_first_ship_is_warned_of_and_one_that_misses_the_bend() {
    for (bend_m, speed_mps) in [(300.0, 3.5), (450.0, 5.0)] {
        let mut bridge = Bridge::under_way_with(0.0, "own_length_m = 40");
        bridge.navigation.transponder.status = Some(5);
        for (number, turns) in (0..).zip([true, true, true, true, false]) {
            let mut place = Ne::new(-2400.0, 10.0 * f64::from(number % 2));
            while place.east < 450.0 && place.north < -100.0 {
                let course_deg = if turns && place.north >= -bend_m { 85.0 } else { 0.0 };
                let velocity = Ne::toward(course_deg, speed_mps);
                bridge.hear(bridge.report(MMSI + number, place, velocity));
                bridge.wait(10);
                place += velocity * 10.0;
            }
            assert_eq!(bridge.record.warnings(), if turns { 1 } else { 2 }, "{bend_m} {number}");
        }
        let last = bridge
            .record
            .threats
            .iter()
            .filter(|it| it.detail.mmsi == Some(MMSI + 4))
            .find(|it| warns(it));
        assert!(last.unwrap().range_m.unwrap() >= bend_m / 2.0, "{:?}", last.unwrap().range_m);
    }
}
