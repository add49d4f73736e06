//! `trees FILE`: the first top event's probability, and the time to evaluate it again.

use std::hint::black_box;

use anyhow::{Context, Result};
use leadtime_base::Files;
use leadtime_risk::tree::{TreeOptions, Trees};
use serde_json::{Value, json};

/// A pass over a small diagram is shorter than the clock can time, so passes are timed in batches.
const STEPS_PER_BATCH: usize = 100_000;

pub fn measure(arguments: &[String]) -> Result<Value> {
    let mut files = Files::here();
    let source = files.read(arguments.first().context("name a fault tree file")?)?;
    let trees = Trees::load(&mut files, &[source], &TreeOptions::default())?;
    let diagram = &trees.tops.first().context("the file has no top event")?.diagram;
    let mut values = vec![0.0; diagram.size()];
    let mut evaluate = || diagram.probability(black_box(&trees).chances(diagram, &[]), &mut values);
    let passes = STEPS_PER_BATCH.div_ceil(diagram.size());
    let batch_s = crate::median_seconds(|| (0..passes).map(|_| evaluate()).sum::<f64>());
    Ok(
        json!({"probability": evaluate(), "evaluate_s": batch_s / passes as f64, "size": diagram.size()}),
    )
}
