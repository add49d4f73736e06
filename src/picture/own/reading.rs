//! One position from one sensor, moved from its antenna to the unit's reference point.

use leadtime_base::{Frame, LatLon, Ne, Time};
use leadtime_feed::source_settings::SourceSettings;
use serde::{Deserialize, Serialize};

/// No sensor is trusted beyond this, so that none can outweigh the others without bound.
const BEST_ACCURACY_M: f64 = 0.05;
/// Two positions agree within this many standard deviations, plus a floor.
const AGREEMENT_SIGMAS: f64 = 3.0;
const AGREEMENT_FLOOR_M: f64 = 3.0;

/// How far apart two positions of one point may lie, given the standard deviation of each.
pub(super) fn agreement_m(one_m: f64, other_m: f64) -> f64 {
    AGREEMENT_FLOOR_M + AGREEMENT_SIGMAS * (one_m * one_m + other_m * other_m).sqrt()
}

/// The heading by which an antenna is allowed for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum LeverHeading {
    Measured(f64),
    /// The last that was measured, or the course.
    Assumed(f64),
    Unknown,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Reading {
    pub(super) time: Time,
    pub(super) place: Frame,
    /// As the sensor stated it, before the antenna was allowed for: shows a frozen sensor in a turning hull.
    pub(super) stated: LatLon,
    pub(super) accuracy_m: f64,
    /// 1 is the first choice.
    pub(super) rank: u8,
    /// From the reference point to the antenna: ahead as `north`, to starboard as `east`.
    lever: Ne,
    heading: LeverHeading,
}

impl Reading {
    pub fn new(
        time: Time,
        antenna: LatLon,
        stated_accuracy_m: f64,
        sensor: &SourceSettings,
        heading: LeverHeading,
    ) -> Reading {
        let (forward_m, starboard_m) = sensor.antenna_m();
        let accuracy_m = sensor.accuracy_m.map_or(stated_accuracy_m, |metres| metres.0);
        let lever = Ne::new(forward_m, starboard_m);
        Reading {
            time,
            place: reference_point(antenna, lever, heading),
            stated: antenna,
            accuracy_m: accuracy_m.max(BEST_ACCURACY_M),
            rank: sensor.rank(),
            lever,
            heading,
        }
    }

    /// With no heading at all, the reference point may lie anywhere on a circle round the antenna.
    pub(super) fn doubt_m(&self) -> f64 {
        if self.heading == LeverHeading::Unknown { self.lever.length() } else { 0.0 }
    }

    pub(super) fn lacks_heading(&self) -> bool {
        self.lever != Ne::ZERO && !matches!(self.heading, LeverHeading::Measured(_))
    }

    /// The same fix, had it been given the heading of a later one.
    pub(super) fn with_heading_of(self, later: &Reading) -> Reading {
        let place = reference_point(self.stated, self.lever, later.heading);
        Reading { place, heading: later.heading, ..self }
    }
}

fn reference_point(antenna: LatLon, lever: Ne, heading: LeverHeading) -> Frame {
    let antenna = Frame::at(antenna);
    match heading {
        LeverHeading::Measured(deg) | LeverHeading::Assumed(deg) if lever != Ne::ZERO => {
            Frame::at(antenna.point(-lever.turned(deg)))
        }
        _ => antenna,
    }
}
