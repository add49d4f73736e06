//! `leadtime demo`.

use anyhow::{Result, anyhow};
use leadtime_base::number::Pace;
use leadtime_config::Loaded;
use leadtime_engine::Event;
use leadtime_engine::message::read_change;
use leadtime_service::{Daemon, DaemonOptions, Publication};
use leadtime_simulators::scenario::Scenario;
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::RecvError;

use super::{output, simulate};
use crate::replay::Timeline;

/// Watch a scenario unfold: broker, simulators, daemon and page in one process
///
/// It runs faster than real time, stores nothing, and ends with the scenario.
#[derive(clap::Args)]
pub struct Args {
    #[arg(help = simulate::scenario_help(), default_value = "all-threats")]
    scenario: String,
    /// Times real time, in place of the scenario's own pace
    #[arg(long, value_name = "N")]
    speed: Option<Pace>,
    /// The same seed gives the same feeds
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub fn run(args: Args) -> Result<()> {
    let scenario = Scenario::load(&args.scenario)?;
    let (loaded, speed) = (
        Loaded::from_part(scenario.settings())?,
        args.speed.map_or(scenario.demo_speed(), |speed| speed.0),
    );
    let settings = loaded.settings.clone();
    let daemon = Daemon::start(loaded, DaemonOptions::demo(scenario.start(), speed))?;
    let (published, publisher) = (daemon.handle().subscribe(), daemon.publisher()?);

    let page = daemon.web_address().map_or("off".into(), |address| format!("http://{address}/"));
    output::print(format_args!(
        "{}.\n\n  Page    {page}\n  MQTT    {}, topics leadtime/{}/out/#\n  Speed   {speed} times real time; Ctrl-C stops it\n\n",
        scenario.title,
        daemon.broker_url(),
        settings.site.name
    ))?;
    std::thread::spawn(move || narrate(published));
    let (clock, stopper) = (daemon.clock(), daemon.stopper());
    let feeds = std::thread::spawn(move || {
        let outcome = simulate::perform(&scenario, &settings, args.seed, &*clock, publisher);
        stopper.stop();
        outcome
    });
    daemon.wait()?;
    // After Ctrl-C the feeds are still running, and end with the process.
    if feeds.is_finished() {
        feeds.join().map_err(|_| anyhow!("the simulators failed"))?
    } else {
        Ok(())
    }
}

/// Prints the alerts as a subscriber gets them.
fn narrate(mut published: Receiver<Publication>) -> Result<()> {
    let mut timeline = Timeline::default();
    loop {
        let message = match published.blocking_recv() {
            Ok(message) => message,
            Err(RecvError::Lagged(_)) => continue,
            Err(RecvError::Closed) => return Ok(()),
        };
        if let Some(change) = read_change(&message.topic, &message.payload) {
            let mut lines = String::new();
            timeline.tell(change.time, Event::Alert(&change), &mut lines);
            output::print(lines)?;
        }
    }
}
