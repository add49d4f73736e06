//! What is known reaches every tree, network and sequence that names it, within a second.

use leadtime_engine::Engine;
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::rig::{Rig, compile, folder_of, shipped};
use crate::site::{Seen, Site};

const CREW: &str = "[position]\nriser_limit_m = 90\n[network.crew]\nmodel = 'crew'";

const CAUSES: &str = r#"
[node.sea]
states = ["slight", "rough"]
probability = [0.8, 0.2]
[node.fuel]
states = ["clean", "dirty"]
parents = ["sea"]
given = { slight = [0.99, 0.01], rough = [0.9, 0.1] }
[node.filter]
states = ["ok", "failed"]
parents = ["fuel"]
given = { clean = [0.99, 0.01], dirty = [0.5, 0.5] }
[node.dp_state]
states = ["normal", "degraded"]
probability = [0.9, 0.1]
[node.rest]
states = ["rested", "tired"]
probability = [0.9, 0.1]
"#;

const TIED_TREE: &str = r#"
network = "causes.toml"
[gate]
drift-off = { or = ["stall"] }
drive-off = { or = ["runaway"] }
[event]
stall = { node = "fuel", given = { clean = 0, dirty = 0.001 } }
runaway = 1e-6
"#;

fn belief(site: &Site, network: &str, node: &str, state: &str) -> f64 {
    site.seen.retained[&format!("out/network/{network}")]["marginals"][node][state]
        .as_f64()
        .unwrap()
}

fn enter(rig: &mut Rig, evidence: Value) {
    assert_eq!(rig.ask("in/evidence", evidence)["accepted"], true);
    rig.hold(1);
}

#[test]
fn evidence_on_a_live_network_reaches_its_copy_under_the_sequence() {
    let [mut entered, mut reported] = [(); 2].map(|()| Rig::with(&[], CREW, 6.0));
    let usual = entered.outcome("ok");
    enter(&mut entered, json!({"network": "crew", "node": "rest", "state": "tired"}));
    reported.ask("in/crew", json!({"rest": "tired"}));
    assert_eq!(belief(&reported, "crew", "rest", "tired"), 1.0, "and the other way");
    reported.hold(1);
    assert!(entered.outcome("ok") < usual - 0.1);
    assert_eq!(entered.outcome("ok"), reported.outcome("ok"));

    enter(&mut entered, json!({"network": "crew", "node": "rest", "state": null}));
    assert_near(entered.outcome("ok"), usual, 0.01);
}

#[test]
fn a_likelihood_on_a_factor_mixes_its_levels() {
    let mut rig = Rig::with(&[], CREW, 6.0);
    let mut ok_with = |key: &str, finding: Value| {
        enter(&mut rig, json!({"network": "crew", "node": "experience", key: finding}));
        rig.outcome("ok")
    };
    let (nominal, low) = (ok_with("state", json!("nominal")), ok_with("state", json!("low")));
    // The priors are 0.6 and 0.1, so these weights leave 0.6 against 0.2.
    assert_near(ok_with("likelihood", json!([1, 2, 0])), 0.75 * nominal + 0.25 * low, 1e-3);
}

#[test]
fn weather_plant_crew_and_dp_state_reach_a_network_and_the_tree_that_is_tied_to_it() {
    let settings = "[plant]\nmodel = 'tree.toml'\n[network.causes]\nmodel = 'causes.toml'
        bind = [{ node = 'sea', to = 'wind_mps', limits = [12], states = ['slight', 'rough'] }]";
    let mut rig = Rig::with(&[("causes.toml", CAUSES), ("tree.toml", TIED_TREE)], settings, 6.0);
    let assert_dirty = |rig: &Rig, chance: f64| {
        assert_near(belief(rig, "causes", "fuel", "dirty"), chance, 1e-6);
        assert_near(rig.plant()["top_events"]["drift_off"].as_f64().unwrap(), 0.001 * chance, 1e-9);
    };
    assert_dirty(&rig, 0.01);
    rig.wind_mps = 15.0;
    rig.hold(1);
    assert_dirty(&rig, 0.1);
    rig.report(json!({"filter": "failed"}));
    assert_dirty(&rig, 0.1 * 0.5 / (0.1 * 0.5 + 0.9 * 0.01));
    enter(&mut rig, json!({"network": "causes", "node": "fuel", "likelihood": [50, 1]}));
    assert_dirty(&rig, 0.1);

    rig.dp_state = "degraded";
    rig.ask("in/crew", json!({"rest": "tired"}));
    rig.hold(1);
    assert_eq!(
        [belief(&rig, "causes", "dp_state", "degraded"), belief(&rig, "causes", "rest", "tired")],
        [1.0; 2]
    );
}

#[test]
fn a_site_without_a_plant_takes_reports_for_its_networks() {
    let settings = "[network.evac]\nmodel = 'evacuation'
        bind = [{ node = 'flooding', to = 'plant', part = 'bilge', states = ['no', 'yes'] }]";
    let setup = compile(folder_of(&[]).path(), "production", settings).unwrap();
    let mut site = Site {
        engine: Engine::new(setup, "2026-03-29T02:00:00Z".parse().unwrap()),
        seen: Seen::default(),
    };
    assert_eq!(site.ask("in/plant", json!({"bilge": "failed"}))["accepted"], true);
    // Eleye-Datubo et al.
    assert_near(belief(&site, "evac", "evacuation", "yes"), 0.8566, 5e-5);
    assert_eq!(site.ask("in/plant", json!({"generator-1": "failed"}))["accepted"], false);
    assert!(!site.seen.retained.contains_key("out/plant"));
}

#[test]
fn a_report_reaches_an_event_of_the_disconnections_tree() {
    let mut rig = Rig::new("drillship", 10.0);
    rig.report(json!({"control_software": "failed"}));
    assert_eq!(rig.outcome("disconnect"), 0.0);
    assert!(rig.text_of("plant-disconnection").contains("dead: control_software has failed"));
}

#[test]
fn a_reload_that_changes_only_a_tree_reaches_the_outcomes_at_once() {
    let sequence =
        shipped("position-loss").replace("tree = \"disconnection\"", "tree = \"tree.toml\"");
    let settings = "[position]\nriser_limit_m = 90\nsequence = 'own.toml'";
    let mut rig = Rig::with(
        &[("own.toml", &sequence), ("tree.toml", &shipped("disconnection"))],
        settings,
        6.0,
    );
    let before = rig.outcome("disconnect");

    let worse = shipped("disconnection").replace("switching = 0.01", "switching = 0.505");
    let folder = folder_of(&[("own.toml", &sequence), ("tree.toml", &worse)]);
    let Site { engine, seen } = &mut *rig;
    engine.reload(compile(folder.path(), "drilling", settings).unwrap(), engine.now(), seen);
    rig.hold(1);
    assert_near(rig.outcome("disconnect"), before / 2.0, 0.01 * before);
}
