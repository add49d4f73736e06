//! What comes back after a crash or a reload.

use leadtime_engine::{Engine, stored};
use serde_json::json;

use crate::site::{Seen, Site, setup};

pub fn restarted(site: &Site, saved: Option<&str>, after_s: f64) -> Site {
    let state = saved.map(|json| stored::from_json(json.as_bytes()).unwrap().state);
    let (mut seen, now) = (Seen::default(), site.engine.now().plus(after_s));
    let engine = Engine::resume(
        site.engine.setup().clone(),
        state,
        site.seen.journal.clone(),
        now,
        &mut seen,
    );
    Site { engine, seen }
}

#[test]
fn the_journal_brings_back_what_the_saved_state_missed() {
    let mut site = Site::with_warning();
    let saved = stored::to_json(site.engine.state());
    site.command("ack", "feed-gps");
    for saved in [Some(saved.as_str()), None] {
        let mut after = restarted(&site, saved, 20.0);
        after.wait(200);
        assert_eq!(after.state_of("feed-gps"), ("warning", "acknowledged"));
    }
}

#[test]
fn a_cleared_alert_stays_cleared() {
    let mut site = Site::with_warning();
    let saved = stored::to_json(site.engine.state());
    site.command("ack", "feed-gps");
    site.rectify();
    assert!(restarted(&site, Some(&saved), 20.0).alert("feed-gps").is_null());
}

#[test]
fn revisions_go_on_growing_though_the_clock_was_set_back() {
    let site = Site::with_warning();
    let after = restarted(&site, Some(&stored::to_json(site.engine.state())), -86_400.0);
    assert!(
        after.alert("feed-gps")["revision"].as_u64() > site.alert("feed-gps")["revision"].as_u64()
    );
}

#[test]
fn a_loss_of_position_is_not_called_off_by_a_restart_without_fixes() {
    let mut site = Site::new("drilling", "");
    site.run(120, |site, second| {
        site.dp("dp", 0.01 * (second - 60.0).max(0.0).powi(2) + crate::site::jitter(second), 0.0)
    });
    assert!(site.warned_of("position"));
    let mut after = restarted(&site, None, 5.0);
    after.wait(600);
    assert!(matches!(after.state_of("position"), ("alarm" | "emergency", "unacknowledged")));
}

#[test]
fn an_iceberg_and_its_started_tow_are_published_again_at_once() {
    let mut site = Site::new("production", "");
    for hours_ago in (0..6).rev() {
        let (time, lat) = (
            site.engine.now().plus(-3600.0 * f64::from(hours_ago)),
            46.88 + 0.008 * f64::from(hours_ago),
        );
        site.send(
            "in/iceberg",
            json!({"id": "A17", "time": time, "lat": lat, "lon": -48.014, "length_m": 120}),
        );
    }
    assert_eq!(
        site.ask(
            "in/action",
            json!({"threat": "iceberg-A17", "action": "tow", "status": "started"})
        )["accepted"],
        true
    );
    assert!(site.engine.take_unsaved());
    let mut after = restarted(&site, Some(&stored::to_json(site.engine.state())), 5.0);
    after.wait(2);
    let options =
        after.threat("iceberg-A17")["advice"]["options"].as_array().expect("the threat is back");
    assert!(
        options.iter().any(|option| option["action"] == "tow" && option["status"] == "started")
    );
}

#[test]
fn a_reload_keeps_alerts_and_brings_in_the_new_settings() {
    let mut site = Site::with_warning();
    let faster = setup(
        "production",
        "[source.gps]\nexpected_every = '5s'\n[alerts]\nescalate_after = '10s'",
    );
    site.engine.reload(faster, site.engine.now(), &mut site.seen);
    site.wait(10);
    assert_eq!((site.raised(), site.state_of("feed-gps").0), (vec!["feed-gps"], "alarm"));
}

#[test]
fn another_build_takes_up_a_loss_of_position_where_it_was() {
    let drift = |site: &mut Site, second: f64| {
        site.dp("dp", 0.002 * (second - 60.0).max(0.0).powi(2) + crate::site::jitter(second), 0.0)
    };
    let mut site = Site::new("drilling", "[position]\nriser_limit_m = 90");
    site.run(150, drift);
    let mut saved: serde_json::Value =
        serde_json::from_str(&stored::to_json(site.engine.state())).unwrap();
    assert!(!stored::from_json(saved.to_string().as_bytes()).unwrap().is_cold);
    saved["filters"] = json!({"build": "another", "cbor": "not even base 64"});
    let mut after = restarted(&site, Some(&saved.to_string()), 0.0);
    after.run(40, |after, second| {
        drift(after, 150.0 + second);
        assert!(second < 1.0 || after.threat("position")["diagnosis"] != "holding");
        assert!(after.alert("position")["priority"] != "caution");
    });
    // 50 m is reached 158 s after the drift began, and 130 s of those have gone.
    let to_red_s = after.threat("position")["time_available_s"]["p50"].as_f64().unwrap();
    leadtime_test_support::assert_near(to_red_s, 28.0, 5.0);
}
