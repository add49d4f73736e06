//! What widens and narrows the forecast.

use leadtime_base::{Frame, LatLon, Ne, seeded};
use leadtime_feed::{AisClass, HullSize, Observation, ShipDetails, ShipReport};
use leadtime_ship::forecast::{Approach, OwnWay, ShipForecast, Straying};
use leadtime_ship::track::{Particulars, Plot, ShipTrack};
use leadtime_test_support::assert_near;
use rand::RngExt;
use rand_distr::StudentT;

use crate::bridge::{Bridge, ID, Line, MMSI, start};

/// The 90 % circle at the horizon, after five minutes of reports that are changed as given.
fn radius_m(change: impl Fn(f64, ShipReport) -> ShipReport) -> f64 {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(9000.0, 0.0, 12.0));
    for _ in 0..30 {
        bridge.hear(change(bridge.elapsed_s(), bridge.report_of(&line)));
        bridge.wait(10);
    }
    bridge.threat().forecast.last().unwrap().radius90_m
}

#[test]
fn yaw_small_craft_a_turn_and_an_old_report_each_widen_it() {
    let steady_m = radius_m(|_, report| report);
    let yawing = radius_m(|at_s, report| ShipReport {
        course_deg: Some(180.0 + 7.0 * (at_s / 8.0).sin()),
        ..report
    });
    let small = radius_m(|_, report| ShipReport { class: AisClass::B, ..report });
    let turning = radius_m(|at_s, report| ShipReport {
        turn_deg_per_s: (at_s > 260.0).then_some(0.3),
        ..report
    });
    let old = radius_m(|at_s, report| ShipReport {
        position: report.position.filter(|_| at_s < 60.0),
        ..report
    });
    for wider_m in [yawing, small, turning, old] {
        assert!(wider_m > 1.05 * steady_m, "{wider_m} against {steady_m}");
    }
}

#[test]
fn the_time_available_is_her_run_to_the_zone() {
    let mut bridge = Bridge::installation();
    bridge.hear(bridge.report(MMSI, Ne::new(4100.0, 0.0), Ne::new(-6.0, 0.0)));
    let threat = bridge.threat();
    let time = threat.time_available_s.unwrap();
    assert_near(time.p50, 600.0, 2.0);
    assert!(time.p05 < 590.0 && time.p95 > 610.0 && threat.p_limit.unwrap() > 0.85);
    let last = threat.forecast.last().unwrap();
    assert_near(last.in_s, 1800.0, 0.0);
    assert_near(
        bridge.site.offset(LatLon { lat: last.lat, lon: last.lon }).north,
        4100.0 - 10_800.0,
        1.0,
    );
}

#[test]
fn a_chance_of_one_in_a_thousand_agrees_with_a_million_sampled_voyages() {
    let bridge = Bridge::installation();
    let (place, velocity) = (Ne::new(5000.0, 3500.0), Ne::new(-7.0, 0.0));
    let track =
        ShipTrack::new(&Plot::from_ais(start(), &bridge.report(MMSI, place, velocity)).unwrap());
    let outlook = ShipForecast::holding_on(&track, &Particulars::default()).unwrap();
    let site: Frame = bridge.site;
    let approach = Approach::new(&outlook, &OwnWay::fixed(&site, start()), 1800.0);

    let (mut rng, student) = (seeded(1), StudentT::new(2.0).unwrap());
    let mut sampled = 0.0;
    for passage in &approach.passages {
        let scale_m = passage.across_mps * Straying::run_s(5000.0 / 7.0);
        let enters = |_: &u32| (place.east + scale_m * rng.sample::<f64, _>(student)).abs() < 500.0;
        sampled += passage.weight * (0..500_000).filter(enters).count() as f64 / 500_000.0;
    }
    assert!((0.0005..0.003).contains(&sampled), "{sampled}");
    // Her detours are checked against sampled voyages beside their code.
    assert_near(approach.p_within(500.0), sampled, 0.1 * sampled);
}

#[test]
fn a_wide_hull_is_likelier_to_touch() {
    let p_contact = |beam_m: f64| {
        let mut bridge = Bridge::installation();
        let hull = HullSize {
            to_bow_m: 100.0,
            to_stern_m: 100.0,
            to_port_m: beam_m / 2.0,
            to_starboard_m: beam_m / 2.0,
        };
        let details = ShipDetails { mmsi: MMSI, hull: Some(hull), ..ShipDetails::default() };
        bridge.observe_at(bridge.now, &Observation::ShipDetails(details));
        bridge.follow(&[Line::inbound(2500.0, 82.0, 12.0)], 300);
        bridge.threat().detail.p_contact.unwrap()
    };
    // Own unit reaches 64 m, so the one passes 13 m clear and the other overlaps by 12 m.
    assert!(p_contact(10.0) < 0.25 && p_contact(60.0) > 0.75);
}

#[test]
fn a_bend_that_earlier_ships_took_is_expected_of_the_next() {
    let chance_after = |earlier: u32| {
        let mut bridge = Bridge::installation();
        for mmsi in 0..earlier {
            let mut place = Ne::new(12_000.0, 0.0);
            while place.north > -2000.0 {
                let velocity = Ne::toward(if place.north > 6000.0 { 180.0 } else { 150.0 }, 7.0);
                bridge.hear(bridge.report(mmsi, place, velocity));
                bridge.wait(20);
                place += velocity * 20.0;
            }
        }
        bridge.hear(bridge.report(MMSI, Ne::new(9000.0, 50.0), Ne::new(-7.0, 0.0)));
        bridge.record.standing(ID).unwrap().p_limit.unwrap()
    };
    assert!(chance_after(0) > 0.7 && chance_after(3) < 0.15);
}
