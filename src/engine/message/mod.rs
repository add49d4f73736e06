//! Published topics and payloads: the one place that knows what the engine's events look like on the wire.

mod json;
mod network;
mod panel;
mod payload;
pub(crate) mod published;

use std::fmt::Write;

use serde::Serialize;

pub use json::write_json;
pub use network::NetworkPayload;
pub use payload::{
    AlertPayload, EventPayload, ManoeuvrePayload, ThreatPayload, command_name, read_change,
};
pub use published::{
    EVENT_TOPIC, MANOEUVRE_TOPIC, Mode, PANEL_TOPIC, PLANT_TOPIC, Published, STATUS_TOPIC,
};

use leadtime_advice::alert::ChangeKind;
use leadtime_base::Time;

use crate::event::Event;
pub use crate::plant::payload::PlantPayload;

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
            Event::Manoeuvre(manoeuvre) => {
                self.payload.clear();
                if let Some(manoeuvre) = manoeuvre {
                    write_json(&mut self.payload, &ManoeuvrePayload { manoeuvre, mode });
                }
                publish(Published {
                    topic: MANOEUVRE_TOPIC,
                    payload: &self.payload,
                    retained: true,
                });
            }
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
            Event::Plant(view) => {
                self.payload.clear();
                if let Some(view) = view {
                    write_json(&mut self.payload, &PlantPayload::of(time, view, mode));
                }
                publish(Published { topic: PLANT_TOPIC, payload: &self.payload, retained: true });
            }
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
