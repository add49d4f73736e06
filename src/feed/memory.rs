//! What the readers must remember from one message to the next.

use leadtime_base::{Id, Time};
use serde::{Deserialize, Serialize};

use crate::ais::fragments::Fragments;
use crate::json::signalk::target::Targets;
use crate::own::OwnShip;
use crate::skipped::Skipped;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ReaderMemory {
    pub fragments: Fragments,
    pub own: OwnShip,
    pub signalk: SignalkMemory,
    pub signalk_targets: Targets,
    pub skipped: Skipped,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SignalkMemory {
    /// Own ship's context, from the server's greeting or else the first that is no MMSI.
    pub own: Option<Id>,
    /// The last course, apparent wind angle and true wind direction, each waiting for its speed.
    pub directions: [Option<(Time, f64)>; 3],
}
