//! A feed that is missing, stops or tells the wrong time raises its own alert.

use leadtime_base::Ne;

use crate::site::{Site, jitter, nmea_position};

#[test]
fn a_rig_with_no_position_says_that_it_is_blind() {
    let mut site = Site::new("drilling", "");
    site.wait(31);
    assert_eq!(site.state_of("own-position"), ("warning", "unacknowledged"));
    assert_eq!(site.threat("position")["quality"], "unknown");
}

#[test]
fn a_position_feed_that_stops_raises_one_alert() {
    let mut site = Site::new("drilling", "");
    site.run(60, |site, second| site.dp("dp", jitter(second), 0.0));
    site.wait(100);
    let on_feeds: Vec<_> = site.raised().into_iter().filter(|id| *id != "position").collect();
    assert_eq!(on_feeds, ["own-position"]);
    assert_eq!(site.threat("position")["quality"], "stale");
}

#[test]
fn a_regular_feed_that_stops_is_a_caution_until_it_returns() {
    let mut site = Site::new("production", "");
    site.run(20, |site, _| site.nmea("gyro", "HEHDT,90.0,T"));
    site.wait(31);
    assert_eq!(site.state_of("feed-gyro-heading").0, "caution");
    site.run(1, |site, _| site.nmea("gyro", "HEHDT,90.0,T"));
    assert!(site.alert("feed-gyro-heading").is_null());
}

#[test]
fn gyros_that_disagree_are_reported() {
    let mut site = Site::new("production", "");
    site.run(20, |site, _| {
        site.nmea("gyro1", "HEHDT,359.0,T");
        site.nmea("gyro2", "HEHDT,1.0,T");
    });
    assert!(site.raised().is_empty());
    site.run(20, |site, _| {
        site.nmea("gyro1", "HEHDT,359.0,T");
        site.nmea("gyro2", "HEHDT,25.0,T");
    });
    assert_eq!(site.raised(), ["headings-disagree"]);
}

#[test]
fn a_gnss_date_1024_weeks_early_is_reported_and_not_followed() {
    let mut site = Site::new("vessel", "");
    site.run(20, |site, second| {
        let position = nmea_position(Ne::new(jitter(second), 0.0));
        site.nmea("gps", &format!("GPRMC,0200{second:02}.00,A,{position},0.0,,130806,,,A"));
    });
    assert_eq!(site.raised(), ["gnss-clock"]);
    assert!(site.alert("gnss-clock")["text"].as_str().unwrap().contains("behind"));
    assert_eq!(site.engine.own_picture().unwrap().fix_time.to_string(), "2026-03-29T02:00:19Z");
}

#[test]
fn a_bad_line_is_counted_by_cause_and_the_rest_of_its_message_flows_on() {
    let mut site = Site::new("production", "");
    site.send("in/nmea", "$HEHDT,90.0,T*00\r\n$HEHDT,90.0,T*16\r\n");
    let health = site.engine.health();
    assert_eq!((health.rejected.total(), health.observations), (1, 1));
}

#[test]
fn a_source_whose_name_is_cut_is_still_one_sensor() {
    let source = "bridge/starboard-console/dynamic-positioning/controller-a";
    let mut site = Site::new("drilling", "");
    site.run(20, |site, second| site.dp(source, 0.5 * second, 0.0));
    for north_m in [10.0, 10.5, 11.0] {
        site.run(1, |site, _| site.dp(source, north_m, 0.0));
        assert!((site.own_offset().north - north_m).abs() < 0.01);
    }
    let feeds = site.engine.health().feeds;
    assert_eq!(feeds.iter().map(|feed| feed.count).collect::<Vec<_>>(), [23]);
}
