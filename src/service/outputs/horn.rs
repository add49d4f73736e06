//! Whether the horn sounds.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytes::Bytes;
use leadtime_advice::alert::{AlertState, Priority};
use leadtime_base::Id;
use leadtime_engine::message::{Mode, write_json};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const HORN_TOPIC: &str = "out/horn";

/// `out/horn`.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Horn {
    /// A warning or an alarm stands, and is neither acknowledged, silenced nor shelved.
    pub sounding: bool,
    /// The highest of those; `null` while it is quiet.
    pub priority: Option<Priority>,
    /// Their ids.
    pub alerts: Vec<Id>,
    pub mode: Mode,
    #[serde(skip)]
    pub(super) has_alerts: bool,
}

#[derive(Deserialize)]
struct PublishedAlert {
    id: Id,
    priority: Priority,
    state: AlertState,
}

impl Horn {
    /// By the alerts as they are published, so it stops only once an acknowledgement is confirmed.
    pub(crate) fn of(retained: &BTreeMap<Arc<str>, Bytes>, mode: Mode) -> Horn {
        let payloads = retained.iter().filter(|(topic, _)| topic.starts_with("out/alert/"));
        let mut alerts: Vec<PublishedAlert> =
            payloads.filter_map(|(_, payload)| serde_json::from_slice(payload).ok()).collect();
        let has_alerts = !alerts.is_empty();
        alerts.retain(|alert| alert.state == AlertState::Unacknowledged);
        Horn {
            sounding: !alerts.is_empty(),
            priority: alerts.iter().map(|alert| alert.priority).max(),
            alerts: alerts.iter().map(|alert| alert.id).collect(),
            mode,
            has_alerts,
        }
    }

    pub(crate) fn to_json(&self) -> Vec<u8> {
        let mut json = Vec::new();
        write_json(&mut json, self);
        json
    }
}
