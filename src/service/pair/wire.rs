//! What the daemons of a pair tell each other. They may be of two releases: only add fields, with a default.

use std::collections::BTreeMap;

use leadtime_base::{Id, Time};
use leadtime_engine::message::Mode;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::pipeline::Receipt;

/// Retained: a [`SharedState`].
pub const STATE_TOPIC: &str = "pair/state";
/// Every second: a [`Beat`].
pub const STANDBY_TOPIC: &str = "pair/standby";
/// A [`Forwarded`] command.
pub const COMMAND_TOPIC: &str = "pair/command";
/// What the active daemon's journal keeps of a command, for the standby's.
pub const JOURNAL_TOPIC: &str = "pair/journal";
pub const TOPICS: [&str; 4] = [STATE_TOPIC, STANDBY_TOPIC, COMMAND_TOPIC, JOURNAL_TOPIC];
/// An empty message here shows whether the broker lets us write `pair/`.
pub const PAIR_TEST_TOPIC: &str = "pair/access-test";

#[derive(Serialize, Deserialize)]
pub struct SharedState<'a> {
    pub daemon: String,
    /// Grows with each that this daemon shares.
    pub serial: u64,
    pub time: Time,
    pub receipts: Vec<Receipt>,
    /// As it is stored on disk.
    #[serde(borrow)]
    pub state: &'a RawValue,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Beat {
    pub daemon: String,
    /// It has taken up a state of the active daemon.
    pub has_state: bool,
    /// It has none, or has since missed input.
    pub wants_state: bool,
    /// How far the active daemon's clock is ahead of the standby's.
    pub clock_ahead_s: f64,
    /// The faults of the standby's own computer: each alert's id and text.
    pub faults: BTreeMap<Id, String>,
}

/// A command that was given on the standby's page.
#[derive(Serialize, Deserialize)]
pub struct Forwarded {
    pub daemon: String,
    pub topic: String,
    pub payload: String,
}

/// What matters here of `out/status`.
#[derive(Clone, Debug, Deserialize)]
pub struct HeardStatus {
    state: String,
    mode: Mode,
    pub time: Option<Time>,
    /// A release that knows no standby gives none.
    pub daemon: Option<String>,
}

impl HeardStatus {
    /// A replay's status is no daemon's.
    pub fn read(payload: &[u8]) -> Option<HeardStatus> {
        serde_json::from_slice(payload)
            .ok()
            .filter(|status: &HeardStatus| status.mode == Mode::Live)
    }

    pub fn is_online(&self) -> bool {
        self.state == "online"
    }

    pub fn is_of(&self, daemon: &str) -> bool {
        self.daemon.as_deref() == Some(daemon)
    }
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(message).expect("it is plain data")
}
