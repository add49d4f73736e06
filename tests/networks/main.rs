//! Bayesian networks, influence diagrams and risk control options.

#[path = "../support/program.rs"]
mod program;

mod bad_input;
mod controls;
mod diagrams;
mod enumeration;
mod evidence;
mod formats;
mod public_models;
mod random;
mod shipped;
mod studies;

use std::process::Command;

use leadtime_base::Source;
use leadtime_risk::network::{CompiledNetwork, Network};

#[track_caller]
fn load(text: &str) -> Network {
    Network::load(&Source::new("model", text)).unwrap()
}

#[track_caller]
fn compile(text: &str) -> CompiledNetwork {
    CompiledNetwork::new(load(text)).unwrap()
}

/// `leadtime analyze`, with these words after it.
fn analyze(words: &str) -> Command {
    let mut command = crate::program::leadtime();
    command.arg("analyze").args(words.split_whitespace());
    command
}

#[track_caller]
fn assert_number(got: &serde_json::Value, expected: f64, tolerance: f64) {
    leadtime_test_support::assert_near(got.as_f64().unwrap_or(f64::NAN), expected, tolerance);
}
