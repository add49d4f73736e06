//! The master's standing orders.

use leadtime_advice::Stance;
use leadtime_feed::Waters;
use leadtime_ship::helm::Phase;

use crate::bridge::{Bridge, Line, NORTH_SEA, warns};

#[test]
fn by_default_a_pass_inside_the_zone_is_warned_of_five_minutes_ahead_and_one_outside_is_not() {
    for (course_deg, knots) in [(180.0, 12.0), (265.0, 9.0), (100.0, 16.0), (0.0, 5.0)] {
        for (miss_m, is_warned) in [(200.0, true), (-380.0, true), (620.0, false)] {
            let mut bridge = Bridge::under_way(12.0);
            bridge.follow(&[bridge.meeting(course_deg, knots, 1200.0, miss_m)], 1180);
            let is_in_time = bridge.warned_from_s().is_some_and(|from_s| from_s <= 900.0);
            assert_eq!(
                (is_in_time, bridge.record.warnings() == 1),
                (is_warned, is_warned),
                "{course_deg} {miss_m}"
            );
        }
    }
}

#[test]
fn the_master_may_ask_for_more_room_and_more_time() {
    for (course_deg, stance) in [(180.0, Stance::Act), (90.0, Stance::Wait)] {
        let mut bridge = Bridge::under_way_with(12.0, "least_cpa_m = 1852\ncpa_within = '15min'");
        bridge.follow(&[bridge.meeting(course_deg, 12.0, 1200.0, 1200.0)], 340);
        assert!(warns(bridge.threat()));
        // The warning does not release a stand-on vessel from rule 17.
        assert_eq!(bridge.threat().advice.stance, stance);
        let manoeuvre = bridge.manoeuvre().unwrap();
        assert!(manoeuvre.phase == Phase::StandOn || manoeuvre.alteration.cpa_m >= 1852.0);
    }
}

#[test]
fn an_installation_may_ask_for_an_early_call_even_beyond_the_horizon() {
    for (minutes, hits_s) in [(25.0, 2100.0), (40.0, 3000.0)] {
        let mut bridge: Bridge =
            Bridge::new("production", NORTH_SEA, &format!("cpa_within = '{minutes}min'"));
        bridge.follow(&[Line::inbound(hits_s * 6.69, 0.0, 13.0)], 900);
        let early_s = hits_s - 60.0 * minutes - bridge.warned_from_s().unwrap();
        assert!((0.0..120.0).contains(&early_s), "{early_s}");
        assert_eq!(bridge.threat().advice.basis.name, "standing-orders");
    }
}

#[test]
fn confined_water_has_orders_of_its_own() {
    for (settings, warnings) in [("", 0), ("confined.least_cpa_m = 300", 1)] {
        let mut bridge = Bridge::under_way_with(10.0, settings);
        bridge.navigation.waters = Waters::Confined;
        bridge.follow(&[bridge.meeting(180.0, 10.0, 900.0, 200.0)], 1000);
        assert_eq!(bridge.record.warnings(), warnings);
    }
}
