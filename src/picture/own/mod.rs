//! Where own unit is and how it moves, from any number of sensors.

mod fusion;
mod heading;
mod jump;
mod reading;
mod sensor;
mod station;
mod storing;
mod trust;
mod vote;

use serde::{Deserialize, Serialize};

pub use fusion::{OwnTrack, TrackChange};
pub use reading::{LeverHeading, Reading};
pub use sensor::SensorFault;
pub use trust::{Doubt, GnssTrust, TrafficEvidence};

use leadtime_base::{Frame, Ne, Quality, Time};

/// How own position stands to jamming and spoofing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Basis {
    Sound,
    /// GNSS is in doubt, but this position is not: it is the site, dead reckoning, or a fix that nothing belies.
    SoundAmidDoubt,
    /// It comes from fixes that are in doubt.
    Doubted,
}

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
    /// How far every fix may be off alike, because an antenna cannot be allowed for without a heading.
    pub doubt_m: f64,
    /// `Stale` once the fixes have stopped, or cannot be trusted.
    pub quality: Quality,
    pub basis: Basis,
}

impl OwnState {
    pub fn fixed(frame: Frame, time: Time) -> OwnState {
        OwnState {
            frame,
            time,
            velocity: Ne::ZERO,
            heading_deg: None,
            accuracy_m: 0.0,
            doubt_m: 0.0,
            quality: Quality::Good,
            basis: Basis::Sound,
        }
    }

    /// Dead reckoning: metres from the frame's origin at `time`.
    pub fn offset_at(&self, time: Time) -> Ne {
        self.velocity * time.since(self.time)
    }
}
