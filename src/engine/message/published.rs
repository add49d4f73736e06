//! What every published message has.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const STATUS_TOPIC: &str = "out/status";
pub const PLANT_TOPIC: &str = "out/plant";
pub const EVENT_TOPIC: &str = "out/event";
pub const MANOEUVRE_TOPIC: &str = "out/manoeuvre";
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
