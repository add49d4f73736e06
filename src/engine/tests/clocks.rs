//! Senders whose clocks are wrong or whose links are slow, and reports that come twice.

use leadtime_base::{Frame, Ne};
use leadtime_feed::Cause;
use serde_json::json;

use crate::encounter::{Encounter, ID, delta, edited, signalk_position, tagged, unix};
use crate::site::{PLACE, Site, jitter};

/// AIS-catcher passes her on every 10 s, `delay_s` after she was there, by a clock that is `ahead_s` fast.
fn catcher(ship: Encounter, ahead_s: f64, delay_s: f64) -> impl FnMut(&mut Site, f64) {
    move |site, second| {
        if second % 10.0 == 0.0 {
            let stamp = unix(site.engine.now().plus(ahead_s - delay_s));
            let payload = json!({"rxuxtime": stamp, "nmea": [ship.vdm(second - delay_s)]});
            site.send("in/ais-catcher/mast", payload);
        }
    }
}

#[test]
fn a_clock_that_is_far_out_is_named_and_hides_no_ship() {
    for (ahead_s, course_deg, words) in [
        (-7200.0, 200.0, "2 h behind"),
        (900.0, 35.0, "15 min ahead"),
        (45.0, 290.0, "45 s ahead"),
        (400.0 * 86_400.0, 110.0, "400 days ahead"),
    ] {
        let (ship, mut site) = (Encounter::new(course_deg, 14.0), Site::new("production", ""));
        assert_eq!(Encounter::is_warned(&mut site, [ID], catcher(ship, ahead_s, 0.0)), [true]);
        assert!(ship.error_m(&site, 590.0) < 20.0);
        let alert = site.alert("clock-mast");
        assert_eq!(alert["priority"], "caution");
        assert!(alert["text"].as_str().unwrap().contains(words), "{alert}");
        assert_eq!(site.engine.health().feeds[0].clock_offset_s, Some(ahead_s));
    }
}

#[test]
fn a_lag_of_minutes_is_a_warning_whichever_its_cause() {
    let ship = Encounter::new(250.0, 12.0);
    for lag_s in [50.0, 200.0, 420.0, 1300.0] {
        for (ahead_s, delay_s) in [(-lag_s, 0.0), (0.0, lag_s)] {
            let mut site = Site::new("production", "");
            let feed = catcher(ship, ahead_s, delay_s);
            let [of_feed, of_her] = Encounter::is_warned(&mut site, ["clock-mast", ID], feed);
            assert!(of_feed, "{ahead_s} {delay_s}");
            let is_guessed_right = (lag_s > 300.0) == (delay_s == 0.0);
            assert!(of_her || !is_guessed_right, "{ahead_s} {delay_s}");
        }
    }
}

#[test]
fn a_setting_says_whether_a_lag_is_the_clock_or_the_link() {
    let ship = Encounter::new(80.0, 15.0);
    for (lag, ahead_s, delay_s, is_alerted) in
        [("clock", -150.0, 0.0, false), ("link", 0.0, 150.0, false), ("link", 0.0, 400.0, true)]
    {
        let mut site = Site::new("production", &format!("[source.mast]\nlag = '{lag}'"));
        assert_eq!(Encounter::is_warned(&mut site, [ID], catcher(ship, ahead_s, delay_s)), [true]);
        assert!(ship.error_m(&site, 590.0) < 30.0, "{lag}");
        assert_eq!(site.warned_of("clock-mast"), is_alerted, "{lag} {delay_s}");
    }
}

#[test]
fn the_alert_ends_when_the_clock_is_put_right() {
    let (ship, mut site) = (Encounter::new(10.0, 11.0), Site::new("production", ""));
    let warned = Encounter::is_warned(&mut site, [ID], |site, second| {
        catcher(ship, if second < 400.0 { -5000.0 } else { 0.0 }, 0.0)(site, second)
    });
    assert_eq!(warned, [true]);
    assert!(site.raised().contains(&"clock-mast") && site.alert("clock-mast").is_null());
}

#[test]
fn own_deltas_dated_1024_weeks_early_still_serve() {
    let (ship, mut site) = (Encounter::under_way(265.0, 13.0), Site::new("vessel", ""));
    let warned = Encounter::is_warned(&mut site, [ID], |site, second| {
        let own = Frame::at(PLACE).point(ship.own_velocity * second);
        let stamp = site.engine.now().plus(-1024.0 * 7.0 * 86_400.0);
        let values = [("navigation.position", signalk_position(own))];
        site.send("in/signalk", delta("vessels.self", stamp, &values));
        if second % 10.0 == 0.0 {
            site.send("in/nmea/ais", ship.vdm(second));
        }
    });
    assert_eq!(warned, [true]);
    assert!(!site.raised().contains(&"own-position"));
    assert!(site.alert("clock-signalk")["text"].as_str().unwrap().contains("1024 weeks behind"));
}

#[test]
fn a_dp_system_with_a_slow_clock_is_still_followed() {
    for behind_s in [8.0, 100.0, 4000.0] {
        let mut site = Site::new("drilling", "");
        site.run(60, |site, second| {
            let time = site.engine.now().plus(-behind_s);
            site.send("in/dp", json!({"time": time, "north_m": jitter(second), "east_m": 0}));
        });
        assert_eq!(site.threat("position")["quality"], "good", "{behind_s}");
        assert!(site.alert("clock-dp").is_object(), "{behind_s}");
    }
}

#[test]
fn iceberg_histories_and_forecasts_are_no_clocks() {
    let mut site = Site::new("production", "");
    site.run(120, |site, second| {
        let now = site.engine.now();
        let at = Frame::at(PLACE).point(Ne::new(90_000.0 + 0.2 * second, 0.0));
        if second % 10.0 == 0.0 {
            let time = now.plus(-20_000.0);
            site.send("in/iceberg", json!({"id": "A", "time": time, "lat": at.lat, "lon": at.lon}));
            site.send("in/weather", json!({"time": now.plus(20_000.0), "wave_height_m": 9}));
        }
    });
    assert!(site.raised().iter().all(|id| !id.starts_with("clock")));
    let picture = site.engine.picture();
    assert!(picture.time.since(picture.icebergs[0].fix_time) >= 20_000.0);
    assert!(site.engine.health().feeds.iter().all(|feed| feed.clock_offset_s.is_none()));
}

#[test]
fn a_fresh_report_beats_a_late_copy_that_was_heard_first() {
    for (delay_s, course_deg) in [(90.0, 140.0), (240.0, 320.0), (480.0, 15.0)] {
        let (ship, mut site) = (Encounter::new(course_deg, 13.0), Site::new("production", ""));
        let warned = Encounter::is_warned(&mut site, [ID], |site, second| {
            if second % 10.0 == 4.0 {
                let stamp = format!("c:{}", unix(site.engine.now().plus(-delay_s)));
                site.send("in/nmea/internet", tagged(&stamp, &ship.vdm(second - delay_s)));
            }
            if second >= 120.0 && second % 10.0 == 0.0 {
                site.send("in/nmea/ais", ship.vdm(second));
            }
            assert!(second < 120.0 || ship.error_m(site, second) < 30.0, "{delay_s} at {second}");
        });
        assert_eq!(warned, [true], "{delay_s}");
    }
}

#[test]
fn repeats_change_nothing() {
    let ship = Encounter::new(170.0, 16.0);
    let run = |late_s: Option<f64>, by_repeater: bool| {
        let mut site = Site::new("production", "");
        site.run(500, |site, second| {
            if second % 10.0 == 0.0 {
                site.send("in/nmea/ais", ship.vdm(second));
            }
            let sent_s = late_s.map(|late_s| second - late_s);
            if let Some(sent_s) = sent_s.filter(|at| *at >= 0.0 && at % 10.0 == 0.0) {
                // A repeater also passes on what we missed. Its mark turns this MMSI's `4` into `D`.
                let repeated = edited(&ship.vdm(sent_s + 5.0), ",14", ",1D");
                site.send("in/nmea/ais", if by_repeater { repeated } else { ship.vdm(sent_s) });
            }
        });
        let repeats = site.engine.health().rejected.count(Cause::Repeat);
        ((site.threat(ID).clone(), site.seen.events), repeats)
    };
    let (alone, _) = run(None, false);
    assert!(alone.0.is_object());
    for (late_s, by_repeater, repeats) in [(3.0, false, 50), (125.0, false, 38), (27.0, true, 48)] {
        assert!(run(Some(late_s), by_repeater) == (alone.clone(), repeats), "{late_s}");
    }
}
