//! What is stored of the picture. These names are a released format: add fields, and never rename one.

use leadtime_base::{LatLon, Time};
use leadtime_feed::Operation;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredPlace {
    pub operation: Operation,
    pub site: Option<LatLon>,
    /// The site in the settings at the time. If that changes, it replaces one given by a command.
    pub configured_site: Option<LatLon>,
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
