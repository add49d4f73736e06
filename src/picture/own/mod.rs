//! Where own unit is and how it moves, from any number of sensors.

mod fusion;
mod heading;
mod sensor;

use serde::{Deserialize, Serialize};

pub use fusion::{OwnTrack, TrackChange};
pub use sensor::{Reading, SensorFault};

use leadtime_base::{Frame, Ne, Quality, Time};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OwnState {
    /// Centred on the unit's reference point at `time`.
    pub frame: Frame,
    /// When the last fix was taken.
    pub time: Time,
    /// Over the ground, in m/s. Zero for an installation on its site.
    pub velocity: Ne,
    pub heading_deg: Option<f64>,
    /// One standard deviation of the position.
    pub accuracy_m: f64,
    /// `Stale` once the fixes have stopped.
    pub quality: Quality,
}

impl OwnState {
    pub fn fixed(frame: Frame, time: Time) -> OwnState {
        OwnState {
            frame,
            time,
            velocity: Ne::ZERO,
            heading_deg: None,
            accuracy_m: 0.0,
            quality: Quality::Good,
        }
    }

    /// Dead reckoning: metres from the frame's origin at `time`.
    pub fn offset_at(&self, time: Time) -> Ne {
        self.velocity * time.since(self.time)
    }
}
