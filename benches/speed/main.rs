//! Our side of each speed comparison: `cargo bench --bench speed -- WORK [ARGUMENT...]` prints JSON.
//! `benches/compare` runs these beside their peers.

mod controls;
mod engine;
mod ensemble;
mod latency;
mod networks;
mod plant;
mod sequence;
mod trees;

use std::time::{Duration, Instant};

fn main() -> anyhow::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let Some((work, arguments)) = words.split_first() else {
        println!("Run benches/compare, which measures each work beside its peer.");
        return Ok(());
    };
    let figures = match work.as_str() {
        "capacity" => latency::capacity(arguments),
        "controls" => controls::measure(arguments),
        "engine" => engine::measure(arguments),
        "ensemble" => ensemble::measure(arguments),
        "latency" => latency::latency(arguments),
        "networks" => networks::measure(arguments),
        "plant" => plant::measure(),
        "sequence" => sequence::measure(arguments),
        "trees" => trees::measure(arguments),
        _ => anyhow::bail!("there is no work named {work}"),
    }?;
    println!("{figures}");
    Ok(())
}

/// The median of repeated runs, in seconds, as `median_seconds` in `peers/harness.py` takes it for the peers.
fn median_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let started = Instant::now();
    let mut runs = Vec::new();
    while runs.len() < 3 || (runs.len() < 1000 && started.elapsed() < Duration::from_millis(500)) {
        let start = Instant::now();
        std::hint::black_box(work());
        runs.push(start.elapsed());
    }
    runs.sort();
    runs[runs.len() / 2].as_secs_f64()
}
