//! `leadtime hindcast`, from a log to a response model that uses what it measured.

use std::path::Path;

use leadtime_test_support::assert_near;

use crate::program::{fails, json, leadtime, succeeds};

/// An iceberg drifting north at 0.005 degrees an hour, seen hourly.
fn write_drift(path: &Path, hours: u32) {
    let line = |hour: u32| {
        let time = format!("2026-03-{:02}T{:02}:00:00Z", 1 + hour / 24, hour % 24);
        let payload = serde_json::json!({"id": "A1", "time": time, "lat": 46.0 + 0.005 * f64::from(hour), "lon": -48.0});
        format!("{}\n", serde_json::json!({"t": time, "topic": "in/iceberg", "payload": payload}))
    };
    std::fs::write(path, (0..hours).map(line).collect::<String>()).unwrap();
}

#[test]
fn a_log_gives_scores_a_plot_and_skill_that_a_model_loads() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_drift(&file("drift.jsonl"), 72);
    let hindcast = || {
        let mut command = leadtime();
        command.current_dir(folder.path()).args(["hindcast", "drift.jsonl", "--sites", "40"]);
        command
    };
    let scores = json(hindcast().args(["--plot", "reliability.svg", "--skill-out", "skill.toml"]));
    assert!(scores.get("ship").is_none());
    let row = &scores["iceberg"]["tracks"][0];
    // A degree of latitude is 111.15 km here.
    let drift_m = row["horizon_s"].as_f64().unwrap() / 3600.0 * 0.005 * 111_150.0;
    assert_near(row["baselines"][0]["mean_error_m"].as_f64().unwrap(), drift_m, 0.01 * drift_m);
    assert!(std::fs::read_to_string(file("reliability.svg")).unwrap().contains("forecast chance"));
    assert!(succeeds(&mut hindcast()).contains("Brier score"));

    let model = r#"
        accident_cost = 10
        horizons = { from = "1h", to = "12h", step = "1h" }
        skill.measured = { file = "skill.toml", threat = "iceberg" }
        action = [{ name = "tow", cost = 1, failure.table = [["1h", 0.1]] }]"#;
    std::fs::write(file("model.toml"), model).unwrap();
    let analysis = json(leadtime().args(["analyze", "response"]).arg(file("model.toml")));
    assert_eq!(analysis["single"]["stance"], "wait");
}

#[test]
fn a_log_with_nothing_to_score_is_told_what_is_needed() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("one.jsonl");
    write_drift(&log, 1);
    let error = fails(leadtime().arg("hindcast").arg(log));
    assert!(error.contains("nothing to score") && error.contains("give a log that"), "{error}");
}
