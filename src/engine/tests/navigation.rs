//! What the officer says of the waters and of a ship, and the manoeuvre as it is published.

use leadtime_base::Ne;
use leadtime_feed::ShipReport;
use leadtime_simulators::ship::position_report;
use serde_json::json;

use crate::encounter::edited;
use crate::restart::restarted;
use crate::sea::{ID, MMSI, Way, is_due};
use crate::site::Site;

const OWN: Way = Way { place: Ne::ZERO, velocity: Ne::new(6.0, 0.0) };

fn sail(site: &mut Site, from_s: f64, seconds: u32, other: Way) {
    site.run(seconds, |site, second| {
        site.gnss(OWN.after(from_s + second));
        if is_due(second, 10, 0) {
            site.ais(MMSI, other.after(from_s + second));
        }
    });
}

#[test]
fn the_manoeuvre_is_retained_repeated_by_the_ship_published_again_after_a_restart_and_cleared() {
    let (mut site, other) = (Site::new("vessel", ""), OWN.met_by(180.0, 12.0, 400.0));
    sail(&mut site, 0.0, 40, other);
    let manoeuvre = site.seen.retained["out/manoeuvre"].clone();
    assert_eq!((&manoeuvre["phase"], &manoeuvre["threats"]), (&json!("act"), &json!([ID])));
    assert_eq!((&manoeuvre["course_deg"], &manoeuvre["clears"]), (&json!(30.0), &json!(true)));
    assert!((manoeuvre["speed_mps"].as_f64().unwrap() - 6.0).abs() < 0.1);
    assert_eq!(site.threat(ID)["alteration"]["course_deg"], manoeuvre["course_deg"]);

    let saved = leadtime_engine::stored::to_json(site.engine.state());
    let mut site = restarted(&site, Some(&saved), 10.0);
    sail(&mut site, 50.0, 20, other);
    assert_eq!(site.seen.retained["out/manoeuvre"]["course_deg"], 30.0);
    sail(&mut site, 70.0, 400, other);
    assert!(!site.seen.retained.contains_key("out/manoeuvre"));
}

#[test]
fn the_waters_and_a_mark_outlast_a_restart_and_each_changes_only_what_it_names() {
    let (mut site, other) = (Site::new("vessel", ""), OWN.met_by(150.0, 6.0, 500.0));
    let mark = json!({"ship": ID, "attending": true});
    assert_eq!(site.ask("cmd/ship", &mark)["reason"], "no ship has this id");
    sail(&mut site, 0.0, 5, other);
    assert_eq!(site.ask("cmd/ship", &mark)["accepted"], true);
    for (change, is_accepted) in [
        (json!({"state": "transit", "visibility": "restricted"}), true),
        (json!({"waters": "open"}), true),
        (json!({"waters": "shallow"}), false),
        (json!({}), false),
    ] {
        assert_eq!(site.ask("cmd/operation", &change)["accepted"], is_accepted, "{change}");
    }

    // Without the part that only the same build can read, as after an upgrade.
    let mut saved: serde_json::Value =
        serde_json::from_str(&leadtime_engine::stored::to_json(site.engine.state())).unwrap();
    saved.as_object_mut().unwrap().remove("filters").unwrap();
    let mut site = restarted(&site, Some(&saved.to_string()), 5.0);
    sail(&mut site, 10.0, 120, other);
    let health = json!(site.engine.health());
    let told = ["operation", "waters", "visibility"].map(|key| health[key].as_str().unwrap());
    assert_eq!(told, ["transit", "open", "restricted"]);
    assert!(site.threat(ID)["attending"] == true && site.warnings().is_empty());
}

#[test]
fn own_transponder_tells_that_we_are_moored() {
    for (status, last_step) in [(0, "get-under-way"), (5, "prepare-for-contact")] {
        let mut site = Site::new("vessel", "mmsi = 219000999");
        let own = ShipReport { status: Some(status), ..Way::AT_SITE.report(219_000_999) };
        site.run(30, |site, second| {
            site.gnss(Way::AT_SITE);
            site.send("in/nmea/ais", edited(&position_report(&own), "VDM", "VDO"));
            site.ais(MMSI, Way::AT_SITE.met_by(90.0, 14.0, 300.0).after(second));
        });
        assert_eq!(site.threat(ID)["advice"]["options"][1]["action"], last_step);
    }
}
