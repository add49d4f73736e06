//! Rules 13, 18 and 19, from reports to advice.

use leadtime_base::Ne;
use leadtime_feed::{AisClass, ShipReport, Visibility};
use leadtime_ship::encounter::Role;

use crate::bridge::{Bridge, Line, MMSI};

#[test]
fn we_keep_clear_of_a_privileged_ship_that_crosses_from_port() {
    for (status, ship_type, stands_on) in [
        (Some(0), 70, true),
        (Some(2), 70, false),
        (Some(3), 33, false),
        (Some(7), 30, false),
        (None, 30, false),
        (None, 36, false),
    ] {
        let mut bridge = Bridge::under_way(12.0);
        bridge.describe(MMSI, "OTHER", ship_type, 40.0);
        let class = if status.is_some() { AisClass::A } else { AisClass::B };
        let line = bridge.meeting(90.0, 4.0, 900.0, 0.0);
        bridge.follow_as(&line, 600, |report| ShipReport { status, class, ..report });
        assert_eq!(bridge.ever_said("stand on"), stands_on, "{status:?} {ship_type}");
        assert_eq!(bridge.threat().advice.reason.contains("rule 18"), !stands_on);
        assert!(bridge.warned_from_s().is_some());
    }
}

#[test]
fn under_sail_we_stand_on_for_a_ship_from_starboard() {
    for (settings, own_status, stands_on) in [
        ("", None, false),
        ("own_type = 'sail'", None, true),
        ("", Some(7), true),
        ("own_type = 'power'", Some(7), false),
    ] {
        let mut bridge = Bridge::under_way_with(6.0, settings);
        bridge.navigation.transponder.status = own_status;
        bridge.follow(&[bridge.meeting(270.0, 14.0, 900.0, 0.0)], 600);
        assert_eq!(bridge.ever_said("stand on"), stands_on, "{settings} {own_status:?}");
    }
}

#[test]
fn an_overtaker_that_turns_towards_her_stays_the_overtaker() {
    for side in [1.0, -1.0] {
        let mut bridge = Bridge::under_way(12.0);
        let line =
            Line { mmsi: MMSI, start: Ne::new(2400.0, side * 1500.0), velocity: Ne::new(3.0, 0.0) };
        bridge.follow(&[line], 700);
        bridge.own_velocity = bridge.own_velocity.turned(side * 55.0);
        bridge.own_heading_deg = Some(bridge.own_velocity.bearing_deg());
        bridge.follow(&[line], 100);
        assert_eq!(bridge.threat().detail.role, Some(Role::OvertakingGiveWay));
        assert!(bridge.warned_from_s().is_some() && !bridge.ever_said("stand on"));
    }
}

#[test]
fn in_restricted_visibility_nobody_stands_on() {
    let mut bridge = Bridge::under_way(12.0);
    bridge.navigation.visibility = Visibility::Restricted;
    bridge.follow(&[bridge.meeting(90.0, 14.0, 900.0, 0.0)], 420);
    let threat = bridge.threat();
    assert!(!bridge.ever_said("stand on") && threat.advice.reason.contains("rule 19"));
    assert!(threat.detail.alteration.unwrap().turn_deg > 0.0);
}
