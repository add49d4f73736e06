//! The state as it is stored: on disk, and at the head of a recording.
//!
//! It has two parts. `kept` is plain data that every later release reads. `filters` is the whole
//! [`State`] to its last bit, so that a recording replays exactly, and only the build that wrote it
//! reads that.

mod kept;
mod version_1;

use std::fmt::Display;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use leadtime_advice::clock_step::{ClockStep, FollowsClock};
use leadtime_base::limits::{Limit, STORED_BYTES, json_values};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use self::kept::Kept;
use crate::restart::ClockReading;
use crate::state::State;

const FORMAT: &str = "leadtime-state";
const VERSION: u32 = 2;
/// Twice as many as a state with the most ships and icebergs has.
const MOST_VALUES: Limit = Limit::count(1_500_000);
const THIS_BUILD: &str = env!("ENGINE_BUILD");

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Version2 {
    format: String,
    version: u32,
    kept: Kept,
    filters: Option<Filters>,
    /// Only on disk.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    clocks: Option<ClockReading>,
}

#[derive(Serialize, Deserialize)]
struct Filters {
    build: String,
    /// In base 64. JSON has no infinity, and CBOR keeps every float as it is.
    cbor: String,
}

#[derive(Deserialize)]
struct Version1 {
    cbor: String,
}

pub struct Opened {
    pub state: State,
    /// Another build wrote it, so the filters were set aside and must warm up again.
    pub is_cold: bool,
}

pub fn to_json(state: &State) -> String {
    to_json_with(state, None)
}

/// With what the clocks read as it is saved, so that a restart can tell downtime from a step.
pub fn to_json_with(state: &State, clocks: Option<ClockReading>) -> String {
    let mut cbor = Vec::new();
    ciborium::into_writer(state, &mut cbor).expect("writing to memory cannot fail");
    let filters = Some(Filters { build: THIS_BUILD.into(), cbor: BASE64.encode(cbor) });
    let stored = Version2 {
        format: FORMAT.into(),
        version: VERSION,
        kept: Kept::of(state),
        filters,
        clocks,
    };
    serde_json::to_string(&stored).expect("what is kept has only string keys")
}

/// Only what is kept: it is small, and whoever opens it starts with cold filters.
pub fn kept_to_json(state: &State) -> String {
    let kept = Kept::of(state);
    let stored =
        Version2 { format: FORMAT.into(), version: VERSION, kept, filters: None, clocks: None };
    serde_json::to_string(&stored).expect("what is kept has only string keys")
}

pub fn from_json(json: &[u8]) -> Result<Opened, String> {
    STORED_BYTES.check(json.len(), "the saved state is larger than {}; leave it out")?;
    MOST_VALUES
        .check(json_values(json), "the saved state has more than {} values; leave it out")?;
    let Header { format, version } = serde_json::from_slice(json).map_err(damaged)?;
    let kept = match (format.as_str(), version) {
        (FORMAT, 1) => {
            let Version1 { cbor } = serde_json::from_slice(json).map_err(damaged)?;
            from_cbor::<version_1::State>(&cbor)?.into()
        }
        (FORMAT, VERSION) => {
            let Version2 { kept, filters, .. } = serde_json::from_slice(json).map_err(damaged)?;
            let ours = filters.filter(|filters| filters.build == THIS_BUILD);
            if let Some(state) = ours.and_then(|filters| from_cbor(&filters.cbor).ok()) {
                return Ok(Opened { state, is_cold: false });
            }
            kept
        }
        _ => {
            return Err(format!(
                "the state is {format:?} version {version}, which needs a newer leadtime"
            ));
        }
    };
    Ok(Opened { state: kept.into_state(), is_cold: true })
}

pub fn clocks_in(json: &[u8]) -> Option<ClockReading> {
    #[derive(Deserialize)]
    struct Saved {
        clocks: ClockReading,
    }
    serde_json::from_slice(json).ok().map(|Saved { clocks }| clocks)
}

/// The state as it reads on a new clock. If any time moves, only what is kept goes on.
pub(crate) fn on_new_clock(state: State, step: &ClockStep) -> State {
    let mut kept = Kept::of(&state);
    kept.follow_clock(step);
    let is_unmoved = step.by_s == 0.0 && kept.threats == state.watches.store();
    if is_unmoved { state } else { kept.into_state() }
}

fn from_cbor<T: DeserializeOwned>(base64: &str) -> Result<T, String> {
    ciborium::from_reader(BASE64.decode(base64).map_err(damaged)?.as_slice()).map_err(damaged)
}

fn damaged(cause: impl Display) -> String {
    format!("the saved state is damaged: {cause}")
}
