//! The public MEF models, against SCRAM's answers.

use std::process::Command;

use leadtime_test_support::data;
use serde_json::Value;

use crate::assert_relative;
use crate::program::{fails, json, leadtime};

fn analyze<'a>(files: impl IntoIterator<Item = &'a str>) -> Command {
    let mut command = leadtime();
    command
        .args(["analyze", "tree"])
        .args(files.into_iter().map(|file| data(&format!("models/{file}"))));
    command
}

/// Returns how many models SCRAM solved in the folder.
fn check(folder: &str) -> usize {
    let expected = std::fs::read(data("models/expected/mef.json")).unwrap();
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    let cases = expected["results"].as_array().unwrap().iter();
    let cases = cases
        .filter(|case| case["status"] == "ok" && case["file"].as_str().unwrap().contains(folder));
    let near = |got: &Value, expected: &Value| {
        assert_relative(got.as_f64().unwrap(), expected.as_f64().unwrap(), 1e-5)
    };
    let check = |case: &&Value| {
        println!("{}", case["file"]);
        let files = case["inputs"].as_array().unwrap().iter().map(|file| file.as_str().unwrap());
        let answer = json(&mut analyze(files));
        let tops = case["top_events"].as_object().unwrap();
        assert_eq!(answer["top_events"].as_object().unwrap().len(), tops.len());
        tops.iter().for_each(|(name, expected)| near(&answer["top_events"][name], expected));
        for (initiator, ends) in case["sequences"].as_object().into_iter().flatten() {
            let (found, ends) = (&answer["sequences"][initiator], ends.as_array().unwrap());
            assert_eq!(found.as_object().unwrap().len(), ends.len());
            ends.iter().for_each(|end| near(&found[end[0].as_str().unwrap()], &end[1]));
        }
    };
    cases.inspect(check).count()
}

#[test]
#[ignore = "needs the public data"]
fn the_aralia_trees() {
    assert_eq!(check("aralia"), 41);
}

#[test]
#[ignore = "needs the public data"]
fn the_small_trees_and_the_event_trees() {
    assert_eq!((check("small"), check("eventtrees")), (28, 5));
}

/// Their events have the probabilities 0.1, 0.2 and 0.3.
#[test]
#[ignore = "needs the public data"]
fn the_connectives_that_scram_rejects() {
    for (name, expected) in [
        ("iff", 0.1 * 0.62 + 0.9 * 0.38),
        ("imply", 1.0 - 0.1 * 0.2 * 0.7),
        ("cardinality", 1.0 - 0.9 * 0.8 * 0.7 - 0.1 * 0.2 * 0.3),
    ] {
        let answer = json(&mut analyze([format!("mef/small/{name}.xml").as_str()]));
        assert_relative(answer["top_events"]["TopEvent"].as_f64().unwrap(), expected, 1e-12);
    }
}

#[test]
#[ignore = "needs the public data"]
fn cut_sets_are_as_many_as_scram_lists() {
    for (name, count) in
        [("chinese", 392.0), ("baobab1", 46_188.0), ("baobab2", 4805.0), ("das9601", 4259.0)]
    {
        let answer = json(analyze([format!("mef/aralia/{name}.xml").as_str()]).arg("--cut-sets"));
        assert_eq!(answer["cut_sets"]["r1"]["count"], count, "{name}");
    }
}

/// Sampling its events 2^24 times in NumPy gave 0.07450, with a standard error of 0.00006.
#[test]
#[ignore = "needs the public data"]
fn a_tree_that_scram_does_not_finish_agrees_with_sampling() {
    let answer = json(&mut analyze(["mef/aralia/das9701.xml"]));
    assert_relative(answer["top_events"]["r1"].as_f64().unwrap(), 0.0745, 0.003);
}

#[test]
#[ignore = "needs the public data"]
fn the_largest_tree_is_refused() {
    let error = fails(&mut analyze(["mef/aralia/nus9601.xml"]));
    assert!(error.contains("`r1` is too large"), "{error}");
}
