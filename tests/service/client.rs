//! An MQTT client that remembers all that a site has published.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Instant;

use leadtime_base::{Frame, LatLon, Ne};
use leadtime_feed::{AisClass, ShipReport};
use leadtime_service::{Endpoint, Remote, site_prefix};
use leadtime_simulators::ship::position_report;
use serde_json::{Value, json};

use crate::rig::{LATITUDE, LONGITUDE, PATIENCE};

pub const STATUS: &str = "out/status";
pub const FOURTEEN_KNOTS_MPS: f64 = 7.2;

pub fn lamp(name: &str) -> String {
    format!("network-lamp-{name}")
}

pub fn evidence(lamp: &str, lit: bool) -> Value {
    json!({"network": "lamp", "node": lamp, "state": if lit { "yes" } else { "no" }})
}

pub fn iceberg(id: &str) -> Value {
    json!({"id": id, "lat": LATITUDE + 0.5, "lon": LONGITUDE, "length_m": 80})
}

/// An AIS report of a ship due north of the site that heads straight for it at 14 kn.
pub fn inbound_ship(mmsi: u32, range_m: f64) -> String {
    let site = Frame::at(LatLon { lat: LATITUDE, lon: LONGITUDE });
    position_report(&ShipReport {
        source: Default::default(),
        mmsi,
        class: AisClass::A,
        position: Some(site.point(Ne::new(range_m, 0.0))),
        speed_mps: Some(FOURTEEN_KNOTS_MPS),
        course_deg: Some(180.0),
        heading_deg: Some(180.0),
        turn_deg_per_s: None,
        status: Some(0),
        second: None,
        precise: true,
    })
}

/// A payload as `replay --json` shows it: JSON, text, or `null` for a clear.
fn parse(payload: &[u8]) -> Value {
    let text =
        || if payload.is_empty() { Value::Null } else { String::from_utf8_lossy(payload).into() };
    serde_json::from_slice(payload).unwrap_or_else(|_| text())
}

pub struct Client {
    pub remote: Remote,
    prefix: String,
    /// Every message so far, with its topic relative to the site.
    pub history: Vec<(String, Value)>,
    /// The last payload of each topic, unless it was cleared.
    pub latest: BTreeMap<String, Value>,
}

impl Client {
    pub fn connect(endpoint: &Endpoint, site: &str) -> anyhow::Result<Client> {
        let (remote, prefix) = (Remote::connect(endpoint, None)?, site_prefix(site));
        remote.subscribe(&format!("{prefix}out/#"))?;
        Ok(Client { remote, prefix, history: Vec::new(), latest: BTreeMap::new() })
    }

    #[track_caller]
    pub fn online(mut self) -> Client {
        self.status(|status| status["state"] == "online");
        self
    }

    pub fn send(&self, topic: &str, payload: impl ToString) {
        self.remote
            .publish(&(self.prefix.clone() + topic), payload.to_string().as_bytes(), false)
            .unwrap();
    }

    pub fn retain(&self, topic: &str, payload: impl ToString) {
        self.remote
            .publish(&(self.prefix.clone() + topic), payload.to_string().as_bytes(), true)
            .unwrap();
    }

    /// Takes in one message. `false` at the deadline, or once the broker has gone.
    pub fn listen(&mut self, deadline: Instant) -> bool {
        let Ok(Some(message)) = self.remote.receive(deadline) else { return false };
        let (topic, payload) = (&message.topic[self.prefix.len()..], parse(&message.payload));
        match payload {
            Value::Null => self.latest.remove(topic),
            _ => self.latest.insert(topic.into(), payload.clone()),
        };
        self.history.push((topic.into(), payload));
        true
    }

    /// Listens until `find` finds something.
    #[track_caller]
    pub fn until<T>(&mut self, mut find: impl FnMut(&Client) -> Option<T>) -> T {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(found) = find(self) {
                return found;
            }
            assert!(
                self.listen(deadline),
                "it never came; the latest is {:.3000}",
                json!(self.latest).to_string()
            );
        }
    }

    #[track_caller]
    pub fn sees(&mut self, topic: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        self.until(|client| client.latest.get(topic).filter(|payload| wanted(payload)).cloned())
    }

    #[track_caller]
    pub fn sees_cleared(&mut self, topic: &str) {
        self.until(|client| (!client.latest.contains_key(topic)).then_some(()));
    }

    #[track_caller]
    pub fn status(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        self.sees(STATUS, wanted)
    }

    /// A status that the engine made after it had handled all that it has answered.
    #[track_caller]
    pub fn next_status(&mut self) -> Value {
        let before = self.status(|_| true);
        self.status(|status| status["time"] != before["time"])
    }

    #[track_caller]
    pub fn alert(&mut self, id: &str, state: &str) -> Value {
        self.sees(&format!("out/alert/{id}"), |alert| alert["state"] == state)
    }

    /// The text of one of the service's cautions.
    #[track_caller]
    pub fn caution(&mut self, id: &str) -> String {
        let alert = self.sees(&format!("out/alert/{id}"), |alert| alert["priority"] == "caution");
        alert["text"].as_str().unwrap().into()
    }

    pub fn events(&self) -> impl Iterator<Item = &Value> {
        self.history.iter().filter(|(topic, _)| topic == "out/event").map(|(_, event)| event)
    }

    /// Sends a command under a new request id, which it gives.
    pub fn request(&self, topic: &str, mut command: Value) -> String {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        let id = format!("request-{}", NEXT.fetch_add(1, Ordering::Relaxed));
        command["request_id"] = json!(id);
        self.send(topic, command);
        id
    }

    /// Sends a command that must be accepted, and waits for that.
    #[track_caller]
    pub fn order(&mut self, topic: &str, command: Value) {
        let id = self.request(topic, command);
        let answer =
            self.until(|client| client.events().find(|event| event["request_id"] == id).cloned());
        assert_eq!(answer["accepted"], true, "{answer}");
    }

    /// Raises a lamp's warning.
    #[track_caller]
    pub fn light(&mut self, name: &str) -> Value {
        self.send("in/evidence", evidence(name, true));
        self.alert(&lamp(name), "unacknowledged")
    }

    #[track_caller]
    pub fn acknowledge(&mut self, id: &str) {
        self.order("cmd", json!({"command": "ack", "alert": id, "by": "mate"}));
    }
}
