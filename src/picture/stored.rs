//! What is stored of the picture. These names are a released format: add fields, and never rename one.

use leadtime_base::{LatLon, Name, Time};
use leadtime_feed::{Operation, PartState, Visibility, Waters};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredPlace {
    pub operation: Operation,
    #[serde(default)]
    pub waters: Waters,
    #[serde(default)]
    pub visibility: Visibility,
    pub site: Option<LatLon>,
    /// The site in the settings at the time. If that changes, it replaces one given by a command.
    pub configured_site: Option<LatLon>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredOwn {
    pub on_station_at: Option<LatLon>,
    /// Each position sensor that lies apart from the track, and by how much to the north and east.
    pub offsets_m: Vec<(Name, f64, f64)>,
    /// On station: the last true heading, for a gyro that has stopped.
    #[serde(default)]
    pub heading_deg: Option<f64>,
    pub jump: Option<StoredJump>,
}

/// Own ship's last position before a jump that has not been undone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredJump {
    pub time: Time,
    pub position: LatLon,
    /// To the north and east.
    pub velocity_mps: [f64; 2],
    pub length_m: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredWeather {
    pub wind_mps: StoredSeries,
    pub current_mps: StoredSeries,
    pub wave_height_m: StoredSeries,
    pub wave_period_s: StoredSeries,
}

/// Each value is a time and the parts to the north and east. A scalar is the first part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredSeries {
    pub measured: Option<(Time, f64, f64)>,
    pub forecast: Vec<(Time, f64, f64)>,
}

/// One witness's last word on one part of the plant.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredPartReport {
    pub part: Name,
    pub state: PartState,
    /// The sensor, or the person.
    pub source: Name,
    pub by_hand: bool,
    /// The sensor has since said that it does not know.
    pub is_lapsed: bool,
}
