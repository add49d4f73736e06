//! A site under test, and the inputs that tests send it.

use std::collections::BTreeMap;
use std::sync::Arc;

use leadtime_advice::alert::Change;
use leadtime_base::{Files, Frame, LatLon, Ne, Time};
use leadtime_config::Settings;
use leadtime_engine::message::{Encoder, Mode};
use leadtime_engine::{Engine, Event, Output, Setup};
use leadtime_feed::Message;
use leadtime_simulators::sentence;
use serde_json::{Value, json};

pub const PLACE: LatLon = LatLon { lat: 46.7885, lon: -48.014 };

/// What a subscriber has seen.
pub struct Seen {
    encoder: Encoder,
    pub retained: BTreeMap<String, Value>,
    pub events: Vec<Value>,
    pub sentences: Vec<String>,
    pub journal: Vec<Change>,
}

impl Default for Seen {
    fn default() -> Seen {
        Seen {
            encoder: Encoder::new(Mode::Live),
            retained: BTreeMap::new(),
            events: vec![],
            sentences: vec![],
            journal: vec![],
        }
    }
}

impl Output for Seen {
    fn emit(&mut self, time: Time, event: Event<'_>) {
        if let Event::Alert(change) = event {
            self.journal.push(*change);
        }
        self.encoder.encode(time, event, &mut |message| match message.topic {
            "out/event" => self.events.push(serde_json::from_slice(message.payload).unwrap()),
            "out/nmea" => self
                .sentences
                .extend(str::from_utf8(message.payload).unwrap().lines().map(String::from)),
            topic if message.payload.is_empty() => drop(self.retained.remove(topic)),
            topic => drop(
                self.retained
                    .insert(topic.into(), serde_json::from_slice(message.payload).unwrap()),
            ),
        });
    }
}

pub struct Site {
    pub engine: Engine,
    pub seen: Seen,
}

pub fn setup(profile: &str, more: &str) -> Arc<Setup> {
    let text = format!(
        "[site]\nname = 't'\nprofile = '{profile}'\nlatitude = {}\nlongitude = {}\n{more}",
        PLACE.lat, PLACE.lon
    );
    Arc::new(Setup::compile(Settings::from_toml(&text).unwrap(), Files::here()).unwrap())
}

impl Site {
    pub fn new(profile: &str, more: &str) -> Site {
        Site {
            engine: Engine::new(setup(profile, more), "2026-03-29T02:00:00Z".parse().unwrap()),
            seen: Seen::default(),
        }
    }

    /// A site with one unacknowledged warning, `feed-gps`, which a message from that source rectifies.
    pub fn with_warning() -> Site {
        let mut site = Site::new("production", "[source.gps]\nexpected_every = '5s'");
        site.wait(6);
        assert_eq!(site.state_of("feed-gps"), ("warning", "unacknowledged"));
        site
    }

    pub fn rectify(&mut self) {
        self.nmea("gps", "HEHDT,90.0,T");
        self.wait(1);
    }

    pub fn send(&mut self, topic: &str, payload: impl ToString) {
        let payload = payload.to_string();
        self.engine.handle(
            &Message {
                time: self.engine.now(),
                topic,
                payload: payload.as_bytes(),
                retained: false,
            },
            &mut self.seen,
        );
    }

    pub fn nmea(&mut self, source: &str, body: &str) {
        self.send(&format!("in/nmea/{source}"), sentence('$', format_args!("{body}")));
    }

    pub fn dp(&mut self, source: &str, north_m: f64, east_m: f64) {
        self.send(
            &format!("in/dp/{source}"),
            json!({"north_m": north_m, "east_m": east_m, "heading_deg": 90}),
        );
    }

    pub fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.engine.advance(self.engine.now().plus(1.0), &mut self.seen);
        }
    }

    /// Calls `each` once a second, with the second's number.
    pub fn run(&mut self, seconds: u32, mut each: impl FnMut(&mut Site, f64)) {
        for second in 0..seconds {
            each(self, second.into());
            self.wait(1);
        }
    }

    /// Sends a request and returns its answer.
    pub fn ask(&mut self, topic: &str, payload: impl ToString) -> Value {
        self.send(topic, payload);
        let answer = self.seen.events.last().unwrap().clone();
        assert_eq!(answer["event"], "answer");
        answer
    }

    pub fn command(&mut self, command: &str, alert: &str) -> Value {
        self.ask("cmd", json!({"command": command, "alert": alert, "by": "mate", "for": "10min"}))
    }

    pub fn alert(&self, id: &str) -> &Value {
        self.seen.retained.get(&format!("out/alert/{id}")).unwrap_or(&Value::Null)
    }

    pub fn threat(&self, id: &str) -> &Value {
        self.seen.retained.get(&format!("out/threat/{id}")).unwrap_or(&Value::Null)
    }

    /// Priority and state; both `none` if there is no such alert.
    pub fn state_of(&self, id: &str) -> (&str, &str) {
        let field = |name: &str| self.alert(id)[name].as_str().unwrap_or("none");
        (field("priority"), field("state"))
    }

    /// The ids of the alerts that have ever been raised, in order.
    pub fn raised(&self) -> Vec<&str> {
        let raisings = self.seen.events.iter().filter(|event| event["change"] == "raised");
        raisings.map(|event| event["id"].as_str().unwrap()).collect()
    }

    /// Whether the alert has ever been more than a caution.
    pub fn warned_of(&self, id: &str) -> bool {
        self.seen.events.iter().any(|event| event["id"] == id && event["priority"] != "caution")
    }

    /// Metres from the site to where the engine believes own unit is.
    pub fn own_offset(&self) -> Ne {
        let own = self.engine.own_picture().unwrap();
        Frame::at(PLACE).offset(LatLon { lat: own.lat, lon: own.lon })
    }
}

/// A few decimetres that never repeat, as a real sensor has.
pub fn jitter(second: f64) -> f64 {
    0.2 * (second * 2.399).sin()
}

/// The fields of a position in GGA and RMC.
pub fn nmea_position(offset: Ne) -> String {
    let LatLon { lat, lon } = Frame::at(PLACE).point(offset);
    format!(
        "{:02}{:09.6},N,{:03}{:09.6},W",
        lat.trunc(),
        lat.fract() * 60.0,
        -lon.trunc(),
        -lon.fract() * 60.0
    )
}
