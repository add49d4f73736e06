//! `leadtime demo`.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use leadtime_base::Id;
use leadtime_base::number::Pace;
use leadtime_config::Loaded;
use leadtime_config::service::{BrokerUrl, WebSettings};
use leadtime_engine::Event;
use leadtime_engine::message::{Published, read_change};
use leadtime_feed::Message;
use leadtime_service::{Daemon, DaemonOptions, FeedClock, Handle, Publication, Publisher};
use leadtime_simulators::Simulation;
use leadtime_simulators::scenario::Scenario;
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::RecvError;

use super::{output, simulate};
use crate::replay::{ThreatRange, Timeline};

/// As long as the daemon's own supervisor waits for a stalled engine.
const DELIVERY_PATIENCE: Duration = Duration::from_secs(10);
const LOOK_EVERY: Duration = Duration::from_micros(200);

/// Watch a scenario unfold: broker, simulators, daemon and page in one process
///
/// It runs faster than real time, stores nothing, and ends with the scenario. On a busy computer it slows down.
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
    /// Serve the page here [default: 127.0.0.1:8080, or a free port if that is taken]
    #[arg(long, value_name = "ADDRESS:PORT", value_parser = WebSettings::parse_address)]
    listen: Option<SocketAddr>,
    /// Serve the broker here [default: mqtt://127.0.0.1:1883, or a free port if that is taken]
    #[arg(long)]
    url: Option<BrokerUrl>,
}

pub fn run(args: Args) -> Result<()> {
    let scenario = super::scenario::load(&args.scenario)?;
    let loaded = settings(&scenario, &args)?;
    let settings = loaded.settings.clone();
    let speed = args.speed.map_or(scenario.demo_speed(), |speed| speed.0);
    let start = scenario.start().floor(1);
    let simulation = scenario.play(settings.site.position(), start, args.seed);
    let clock = Arc::new(FeedClock::standing_at(start, speed));
    let daemon = Daemon::start(loaded, DaemonOptions::demo(clock.clone()))?;
    let handle = daemon.handle();
    let published = handle.subscribe();
    let publisher = daemon.publisher()?;

    let page = daemon.web_address().map_or("off".into(), |address| format!("http://{address}/"));
    output::print(format_args!(
        "{}.\n\n  Page    {page}\n  MQTT    {}, topics leadtime/{}/out/#\n  Speed   {speed} times real time; Ctrl-C stops it\n\n",
        scenario.title,
        daemon.broker_url(),
        settings.site.name
    ))?;
    let mut timeline = Timeline::default();
    timeline.follow_settings(&settings);
    std::thread::spawn(move || narrate(published, timeline));
    let stopper = daemon.stopper();
    let feeds = std::thread::spawn(move || {
        let outcome = feed(simulation, publisher, &clock, &handle);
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

/// The flags go before the environment, and that before the scenario's own settings.
fn settings(scenario: &Scenario, args: &Args) -> Result<Loaded> {
    let mut loaded = Loaded::from_part(scenario.settings())?;
    let settings = &mut loaded.settings;
    settings.web.listen = args.listen.or(settings.web.listen);
    settings.web.enabled |= args.listen.is_some();
    settings.mqtt.url = args.url.clone().or(settings.mqtt.url.take());
    // A demo connects to nothing but its own broker, so that it cannot be taken for a real site.
    settings.mqtt.embedded = Some(true);
    settings.feed.clear();
    settings.check().map_err(|conflict| anyhow!("{}: {}", conflict.key, conflict.message))?;
    Ok(loaded)
}

/// Plays the scenario through the broker. Time moves on only when the engine has taken each second's messages:
/// if it ran on while they were held up, the engine would see failed sensors.
fn feed(
    mut simulation: Simulation,
    mut publisher: Publisher,
    clock: &FeedClock,
    handle: &Handle,
) -> Result<()> {
    while let Some(time) = simulation.next_time() {
        clock.run_to(time);
        let mut awaited = wait_until_taken(handle, 0)?;
        let mut outcome = Ok(());
        simulation.step(&mut |message| {
            if outcome.is_ok() {
                let &Message { topic, payload, .. } = message;
                outcome = publisher.publish(Published { topic, payload, retained: false });
                awaited += 1;
            }
        });
        outcome?;
        wait_until_taken(handle, awaited)?;
    }
    publisher.finish()
}

/// Returns how many messages the engine has taken, which includes what others have sent it.
fn wait_until_taken(handle: &Handle, awaited: u64) -> Result<u64> {
    // Counting only the sleep that was asked for forgives a computer that was paused.
    let mut waited = Duration::ZERO;
    loop {
        if let Some(taken) = handle.messages_taken().filter(|taken| *taken >= awaited) {
            return Ok(taken);
        }
        ensure!(waited < DELIVERY_PATIENCE, "the simulators' messages do not reach the daemon");
        std::thread::sleep(LOOK_EVERY);
        waited += LOOK_EVERY;
    }
}

/// Prints the timeline from what a subscriber gets.
fn narrate(mut published: Receiver<Publication>, mut timeline: Timeline) -> Result<()> {
    loop {
        let message = match published.blocking_recv() {
            Ok(message) => message,
            Err(RecvError::Lagged(_)) => continue,
            Err(RecvError::Closed) => return Ok(()),
        };
        let mut lines = String::new();
        if let Some(change) = read_change(&message.topic, &message.payload) {
            timeline.tell(change.time, Event::Alert(&change), &mut lines);
        } else if let Some(id) = message.topic.strip_prefix("out/threat/") {
            match serde_json::from_slice::<ThreatRange>(&message.payload) {
                Ok(threat) => timeline.tell_range(threat.time, &threat, &mut lines),
                // An empty payload ends the threat.
                Err(_) => timeline.forget_range(&Id::new(id)),
            }
        }
        if !lines.is_empty() {
            output::print(lines)?;
        }
    }
}
