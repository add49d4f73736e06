//! The event sequence of a loss of position.

mod command;
mod crew;
mod live;
mod paper;
#[path = "../support/program.rs"]
mod program;
mod refusals;
mod times;

use leadtime_base::{FileError, Files, Word};
use leadtime_risk::crew::Crew;
use leadtime_risk::sequence::{Deadlines, EndStates, Odds, Runs, Sequence, Trial};

const SHIPPED: &str = include_str!("../../config/models/position-loss.toml");
const SAMPLED: (&str, &str) = (r#"allocation = "needed""#, r#"allocation = "sampled""#);
const AMPLE_S: f64 = 10_000.0;

fn load(text: &str) -> Result<Sequence, FileError> {
    Sequence::load(
        &mut Files::from_texts([("model.toml".into(), text.into())].into()),
        "model.toml",
    )
}

/// The shipped model with some of its text replaced.
fn edited(edits: &[(&str, &str)]) -> Result<Sequence, FileError> {
    load(&edits.iter().fold(SHIPPED.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "the model no longer holds {from}");
        text.replacen(from, to, 1)
    }))
}

fn shipped() -> Sequence {
    edited(&[]).unwrap()
}

/// From `stress=high fitness=degraded`.
fn crew(levels: &str) -> Crew {
    let mut crew = Crew::default();
    for (factor, level) in levels.split(' ').filter_map(|pair| pair.split_once('=')) {
        assert!(crew.set(Word::new(factor), Some(Word::new(level))));
    }
    crew
}

/// The paper's single deadline.
fn within(seconds: f64) -> Deadlines {
    Deadlines { red_s: seconds, limit_s: seconds, disconnect_s: 40.0 }
}

fn run(sequence: &Sequence, levels: &str, deadlines: Deadlines, runs: u32) -> Runs {
    sequence.run(&crew(levels), Trial { deadlines, done: 0, runs, seed: 1 }).unwrap()
}

fn odds(sequence: &Sequence, levels: &str) -> Odds {
    let mut odds = Odds::default();
    odds.update(sequence, &crew(levels)).unwrap();
    odds
}

#[track_caller]
fn assert_ends(got: EndStates, expected: impl Into<EndStates>, tolerance: f64) {
    let expected = expected.into();
    let errors =
        [got.ok - expected.ok, got.disconnect - expected.disconnect, got.damage - expected.damage];
    assert!(
        errors.iter().all(|error| error.abs() <= tolerance),
        "got {got:?}, expected {expected:?}"
    );
}
