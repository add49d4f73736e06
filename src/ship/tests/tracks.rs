//! The faults of real AIS feeds.

use leadtime_advice::Stance;
use leadtime_advice::watch::Watch;
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Id, LatLon, Name, Ne, Quality};
use leadtime_feed::{AisClass, HullSize, Observation, ShipDetails, ShipReport};
use leadtime_test_support::assert_near;

use crate::bridge::{Bridge, ID, Line, MMSI, NORTH_SEA, start, warns};

fn named(name: &str) -> Observation {
    Observation::ShipDetails(ShipDetails {
        mmsi: MMSI,
        name: Some(Name::new(name)),
        ..ShipDetails::default()
    })
}

#[test]
fn own_mmsi_is_no_target() {
    let mut bridge = Bridge::installation();
    bridge.own_mmsi = Some(MMSI);
    bridge.follow(&[Line::inbound(1000.0, 0.0, 14.0)], 60);
    assert_eq!((bridge.record.threats.len(), bridge.watch.targets(bridge.now).count()), (0, 0));
}

#[test]
fn one_jump_is_ignored_and_a_lasting_one_is_followed() {
    let (mut bridge, near) = (Bridge::installation(), Line::inbound(3000.0, 0.0, 14.0));
    let far = Line::inbound(30_000.0, 9000.0, 14.0);
    for line in [far, far, near, far, far] {
        bridge.follow(&[line], 10);
    }
    assert!(bridge.record.threats.is_empty());
    bridge.follow(&[near], 40);
    assert!(warns(bridge.threat()));
    assert_near(bridge.threat().cpa_m.unwrap(), 0.0, 1.0);
}

#[test]
fn an_unknown_course_or_speed_comes_from_the_positions() {
    for (has_speed, has_course) in [(false, false), (true, false), (false, true)] {
        let (mut bridge, line) = (Bridge::installation(), Line::inbound(2500.0, 0.0, 14.0));
        for _ in 0..4 {
            let report = bridge.report_of(&line);
            let (speed_mps, course_deg) =
                (report.speed_mps.filter(|_| has_speed), report.course_deg.filter(|_| has_course));
            bridge.hear(ShipReport { speed_mps, course_deg, ..report });
            bridge.hear(ShipReport { position: None, ..report });
            bridge.wait(10);
        }
        assert!(warns(bridge.threat()));
        assert_near(bridge.threat().detail.speed_mps.unwrap(), 14.0 * KNOT_MPS, 0.01);
        assert_near(bridge.threat().detail.course_deg.unwrap(), 180.0, 0.1);
    }
}

#[test]
fn a_ship_in_the_zone_with_no_known_motion_is_unknown_not_safe() {
    let mut bridge = Bridge::installation();
    let report = bridge.report(MMSI, Ne::new(300.0, 0.0), Ne::ZERO);
    bridge.hear(ShipReport { speed_mps: None, course_deg: None, ..report });
    let threat = bridge.threat();
    assert_eq!((threat.quality, threat.advice.stance), (Quality::Unknown, Stance::Unknown));
    assert_eq!((threat.p_accident, threat.detail.speed_mps), (None, None));
}

#[test]
fn a_speed_stuck_at_zero_is_belied_by_the_positions() {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(3000.0, 0.0, 14.0));
    for _ in 0..10 {
        bridge.hear(bridge.report(MMSI, line.at(bridge.elapsed_s()), Ne::ZERO));
        bridge.wait(10);
    }
    assert!(warns(bridge.threat()));
}

#[test]
fn an_old_report_and_a_fresh_own_fix_are_brought_to_one_instant() {
    let (mut bridge, line) = (Bridge::under_way(10.0), Line::inbound(6000.0, 200.0, 10.0));
    let old = bridge.report_of(&line);
    bridge.wait(180);
    bridge.observe_at(start(), &Observation::Ship(old));
    let (threat, closing_mps) = (bridge.threat(), 20.0 * KNOT_MPS);
    assert_near(threat.tcpa_s.unwrap(), 6000.0 / closing_mps - 180.0, 0.5);
    assert_near(threat.cpa_m.unwrap(), 200.0, 1.0);
    assert_eq!((threat.fix_time, threat.quality), (Some(start()), Quality::Stale));
}

#[test]
fn a_report_that_comes_late_does_not_move_her_back() {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(3000.0, 0.0, 14.0));
    let late = bridge.report_of(&line);
    bridge.follow(&[line], 30);
    bridge.observe_at(start(), &Observation::Ship(late));
    assert_eq!(bridge.watch.targets(bridge.now).next().unwrap().fix_time, start().plus(20.0));
}

#[test]
fn closest_approach_works_with_own_ship_stopped() {
    let mut bridge: Bridge = Bridge::new("vessel", NORTH_SEA, "");
    bridge.hear(bridge.report_of(&Line::inbound(3000.0, 300.0, 10.0)));
    assert_near(bridge.threat().cpa_m.unwrap(), 300.0, 0.5);
    assert_near(bridge.threat().tcpa_s.unwrap(), 3000.0 / (10.0 * KNOT_MPS), 0.5);
}

#[test]
fn a_target_is_lost_by_its_last_position_whatever_else_keeps_coming() {
    let cases = [
        (AisClass::A, 12.0, 60),
        (AisClass::A, 16.0, 36),
        (AisClass::A, 25.0, 30),
        (AisClass::B, 6.0, 180),
        (AisClass::B, 1.0, 1080),
        (AisClass::A, 0.0, 1080),
    ];
    for (class, knots, lost_after_s) in cases {
        let mut bridge = Bridge::installation();
        bridge.hear(ShipReport {
            class,
            ..bridge.report_of(&Line::inbound(30_000.0, 9000.0, knots))
        });
        bridge.wait(lost_after_s);
        bridge.observe_at(bridge.now, &named("STILL TALKING"));
        let fresh = |now| bridge.watch.targets(now).any(|target| !target.stale);
        assert!(fresh(bridge.now) && !fresh(bridge.now.plus(1.0)), "{class:?} at {knots} kn");
    }
}

#[test]
fn a_lost_threat_stays_until_it_is_acknowledged_and_has_passed() {
    for acknowledged_after_s in [100, 2500] {
        let mut bridge = Bridge::installation();
        bridge.follow(&[Line::inbound(2500.0, 0.0, 14.0)], 30);
        bridge.wait(acknowledged_after_s);
        assert!(warns(bridge.threat()));
        assert_eq!(bridge.threat().quality, Quality::Stale);
        assert!(bridge.threat().advice.reason.contains("no report since 08:00"));
        bridge.watch.handle_acknowledged(&Id::new(ID));
        bridge.wait(60);
        let before_she_is_due = acknowledged_after_s == 100;
        assert_eq!(bridge.record.standing(ID).is_some(), before_she_is_due);
        bridge.wait(400);
        bridge.watch.handle_acknowledged(&Id::new(ID));
        bridge.wait(60);
        assert!(bridge.record.standing(ID).is_none());
    }
}

#[test]
fn stale_own_fixes_clear_no_alert() {
    let mut bridge = Bridge::installation();
    bridge.follow(&[Line::inbound(2500.0, 0.0, 14.0)], 30);
    bridge.own_quality = Quality::Stale;
    let turned = Line { mmsi: MMSI, start: Ne::new(2400.0, -150.0), velocity: Ne::new(-5.0, 5.0) };
    bridge.follow(&[turned], 120);
    assert!(warns(bridge.threat()));
    assert_eq!(bridge.threat().quality, Quality::Stale);
}

#[test]
fn a_course_that_wanders_across_the_threshold_makes_one_alert() {
    let (mut bridge, mut place) = (Bridge::installation(), Ne::new(7000.0, 0.0));
    for report in 0..120 {
        let velocity = Ne::toward(180.0 + 8.0 * (f64::from(report) / 3.0).cos(), 7.0);
        bridge.hear(bridge.report(MMSI, place, velocity));
        bridge.wait(10);
        place += velocity * 10.0;
    }
    assert_eq!(bridge.record.warnings(), 1);
}

#[test]
fn any_mmsi_is_tracked_under_nine_digits() {
    for (mmsi, id) in [(0, "ship-000000000"), (2_190_047, "ship-002190047")] {
        let mut bridge = Bridge::installation();
        bridge.follow(&[Line { mmsi, ..Line::inbound(2500.0, 0.0, 14.0) }], 30);
        assert!(bridge.record.standing(id).is_some_and(warns));
    }
}

#[test]
fn a_coarse_position_counts_only_once_the_precise_one_is_lost() {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(9000.0, 0.0, 10.0));
    let coarse = Line::inbound(9000.0, 150.0, 10.0);
    bridge.follow(&[line], 20);
    for (wait_s, cpa_m) in [(0, 0.0), (70, 150.0)] {
        bridge.wait(wait_s);
        bridge.hear(ShipReport { class: AisClass::LongRange, ..bridge.report_of(&coarse) });
        assert_near(bridge.threat().cpa_m.unwrap(), cpa_m, 1.0);
    }
}

#[test]
fn the_date_line_and_the_pole_are_places_like_any_other() {
    let meet = |site| {
        let mut bridge: Bridge = Bridge::new("production", site, "");
        let line = Line { mmsi: MMSI, start: Ne::new(100.0, 5000.0), velocity: Ne::new(0.0, -7.0) };
        bridge.follow(&[line], 300);
        bridge.threat().clone()
    };
    let usual = meet(NORTH_SEA);
    for (lat, lon) in [(-17.0, 179.98), (89.5, 40.0)] {
        let there = meet(LatLon { lat, lon });
        assert_near(there.cpa_m.unwrap(), usual.cpa_m.unwrap(), 3.0);
        assert_near(there.p_limit.unwrap(), usual.p_limit.unwrap(), 0.01);
        assert_near(there.p_accident.unwrap(), usual.p_accident.unwrap(), 0.01);
        assert_eq!(there.urgency, usual.urgency);
    }
}

#[test]
fn names_and_dimensions_reach_the_threat_from_either_part() {
    let mut bridge = Bridge::installation();
    let hull =
        Some(HullSize { to_bow_m: 150.0, to_stern_m: 30.0, to_port_m: 10.0, to_starboard_m: 18.0 });
    bridge.observe_at(bridge.now, &named("NORDIC STAR"));
    bridge.observe_at(
        bridge.now,
        &Observation::ShipDetails(ShipDetails { mmsi: MMSI, hull, ..ShipDetails::default() }),
    );
    bridge.follow(&[Line::inbound(2500.0, 0.0, 14.0)], 30);
    let threat = bridge.threat();
    assert!(threat.name == "NORDIC STAR" && threat.advice.text.contains("NORDIC STAR"));
    assert_eq!((threat.detail.length_m, threat.detail.beam_m), (Some(180.0), Some(28.0)));
}

#[test]
fn a_moored_neighbour_with_a_noisy_receiver_raises_nothing() {
    let mut bridge: Bridge = Bridge::new("vessel", NORTH_SEA, "");
    for knots in [0.0, 0.3, 2.0, 0.1, 0.4, 1.2, 0.0] {
        bridge.hear(ShipReport {
            class: AisClass::B,
            status: None,
            ..bridge.report(MMSI, Ne::new(80.0, 0.0), Ne::new(-knots * KNOT_MPS, 0.0))
        });
        bridge.wait(180);
    }
    assert_eq!(bridge.threat().p_limit, Some(1.0));
    assert!(bridge.record.threats.iter().all(|threat| threat.urgency.is_none()));
}
