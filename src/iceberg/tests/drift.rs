//! Where the forecast says an iceberg will go.

use leadtime_base::{LatLon, Ne, Quality};
use leadtime_feed::WeatherReport;
use leadtime_test_support::assert_near;

use crate::bridge::{Bridge, GRAND_BANKS, HOUR, SOUTH, passing, wandering, wind};

#[track_caller]
fn check(bridge: &Bridge, hours: usize, expected: Ne, within_m: f64) {
    let (place, _) = bridge.forecast(hours);
    assert!((place - expected).length() <= within_m, "{place:?} is not near {expected:?}");
}

#[test]
fn a_steady_drift_goes_on_anywhere_on_earth() {
    for (lat, lon) in [(46.8, -48.0), (-61.0, 179.99), (0.0, -179.95), (0.1, 0.0), (84.0, 20.0)] {
        let mut bridge = Bridge::new("production", LatLon { lat, lon }, "");
        let place = |at_s: f64| Ne::new(-0.15, 0.2) * (at_s - 12.0 * HOUR);
        bridge.follow(-24..=0, place);
        check(&bridge, 12, Ne::ZERO, 500.0);
        assert_near(
            bridge.last().time_available_s.unwrap().p50,
            12.0 * HOUR - 550.0 / 0.25,
            0.5 * HOUR,
        );
        assert_near(bridge.last().detail.drift_mps.unwrap(), 0.25, 0.01);
    }
}

#[test]
fn one_sighting_stays_put_inside_a_circle_as_wide_as_icebergs_drift() {
    let mut bridge = Bridge::platform();
    bridge.sight(0.0, Ne::new(8000.0, 0.0));
    check(&bridge, 24, Ne::new(8000.0, 0.0), 1.0);
    // Icebergs of the Ice Patrol's 2021 season moved 16 km in a day, on average.
    assert!((20e3..45e3).contains(&bridge.forecast(24).1));
    assert_eq!((bridge.last().quality, bridge.last().detail.drift_mps), (Quality::Good, None));
    assert!(bridge.last().p_limit.unwrap() > 0.005);
}

#[test]
fn the_tide_is_learnt_from_irregular_fixes() {
    let place =
        |at_s: f64| passing(60.0, 0.0)(at_s) + Ne::toward(360.0 * at_s / HOUR / 12.42, 2000.0);
    let mut bridge = Bridge::platform();
    let mut at_s = -72.0 * HOUR;
    for gap_h in [0.3, 1.7, 5.0, 0.9, 2.2, 0.4, 1.5].into_iter().cycle().take(42) {
        at_s += gap_h * HOUR;
        bridge.sight(at_s, place(at_s));
    }
    // Half a tide on, a straight line is out by the whole 4 km of the ellipse or more.
    check(&bridge, 6, place(at_s + 6.0 * HOUR), 600.0);
}

#[test]
fn on_a_precise_smooth_track_it_beats_the_last_two_fixes() {
    let place = |at_s: f64| {
        let bends = [(170.0, 14e3), (-75.0, 4e3), (41.0, 1200.0)];
        bends.iter().fold(passing(-200.0, 0.0)(at_s) * 0.4, |sum, (period_h, radius_m)| {
            sum + Ne::toward(360.0 * at_s / HOUR / period_h, *radius_m)
        })
    };
    let mut bridge = Bridge::platform();
    bridge.berg.accuracy_m = None;
    bridge.follow(-24..=0, place);
    let (mut ours, mut rule) = (0.0, 0.0);
    for hour in 1..=120 {
        bridge.follow(hour..=hour, place);
        let (now, truth) = (place(bridge.now_s), place(bridge.now_s + 12.0 * HOUR));
        ours += (bridge.forecast(12).0 - truth).length();
        rule += (now + (now - place(bridge.now_s - HOUR)) * 12.0 - truth).length();
    }
    assert!(ours < rule, "{ours} {rule}");
}

#[test]
fn the_wind_drives_it_at_about_two_percent_to_the_right_in_the_north_and_the_left_in_the_south() {
    for side in [1.0, -1.0] {
        let mut bridge = Bridge::new("production", LatLon { lat: 60.0 * side, lon: 0.0 }, "");
        (0..=8).for_each(|step| {
            bridge.weather(f64::from(step) * 3.0 * HOUR, wind(Ne::new(12.0, 0.0)))
        });
        bridge.sight(0.0, Ne::ZERO);
        let share = bridge.forecast(12).0 / (12.0 * 12.0 * HOUR);
        assert!((0.012..0.028).contains(&share.length()), "{share:?}");
        assert!((0.0005..0.01).contains(&(share.east * side)), "{share:?}");
    }
}

#[test]
fn a_forecast_change_of_wind_turns_it_and_a_steady_wind_is_not_counted_twice() {
    let place = passing(40.0, 0.0);
    let after = |later: Ne| {
        let mut bridge = Bridge::platform();
        for hour in 0..=24 {
            bridge.now_s = f64::from(hour) * HOUR;
            bridge.weather(bridge.now_s, wind(Ne::new(-10.0, 0.0)));
            bridge.follow(hour..=hour, place);
        }
        (25..=50).for_each(|hour| bridge.weather(f64::from(hour) * HOUR, wind(later)));
        bridge.follow(24..=24, place);
        bridge.forecast(12).0 - place(36.0 * HOUR)
    };
    assert!(after(Ne::new(-10.0, 0.0)).length() < 700.0);
    let turned = after(Ne::new(0.0, 10.0));
    assert!(turned.north > 3000.0 && turned.east > 3000.0, "{turned:?}");
}

#[test]
fn weather_that_first_arrives_after_the_history_is_not_counted_twice() {
    let mut bridge = Bridge::platform();
    bridge.follow(-24..=0, passing(40.0, 0.0));
    let current = WeatherReport {
        current_mps: Some(0.2),
        current_to_deg: Some(180.0),
        ..wind(Ne::new(-8.0, 0.0))
    };
    bridge.weather(0.0, current);
    bridge.tick_until(600.0, 600.0);
    check(&bridge, 6, passing(40.0, 0.0)(600.0 + 6.0 * HOUR), 900.0);
}

#[test]
fn a_measured_current_carries_a_single_sighting() {
    let mut bridge = Bridge::platform();
    bridge.weather(
        0.0,
        WeatherReport {
            current_mps: Some(0.25),
            current_to_deg: Some(180.0),
            ..WeatherReport::default()
        },
    );
    bridge.sight(0.0, Ne::ZERO);
    check(&bridge, 12, SOUTH * (12.0 * HOUR), 10.0);
}

#[test]
fn the_order_of_a_history_and_its_repeats_make_no_difference() {
    let place = wandering(15.0, 0.0);
    let (mut orderly, mut jumbled) = (Bridge::platform(), Bridge::platform());
    orderly.follow(-20..=0, place);
    for hour in (0..42).map(|index| -(index * 8 % 21)) {
        jumbled.follow(hour..=hour, place);
    }
    assert_eq!(orderly.last().forecast, jumbled.last().forecast);
}

#[test]
fn one_wild_fix_is_doubted_and_two_that_agree_are_believed() {
    let (place, jump) = (passing(15.0, 0.0), Ne::new(0.0, 30e3));
    let mut bridge = Bridge::platform();
    bridge.follow(-12..=0, place);
    bridge.follow(1..=1, |at_s| place(at_s) + jump);
    check(&bridge, 6, place(7.0 * HOUR), 400.0);
    assert_eq!(bridge.last().quality, Quality::Stale);
    bridge.follow(2..=2, place);
    check(&bridge, 6, place(8.0 * HOUR), 400.0);
    assert_eq!(bridge.last().quality, Quality::Good);
    bridge.follow(3..=4, |at_s| place(at_s) + jump);
    check(&bridge, 1, place(5.0 * HOUR) + jump, 400.0);
}

#[test]
fn a_wild_first_fix_is_soon_forgotten() {
    let mut bridge = Bridge::new("production", GRAND_BANKS, "");
    bridge.sight(-7.0 * HOUR, Ne::new(-600e3, 0.0));
    bridge.follow(-6..=0, passing(15.0, 0.0));
    check(&bridge, 6, passing(15.0, 0.0)(6.0 * HOUR), 700.0);
}

#[test]
fn radar_fixes_every_few_seconds_give_the_drift() {
    let mut bridge = Bridge::platform();
    for count in 0..1500 {
        let (at_s, noise) =
            (f64::from(count) * 7.0, Ne::toward(f64::from(count * count % 360), 40.0));
        bridge.sight(at_s, passing(2.0, 150e3)(at_s) + noise);
    }
    assert_near(bridge.last().detail.drift_mps.unwrap(), 0.25, 0.05);
    assert_eq!(bridge.said.threats.len(), 1500);
}

#[test]
fn grounding_is_noticed_and_so_is_floating_free() {
    let (place, mut bridge) = (passing(40.0, 0.0), Bridge::platform());
    let aground = |at_s: f64| place(0.0) + Ne::toward(at_s, 25.0);
    bridge.follow(-24..=0, place);
    bridge.follow(1..=3, aground);
    assert!(!bridge.last().detail.grounded, "slack water lasts that long");
    bridge.follow(4..=12, aground);
    bridge.weather(12.0 * HOUR, wind(Ne::new(-20.0, 0.0)));
    bridge.follow(13..=14, aground);
    assert!(bridge.last().detail.grounded);
    check(&bridge, 24, place(0.0), 50.0);
    assert!(bridge.last().p_limit.unwrap() > 0.0, "it may float free");
    bridge.follow(15..=18, |at_s| place(at_s - 14.0 * HOUR));
    assert!(!bridge.last().detail.grounded);
    check(&bridge, 3, place(7.0 * HOUR), 700.0);
}
