//! One report of a ship, in the same terms whichever sensor made it.

use leadtime_base::{LatLon, Ne, Time};
use leadtime_feed::{AisClass, ShipReport};
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

/// At anchor, moored and aground.
const MADE_FAST: [u8; 3] = [1, 5, 6];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sensor {
    ClassA,
    ClassB,
    /// AIS type 27.
    LongRange,
    Radar,
}

#[derive(Clone, Copy, Debug)]
pub struct Plot {
    pub time: Time,
    pub position: LatLon,
    /// One standard deviation.
    pub accuracy_m: f64,
    /// Over the ground, if the sensor gives it.
    pub velocity: Option<Ne>,
    pub heading_deg: Option<f64>,
    pub turn_deg_per_s: Option<f64>,
    /// She says that she is moored, at anchor or aground. Many forget to take that back.
    pub made_fast: bool,
    pub sensor: Sensor,
}

impl Plot {
    /// `None` for a report without a position.
    pub fn from_ais(time: Time, report: &ShipReport) -> Option<Plot> {
        let (sensor, accuracy_m) = match (report.class, report.precise) {
            (AisClass::LongRange, _) => (Sensor::LongRange, 100.0),
            (AisClass::A, precise) => (Sensor::ClassA, if precise { 5.0 } else { 10.0 }),
            (AisClass::B, precise) => (Sensor::ClassB, if precise { 5.0 } else { 10.0 }),
        };
        Some(Plot {
            time,
            position: report.position?,
            accuracy_m,
            velocity: match (report.speed_mps, report.course_deg) {
                (Some(speed_mps), Some(course_deg)) => Some(Ne::toward(course_deg, speed_mps)),
                (Some(speed_mps), None) if speed_mps < TUNING.track.no_way_mps => Some(Ne::ZERO),
                _ => None,
            },
            heading_deg: report.heading_deg,
            turn_deg_per_s: report.turn_deg_per_s,
            made_fast: report.status.is_some_and(|status| MADE_FAST.contains(&status)),
            sensor,
        })
    }
}
