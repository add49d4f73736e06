//! Vessels that come close on purpose.

use leadtime_advice::alert::Priority;
use leadtime_base::{Id, Ne};

use crate::bridge::{Bridge, ID, Line, MMSI, NORTH_SEA, warns};

/// She makes for a spot off our port side at `speed_mps` relative to us, and slows so as always to be `slows_s` from it.
fn approach(bridge: &mut Bridge, speed_mps: f64, slows_s: Option<f64>, until_m: f64) {
    let (towards, spot) = (Ne::toward(125.0, 1.0), Ne::new(0.0, -18.0));
    let mut range_m: f64 = 700.0 * speed_mps;
    while range_m > until_m {
        let closing_mps = slows_s.map_or(speed_mps, |slows_s| speed_mps.min(range_m / slows_s));
        let place = bridge.own_place + spot - towards * range_m;
        bridge.hear(bridge.report(MMSI, place, bridge.own_velocity + towards * closing_mps));
        bridge.wait(5);
        range_m -= 5.0 * closing_mps;
    }
}

#[test]
fn a_pilot_boat_or_tug_that_slows_raises_no_alarm_and_one_that_does_not_slow_does() {
    for (ship_type, length_m, gravest) in [(50, 16.0, None), (52, 30.0, Some(Priority::Warning))] {
        for speed_mps in [4.0, 7.0] {
            let boat = || {
                let mut bridge = Bridge::under_way(8.0);
                bridge.describe(MMSI, "BOAT", ship_type, length_m);
                bridge
            };
            let mut bridge = boat();
            approach(&mut bridge, speed_mps, Some(45.0), 0.5);
            assert!(bridge.gravest() <= gravest, "{ship_type} {speed_mps} {:?}", bridge.gravest());
            assert!(
                !bridge.ever_said("blasts") && !warns(bridge.threat()),
                "{ship_type} {speed_mps}"
            );

            let mut bridge = boat();
            approach(&mut bridge, speed_mps, None, 5.0 * speed_mps);
            assert_eq!(bridge.threat().urgency, Some(Priority::Alarm), "{ship_type} {speed_mps}");
        }
    }
}

#[test]
fn a_barge_that_can_always_stop_raises_no_alarm_at_anchor() {
    for (slows_s, is_alarm) in [(Some(240.0), false), (Some(150.0), false), (None, true)] {
        let mut bridge = Bridge::under_way(0.0);
        bridge.navigation.transponder.status = Some(1);
        bridge.describe(MMSI, "BUNKER", 80, 60.0);
        approach(&mut bridge, 3.0, slows_s, 10.0);
        assert_eq!(bridge.gravest() == Some(Priority::Alarm), is_alarm, "{slows_s:?}");
        assert_eq!(warns(bridge.threat()), is_alarm);
    }
}

#[test]
fn under_way_the_officer_can_mark_any_vessel_as_attending() {
    let mut bridge = Bridge::under_way(8.0);
    bridge.describe(MMSI, "LAUNCH", 90, 20.0);
    assert!(!bridge.watch.mark_attending(&Id::new("ship-219000002"), true));
    let line = bridge.meeting(120.0, 6.0, 600.0, 0.0);
    for (attending, is_warned) in [(false, true), (true, false), (false, true)] {
        assert!(bridge.watch.mark_attending(&Id::new(ID), attending));
        bridge.follow(&[line], 120);
        assert_eq!(warns(bridge.threat()), is_warned);
        assert_eq!(bridge.manoeuvre().is_some(), is_warned);
    }
}

#[test]
fn an_attending_vessel_aimed_at_the_installation_at_speed_is_warned_of_five_minutes_ahead() {
    for knots in [6.0, 9.0, 12.0, 20.0] {
        let mut bridge: Bridge = Bridge::new("production", NORTH_SEA, "attending = [219000001]");
        bridge.follow(&[Line::inbound(900.0 * knots * 0.5144, 0.0, knots)], 800);
        assert!(bridge.warned_from_s().unwrap() <= 600.0, "{knots}: {:?}", bridge.warned_from_s());
    }
}
