//! Reports on the crew that make no sense are never dropped in silence.

use std::sync::Arc;

use leadtime_engine::Setup;
use serde_json::json;

use crate::site::Site;

#[test]
fn a_crew_report_with_an_unknown_level_changes_nothing() {
    let mut site = Site::new("drilling", "");
    let answer = site.ask("in/crew", json!({"stress": "high", "complexity": "fiendish"}));
    assert!(answer["reason"].as_str().unwrap().contains("fiendish"));
    assert!(site.engine.picture().crew.is_empty());
    assert_eq!(site.ask("in/crew", json!({"stress": "high"}))["accepted"], true);
    assert_eq!(site.engine.picture().crew["stress"], "high");
}

/// In the shipped network an unfit operator always errs.
#[test]
fn a_level_that_contradicts_an_earlier_one_is_refused() {
    let mut site = Site::new("drilling", "");
    assert_eq!(site.ask("in/crew", json!({"fitness": "unfit"}))["accepted"], true);
    let answer = site.ask("in/crew", json!({"operator": "correct"}));
    assert!(answer["reason"].as_str().unwrap().contains("impossible together"), "{answer}");
    site.wait(1);
    assert_eq!(json!(site.engine.picture().crew), json!({"fitness": "unfit"}));
    assert!(site.alert("crew-conflict").is_null());
}

#[test]
fn a_conflict_that_a_reload_brings_is_a_caution_until_a_level_is_withdrawn() {
    let mut site = Site::new("drilling", "");
    let shipped = Arc::clone(site.engine.setup());
    let lenient = shipped.to_json().replace(r#"unfit\" = \"errs\""#, r#"unfit\" = [0.5, 0.5]"#);
    let lenient = Arc::new(Setup::from_json(lenient.as_bytes()).unwrap());
    site.engine.reload(lenient, site.engine.now(), &mut site.seen);
    let answer = site.ask("in/crew", json!({"fitness": "unfit", "operator": "correct"}));
    assert_eq!(answer["accepted"], true);

    site.engine.reload(shipped, site.engine.now(), &mut site.seen);
    site.wait(1);
    assert_eq!(site.state_of("crew-conflict").0, "caution");
    site.ask("in/crew", json!({"operator": null}));
    site.wait(1);
    assert!(site.alert("crew-conflict").is_null());
}
