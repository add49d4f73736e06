//! The engine alone, from a message's bytes to the bytes that it publishes: `engine SHIPS ICEBERGS`.
//!
//! A rig with a plant and a chart holds station for ten minutes among them, then loses power.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
use hdrhistogram::Histogram;
use leadtime_base::Time;
use leadtime_config::Loaded;
use leadtime_engine::message::{Encoder, Mode};
use leadtime_engine::{Engine, Event, Setup};
use leadtime_feed::{Message, cut_into_pieces};
use leadtime_simulators::scenario::Scenario;
use serde_json::{Value, json};

/// New targets and first forecasts are not steady state.
const WARM_UP_S: f64 = 120.0;

/// Twenty islands of 500 corners each, 8 to 46 km from the rig.
fn chart() -> Value {
    let island = |number: u32| {
        let (range, bearing) = (0.07 + 0.018 * f64::from(number), 2.4 * f64::from(number));
        let corner = |index: u32| {
            let angle = TAU * f64::from(index % 500) / 500.0;
            let radius = 0.01 + 0.002 * (9.0 * angle).sin();
            let east = range * bearing.sin() + radius * angle.sin();
            [-48.0 + 1.46 * east, 46.8 + range * bearing.cos() + radius * angle.cos()]
        };
        [(0..=500).map(corner).collect::<Vec<_>>()]
    };
    json!({"type": "MultiPolygon", "coordinates": (0..20).map(island).collect::<Vec<_>>()})
}

fn scenario(ships: u32, icebergs: u32, folder: &Path) -> Result<Scenario> {
    let land = folder.join("land.geojson");
    std::fs::write(&land, chart().to_string())?;
    let mut text = format!(
        r#"title = "Load"
        duration = "720s"
        settings.site = {{ name = "rig", profile = "drilling", latitude = 46.8, longitude = -48 }}
        settings.network.evacuation.model = "evacuation"
        settings.chart.file = {land:?}
        unit = {{ sensors = {{ output = "both" }}, failure = {{ kind = "blackout", at = "600s" }} }}
        traffic = {{ ships = {ships}, radius_m = 50000 }}
        ship = [{{ range_m = 8000 }}]
        "#
    );
    for number in 0..icebergs {
        let (hours, miss_m) = (6 + number % 18, 20_000 * number / icebergs);
        text += &format!(
            "[[iceberg]]\nname = 'B{number}'\narrives_after = '{hours}h'\nmiss_m = {miss_m}\nfix_every = '5min'\nhistory = '2h'\nweather = false\n"
        );
    }
    let file = folder.join("scenario.toml");
    std::fs::write(&file, text)?;
    Ok(Scenario::load(&file.to_string_lossy())?)
}

/// An engine that times each stretch for which it could take no input.
struct TimedEngine {
    engine: Engine,
    encoder: Encoder,
    kinds: BTreeMap<String, Histogram<u64>>,
}

impl TimedEngine {
    fn time(
        &mut self,
        kind: &str,
        work: impl FnOnce(&mut Engine, &mut dyn leadtime_engine::Output),
    ) {
        let mut out = |time: Time, event: Event<'_>| {
            self.encoder.encode(time, event, &mut |message| _ = std::hint::black_box(message))
        };
        let started = Instant::now();
        work(&mut self.engine, &mut out);
        let nanoseconds = started.elapsed().as_nanos() as u64;
        let new = || Histogram::new_with_max(10_000_000_000, 3).expect("three digits are allowed");
        self.kinds.entry(kind.to_owned()).or_insert_with(new).saturating_record(nanoseconds);
    }

    /// As the daemon does it, with its picture each second and a copy of its state now and then.
    fn advance(&mut self, to: Time) {
        while self.engine.now() < to {
            let second = self.engine.now().floor(1).plus(1.0);
            if let Some(due) = self.engine.next_slice().filter(|due| *due < second && *due <= to) {
                self.time("slice", |engine, out| engine.advance(due, out));
            } else if second <= to {
                self.time("tick", |engine, out| engine.advance(second, out));
                let mut kept = (None, None);
                self.time("picture", |engine, _| kept.0 = Some(engine.picture()));
                if second.floor(15) == second {
                    self.time("copy of the state", |engine, _| {
                        kept.1 = Some(engine.state().clone())
                    });
                }
            } else {
                break;
            }
        }
    }

    fn handle(&mut self, kind: &str, time: Time, topic: &str, payload: &[u8]) {
        cut_into_pieces(topic, payload, &mut |payload| {
            let message = Message { time, topic, payload, retained: false };
            self.time(kind, |engine, out| engine.handle(&message, out));
        });
    }
}

pub fn measure(arguments: &[String]) -> Result<Value> {
    let [ships, icebergs] = arguments else { bail!("give the numbers of ships and of icebergs") };
    let folder = tempfile::tempdir()?;
    let scenario = scenario(ships.parse()?, icebergs.parse()?, folder.path())?;
    let setup = Arc::new(Setup::load(&Loaded::from_part(scenario.settings())?)?);
    let mut simulation = scenario.play(setup.settings.site.position(), scenario.start(), 1);
    let mut timed = TimedEngine {
        engine: Engine::new(setup, scenario.start()),
        encoder: Encoder::new(Mode::Live),
        kinds: BTreeMap::new(),
    };
    while let Some(now) = simulation.next_time() {
        if now.since(scenario.start()) < WARM_UP_S {
            timed.kinds.clear();
        }
        let mut inputs = by_hand(now);
        simulation
            .step(&mut |message| inputs.push((message.topic.to_owned(), message.payload.to_vec())));
        timed.advance(now);
        inputs.iter().for_each(|(topic, payload)| timed.handle(topic, now, topic, payload));
    }
    let tracked = timed.engine.picture().ships.len();
    let steady = figures(&std::mem::take(&mut timed.kinds));

    let now = timed.engine.now();
    timed.handle("a piece of 1 MB of iceberg histories", now, "in/iceberg", &histories(now));
    timed.advance(now.plus(20.0));
    Ok(json!({
        "kinds": steady,
        "burst": figures(&timed.kinds),

        "tracked": tracked,
    }))
}

fn figures(kinds: &BTreeMap<String, Histogram<u64>>) -> Value {
    let of = |times: &Histogram<u64>| {
        let [p50_s, p99_s, worst_s] =
            [0.5, 0.99, 1.0].map(|quantile| times.value_at_quantile(quantile) as f64 / 1e9);
        json!({"count": times.len(), "mean_s": times.mean() / 1e9, "p50_s": p50_s, "p99_s": p99_s, "worst_s": worst_s})
    };
    kinds.iter().map(|(kind, times)| (kind.clone(), of(times))).collect()
}

/// Three days of hourly fixes of 190 new icebergs, newest first, which is the dearest order.
fn histories(now: Time) -> Vec<u8> {
    let fix = |number: u32, hours: u32| {
        let lat = (46_900 + 8 * hours) as f64 / 1e3;
        let lon = f64::from(number) / 1e3 - 48.125;
        let time = now.millis() / 1000 - 3600 * i64::from(hours);
        format!(r#"{{"id":"H{number}","time":{time},"lat":{lat},"lon":{lon:.3}}}"#)
    };
    let fixes = (0..190).flat_map(|number| (0..72).map(move |hours| fix(number, hours)));
    format!("[{}]", fixes.collect::<Vec<_>>().join(",")).into()
}

/// What people and the plant send: changing evidence, a command on the ship's alert, and a generator's state.
fn by_hand(now: Time) -> Vec<(String, Vec<u8>)> {
    let either = |period_s: u32, one, other| {
        if now.floor(2 * period_s) == now.floor(period_s) { one } else { other }
    };
    let evidence =
        json!({"network": "evacuation", "node": "fire_alarm", "state": either(1, "yes", "no")});
    let command = json!({"command": "ack", "alert": "ship-219000001", "request_id": now});
    let plant = json!({"generator-1": either(30, "ok", "failed")});

    [("in/evidence", evidence), ("cmd", command), ("in/plant", plant)]
        .map(|(topic, payload)| (topic.into(), payload.to_string().into()))
        .into()
}
