//! The daemon under load, as a client of its broker sees it, beside a client that only relays.
//!
//! `latency PROGRAM [BROKER]` starts PROGRAM on the broker at the address BROKER, or on its embedded one.
//! `capacity` takes the same arguments, and finds the highest rate that it holds.

mod fleet;
mod load;
mod site;
mod wire;

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use self::load::{Answerer, Load, Outcome};
use self::site::Site;

const USUAL_RATE: u32 = 2000;
const IDLE: Duration = Duration::from_secs(10);
const WARM_UP_S: u32 = 10;
/// Ours and the relay take turns, so that a disturbance of the machine meets both.
const TURNS: usize = 3;
const TURN_S: u32 = 10;
const STEP_S: u32 = 5;
const HIGHEST_TRIED: u32 = 512_000;
const BISECTIONS: usize = 2;
/// No sender could write ten times the messages, so each message then holds ten reports.
const OVERLOAD: u32 = 10;

fn address(text: &str) -> Result<SocketAddr> {
    text.parse().context("BROKER is an address and a port")
}

fn start(arguments: &[String]) -> Result<Site> {
    match arguments {
        [program] => Site::start(program, None),
        [program, broker] => Site::start(program, Some(address(broker)?)),
        _ => anyhow::bail!(
            "give the path of a built leadtime, and optionally the address of a broker"
        ),
    }
}

pub fn latency(arguments: &[String]) -> Result<Value> {
    if let [word, broker] = arguments
        && word == "relay"
    {
        return site::relay(address(broker)?);
    }
    let site = start(arguments)?;
    let (mut load, _relay) = (Load::start(site.broker)?, site.start_relay()?);
    load.run(Answerer::Daemon, USUAL_RATE, 1, WARM_UP_S)?;

    let (mut ours, mut relayed, mut share) = (Outcome::default(), Outcome::default(), 0.0);
    for _ in 0..TURNS {
        let turn = site.processor_share(|| load.run(Answerer::Daemon, USUAL_RATE, 1, TURN_S))?;
        ours.add(turn.0);
        share += turn.1 / TURNS as f64;
        relayed.add(load.run(Answerer::Relay, USUAL_RATE, 1, TURN_S)?);
        load.run(Answerer::Daemon, USUAL_RATE, 1, STEP_S)?;
    }
    ensure!(ours.latencies_s.len() >= 500, "only {} reports gave a threat", ours.latencies_s.len());
    let status = load.status()?;
    Ok(json!({
        "ours": ours.figures(),
        "relay": relayed.figures(),
        "inside_s": status["latency_s"],
        "threats": status["threats"].as_array().map(Vec::len),
        "processor_share": share,
        "resident_mb": site.peak_resident_mb()?,
    }))
}

pub fn capacity(arguments: &[String]) -> Result<Value> {
    let site = start(arguments)?;
    let ((), idle_share) = site.processor_share(|| {
        std::thread::sleep(IDLE);
        Ok(())
    })?;
    let idle_mb = site.peak_resident_mb()?;
    let mut load = Load::start(site.broker)?;
    load.run(Answerer::Daemon, USUAL_RATE, 1, WARM_UP_S)?;
    let highest = highest_rate(&mut load)?;
    let overload = load.run(Answerer::Daemon, highest, OVERLOAD, STEP_S)?;
    Ok(json!({
        "idle": {"processor_share": idle_share, "resident_mb": idle_mb},
        "highest_rate": highest,
        "overload": overload.figures(),
        "overloaded_resident_mb": site.peak_resident_mb()?,
    }))
}

/// Doubles the rate until something is lost or late, and then halves the gap.
fn highest_rate(load: &mut Load) -> Result<u32> {
    let mut holds =
        |rate| load.run(Answerer::Daemon, rate, 1, STEP_S).map(|outcome| outcome.held());
    let (mut held, mut failed) = (USUAL_RATE, 2 * USUAL_RATE);
    while failed <= HIGHEST_TRIED && holds(failed)? {
        (held, failed) = (failed, 2 * failed);
    }
    for _ in 0..BISECTIONS {
        let between = held.midpoint(failed);
        *if holds(between)? { &mut held } else { &mut failed } = between;
    }
    Ok(held)
}
