//! Every command gets an answer, and a doubtful one is refused.

use leadtime_feed::Message;
use serde_json::json;

use crate::site::{Site, jitter};

#[test]
fn an_acknowledgement_is_answered_after_the_change_that_it_made() {
    let mut site = Site::with_warning();
    let revision = site.alert("feed-gps")["revision"].clone();
    let answer = site.ask("cmd", json!({"command": "ack", "alert": "feed-gps", "by": "mate", "revision": revision, "request_id": "r1"}));
    assert_eq!((&answer["accepted"], &answer["request_id"]), (&json!(true), &json!("r1")));
    let change = &site.seen.events[site.seen.events.len() - 2];
    assert_eq!((&change["change"], &change["by"]), (&json!("acknowledged"), &json!("mate")));
    site.rectify();
    assert!(site.alert("feed-gps").is_null());
}

#[test]
fn an_old_revision_a_repeat_and_a_retained_command_are_refused() {
    let mut site = Site::with_warning();
    let old = site.alert("feed-gps")["revision"].clone();
    assert_eq!(
        site.ask("cmd", json!({"command": "silence", "alert": "feed-gps", "request_id": "r1"}))["accepted"],
        true
    );
    for refused in [
        json!({"command": "ack", "alert": "feed-gps", "revision": old}),
        json!({"command": "ack", "alert": "feed-gps", "request_id": "r1"}),
        json!({"command": "ack", "alert": "nothing"}),
        json!({"command": "scuttle", "alert": "feed-gps"}),
        json!("not a command"),
    ] {
        let answer = site.ask("cmd", &refused);
        assert!(answer["accepted"] == false && answer["reason"].is_string(), "{refused}");
    }
    let payload = br#"{"command": "ack", "alert": "feed-gps"}"#;
    site.engine.handle(
        &Message { time: site.engine.now(), topic: "cmd", payload, retained: true },
        &mut site.seen,
    );
    assert_eq!(site.seen.events.last().unwrap()["accepted"], false);
    assert_eq!(site.state_of("feed-gps"), ("warning", "silenced"));
}

#[test]
fn watch_circles_hold_only_while_connected_and_move_with_the_site() {
    let mut site = Site::new("drilling", "");
    site.run(20, |site, second| site.dp("dp", jitter(second), 0.0));
    assert_eq!(site.threat("position")["kind"], "position");
    site.ask("cmd/operation", json!({"state": "transit"}));
    site.run(120, |site, second| site.dp("dp", 0.02 * second * second, 0.0));
    assert!(site.threat("position").is_null() && !site.warned_of("position"));

    let own = site.engine.own_picture().unwrap();
    site.ask("cmd/operation", json!({"state": "connected", "lat": own.lat, "lon": own.lon}));
    site.run(20, |site, second| site.dp("dp", jitter(second), 0.0));
    assert!(site.threat("position")["range_m"].as_f64().unwrap() < 3.0);
}

#[test]
fn a_production_site_ignores_its_feeds_until_it_disconnects() {
    let mut site = Site::new("production", "");
    site.run(5, |site, second| site.dp("dp", 300.0 + jitter(second), 0.0));
    assert!(site.own_offset().length() < 0.01);
    site.ask("cmd/operation", json!({"state": "disconnected"}));
    assert!((site.own_offset().north - 300.0).abs() < 1.0);
}
