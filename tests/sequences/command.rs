//! `leadtime analyze sequence`.

use std::process::Command;

use leadtime_test_support::assert_near;

use crate::program::{fails, json, leadtime, succeeds};

fn analyze(arguments: &str) -> Command {
    let mut command = leadtime();
    command.args(["analyze", "sequence", "config/models/position-loss.toml", "--runs", "5000"]);
    command.args(arguments.split(' '));
    command
}

#[test]
fn json_has_means_modes_and_the_whole_distribution() {
    let answer = json(&mut analyze("--time-available 500s --factor complexity=high"));
    assert_near(answer["mean"]["ok"].as_f64().unwrap(), 0.7738, 1e-4);
    assert_eq!(
        answer["mode"],
        serde_json::json!({"ok": 0.774, "disconnect": 0.202, "damage": 0.024})
    );
    let shares = answer["histogram"]
        .as_array()
        .unwrap()
        .iter()
        .map(|bin| bin["share"]["ok"].as_f64().unwrap());
    assert_near(shares.sum(), 1.0, 1e-12);
}

#[test]
fn a_later_limit_and_a_step_done_are_taken_into_account() {
    let answer =
        json(&mut analyze("--time-available 40s --time-to-limit 5min --disconnection manual"));
    assert_near(answer["mean"]["disconnect"].as_f64().unwrap(), 0.9403 * 0.99 * 0.99, 1e-6);
    assert!(succeeds(&mut analyze("--time-available 1h --done diagnose")).contains("0.9703"));
}

#[test]
fn the_plot_has_labelled_axes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ends.svg");
    succeeds(analyze("--time-available 100s --plot").arg(&path));
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(
        ["time available (s)", "mean probability", "damage"].iter().all(|text| svg.contains(text))
    );
}

#[test]
fn failures_name_the_mend() {
    for (arguments, expected) in [
        ("--factor stress=hihg", "did you mean `high`?"),
        ("--factor stress=high --factor stress=extreme", "given twice"),
        ("--done detct", "did you mean `detect`?"),
        ("--time-to-limit 10s", "at least --time-available"),
    ] {
        let error = fails(&mut analyze(&format!("--time-available 100s {arguments}")));
        assert!(error.contains(expected), "{error}");
    }
}
