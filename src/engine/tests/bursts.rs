//! Much work at once is cut into slices, and other inputs get their turn between them.

use std::collections::BTreeMap;

use leadtime_base::{Frame, Id, Ne, Time};
use leadtime_engine::{Engine, Event, stored};
use leadtime_feed::Message;
use serde_json::{Value, json};

use crate::site::{PLACE, Site};

/// Three days of hourly fixes of each. They pass 30 km or more to the east.
fn histories(icebergs: u32, now: Time) -> String {
    let fix = |number: u32, hours: u32| {
        let place = Ne::new(700.0 * f64::from(hours), 30e3 + 1e3 * f64::from(number));
        let (at, time) = (Frame::at(PLACE).point(place), now.plus(-3600.0 * f64::from(hours)));
        let [lat, lon] = [at.lat, at.lon].map(|degrees| (degrees * 1e4).round() / 1e4);
        json!({"id": format!("B{number}"), "time": time.millis() / 1000, "lat": lat, "lon": lon})
    };
    let fixes = (0..icebergs).flat_map(|number| (0..72).rev().map(move |hours| fix(number, hours)));
    fixes.collect::<Value>().to_string()
}

fn assessed(engine: &mut Engine, to: Time) -> Vec<(Time, Id)> {
    let mut assessed = Vec::new();
    engine.advance(to, &mut |time: Time, event: Event<'_>| {
        if let Event::Threat(threat) = event {
            assessed.push((time, threat.id));
        }
    });
    assessed
}

#[test]
fn each_iceberg_of_a_burst_of_histories_is_assessed_once_and_alone() {
    let mut site = Site::new("production", "");
    let start = site.engine.now();
    site.send("in/iceberg", histories(190, start));
    assert!(site.threat("iceberg-B0").is_null(), "the message itself fits no whole track");
    let assessed = assessed(&mut site.engine, start.plus(60.0));
    let times: BTreeMap<Id, Time> = assessed.iter().map(|(time, id)| (*id, *time)).collect();
    assert_eq!((assessed.len(), times.len()), (190, 190));
    assert!(assessed.is_sorted_by(|a, b| b.0.since(a.0) >= 0.009));
    assert!(assessed[189].0.since(start) < 15.0);
}

#[test]
fn a_state_that_is_saved_amid_a_backlog_goes_on_at_the_same_moments() {
    let mut site = Site::new("production", "");
    let start = site.engine.now();
    site.send("in/iceberg", histories(10, start));
    assessed(&mut site.engine, start.plus(0.135));
    let saved = stored::from_json(stored::to_json(site.engine.state()).as_bytes()).unwrap().state;
    let mut restored = Engine::from_state(site.engine.setup().clone(), saved);
    let expected = assessed(&mut site.engine, start.plus(5.0));
    assert!((1..10).contains(&expected.len()), "{expected:?}");
    assert_eq!(assessed(&mut restored, start.plus(5.0)), expected);
}

#[test]
fn a_crowd_of_threats_that_falls_due_together_is_assessed_a_few_at_a_time() {
    let mut site = Site::new("production", "");
    let start = site.engine.now();
    for number in 0..100 {
        let bearing_deg = 3.6 * f64::from(number);
        let at = Frame::at(PLACE).point(Ne::toward(bearing_deg, 6000.0));
        let report = json!({"class": "AIS", "type": 1, "mmsi": 257_000_001 + number, "scaled": true,
            "lat": at.lat, "lon": at.lon, "speed": 12.0, "course": (bearing_deg + 180.0) % 360.0});
        let payload = report.to_string();
        let message =
            Message { time: start, topic: "in/gpsd", payload: payload.as_bytes(), retained: false };
        site.engine.handle(&message, &mut site.seen);
    }
    let assessed = assessed(&mut site.engine, start.plus(10.9));
    let ships: BTreeMap<Id, Time> = assessed.iter().map(|(time, id)| (*id, *time)).collect();
    assert_eq!(ships.len(), 100);
    assert!(assessed.chunk_by(|a, b| a.0 == b.0).all(|together| together.len() <= 5));
}
