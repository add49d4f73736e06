//! `sequence RUNS SECONDS`: Monte Carlo runs of the shipped sequence, drawing included, and the live tables.

use std::hint::black_box;

use anyhow::{Result, bail};
use leadtime_base::{Files, Word};
use leadtime_risk::crew::Crew;
use leadtime_risk::sequence::{Deadlines, Odds, Sequence, Trial};
use serde_json::{Value, json};

use crate::median_seconds;

const LOOK_UPS: u32 = 1000;

pub fn measure(arguments: &[String]) -> Result<Value> {
    let [runs, seconds] = arguments else { bail!("give the runs and the seconds available") };
    let sequence = Sequence::load(&mut Files::here(), "position-loss")?;
    let within = |red_s| Deadlines { red_s, limit_s: red_s, disconnect_s: sequence.disconnect_s };
    let trial =
        Trial { deadlines: within(seconds.parse()?), done: 0, runs: runs.parse()?, seed: 1 };
    let (usual, mut stressed) = (Crew::default(), Crew::default());
    stressed.set(Word::new("stress"), Some(Word::new("high")));
    let runs_s =
        median_seconds(|| sequence.run(&usual, trial).map(|runs| (runs.mean, runs.mode())));

    let (mut odds, mut crews) = (Odds::default(), [&usual, &stressed].into_iter().cycle());
    let crew_change_s = median_seconds(|| crews.next().map(|crew| odds.update(&sequence, crew)));
    let look_up = |at: u32| black_box(odds.recover_first(0, within(f64::from(at) * 0.3))).ok;
    let look_up_s =
        median_seconds(|| (0..LOOK_UPS).map(look_up).sum::<f64>()) / f64::from(LOOK_UPS);
    let mean = sequence.run(&usual, trial)?.mean;
    Ok(
        json!({"runs_s": runs_s, "mean": mean, "crew_change_s": crew_change_s, "look_up_s": look_up_s}),
    )
}
