//! One report of a ship, in the same terms whichever sensor made it.

use leadtime_base::{LatLon, Ne, Time};
use leadtime_feed::{AisClass, ShipReport};
use serde::{Deserialize, Serialize};

use super::Status;
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sensor {
    ClassA,
    ClassB,
    /// AIS type 27.
    LongRange,
    Radar,
    /// AIS type 21, of a fixed structure.
    AidToNavigation,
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
    pub status: Status,
    pub sensor: Sensor,
}

impl Plot {
    /// Its size is given as if it headed north.
    pub fn of_structure(time: Time, position: LatLon) -> Plot {
        Plot {
            time,
            position,
            accuracy_m: 10.0,
            velocity: Some(Ne::ZERO),
            heading_deg: Some(0.0),
            turn_deg_per_s: None,
            status: Status::Moored,
            sensor: Sensor::AidToNavigation,
        }
    }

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
            status: Status::of(report.status),
            sensor,
        })
    }
}
