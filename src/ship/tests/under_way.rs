//! Roles and alterations when own ship makes way.

use leadtime_advice::Stance;
use leadtime_base::Ne;
use leadtime_base::units::KNOT_MPS;
use leadtime_ship::encounter::Role;
use leadtime_ship::helm::Phase;

use crate::bridge::{Bridge, ID, Line, MMSI};

const MEET_S: f64 = 1500.0;

/// A ship that own ship, heading north, meets after 25 minutes.
fn meeting(bridge: &Bridge, course_deg: f64, knots: f64) -> Line {
    let velocity = Ne::toward(course_deg, knots * KNOT_MPS);
    Line { mmsi: MMSI, start: (bridge.own_velocity - velocity) * MEET_S, velocity }
}

/// The least distance from a ship over the next 20 minutes, with own ship turning after half a minute.
fn passing_m(bridge: &Bridge, line: &Line, velocity: Ne) -> f64 {
    let own = |in_s: f64| {
        bridge.own_place + bridge.own_velocity * in_s.min(30.0) + velocity * (in_s - 30.0).max(0.0)
    };
    (0..1200)
        .map(f64::from)
        .map(|in_s| (line.at(bridge.elapsed_s() + in_s) - own(in_s)).length())
        .fold(f64::MAX, f64::min)
}

fn until_ordered(bridge: &mut Bridge, lines: &[Line]) {
    while bridge.record.standing(ID).is_none_or(|threat| threat.advice.stance != Stance::Act) {
        assert!(bridge.elapsed_s() < MEET_S, "no warning");
        bridge.follow(lines, 10);
    }
}

#[test]
fn every_collision_course_is_warned_of_in_time_with_its_role_and_an_alteration_that_clears() {
    let cases = [
        (12.0, 180.0, 12.0, Role::HeadOn),
        (4.0, 180.0, 3.0, Role::HeadOn),
        (25.0, 182.0, 35.0, Role::HeadOn),
        (12.0, 270.0, 14.0, Role::CrossingGiveWay),
        (5.0, 300.0, 5.0, Role::CrossingGiveWay),
        (12.0, 90.0, 14.0, Role::CrossingStandOn),
        (5.0, 120.0, 30.0, Role::CrossingStandOn),
        (18.0, 0.0, 9.0, Role::OvertakingGiveWay),
        (12.0, 0.0, 10.0, Role::OvertakingGiveWay),
        (6.0, 5.0, 20.0, Role::OvertakingStandOn),
        (10.0, 0.0, 0.0, Role::StoppedTarget),
    ];
    for (own_knots, course_deg, knots, role) in cases {
        let mut bridge = Bridge::under_way(own_knots);
        let line = meeting(&bridge, course_deg, knots);
        until_ordered(&mut bridge, &[line]);
        let threat = bridge.threat().clone();
        let (advice, alteration) = (&threat.advice, threat.detail.alteration.unwrap());
        assert!(threat.tcpa_s.unwrap() >= 420.0, "{role:?} at {:?}", threat.tcpa_s);
        assert_eq!(threat.detail.role, Some(role));
        assert!(
            (alteration.turn_deg.abs() >= 30.0 || alteration.speed_share <= 0.5)
                && advice.action.unwrap() == "alter-course",
            "{advice:?}"
        );
        let passing_m = passing_m(
            &bridge,
            &line,
            bridge.own_velocity.turned(alteration.turn_deg) * alteration.speed_share,
        );
        assert!(
            passing_m >= 500.0_f64.min(0.85 * threat.range_m.unwrap()),
            "{role:?} passes at {passing_m}"
        );

        bridge.follow(&[line], (MEET_S - bridge.elapsed_s()) as u32 - 20);
        assert_eq!(bridge.record.warnings(), 1, "{role:?}");
    }
}

#[test]
fn a_stand_on_vessel_holds_her_course_until_the_window_closes_and_never_turns_to_port() {
    let mut bridge = Bridge::under_way(12.0);
    let line = meeting(&bridge, 90.0, 14.0);
    bridge.follow(&[line], 900);
    assert_eq!(bridge.threat().advice.stance, Stance::Wait);
    assert_eq!(bridge.manoeuvre().unwrap().phase, Phase::StandOn);
    assert!(
        bridge.threat().advice.text.starts_with("Stand on, and if she has not given way by 08:16"),
        "{}",
        bridge.threat().advice.text
    );
    bridge.follow(&[line], 500);
    let order = bridge.record.threats.iter().find(|threat| threat.advice.stance == Stance::Act);
    assert!(order.unwrap().tcpa_s.unwrap() <= 0.1313 * 3600.0 + 20.0);
    let mut alterations =
        bridge.record.threats.iter().filter_map(|threat| threat.detail.alteration);
    assert!(alterations.all(|alteration| alteration.turn_deg >= 0.0));
}

#[test]
fn the_alteration_clears_a_third_ship_too() {
    let mut alone = Bridge::under_way(12.0);
    let line = meeting(&alone, 180.0, 12.0);
    until_ordered(&mut alone, &[line]);
    let first = alone.threat().detail.alteration.unwrap();
    let in_the_way = alone.own_place + alone.own_velocity.turned(first.turn_deg) * 500.0;
    let anchored = Line { mmsi: 7, start: in_the_way, velocity: Ne::ZERO };

    let mut bridge = Bridge::under_way(12.0);
    bridge.follow(&[anchored, line], alone.elapsed_s() as u32);
    let alteration = bridge.threat().detail.alteration.unwrap();
    assert!(alteration.clears && alteration.turn_deg > first.turn_deg);
    let velocity = bridge.own_velocity.turned(alteration.turn_deg);
    assert!([line, anchored].iter().all(|line| passing_m(&bridge, line, velocity) >= 500.0));
}

#[test]
fn ships_that_pass_clear_raise_no_alert() {
    for course_deg in [180.0, 270.0, 90.0, 0.0] {
        let mut bridge = Bridge::under_way(12.0);
        let mut line = meeting(&bridge, course_deg, 17.0);
        line.start += Ne::toward(line.start.bearing_deg() + 90.0, 926.0);
        bridge.follow(&[line], 1700);
        assert!(
            bridge.record.threats.iter().all(|threat| threat.urgency.is_none()),
            "{course_deg}"
        );
    }
}
