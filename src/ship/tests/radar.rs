//! Radar targets, alone and beside AIS.

use leadtime_base::{Ne, Quality};
use leadtime_feed::{Observation, RadarMotion, RadarPlace, RadarReport, RadarStatus};
use leadtime_ship::track::Sensor;
use leadtime_test_support::assert_near;

use crate::bridge::{Bridge, ID, Line, MMSI, warns};

fn echo(bridge: &Bridge, line: &Line, relative: bool) -> RadarReport {
    let offset = line.at(bridge.elapsed_s()) - bridge.own_place;
    let (bow_deg, own) = if relative {
        (bridge.own_heading_deg.unwrap_or(0.0), bridge.own_velocity)
    } else {
        (0.0, Ne::ZERO)
    };
    let velocity = line.velocity - own;
    RadarReport {
        source: Default::default(),
        number: 107,
        name: None,
        place: RadarPlace::Polar {
            range_m: offset.length(),
            bearing_deg: offset.bearing_deg() - bow_deg,
            relative,
        },
        motion: Some(RadarMotion {
            speed_mps: velocity.length(),
            course_deg: velocity.bearing_deg(),
            relative,
        }),
        status: RadarStatus::Tracking,
    }
}

/// Ten seconds at a time, with a report of each of those that are given.
fn sweep(bridge: &mut Bridge, radar: Option<Line>, ais: Option<Line>, seconds: u32) {
    for _ in 0..seconds / 10 {
        if let Some(line) = radar {
            bridge.observe_at(bridge.now, &Observation::Radar(echo(bridge, &line, false)));
        }
        bridge.follow(ais.as_slice(), 10);
    }
}

#[test]
fn relative_bearing_and_course_are_made_true() {
    let mut bridge = Bridge::under_way(0.0);
    (bridge.own_velocity, bridge.own_heading_deg) = (Ne::new(0.0, 5.0), Some(90.0));
    let line = Line { mmsi: MMSI, start: Ne::new(-3000.0, 3000.0), velocity: Ne::new(5.0, 0.0) };
    bridge.observe_at(bridge.now, &Observation::Radar(echo(&bridge, &line, true)));
    let threat = bridge.record.standing("radar-107").unwrap();
    assert_near(threat.bearing_deg.unwrap(), 135.0, 0.1);
    assert_near(threat.detail.speed_mps.unwrap(), 5.0, 0.01);
    assert_near(threat.tcpa_s.unwrap(), 600.0, 1.0);
    assert_near(threat.cpa_m.unwrap(), 0.0, 5.0);
}

#[test]
fn a_relative_bearing_without_own_heading_places_nothing() {
    let mut bridge = Bridge::installation();
    bridge.observe_at(
        bridge.now,
        &Observation::Radar(echo(&bridge, &Line::inbound(2000.0, 0.0, 14.0), true)),
    );
    assert_eq!(bridge.watch.targets(bridge.now).count(), 0);
}

#[test]
fn an_echo_and_an_ais_target_of_one_ship_are_one_threat() {
    let (line, seen) = (Line::inbound(3000.0, 0.0, 14.0), Line::inbound(2950.0, 30.0, 14.5));
    for (radar_first, ais_first) in [(Some(seen), None), (None, Some(line))] {
        let mut bridge = Bridge::installation();
        sweep(&mut bridge, radar_first, ais_first, 40);
        sweep(&mut bridge, Some(seen), Some(line), 10);
        assert!(warns(bridge.threat()) && bridge.record.standing("radar-107").is_none());
        assert_eq!(bridge.threat().detail.radar_number, Some(107));
        assert_eq!(bridge.watch.targets(bridge.now).count(), 1);
    }
}

#[test]
fn the_radar_carries_on_when_her_transponder_fails() {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(6000.0, 0.0, 14.0));
    sweep(&mut bridge, Some(line), Some(line), 30);
    sweep(&mut bridge, Some(line), None, 300);
    assert_eq!(
        (bridge.threat().quality, bridge.threat().detail.sensor),
        (Quality::Good, Some(Sensor::Radar))
    );
    assert!(bridge.record.threats.iter().skip(1).all(|threat| threat.id == ID));
}

#[test]
fn an_echo_that_leaves_an_ais_target_is_a_threat_of_its_own() {
    let (mut bridge, ais) = (Bridge::installation(), Line::inbound(4000.0, 1200.0, 14.0));
    let boat = Line { velocity: ais.start * -0.0018, ..ais };
    sweep(&mut bridge, Some(boat), Some(ais), 300);
    assert!(bridge.record.standing("radar-107").is_some_and(warns));
    assert_eq!(bridge.watch.targets(bridge.now).count(), 2);
}

#[test]
fn an_echo_that_the_radar_loses_goes_stale_and_one_declared_an_iceberg_ends() {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(2500.0, 0.0, 14.0));
    sweep(&mut bridge, Some(line), None, 30);
    let lost = RadarReport { status: RadarStatus::Lost, ..echo(&bridge, &line, false) };
    bridge.observe_at(bridge.now, &Observation::Radar(lost));
    bridge.wait(6);
    let threat = bridge.record.standing("radar-107").unwrap();
    assert!(warns(threat) && threat.quality == Quality::Stale);
    assert!(bridge.watch.forget("radar-107"));
    assert_eq!(bridge.watch.targets(bridge.now).count(), 0);
}
