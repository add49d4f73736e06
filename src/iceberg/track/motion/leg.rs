//! The motion over one stretch of time, solved exactly.

use std::f64::consts::TAU;
use std::ops::{Add, Sub};

use leadtime_base::Ne;
use leadtime_base::units::HOUR_S;
use pulp::c64;
use serde::{Deserialize, Serialize};

use super::{Energy, PARTS, POSITION, STATES, complex};
use crate::tuning::TUNING;

const EARTH_TURN_RAD_S: f64 = 7.2921e-5;
/// The constituents M2 and K1.
const HALF_DAILY_RAD_S: f64 = TAU / (12.4206 * HOUR_S);
const DAILY_RAD_S: f64 = TAU / (23.9345 * HOUR_S);

/// Twice the Earth's rate of turn about the vertical: negative in the south, zero on the equator.
pub fn coriolis_rad_s(latitude_deg: f64) -> f64 {
    2.0 * EARTH_TURN_RAD_S * libm::sin(latitude_deg.to_radians())
}

/// How far the force balance moves an iceberg, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Forced {
    pub current: Ne,
    pub leeway: Ne,
}

impl Add for Forced {
    type Output = Forced;
    fn add(self, other: Forced) -> Forced {
        Forced { current: self.current + other.current, leeway: self.leeway + other.leeway }
    }
}

impl Sub for Forced {
    type Output = Forced;
    fn sub(self, other: Forced) -> Forced {
        Forced { current: self.current - other.current, leeway: self.leeway - other.leeway }
    }
}

/// What a stretch of time does to the state.
pub struct DriftTransition {
    pub(super) decay: [c64; POSITION],
    /// The distance run for each unit of a state at the start.
    pub(super) travel: [c64; POSITION],
    /// The variance of the distance that a part runs, for each unit of its energy.
    wander: [f64; PARTS],
    pub(super) forced: c64,
}

impl DriftTransition {
    pub fn new(duration_s: f64, coriolis_rad_s: f64, forced: Forced) -> DriftTransition {
        let (half_daily, daily) = (HALF_DAILY_RAD_S, DAILY_RAD_S);
        let rates = [0.0, 0.0, 0.0, half_daily, -half_daily, daily, -daily, coriolis_rad_s];
        let mut leg = DriftTransition {
            decay: [c64::new(1.0, 0.0); POSITION],
            travel: [complex(forced.leeway); POSITION],
            wander: [0.0; PARTS],
            forced: complex(forced.current + forced.leeway),
        };
        let exponent_of =
            |part: usize| c64::new(-1.0 / (TUNING.fit.part_memories_h[part] * HOUR_S), rates[part]);
        for part in 0..PARTS {
            let exponent = exponent_of(part);
            // A tide that turns the other way is the mirror image.
            if let Some(twin) = part.checked_sub(1).filter(|it| exponent_of(*it) == exponent.conj())
            {
                leg.decay[part] = leg.decay[twin].conj();
                leg.travel[part] = leg.travel[twin].conj();
                leg.wander[part] = leg.wander[twin];
                continue;
            }

            let (sin, cos) = libm::sincos(exponent.im * duration_s);
            let inverse = exponent.inv();
            leg.decay[part] = c64::new(cos, sin) * libm::exp(exponent.re * duration_s);
            leg.travel[part] = (leg.decay[part] - 1.0) * inverse;
            leg.wander[part] = 2.0 * ((leg.travel[part] - duration_s) * inverse).re;
        }
        leg
    }

    pub(super) fn run(&self, state: &[c64; STATES]) -> c64 {
        (0..POSITION).fold(state[POSITION], |sum, index| sum + self.travel[index] * state[index])
    }

    /// What the noise adds to the variance of the position: its long-run value less what the start explains.
    pub(super) fn spreading(&self, energy: &Energy) -> f64 {
        let added = energy.cells().map(|(row, column, value)| {
            value * (self.wander[row] - (self.travel[row] * self.travel[column].conj()).re)
        });
        added.sum::<f64>().max(0.0)
    }
}
