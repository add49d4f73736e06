//! Ships that drift or drag.

use leadtime_advice::watch::Watch;
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Ne, seeded};
use leadtime_feed::ShipReport;
use leadtime_ship::ShipWatch;
use rand::RngExt;

use crate::bridge::{Bridge, Line, MMSI, warns};

const ENTERS_S: f64 = 9000.0;

/// A tanker lies across her way, and reports every 3 minutes with fixes that are up to 8 m off.
fn drift(bridge: &mut Bridge, knots: f64, until_s: f64, change: impl Fn(ShipReport) -> ShipReport) {
    let line = Line::inbound(500.0 + knots * KNOT_MPS * ENTERS_S, 0.0, knots);
    let mut rng = seeded(1);
    bridge.describe(MMSI, "TANKER", 80, 180.0);
    while bridge.elapsed_s() < until_s {
        let noise = Ne::new(rng.random_range(-8.0..8.0), rng.random_range(-8.0..8.0));
        let report = bridge.report(MMSI, line.at(bridge.elapsed_s()) + noise, line.velocity);
        bridge.hear(change(ShipReport { heading_deg: Some(95.0), ..report }));
        bridge.wait(180);
    }
}

#[test]
fn a_drifting_ship_is_warned_of_in_time_to_send_a_tow_whatever_her_status_and_speed_say() {
    for (knots, status, is_speed_stuck) in [
        (0.4, 2, false),
        (0.25, 2, true),
        (1.3, 1, false),
        (0.6, 5, true),
        (0.8, 0, false),
        (2.5, 0, false),
    ] {
        let mut bridge = Bridge::installation();
        drift(&mut bridge, knots, ENTERS_S + 300.0 / (knots * KNOT_MPS), |report| ShipReport {
            status: Some(status),
            speed_mps: if is_speed_stuck { Some(0.0) } else { report.speed_mps },
            ..report
        });
        assert!(
            bridge.warned_from_s().is_some_and(|from_s| from_s <= ENTERS_S - 1800.0),
            "{knots}"
        );
        let threat = bridge.threat();
        assert!(threat.detail.adrift && threat.detail.p_response == Some(0.0));
        let mut orders = bridge.record.threats.iter().filter(|threat| warns(threat));
        let tow =
            orders.find(|threat| threat.advice.text.starts_with("Send the standby vessel to take"));
        assert!(tow.is_some_and(|threat| threat.tcpa_s.unwrap() >= 2400.0), "{knots}");
    }
}

#[test]
fn a_trawler_and_a_slow_ship_that_is_steered_are_not_adrift() {
    for (status, heading_deg) in [(7, 95.0), (3, 95.0), (0, 183.0)] {
        let mut bridge = Bridge::installation();
        let change = |it| ShipReport { status: Some(status), heading_deg: Some(heading_deg), ..it };
        drift(&mut bridge, 2.5, ENTERS_S - 1800.0, change);
        assert_eq!(bridge.record.first_warning(), None);
    }
}

#[test]
fn a_ship_that_swings_to_her_anchor_raises_nothing() {
    let mut bridge = Bridge::installation();
    bridge.describe(MMSI, "TANKER", 80, 180.0);
    for report in 0..60 {
        let bearing_deg = 9.0 * f64::from(report).clamp(10.0, 30.0);
        let place = Ne::new(1300.0, 0.0) + Ne::toward(bearing_deg, 350.0);
        let speed_mps = if (10..30).contains(&report) { 0.3 } else { 0.0 };
        let report = bridge.report(MMSI, place, Ne::toward(bearing_deg + 90.0, speed_mps));
        bridge.hear(ShipReport {
            status: Some(1),
            heading_deg: Some(bearing_deg + 180.0),
            ..report
        });
        bridge.wait(180);
    }
    assert_eq!(bridge.gravest(), None);
}

#[test]
fn she_is_still_adrift_after_an_upgrade() {
    let mut bridge = Bridge::installation();
    let dragging = |report| ShipReport { status: Some(1), ..report };
    drift(&mut bridge, 0.4, 6500.0, dragging);
    bridge.watch = ShipWatch::restore(bridge.watch.store());
    drift(&mut bridge, 0.4, 7000.0, dragging);
    assert!(bridge.warned_from_s().unwrap() < 6500.0 && bridge.threat().detail.adrift);
}
