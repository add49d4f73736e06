//! Evidence changes the beliefs, the decision and the alert. Values are from Eleye-Datubo et al.

use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::site::{Site, setup};

const EVACUATION: &str = "[network.evac]\nmodel = 'evacuation'\nalert = [{ node = 'evacuation', state = 'yes', above = 0.8 }]\n";

const STORM: &str = r#"
[node.wind]
states = ["calm", "fresh", "gale"]
probability = [0.5, 0.3, 0.2]
[node.gps]
states = ["up", "down"]
probability = [0.9, 0.1]
[node.hit]
probability = 0.01
[node.loss]
any = ["hit"]
"#;

fn enter(site: &mut Site, network: &str, node: &str, state: Value) -> Value {
    site.ask("in/evidence", json!({"network": network, "node": node, "state": state}))
}

fn belief(site: &Site, network: &str, node: &str, state: &str) -> f64 {
    site.seen.retained[&format!("out/network/{network}")]["marginals"][node][state]
        .as_f64()
        .unwrap()
}

fn storm_site(settings: &str) -> Site {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("storm.toml");
    std::fs::write(&path, STORM).unwrap();
    let mut site =
        Site::new("production", &format!("[network.storm]\nmodel = {path:?}\n{settings}"));
    site.wait(1);
    site
}

#[test]
fn evidence_raises_an_alert_whose_action_is_the_best_decision() {
    let mut site = Site::new("production", EVACUATION);
    site.wait(1);
    assert_near(belief(&site, "evac", "evacuation", "yes"), 0.3554, 5e-5);
    enter(&mut site, "evac", "flooding", json!("yes"));
    assert_near(belief(&site, "evac", "evacuation", "yes"), 0.8566, 5e-5);
    enter(&mut site, "evac", "collision", json!("yes"));
    let published = &site.seen.retained["out/network/evac"];
    assert_near(published["meu"].as_f64().unwrap(), 0.2281, 5e-5);
    assert_eq!(
        (&published["decision"], &site.alert("network-evac-evacuation")["action"]),
        (&json!("RCO2"), &json!("RCO2"))
    );

    enter(&mut site, "evac", "flooding", Value::Null);
    enter(&mut site, "evac", "collision", Value::Null);
    assert_eq!(site.state_of("network-evac-evacuation"), ("warning", "rectified"));
}

#[test]
fn evidence_expires() {
    let mut site = Site::new("production", &format!("{EVACUATION}evidence_lasts = '1min'"));
    enter(&mut site, "evac", "flooding", json!("yes"));
    site.wait(59);
    assert_near(belief(&site, "evac", "flooding", "yes"), 1.0, 0.0);
    site.wait(1);
    assert_near(belief(&site, "evac", "evacuation", "yes"), 0.3554, 5e-5);
}

#[test]
fn unknown_names_are_refused_with_the_mend() {
    let mut site = Site::new("production", EVACUATION);
    for (network, node, state, mend) in [
        ("evak", "fire", "yes", "evac"),
        ("evac", "floding", "yes", "flooding"),
        ("evac", "fire", "maybe", "yes"),
    ] {
        assert!(
            enter(&mut site, network, node, json!(state))["reason"]
                .as_str()
                .unwrap()
                .contains(mend)
        );
    }
    assert_eq!(
        site.ask(
            "in/evidence",
            json!({"network": "evac", "node": "fire", "likelihood": [1, 2, 3]})
        )["accepted"],
        false
    );
}

#[test]
fn impossible_evidence_is_named_and_leaves_the_last_beliefs_stale() {
    let mut site = storm_site("alert = [{ node = 'loss', state = 'yes', above = 0.5 }]");
    enter(&mut site, "storm", "hit", json!("yes"));
    enter(&mut site, "storm", "loss", json!("no"));
    site.wait(60);
    let text = site.alert("conflict-storm")["text"].as_str().unwrap();
    assert!(text.contains("hit") && text.contains("loss"), "{text}");
    assert_eq!(site.seen.retained["out/network/storm"]["quality"], "stale");
    assert_near(belief(&site, "storm", "loss", "yes"), 1.0, 0.0);
    assert_eq!(site.state_of("network-storm-loss").1, "unacknowledged");
    enter(&mut site, "storm", "loss", Value::Null);
    assert_eq!(site.seen.retained["out/network/storm"]["quality"], "good");
}

#[test]
fn nodes_follow_the_wind_and_a_feeds_health_and_keep_their_priors_while_those_are_unknown() {
    let mut site = storm_site(
        "bind = [{ node = 'wind', to = 'wind_mps', limits = [8, 17], states = ['calm', 'fresh', 'gale'] },
                 { node = 'gps', to = 'feed', source = 'gyro', states = ['up', 'down'] }]",
    );
    let beliefs =
        |site: &Site| (belief(site, "storm", "wind", "gale"), belief(site, "storm", "gps", "down"));
    assert_eq!(beliefs(&site), (0.2, 0.1));
    site.send("in/weather", json!({"wind_mps": 20, "wind_from_deg": 270}));
    site.run(20, |site, _| site.nmea("gyro", "HEHDT,90.0,T"));
    assert_eq!(beliefs(&site), (1.0, 0.0));
    enter(&mut site, "storm", "wind", json!("calm"));
    site.wait(40);
    assert_eq!(beliefs(&site), (0.0, 1.0));
}

#[test]
fn a_node_takes_a_threats_probability() {
    let mut site = storm_site("bind = [{ node = 'hit', to = 'iceberg_limit', states = ['yes'] }]");
    site.send("in/iceberg", json!({"id": "A17", "lat": 46.80, "lon": -48.014}));
    site.wait(1);
    let p_limit = site.threat("iceberg-A17")["p_limit"].as_f64().unwrap();
    assert!(p_limit > 0.02);
    assert_near(belief(&site, "storm", "loss", "yes"), p_limit, 1e-5);
}

#[test]
fn a_reload_keeps_the_evidence_and_clears_a_network_that_is_gone() {
    let mut site = Site::new("production", EVACUATION);
    enter(&mut site, "evac", "flooding", json!("yes"));
    site.command("ack", "network-evac-evacuation");
    site.engine.reload(setup("production", EVACUATION), site.engine.now(), &mut site.seen);
    site.wait(60);
    assert_eq!(site.state_of("network-evac-evacuation"), ("warning", "acknowledged"));
    site.engine.reload(setup("production", ""), site.engine.now(), &mut site.seen);
    assert!(site.seen.retained.is_empty());
}
