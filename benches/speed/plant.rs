//! `plant`: how long a report on the plant or the crew holds the engine, and the tick that follows it.
//!
//! A semi-submersible holds station in a gale, where the weather's load straddles several steps of thrust.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use hdrhistogram::Histogram;
use leadtime_base::{Files, Time, seeded};
use leadtime_config::Settings;
use leadtime_engine::message::{Encoder, Mode};
use leadtime_engine::{Engine, Event, Setup};
use leadtime_feed::Message;
use rand::RngExt;
use serde_json::{Map, Value, json};

const SECONDS: u32 = 1500;
const WARM_UP_S: u32 = 10;
const SETTINGS: &str =
    "site = { name = 'rig', profile = 'drilling', latitude = 46.8, longitude = -48 }
    network.crew.model = 'crew'";

pub fn measure() -> Result<Value> {
    let setup = Arc::new(Setup::compile(Settings::from_toml(SETTINGS)?, Files::here())?);
    let parts = setup.live.plant.iter().flat_map(|plant| &plant.tree.parts);
    let parts: Vec<&str> = parts.map(|part| part.name.as_str()).collect();
    let factors: Vec<_> = setup.threats.position.sequence().factors().collect();
    let mut engine = Engine::new(Arc::clone(&setup), Time::default());
    let mut encoder = Encoder::new(Mode::Live);
    let mut out = |time: Time, event: Event<'_>| {
        encoder.encode(time, event, &mut |message| _ = std::hint::black_box(message))
    };
    let (mut random, mut kinds) = (seeded(1), BTreeMap::new());

    for second in 0..SECONDS {
        let state = |roll: u8| if roll == 0 { "failed" } else { "ok" };
        let plant: Value =
            parts.iter().map(|part| (*part, state(random.random_range(0..12)))).collect();
        // Each factor is reported one time in three, at any of its levels, `unknown` included.
        let mut crew = Map::new();
        for (factor, levels) in &factors {
            let level = levels.get(random.random_range(0..3 * levels.len()));
            crew.insert((*factor).into(), json!(level));
        }
        let north_m: f64 = random.random_range(-0.3..0.3);
        let inputs = [
            ("weather", "in/weather", json!({"wind_mps": 24, "wind_from_deg": 270})),
            ("dp", "in/dp", json!({"north_m": north_m, "east_m": 0, "heading_deg": 270})),
            ("plant", "in/plant/pms", plant.clone()),
            ("plant, repeated", "in/plant/pms", plant),
            ("crew", "in/crew", crew.into()),
            ("tick", "sys/tick", Value::Null),
        ];
        for (kind, topic, payload) in inputs {
            let time = Time::default().plus(f64::from(second + u32::from(kind == "tick")));
            let payload = payload.to_string();
            let started = Instant::now();
            engine.handle(
                &Message { time, topic, payload: payload.as_bytes(), retained: false },
                &mut out,
            );
            let nanoseconds = started.elapsed().as_nanos() as u64;
            if second >= WARM_UP_S {
                let empty = Histogram::<u64>::new_with_max(10_000_000_000, 3)?;
                kinds.entry(kind).or_insert(empty).saturating_record(nanoseconds);
            }
        }
    }
    let figures = |times: &Histogram<u64>| {
        let [p50_s, p99_s] =
            [0.5, 0.99].map(|quantile| times.value_at_quantile(quantile) as f64 / 1e9);
        json!({"p50_s": p50_s, "p99_s": p99_s})
    };
    Ok(kinds.iter().map(|(kind, times)| (*kind, figures(times))).collect())
}
