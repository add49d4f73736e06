//! What the engine does alike with the advice on every kind of threat.

use serde_json::json;

use crate::site::{Site, jitter};

/// At the first warning of a drift-off so slow that there is time to recover.
fn drifting() -> Site {
    let mut site = Site::new("drilling", "[position]\nriser_limit_m = 90");
    for second in (0..300).map(f64::from) {
        site.dp("dp", 0.001 * (second - 120.0).max(0.0).powi(2), 0.1 * jitter(second));
        site.wait(1);
        if site.warned_of("position") {
            return site;
        }
    }
    panic!("no warning at 32 m out");
}

/// A large iceberg is some eleven hours from the site, and coming straight for it.
fn beset() -> Site {
    let mut site = Site::new("production", "");
    for hours_ago in (0..6).rev().map(f64::from) {
        let (time, lat) = (site.engine.now().plus(-3600.0 * hours_ago), 46.88 + 0.008 * hours_ago);
        site.send(
            "in/iceberg",
            json!({"id": "A17", "time": time, "lat": lat, "lon": -48.014, "length_m": 120}),
        );
    }
    site.wait(10);
    site
}

#[test]
fn while_the_crew_tries_to_recover_the_deadline_is_for_disconnecting() {
    let site = drifting();
    for told in [&site.threat("position")["advice"], site.alert("position")] {
        assert_eq!([&told["action"], &told["deadline_for"]], ["recover", "disconnect"]);
    }
    let clock = &site.alert("position")["deadline"].as_str().unwrap()[11..16];
    let words = format!(",disconnect by {clock}");
    assert!(site.seen.sentences.iter().any(|line| line.contains(&words)), "{words}");
}

#[test]
fn any_other_deadline_is_for_the_advised_action() {
    let site = beset();
    let advice = &site.threat("iceberg-A17")["advice"];
    assert!(advice["action"].is_string(), "{advice}");
    assert_eq!(advice["deadline_for"], advice["action"]);
    assert_eq!(site.alert("iceberg-A17")["deadline_for"], advice["action"]);
}

#[test]
fn protecting_people_can_be_reported_of_any_threat_and_calms_nothing() {
    for (make, id) in [(drifting as fn() -> Site, "position"), (beset, "iceberg-A17")] {
        let (mut site, mut untold) = (make(), make());
        for (threat, action, status, accepted) in [
            (id, "protect-people", "started", true),
            (id, "protect-people", "succeeded", true),
            (id, "protect-paint", "started", false),
            ("iceberg-B2", "protect-people", "started", false),
        ] {
            let report = json!({"threat": threat, "action": action, "status": status});
            assert_eq!(site.ask("in/action", &report)["accepted"], accepted, "{report}");
        }
        site.wait(60);
        untold.wait(60);
        assert!(site.alert(id).is_object());
        assert_eq!((site.alert(id), site.threat(id)), (untold.alert(id), untold.threat(id)));
    }
}
