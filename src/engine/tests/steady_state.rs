//! With all three threats and a network active, the engine allocates nothing and can be cut anywhere.

use std::sync::Arc;

use leadtime_base::Time;
use leadtime_engine::message::{Encoder, Mode};
use leadtime_engine::{Engine, Event, stored};
use leadtime_feed::Message;
use leadtime_simulators::scenario::Scenario;

use crate::site::setup;

const NETWORK: &str = "[network.evac]
model = 'evacuation'
bind = [{ node = 'collision', to = 'ship_accident', states = ['yes'] }]
alert = [{ node = 'evacuation', state = 'yes', above = 0.1 }]";

/// A ship closes, an iceberg nears, and the power fails at 720 s.
const SCENARIO: &str = r#"
title = "Everything at once"
duration = "840s"
settings = {}
unit = { wind_mps = 9, sensors = { output = "both" }, failure = { kind = "blackout", at = "720s" } }
ship = [{ range_m = 7000 }]
iceberg = [{ arrives_after = "8h", fix_every = "20s", history = "3h", weather = false }]
"#;

struct Input {
    time: Time,
    topic: String,
    payload: Vec<u8>,
}

fn inputs() -> (Engine, Vec<Input>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scenario.toml");
    std::fs::write(&path, SCENARIO).unwrap();
    let (scenario, setup) =
        (Scenario::load(path.to_str().unwrap()).unwrap(), setup("drilling", NETWORK));
    let (mut simulation, mut inputs) =
        (scenario.play(setup.settings.site.position(), scenario.start(), 1), Vec::new());
    while simulation.next_time().is_some() {
        simulation.step(&mut |sent| {
            inputs.push(Input {
                time: sent.time,
                topic: sent.topic.into(),
                payload: sent.payload.into(),
            })
        });
    }
    (Engine::new(setup, scenario.start()), inputs)
}

fn feed(
    engine: &mut Engine,
    encoder: &mut Encoder,
    inputs: &[Input],
    mut publish: impl FnMut(&str, &[u8]),
) {
    let mut out = |time: Time, event: Event<'_>| {
        encoder.encode(time, event, &mut |message| publish(message.topic, message.payload))
    };
    for Input { time, topic, payload } in inputs {
        engine.handle(&Message { time: *time, topic, payload, retained: false }, &mut out);
    }
}

#[test]
fn from_bytes_in_to_bytes_out_nothing_is_allocated() {
    let ((mut engine, inputs), mut encoder) = (inputs(), Encoder::new(Mode::Live));
    let (warming, steady) =
        inputs.split_at(inputs.partition_point(|input| input.time.since(inputs[0].time) < 600.0));
    feed(&mut engine, &mut encoder, warming, |_, _| ());

    let watched = [
        "out/threat/position",
        "out/threat/ship",
        "out/threat/iceberg",
        "out/network/evac",
        "out/alert/position",
    ];
    let mut published = [0; 5];
    let allocated = allocation_counter::measure(|| {
        feed(&mut engine, &mut encoder, steady, |topic, _| {
            watched
                .iter()
                .zip(&mut published)
                .for_each(|(prefix, count)| *count += u32::from(topic.starts_with(prefix)));
        });
    });
    assert!(published.iter().all(|count| *count > 0), "{published:?}");
    assert_eq!(allocated.count_total, 0);
}

#[test]
fn a_stored_state_goes_on_to_the_same_bytes() {
    let (mut whole, inputs) = inputs();
    let (mut restored, mut encoders) =
        (None::<Engine>, [Encoder::new(Mode::Live), Encoder::new(Mode::Live)]);
    let mut compared = 0;
    for part in inputs.chunks(inputs.len().div_ceil(23)) {
        let state = stored::from_json(
            stored::to_json(restored.as_ref().unwrap_or(&whole).state()).as_bytes(),
        )
        .unwrap()
        .state;
        let cut = restored.insert(Engine::from_state(Arc::clone(whole.setup()), state));
        let [expected, got] = [(&mut whole, 0), (cut, 1)].map(|(engine, encoder)| {
            let mut messages = Vec::new();
            feed(engine, &mut encoders[encoder], part, |topic, payload| {
                messages.push(format!("{topic} {}", String::from_utf8_lossy(payload)))
            });
            messages
        });
        compared += expected.len();
        expected.iter().zip(&got).for_each(|(expected, got)| assert_eq!(expected, got));
        assert_eq!(expected.len(), got.len());
    }
    assert!(compared > 500, "{compared}");
}
