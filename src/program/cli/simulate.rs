//! `leadtime simulate`.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use leadtime_base::units::duration;
use leadtime_config::Loaded;
use leadtime_engine::message::Published;
use leadtime_engine::{SETUP_TOPIC, Setup, TICK_TOPIC};
use leadtime_feed::Message;
use leadtime_logs::recording;
use leadtime_service::{Clock, Publisher, SteadyClock};
use leadtime_simulators::scenario::Scenario;

use super::output;

/// Write a scenario's feeds as a recording, or publish them
///
/// With --out it writes that file. With --config alone it publishes to that broker, in real time. With neither it
/// writes to standard output.
#[derive(clap::Args)]
pub struct Args {
    #[arg(help = scenario_help())]
    scenario: String,
    /// The same seed gives the same feeds
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The recording to write; - is standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Play it around this site, in place of the scenario's own
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub(super) fn scenario_help() -> String {
    format!(
        "A scenario file, or one of: {}",
        Scenario::shipped_names().collect::<Vec<_>>().join(", ")
    )
}

pub fn run(args: Args) -> Result<()> {
    let scenario = super::scenario::load(&args.scenario)?;
    let loaded = args
        .config
        .as_deref()
        .map_or_else(|| Loaded::from_part(scenario.settings()), Loaded::from_file)?;
    match args.out.as_deref().filter(|path| *path != Path::new("-")) {
        Some(path) => {
            let write =
                || record(&scenario, &loaded, args.seed, BufWriter::new(File::create(path)?));
            write().with_context(|| format!("cannot write {}", path.display()))
        }
        None if args.config.is_some() && args.out.is_none() => {
            publish(&scenario, &loaded, args.seed)
        }
        None => record(&scenario, &loaded, args.seed, output::stdout()),
    }
}

fn record(scenario: &Scenario, loaded: &Loaded, seed: u64, mut out: impl Write) -> Result<()> {
    let (setup, start) = (Setup::load(loaded)?.to_json(), scenario.start());
    recording::write_header(&mut out)?;
    recording::write_line(
        &mut out,
        &Message { time: start, topic: SETUP_TOPIC, payload: setup.as_bytes(), retained: false },
    )?;
    scenario
        .play(loaded.settings.site.position(), start, seed)
        .run(|_| (), |message| recording::write_line(&mut out, message))?;
    let end = start.plus(scenario.duration.seconds());
    recording::write_line(
        &mut out,
        &Message { time: end, topic: TICK_TOPIC, payload: b"", retained: false },
    )?;
    Ok(out.flush()?)
}

fn publish(scenario: &Scenario, loaded: &Loaded, seed: u64) -> Result<()> {
    let mut publisher = Publisher::connect(loaded)?;
    let listener = if publisher.daemon_is_online() { "" } else { " No daemon is online there." };
    output::remark(format_args!(
        "Publishing for {} to {}.{listener}",
        duration(scenario.duration.seconds()),
        publisher.url()
    ));
    let clock = SteadyClock::live();
    scenario.play(loaded.settings.site.position(), clock.now().floor(1), seed).run(
        |time| std::thread::sleep(clock.until(time)),
        |message| {
            publisher.publish(Published {
                topic: message.topic,
                payload: message.payload,
                retained: false,
            })
        },
    )?;
    publisher.finish()
}
