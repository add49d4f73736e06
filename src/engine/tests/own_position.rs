//! Own position from several sensors: faults are kept out, and real motion never is.

use leadtime_base::Ne;
use leadtime_test_support::assert_near;
use serde_json::json;

use crate::site::{Site, jitter, nmea_position};

fn gga(site: &mut Site, source: &str, position: &str) {
    let time = site.engine.now().clock_seconds().to_string().replace(':', "");
    site.nmea(source, &format!("GPGGA,{time}.00,{position},2,12,0.8,30.0,M,10.0,M,,"));
}

/// A rig that has held station for a minute on these sensors.
fn settled(sources: &[&str]) -> Site {
    let mut site = Site::new("drilling", "");
    site.run(60, |site, second| {
        sources.iter().for_each(|source| site.dp(source, jitter(second), 0.0))
    });
    site
}

#[test]
fn sensors_are_weighted_by_the_inverse_of_their_variances() {
    let mut site = Site::new("drilling", "[source.a]\naccuracy_m = 1\n[source.b]\naccuracy_m = 2");
    site.run(10, |site, _| {
        site.dp("a", 0.0, 0.0);
        site.dp("b", 5.0, 0.0);
    });
    assert_near(site.own_offset().north, 5.0 * 0.25 / 1.25, 0.01);
}

#[test]
fn an_antenna_is_moved_to_the_reference_point() {
    let mut site =
        Site::new("drilling", "[source.mast]\nantenna_forward_m = 40\nantenna_starboard_m = 10");
    site.run(5, |site, _| {
        site.nmea("gyro", "HEHDT,90.0,T");
        // Heading east, ahead is east and starboard is south.
        gga(site, "mast", &nmea_position(Ne::new(-10.0, 40.0)));
    });
    assert!(site.own_offset().length() < 0.01);
}

#[test]
fn one_wild_fix_raises_nothing() {
    for wild in [
        "0000.000000,N,04800.840000,W",
        &nmea_position(Ne::new(60.0, 0.0)),
        &nmea_position(Ne::new(9e4, 0.0)),
    ] {
        let mut site = Site::new("drilling", "");
        site.run(120, |site, second| {
            let good = nmea_position(Ne::new(jitter(second), 0.0));
            gga(site, "gps", if second == 60.0 { wild } else { &good });
            assert!(site.own_offset().length() < 1.0);
        });
        assert!(
            !site.warned_of("position") && site.raised().iter().all(|id| *id == "position"),
            "{wild}"
        );
    }
}

#[test]
fn wild_fixes_that_go_on_raise_a_sensor_alert_and_no_position_alarm() {
    let mut site = Site::new("drilling", "");
    site.run(60, |site, second| gga(site, "gps", &nmea_position(Ne::new(jitter(second), 0.0))));
    site.run(300, |site, second| {
        gga(site, "gps", &nmea_position(Ne::new(50e3 + jitter(second), 0.0)))
    });
    assert_eq!(site.state_of("sensor-gps").0, "caution");
    assert!(site.warned_of("own-position") && !site.warned_of("position"));
    site.run(40, |site, second| gga(site, "gps", &nmea_position(Ne::new(jitter(second), 0.0))));
    assert_eq!(
        (site.state_of("sensor-gps").0, site.state_of("own-position").1),
        ("none", "rectified")
    );
}

#[test]
fn a_drive_off_is_followed_fix_by_fix_however_hard() {
    for acceleration in [0.02, 0.1, 0.5] {
        let mut site = settled(&["dp"]);
        site.run(30, |site, second| {
            let north_m = 0.5 * acceleration * second * second;
            site.dp("dp", north_m, 0.0);
            assert_near(site.own_offset().north, north_m, 0.01);
        });
        assert!(!site.raised().contains(&"sensor-dp"));
    }
}

#[test]
fn a_jump_during_a_loss_does_not_call_off_its_alert() {
    let mut site = settled(&["dp"]);
    site.run(30, |site, second| site.dp("dp", 0.02 * second * second, 0.0));
    assert!(site.warned_of("position"));
    site.run(20, |site, second| {
        site.dp("dp", -8.0 + second, 0.0);
        assert_eq!(site.state_of("position").1, "unacknowledged");
    });
    assert_eq!(site.state_of("sensor-dp").0, "caution");
}

#[test]
fn a_sensor_that_jumps_away_from_another_stays_out() {
    let mut site = settled(&["a", "b"]);
    site.run(300, |site, second| {
        site.dp("a", jitter(second), 0.0);
        site.dp("b", 80.0 + jitter(second), 0.0);
        assert!(site.own_offset().length() < 1.0);
    });
    assert_eq!(site.state_of("sensor-b").0, "caution");
}

#[test]
fn a_sensor_that_creeps_away_is_outvoted_by_two() {
    let mut site = settled(&["a", "b", "c"]);
    site.run(300, |site, second| {
        ["a", "b"].iter().for_each(|source| site.dp(source, jitter(second), 0.0));
        site.dp("c", 0.1 * second, 0.0);
    });
    assert!(site.own_offset().length() < 1.0);
    assert_eq!(site.alert("sensor-c")["title"], "Sensor disagrees");
}

#[test]
fn two_sensors_that_creep_apart_raise_a_warning() {
    let mut site = settled(&["a", "b"]);
    site.run(150, |site, second| {
        site.dp("a", jitter(second), 0.0);
        site.dp("b", 0.1 * second, 0.0);
    });
    assert_eq!(site.state_of("positions-disagree").0, "warning");
}

#[test]
fn a_frozen_sensor_does_not_hold_back_a_drift_off() {
    let mut site = settled(&["a", "b"]);
    site.run(40, |site, second| {
        site.dp("a", 0.0, 0.0);
        site.dp("b", 0.01 * second * second, 0.0);
    });
    assert_near(site.own_offset().north, 0.01 * 39.0 * 39.0, 0.1);
    assert_eq!(site.alert("sensor-a")["title"], "Position frozen");
}

#[test]
fn a_lone_sensor_that_freezes_leaves_the_position_stale() {
    let mut site = settled(&["dp"]);
    site.run(60, |site, _| site.dp("dp", 0.3, 0.0));
    assert_eq!(site.alert("sensor-dp")["title"], "Position frozen");
    assert!(site.warned_of("own-position"));
    assert_ne!(site.threat("position")["quality"], "good");
}

#[test]
fn a_vessel_at_the_quay_may_repeat_its_position() {
    let mut site = Site::new("vessel", "");
    site.run(600, |site, second| {
        gga(site, "gps", &nmea_position(Ne::new(jitter(second.min(60.0)), 0.0)))
    });
    assert_eq!(site.raised(), [""; 0]);
}

#[test]
fn velocity_comes_from_the_positions_when_no_receiver_gives_it() {
    let mut site = Site::new("vessel", "");
    site.run(60, |site, second| site.dp("dp", jitter(second), 10.0 * second));
    let own = site.engine.own_picture().unwrap();
    assert_near(own.speed_mps, 10.0, 0.1);
    assert_near(own.course_deg.unwrap(), 90.0, 0.5);
}

#[test]
fn apparent_wind_is_made_true() {
    let mut site = Site::new("vessel", "");
    site.run(90, |site, second| {
        site.dp("dp", 0.0, 10.0 * second);
        // Steaming east at 10 m/s through a northerly of 10 m/s, it is felt 45 degrees on the port bow.
        site.nmea("wind", "WIMWV,315.0,R,14.142,M,A");
    });
    let weather = site.engine.picture().weather;
    assert!(
        (Ne::toward(weather.wind_from_deg.unwrap(), weather.wind_mps.unwrap())
            - Ne::new(10.0, 0.0))
        .length()
            < 0.3
    );
}

#[test]
fn a_late_dated_report_does_not_make_the_position_fresh() {
    let mut site = Site::new("drilling", "");
    site.run(20, |site, second| {
        let time = site.engine.now().plus(-300.0);
        site.send("in/dp", json!({"time": time, "north_m": jitter(second), "east_m": 0}));
    });
    assert!(site.warned_of("own-position"));
}
