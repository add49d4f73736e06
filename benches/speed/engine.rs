//! The engine alone, from a message's bytes to the bytes that it publishes: `engine TARGETS`.
//!
//! A rig holds station for five minutes among that many ships and 50 icebergs, then loses power.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use hdrhistogram::Histogram;
use leadtime_base::Time;
use leadtime_config::Loaded;
use leadtime_engine::message::{Encoder, Mode};
use leadtime_engine::{Engine, Event, Setup};
use leadtime_feed::Message;
use leadtime_simulators::scenario::Scenario;
use serde_json::{Value, json};

const ICEBERGS: u32 = 50;
/// New targets and first forecasts are not steady state.
const WARM_UP_S: f64 = 120.0;

fn scenario(targets: u32) -> Result<Scenario> {
    let mut text = format!(
        r#"title = "Load"
        duration = "420s"
        settings.site = {{ name = "rig", profile = "drilling", latitude = 46.8, longitude = -48 }}
        settings.network.evacuation.model = "evacuation"
        unit = {{ sensors = {{ output = "both" }}, failure = {{ kind = "blackout", at = "300s" }} }}
        traffic = {{ ships = {targets}, radius_m = 50000 }}
        ship = [{{ range_m = 6000 }}]
        "#
    );
    for number in 0..ICEBERGS {
        let (hours, miss_m) = (6 + number % 18, 400 * number);
        text += &format!(
            "[[iceberg]]\nname = 'B{number}'\narrives_after = '{hours}h'\nmiss_m = {miss_m}\nfix_every = '1min'\nhistory = '2h'\nweather = false\n"
        );
    }
    let file = tempfile::Builder::new().suffix(".toml").tempfile()?;
    std::fs::write(&file, text)?;
    Ok(Scenario::load(&file.path().to_string_lossy())?)
}

pub fn measure(arguments: &[String]) -> Result<Value> {
    let scenario = scenario(arguments.first().context("give the number of targets")?.parse()?)?;
    let setup = Arc::new(Setup::load(&Loaded::from_part(scenario.settings())?)?);
    let (mut engine, mut encoder) =
        (Engine::new(Arc::clone(&setup), scenario.start()), Encoder::new(Mode::Live));
    let mut out = |time: Time, event: Event<'_>| {
        encoder.encode(time, event, &mut |message| _ = std::hint::black_box(message))
    };
    let (mut simulation, mut kinds) =
        (scenario.play(setup.settings.site.position(), scenario.start(), 1), BTreeMap::new());

    while let Some(now) = simulation.next_time() {
        let mut timed = |kind: &str, work: &mut dyn FnMut()| {
            let started = Instant::now();
            work();
            let nanoseconds = started.elapsed().as_nanos() as u64;
            if now.since(scenario.start()) >= WARM_UP_S {
                let new = || {
                    Histogram::<u64>::new_with_max(10_000_000_000, 3)
                        .expect("three digits are allowed")
                };
                kinds.entry(kind.to_owned()).or_insert_with(new).saturating_record(nanoseconds);
            }
        };
        let mut inputs = by_hand(now);
        simulation
            .step(&mut |message| inputs.push((message.topic.to_owned(), message.payload.to_vec())));
        timed("tick", &mut || engine.advance(now, &mut out));
        for (topic, payload) in &inputs {
            timed(topic, &mut || {
                engine.handle(&Message { time: now, topic, payload, retained: false }, &mut out)
            });
        }
    }

    let total_s: f64 = kinds.values().map(|times| times.mean() * times.len() as f64 / 1e9).sum();
    let messages: u64 =
        kinds.iter().filter(|(kind, _)| *kind != "tick").map(|(_, times)| times.len()).sum();
    let figures = |times: &Histogram<u64>| {
        let [p50_s, p99_s, worst_s] =
            [0.5, 0.99, 1.0].map(|quantile| times.value_at_quantile(quantile) as f64 / 1e9);
        json!({"count": times.len(), "mean_s": times.mean() / 1e9, "p50_s": p50_s, "p99_s": p99_s, "worst_s": worst_s})
    };
    Ok(json!({
        "kinds": kinds.iter().map(|(kind, times)| (kind, figures(times))).collect::<BTreeMap<_, _>>(),
        "per_message_s": total_s / messages as f64,
        "tracked": engine.picture().ships.len(),
    }))
}

/// What people send: evidence that changes every second, and a command on the ship's alert.
fn by_hand(now: Time) -> Vec<(String, Vec<u8>)> {
    let state = if now.floor(2) == now { "yes" } else { "no" };
    let evidence = json!({"network": "evacuation", "node": "fire_alarm", "state": state});
    let command = json!({"command": "ack", "alert": "ship-219000001", "request_id": now});
    [("in/evidence", evidence), ("cmd", command)]
        .map(|(topic, payload)| (topic.into(), payload.to_string().into()))
        .into()
}
