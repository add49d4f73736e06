//! What the broker holds of the site: all that is retained under `out/`, and the shared state.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytes::Bytes;
use leadtime_advice::alert::Alert;
use leadtime_base::Time;

use super::wire::{HeardStatus, SharedState};
use crate::Publication;
use crate::pipeline::Receipt;

#[derive(Default)]
pub struct Mirror {
    pub retained: BTreeMap<Arc<str>, Bytes>,
    pub status: Option<HeardStatus>,
    pub state: Option<HeardState>,
    /// The highest of any alert, also of one that has been cleared.
    pub last_revision: u64,
}

pub struct HeardState {
    pub daemon: String,
    pub serial: u64,
    pub time: Time,
    pub receipts: Vec<Receipt>,
    pub json: Bytes,
}

impl HeardState {
    pub fn read(payload: &Bytes) -> Option<HeardState> {
        let SharedState { daemon, serial, time, receipts, state } =
            serde_json::from_slice(payload).ok()?;
        Some(HeardState {
            daemon,
            serial,
            time,
            receipts,
            json: payload.slice_ref(state.get().as_bytes()),
        })
    }
}

impl Mirror {
    pub fn keep(&mut self, message: &Publication) {
        if message.payload.is_empty() {
            self.retained.remove(&message.topic);
            return;
        }
        if let Some(alert) = read_alert(&message.topic, &message.payload) {
            self.last_revision = self.last_revision.max(alert.revision);
        }
        self.retained.insert(message.topic.clone(), message.payload.clone());
    }

    pub fn alerts(&self) -> Vec<Alert> {
        self.retained.iter().filter_map(|(topic, payload)| read_alert(topic, payload)).collect()
    }
}

pub fn read_alert(topic: &str, payload: &[u8]) -> Option<Alert> {
    is_of_alert(topic).then(|| serde_json::from_slice(payload).ok())?
}

pub fn is_of_alert(topic: &str) -> bool {
    topic.starts_with("out/alert/")
}
