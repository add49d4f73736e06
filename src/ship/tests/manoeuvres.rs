//! The one manoeuvre, obeyed by a ship that takes 20 s to react and turns at 30 degrees a minute.

use std::collections::{BTreeMap, VecDeque};

use leadtime_advice::Stance;
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, LatLon, Ne, wrap_180};
use leadtime_ship::helm::Phase;
use rand::RngExt;

use crate::bridge::{Bridge, ID, Line, MMSI, warns};

const TURN_DEG_PER_S: f64 = 0.5;
const SLOWING_MPS2: f64 = 0.015;

#[derive(Debug)]
struct Voyage {
    nearest_m: f64,
    orders: usize,
    phases: Vec<Phase>,
    ends_on_passage: bool,
}

/// Sails for 80 minutes. Own ship begins on 000.
fn obey(mut bridge: Bridge, lines: &[Line]) -> Voyage {
    let full_mps = bridge.own_velocity.length();
    let (mut course_deg, mut speed_mps) = (0.0_f64, full_mps);
    let mut voyage =
        Voyage { nearest_m: f64::MAX, orders: 0, phases: Vec::new(), ends_on_passage: false };
    let mut ordered = (course_deg, speed_mps);
    let mut heard = VecDeque::from([ordered; 20]);
    let (mut rng, mut place) = (leadtime_base::seeded(7), Ne::ZERO);
    // As real receivers give a course and a speed.
    let mut measured =
        |it: Ne| it.turned(rng.random_range(-0.7..0.7)) * rng.random_range(0.99..1.01);
    for second in 0..4800 {
        place += Ne::toward(course_deg, speed_mps);
        for line in lines.iter().filter(|line| (second + line.mmsi) % 10 == 0) {
            bridge.hear(bridge.report(
                line.mmsi,
                line.at(bridge.elapsed_s()),
                measured(line.velocity),
            ));
        }
        bridge.wait(1);
        bridge.own_place = place;
        if let Some(manoeuvre) = bridge.manoeuvre() {
            let order = (manoeuvre.alteration.course_deg, manoeuvre.speed_mps);
            voyage.orders += usize::from(manoeuvre.phase == Phase::Act && order != ordered);
            voyage.phases.push(manoeuvre.phase);
            voyage.phases.dedup();
            ordered = order;
        }
        let told =
            lines.iter().filter_map(|line| bridge.record.standing(&format!("ship-{}", line.mmsi)));
        for alteration in told.filter_map(|threat| threat.detail.alteration) {
            assert_eq!(alteration.course_deg, bridge.manoeuvre().unwrap().alteration.course_deg);
        }

        heard.push_back(ordered);
        let (to_deg, to_mps) = heard.pop_front().unwrap();
        course_deg += wrap_180(to_deg - course_deg).clamp(-TURN_DEG_PER_S, TURN_DEG_PER_S);
        speed_mps += (to_mps - speed_mps).clamp(-SLOWING_MPS2, SLOWING_MPS2);
        bridge.own_velocity = measured(Ne::toward(course_deg, speed_mps));
        bridge.own_heading_deg = Some(course_deg.rem_euclid(360.0));
        let ranges =
            lines.iter().map(|line| (line.at(bridge.elapsed_s()) - bridge.own_place).length());
        voyage.nearest_m = ranges.fold(voyage.nearest_m, f64::min);
    }
    voyage.ends_on_passage = wrap_180(course_deg).abs() < 2.0
        && (speed_mps - full_mps).abs() < 0.02 * full_mps
        && bridge.manoeuvre().is_none();
    voyage
}

fn assert_all_pass(voyages: impl Iterator<Item = Voyage>, count: usize) {
    let voyages: Vec<Voyage> = voyages.collect();
    let nearest_m = voyages.iter().map(|voyage| voyage.nearest_m).fold(f64::MAX, f64::min);
    println!("the nearest of {count} passes at {nearest_m:.0} m");
    let failed: Vec<_> = (1..)
        .zip(&voyages)
        .filter(|(_, it)| it.nearest_m < 450.0 || !it.ends_on_passage || it.orders != 1)
        .collect();
    assert!(failed.is_empty() && voyages.len() == count, "{failed:?}");
}

/// The courses of the targets in Imazu's encounters, after Sawada and others (2021). One on 000 makes 5 kn.
const IMAZU: [&[u16]; 22] = [
    &[180],
    &[270],
    &[0],
    &[45],
    &[180, 270],
    &[350, 315],
    &[0, 315],
    &[180, 270],
    &[330, 270],
    &[270, 15],
    &[90, 330],
    &[180, 315, 350],
    &[180, 10, 45],
    &[350, 315, 270],
    &[0, 315, 270],
    &[45, 90, 270],
    &[0, 10, 315],
    &[225, 345, 330],
    &[15, 345, 225],
    &[0, 345, 270],
    &[345, 15, 270],
    &[0, 315, 270],
];

/// `vary` changes each number a little.
fn imazu(courses: &[u16], knots: f64, mut vary: impl FnMut() -> f64) -> Voyage {
    let bridge = Bridge::under_way(knots);
    let line = |(mmsi, course): (u32, &u16)| {
        let knots = if *course == 0 { 5.0 } else { knots };
        Line { mmsi, ..bridge.meeting(f64::from(*course) + vary(), knots, 1500.0, 30.0 * vary()) }
    };
    let lines: Vec<Line> = (MMSI..).zip(courses).map(line).collect();
    obey(bridge, &lines)
}

#[test]
fn imazus_encounters_are_passed_clear_and_end_back_on_course() {
    assert_all_pass(IMAZU.iter().map(|courses| imazu(courses, 12.0, || 0.0)), 22);
}

#[test]
fn so_they_are_at_another_speed_and_with_other_numbers() {
    let mut rng = leadtime_base::seeded(5);
    let voyages = IMAZU.iter().map(|courses| imazu(courses, 15.0, || rng.random_range(-1.0..1.0)));
    assert_all_pass(voyages, 22);
}

#[test]
#[ignore = "needs the public data"]
fn the_55_baseline_situations_are_passed_clear_and_end_back_on_course() {
    let table =
        std::fs::read_to_string(leadtime_test_support::data("colreg-encounters.csv")).unwrap();
    let mut situations = BTreeMap::<u32, (f64, Vec<Line>)>::new();
    for row in table.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').map_while(|cell| cell.parse().ok()).collect();
        let [number, lat, lon, knots, heading_deg, her_lat, her_lon, her_knots, her_deg] =
            cells[..]
        else {
            panic!("{row}")
        };
        let start = Frame::at(LatLon { lat, lon }).offset(LatLon { lat: her_lat, lon: her_lon });
        let (_, lines) = situations.entry(number as u32).or_insert((knots, Vec::new()));
        lines.push(Line {
            mmsi: MMSI + lines.len() as u32,
            start: start.turned(-heading_deg),
            velocity: Ne::toward(her_deg - heading_deg, her_knots * KNOT_MPS),
        });
    }
    assert_all_pass(
        situations.values().map(|(knots, lines)| obey(Bridge::under_way(*knots), lines)),
        55,
    );
}

#[test]
fn a_crossing_goes_through_every_phase_in_order() {
    let bridge = Bridge::under_way(12.0);
    let line = bridge.meeting(90.0, 14.0, 1500.0, 0.0);
    let voyage = obey(bridge, &[line]);
    assert_eq!(voyage.phases, [Phase::StandOn, Phase::Act, Phase::Hold, Phase::Resume]);
}

/// At 30 degrees a minute.
fn turn(bridge: &mut Bridge, line: &Line, by_deg: f64) {
    for _ in 0..(by_deg.abs() / 5.0) as u32 {
        bridge.hear(bridge.report_of(line));
        for _ in 0..10 {
            bridge.own_velocity = bridge.own_velocity.turned(0.5 * by_deg.signum());
            bridge.own_heading_deg = Some(bridge.own_velocity.bearing_deg());
            bridge.wait(1);
        }
    }
}

#[test]
fn a_turn_that_nobody_reports_is_noticed_and_nothing_more_is_ordered() {
    let mut bridge = Bridge::under_way_with(12.0, "least_cpa_m = 926");
    let line = bridge.meeting(270.0, 12.0, 900.0, 0.0);
    bridge.follow(&[line], 450);
    assert!(warns(bridge.threat()));
    turn(&mut bridge, &line, 45.0);
    bridge.follow(&[line], 30);
    let (manoeuvre, from) = (bridge.manoeuvre().unwrap().clone(), bridge.record.threats.len());
    assert_eq!(manoeuvre.phase, Phase::Hold);
    assert!((manoeuvre.alteration.course_deg - 45.0).abs() <= 6.0, "{manoeuvre:?}");
    assert!((manoeuvre.alteration.cpa_m - bridge.threat().cpa_m.unwrap()).abs() < 150.0);
    bridge.follow(&[line], 400);
    let later = &bridge.record.threats[from..];
    assert!(later.iter().all(|threat| threat.advice.stance != Stance::Act && !warns(threat)));
    assert_eq!(bridge.threat().advice.action.unwrap(), "resume");
}

#[test]
fn resuming_too_soon_is_warned_of_again() {
    let mut bridge = Bridge::under_way(12.0);
    let line = bridge.meeting(180.0, 12.0, 1500.0, 0.0);
    bridge.follow(&[line], 1010);
    turn(&mut bridge, &line, 30.0);
    bridge.follow(&[line], 40);
    let text = bridge.threat().advice.text;
    assert!(text.starts_with("Hold 030°") && text.contains("expect to resume at"), "{text}");
    turn(&mut bridge, &line, -30.0);
    bridge.follow(&[line], 40);
    assert!(bridge.threat().cpa_m.unwrap() < 450.0 && warns(bridge.threat()));
    assert_eq!(bridge.manoeuvre().unwrap().phase, Phase::Act);
}

#[test]
fn if_she_alters_the_order_is_withdrawn() {
    let mut bridge = Bridge::under_way(12.0);
    let line = bridge.meeting(180.0, 12.0, 900.0, 0.0);
    bridge.follow(&[line], 450);
    assert_eq!(bridge.manoeuvre().unwrap().phase, Phase::Act);
    let velocity = line.velocity.turned(35.0);
    bridge.follow(&[Line { start: line.at(450.0) - velocity * 450.0, velocity, ..line }], 90);
    assert_eq!(bridge.manoeuvre(), None);
    assert!(bridge.record.standing(ID).is_none_or(|threat| !warns(threat)));
}

#[test]
fn an_order_that_does_not_clear_says_how_near_she_will_pass() {
    let mut bridge = Bridge::under_way(12.0);
    bridge.follow(&[bridge.meeting(180.0, 12.0, 170.0, 0.0)], 20);
    let threat = bridge.threat();
    let (alteration, text) = (threat.detail.alteration.unwrap(), threat.advice.text);
    assert!(!alteration.clears && !text.contains("keep clear"), "{text}");
    assert!(text.contains(&format!("only {} m off", alteration.cpa_m as u32 / 10 * 10)), "{text}");
}

#[test]
fn a_ship_that_turns_slowly_is_told_to_alter_more() {
    let turn_deg = |rate: u32| {
        let mut bridge = Bridge::under_way_with(12.0, &format!("turn_deg_per_min = {rate}"));
        bridge.follow(&[bridge.meeting(180.0, 12.0, 230.0, 0.0)], 20);
        bridge.manoeuvre().unwrap().alteration.turn_deg
    };
    assert!(turn_deg(120) + 10.0 <= turn_deg(25), "{} {}", turn_deg(120), turn_deg(25));
}

#[test]
fn the_ring_shows_the_courses_that_pass_outside_the_zone() {
    let mut bridge = Bridge::under_way_with(12.0, "turn_deg_per_min = 1200");
    bridge.follow(&[bridge.meeting(0.0, 0.0, 500.0, 0.0)], 150);
    // She lies 2,000 m ahead when the ship answers, and 500 m is 14.5 degrees of that.
    assert_eq!(bridge.watch.helm.clear_arcs_deg().unwrap(), [[12.5, 347.5]]);
}
