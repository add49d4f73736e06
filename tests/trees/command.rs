//! `leadtime analyze tree`, on the shipped disconnection trees.

use std::process::Command;

use leadtime_test_support::assert_near;

use crate::program::{fails, json, leadtime, succeeds};

fn analyze(arguments: &str) -> Command {
    let mut command = leadtime();
    command.args(["analyze", "tree"]).args(arguments.split(' '));
    command
}

#[test]
fn the_automatic_disconnection_works_as_printed_and_manual_adds_the_operator() {
    let arguments =
        "config/models/disconnection.toml --evidence stress=high --evidence fitness=nominal";
    let tops = &json(&mut analyze(arguments))["top_events"];
    assert_near(1.0 - tops["automatic"].as_f64().unwrap(), 0.9403, 1e-6);
    assert_near(1.0 - tops["manual"].as_f64().unwrap(), 0.9403 * 0.95, 1e-6);
}

#[test]
fn an_event_in_every_cut_set_has_infinite_risk_reduction_worth() {
    let arguments = "disconnection --gate power --importance --cut-sets";
    let answer = json(&mut analyze(arguments));
    assert_eq!(answer["importance"]["power"]["ups"]["risk_reduction_worth"], "infinity");
    assert_eq!(
        answer["cut_sets"]["power"]["leading"][0]["events"],
        serde_json::json!(["generation", "ups"])
    );
    let table = succeeds(&mut analyze(arguments));
    assert!(
        table.contains("infinite") && table.contains("0.0160592    generation, ups"),
        "{table}"
    );
}

#[test]
fn dot_draws_gates_events_and_ties() {
    let dot = succeeds(&mut analyze("disconnection --dot"));
    assert!(dot.starts_with("digraph") && dot.contains(r#"label="power\nAND""#), "{dot}");
    assert_eq!((dot.matches(" -> n").count(), dot.matches(" -> cause").count()), (9, 1));
}

#[test]
fn failures_name_the_mend() {
    for (arguments, expected) in [
        ("disconnection --max-nodes 20", "raise --max-nodes"),
        ("disconnection --gate manul", "did you mean `manual`?"),
        ("disconnection --evidence fitness=unfit --evidence operator=correct", "is impossible"),
        ("missing.xml", "missing.xml: cannot be read"),
    ] {
        let error = fails(&mut analyze(arguments));
        assert!(error.contains(expected), "{error}");
    }
}
