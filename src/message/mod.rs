//! Published topics and payloads: the one place that knows what the engine's events look like on the wire.

mod json;
mod network;
mod panel;
mod payload;

use std::fmt::Write;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use json::write_json;
pub use network::NetworkPayload;
pub use payload::{AlertPayload, EventPayload, ThreatPayload, command_name, read_change};

use crate::alert::ChangeKind;
use crate::base::Time;
use crate::engine::Event;

pub const STATUS_TOPIC: &str = "out/status";
pub const EVENT_TOPIC: &str = "out/event";
pub const PANEL_TOPIC: &str = "out/nmea";

/// Whether the data is real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Live,
    Demo,
    Replay,
}

/// A message to publish. Its topic is relative to the site, and an empty payload clears a retained one.
#[derive(Clone, Copy, Debug)]
pub struct Published<'a> {
    pub topic: &'a str,
    pub payload: &'a [u8],
    pub retained: bool,
}

/// Turns events into messages, reusing its buffers.
pub struct Encoder {
    mode: Mode,
    topic: String,
    payload: Vec<u8>,
    panel: panel::Panel,
}

impl Encoder {
    pub fn new(mode: Mode) -> Encoder {
        Encoder {
            mode,
            topic: String::with_capacity(256),
            payload: Vec::with_capacity(16 << 10),
            panel: panel::Panel::default(),
        }
    }

    /// Gives the event's messages, of which there may be none or several, in the order in which to publish them.
    pub fn encode(&mut self, time: Time, event: Event<'_>, publish: &mut dyn FnMut(Published<'_>)) {
        let mode = self.mode;
        match event {
            Event::Threat(threat) => {
                self.retain("threat", &threat.id, Some(&ThreatPayload { threat, mode }), publish)
            }
            Event::ThreatEnded(id) => self.retain("threat", id, None::<&()>, publish),
            Event::Alert(change) => {
                let alert = AlertPayload { alert: &change.alert, mode };
                self.retain(
                    "alert",
                    &change.alert.id,
                    (change.kind != ChangeKind::Cleared).then_some(&alert),
                    publish,
                );
                self.announce(&EventPayload::of_change(change, mode), publish);
            }
            Event::Answer(answer) => {
                self.announce(&EventPayload::of_answer(time, answer, mode), publish)
            }
            Event::Network(beliefs) => self.retain(
                "network",
                beliefs.name,
                Some(&NetworkPayload::of(time, beliefs, mode)),
                publish,
            ),
            Event::NetworkEnded(name) => self.retain("network", name, None::<&()>, publish),
            Event::RollCall(_) | Event::Repeat(_) | Event::Rejected { .. } => {}
        }
        self.payload.clear();
        self.panel.write(time, event, &mut self.payload);
        if !self.payload.is_empty() {
            publish(Published { topic: PANEL_TOPIC, payload: &self.payload, retained: false });
        }
    }

    fn retain(
        &mut self,
        kind: &str,
        id: &str,
        value: Option<&impl Serialize>,
        publish: &mut dyn FnMut(Published<'_>),
    ) {
        self.topic.clear();
        write!(self.topic, "out/{kind}/{id}").expect("writing to memory cannot fail");
        self.payload.clear();
        if let Some(value) = value {
            write_json(&mut self.payload, value);
        }
        publish(Published { topic: &self.topic, payload: &self.payload, retained: true });
    }

    fn announce(&mut self, event: &EventPayload<'_>, publish: &mut dyn FnMut(Published<'_>)) {
        self.payload.clear();
        write_json(&mut self.payload, event);
        publish(Published { topic: EVENT_TOPIC, payload: &self.payload, retained: false });
    }
}
