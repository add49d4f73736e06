//! Structures, buoys, aircraft and distress beacons.

use leadtime_advice::alert::Priority;
use leadtime_advice::watch::Watch;
use leadtime_base::{Id, Name, Ne};
use leadtime_feed::{AisClass, Observation, ShipDetails, ShipReport, Station, StationKind};

use crate::bridge::{Bridge, Line, warns};

fn pass_a_structure(mut bridge: Bridge, place: Ne) -> Bridge {
    let (position, name) = (Some(bridge.site.point(place)), Some(Name::new("PLATFORM")));
    let station = Station { mmsi: 992_190_001, kind: StationKind::Structure(None), position, name };
    for _ in 0..4 {
        bridge.observe_at(bridge.now, &Observation::Station(station));
        bridge.wait(180);
    }
    bridge
}

#[test]
fn a_platform_that_ais_shows_is_warned_of_if_we_head_for_it() {
    for knots in [5.0, 12.0] {
        let ahead_m = 900.0 * knots * 0.5144;
        let bridge = pass_a_structure(Bridge::under_way(knots), Ne::new(ahead_m, 0.0));
        assert!(bridge.record.first_warning().unwrap().tcpa_s.unwrap() >= 300.0);
        assert!(
            warns(bridge.record.standing("ship-992190001").unwrap())
                && bridge.manoeuvre().is_some()
        );
        assert_eq!(
            pass_a_structure(Bridge::under_way(knots), Ne::new(ahead_m, 700.0)).gravest(),
            None
        );
    }
    assert!(pass_a_structure(Bridge::installation(), Ne::new(60.0, 0.0)).record.threats.is_empty());
}

#[test]
fn a_net_buoy_is_no_threat_but_a_boat_with_a_false_mmsi_is() {
    for (mmsi, name, is_warned) in [
        (941_000_017, "NET 17 64%", false),
        (100_200_300, "7734-02 7.9V", false),
        (941_000_017, "SEA DOG", true),
    ] {
        let mut bridge = Bridge::installation();
        let details = ShipDetails { mmsi, name: Some(Name::new(name)), ..ShipDetails::default() };
        bridge.observe_at(bridge.now, &Observation::ShipDetails(details));
        let line = Line { mmsi, ..Line::inbound(1200.0, 0.0, 2.0) };
        bridge.follow_as(&line, 1100, |report| ShipReport {
            class: AisClass::B,
            status: None,
            ..report
        });
        assert_eq!(bridge.gravest().is_some(), is_warned, "{name}");
    }
}

#[test]
fn an_aircraft_is_no_threat_but_a_ship_with_an_unset_mmsi_is() {
    for (mmsi, knots, is_warned) in
        [(111_257_004, 95.0, false), (111_257_004, 20.0, false), (111_111_111, 20.0, true)]
    {
        let mut bridge = Bridge::installation();
        bridge.follow(&[Line { mmsi, ..Line::inbound(200.0 * knots, 0.0, knots) }], 380);
        assert_eq!(bridge.gravest().is_some(), is_warned, "{mmsi}");
    }
}

#[test]
fn an_active_beacon_is_an_alarm_of_its_own_at_any_range_and_one_under_test_is_none() {
    for mmsi in [970_010_001, 972_010_001, 974_010_001] {
        let id = format!("distress-{mmsi}");
        let line = Line { mmsi, start: Ne::new(0.0, 18_520.0), velocity: Ne::toward(70.0, 0.5) };
        let mut bridge = Bridge::under_way(0.0);
        bridge.follow_as(&line, 60, |report| ShipReport { status: None, ..report });
        assert_eq!(bridge.gravest(), None);
        bridge.follow_as(&line, 60, |report| ShipReport { status: Some(14), ..report });
        let threat = bridge.record.standing(&id).unwrap();
        assert!(
            threat.urgency == Some(Priority::Alarm) && threat.advice.text.starts_with("Distress")
        );
        assert_eq!(
            threat.advice.reason,
            "It is 10.0 NM off, bearing 090°, and drifts towards 070° at 1.0 kn."
        );

        bridge.wait(4000);
        assert!(bridge.record.standing(&id).is_some(), "silence does not end it");
        bridge.watch.handle_acknowledged(&Id::new(&id));
        bridge.wait(10);
        assert_eq!(bridge.record.standing(&id), None);
    }
}

#[test]
fn nobody_is_told_to_keep_clear_of_a_person_in_the_water() {
    let mut bridge = Bridge::under_way(10.0);
    let line = Line { mmsi: 972_010_001, ..bridge.meeting(0.0, 0.0, 600.0, 0.0) };
    bridge.follow_as(&line, 590, |report| ShipReport { status: Some(14), ..report });
    assert!(!bridge.ever_said("keep clear") && bridge.manoeuvre().is_none());
    assert!(bridge.record.threats.iter().all(warns));
}
