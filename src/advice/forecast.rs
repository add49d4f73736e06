//! What every forecast gives: times with their spread, and a track.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The 5th, 50th and 95th percentiles of a time, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Quantiles {
    pub p05: f64,
    pub p50: f64,
    pub p95: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ForecastPoint {
    pub in_s: f64,
    pub lat: f64,
    pub lon: f64,
    /// The circle that holds the true position 9 times in 10.
    pub radius90_m: f64,
}

/// A forecast track, out to the horizon.
pub type ForecastTrack = arrayvec::ArrayVec<ForecastPoint, 24>;
