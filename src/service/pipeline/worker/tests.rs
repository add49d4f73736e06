use std::sync::atomic::AtomicI64;

use leadtime_base::Files;
use leadtime_config::Settings;
use serde_json::json;

use super::*;
use crate::pipeline::outlet;
use crate::pipeline::outlet::OutletReceiver;

const START_MS: i64 = 1_774_748_700_000;

struct SetClock(AtomicI64);

impl Clock for SetClock {
    fn now(&self) -> Time {
        Time::from_millis(self.0.load(Ordering::Relaxed))
    }
}

struct Pipeline {
    clock: Arc<SetClock>,
    intake: Arc<Intake>,
    worker: Worker,
    drain: OutletReceiver,
}

impl Pipeline {
    fn new() -> Pipeline {
        let settings =
            "site = { name = 'a', profile = 'drilling', latitude = 46, longitude = -48 }";
        let setup = Setup::compile(Settings::from_toml(settings).unwrap(), Files::here()).unwrap();
        let clock = Arc::new(SetClock(START_MS.into()));
        let intake = Arc::new(Intake::new(clock.clone()).0);
        let (outlet, drain) = outlet(Mode::Live);
        let engine = Engine::new(Arc::new(setup), clock.now());
        let ends = (Arc::clone(&intake), outlet);
        let worker =
            Worker::new(engine, (clock.clone(), Mode::Live), ends, Some(RecorderHandle::new()));
        Pipeline { clock, intake, worker, drain }
    }

    fn offer(&self, topic: &str, payload: serde_json::Value) {
        self.intake.offer(topic, payload.to_string().as_bytes(), false);
    }

    fn topics(&self) -> Vec<Arc<str>> {
        let events = std::iter::from_fn(|| self.drain.pop()).filter_map(|item| match item {
            OutletItem::Event(encoded) => Some(self.drain.unpack(encoded).1),
            _ => None,
        });
        events.flatten().map(|message| message.topic).collect()
    }
}

fn iceberg(number: u32, lat: f64) -> serde_json::Value {
    json!({"id": number, "lat": lat, "lon": -48.0 + f64::from(number) / 1e3})
}

#[test]
fn from_the_lanes_to_the_outlet_and_the_recorder_nothing_is_allocated() {
    let mut pipeline = Pipeline::new();
    let mut published = Vec::new();
    for second in 0..200 {
        let north = f64::from(second);
        pipeline
            .offer("in/dp", json!({"north_m": 0.2 * north.sin(), "east_m": 0, "heading_deg": 90}));
        pipeline.offer("in/weather", json!({"wind_mps": 8, "wind_from_deg": 270}));
        for mmsi in 257_000_001..257_000_007 {
            let lat = 45.95 + north * 5.55e-5;
            let lon = -48.0 + f64::from(mmsi % 10) / 1e3;
            pipeline.offer(
                "in/gpsd",
                json!({"class": "AIS", "type": 1, "mmsi": mmsi, "scaled": true,
                "lat": lat, "lon": lon, "speed": 12, "course": 0}),
            );
        }
        if second % 10 == 0 {
            pipeline.offer(
                "in/iceberg",
                (0..20).map(|number| iceberg(number, 46.1 - north / 4e5)).collect(),
            );
        }
        let allocated = allocation_counter::measure(|| {
            for _ in 0..100 {
                pipeline.clock.0.fetch_add(10, Ordering::Relaxed);
                pipeline.worker.take_turn(&pipeline.intake, pipeline.clock.now());
            }
        });
        let topics = pipeline.topics();
        if second >= 150 {
            assert_eq!(allocated.count_total, 0, "in second {second}");
            published.extend(topics);
        }
    }
    for threat in ["position", "ship-257000006", "iceberg-19"] {
        assert!(published.iter().any(|topic| topic.ends_with(threat)), "{threat}");
    }
}

#[test]
fn a_fix_and_a_command_overtake_a_long_message_that_came_before_them() {
    let mut pipeline = Pipeline::new();
    pipeline.offer("in/iceberg", (0..5000).map(|number| iceberg(number % 100, 47.0)).collect());
    pipeline.offer("in/dp", json!({"north_m": 3, "east_m": 0}));
    pipeline.offer("cmd", json!({"command": "ack", "alert": "none"}));
    assert_eq!(pipeline.worker.take_turn(&pipeline.intake, pipeline.clock.now()), 3);
    assert!(pipeline.topics().contains(&"out/event".into()));
    let health = pipeline.worker.engine.health();
    assert!(health.feeds.iter().any(|feed| &*feed.source == "dp"));
    assert!((2..30).contains(&health.observations), "{}", health.observations);
}
