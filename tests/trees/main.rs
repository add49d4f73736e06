//! Fault trees, event trees and their ties to networks.

mod command;
mod common_causes;
mod enumeration;
mod event_trees;
mod expressions;
mod extremes;
mod hybrids;
#[path = "../support/program.rs"]
mod program;
mod public_models;
mod random;
mod refusals;

use leadtime_base::{FileError, Files, Source};
use leadtime_risk::tree::{TreeAnalysis, TreeOptions, Trees};

/// Loads texts as the files `model0`, `model1` and so on, beside a network in `causes.toml`.
fn load_beside(network: &str, texts: &[&str]) -> Result<Trees, FileError> {
    let named = texts.iter().enumerate().map(|(at, text)| Source::new(format!("model{at}"), *text));
    let mut files = Files::from_texts([("causes.toml".into(), network.into())].into());
    Trees::load(&mut files, &named.collect::<Vec<_>>(), &TreeOptions::default())
}

#[track_caller]
fn load(text: &str) -> Trees {
    load_beside("", &[text]).unwrap()
}

/// The probability of the only top event.
#[track_caller]
fn top(trees: &Trees) -> f64 {
    assert_eq!(trees.tops.len(), 1);
    TreeAnalysis::new(trees, &[]).unwrap().probability(&trees.tops[0].diagram)
}

fn mef(body: &str) -> String {
    format!("<opsa-mef>\n{body}\n</opsa-mef>")
}

fn fault_tree(body: &str) -> String {
    mef(&format!("<define-fault-tree name='tree'>{body}</define-fault-tree>"))
}

fn basic_event(name: &str, chance: f64) -> String {
    format!("<define-basic-event name='{name}'><float value='{chance}'/></define-basic-event>")
}

#[track_caller]
fn assert_relative(got: f64, expected: f64, tolerance: f64) {
    leadtime_test_support::assert_near(got, expected, expected.abs() * tolerance);
}
