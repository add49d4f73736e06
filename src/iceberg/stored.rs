//! What is stored of the iceberg watch. These names are a released format: add fields, and never
//! rename one.

use leadtime_advice::stored::StoredResponse;
use leadtime_base::{Name, Time};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredIcebergs {
    pub icebergs: Vec<StoredIceberg>,
    /// The sightings are read against it. Oldest first.
    pub past_weather: Vec<StoredHour>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredIceberg {
    pub name: Name,
    /// `None` if nobody has reported one.
    pub size: Option<StoredSize>,
    /// Oldest first.
    pub sightings: Vec<StoredSighting>,
    pub response: StoredResponse,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredSize {
    pub length_m: f64,
    /// One standard deviation of the logarithm of the length.
    pub spread: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredSighting {
    pub time: Time,
    pub lat: f64,
    pub lon: f64,
    pub accuracy_m: Option<f64>,
    /// It came there under tow.
    pub towed: bool,
    /// Its time by a clock that is trusted above ours, such as its sender's. `time` differs from it only
    /// while our clock is far out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dated: Option<Time>,
}

/// The mean weather of one hour. Vectors are to the north and east.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredHour {
    pub start: Time,
    pub wind_mps: Option<[f64; 2]>,
    pub current_mps: Option<[f64; 2]>,
    pub wave_height_m: Option<f64>,
}
