//! How an iceberg's motion departs from the force balance, as a linear Gaussian model.
//!
//! A vector is the complex number north + i east, so that multiplying by `exp(i a)` turns it clockwise.
//!
//! ```text
//! position' = current + (1 + gain) leeway + the sum of the parts
//! part'     = (i rate - 1 / memory) part + noise
//! ```
//!
//! Current and leeway come from the force balance. The gain, which mends the leeway's size and angle,
//! and the parts are learnt from the track: a slow drift, an eddy and a ripple that decay, the
//! half-daily and daily tides turning each way, and the inertial circle.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::{Add, Sub};

use pulp::c64;
use serde::{Deserialize, Serialize};

use crate::base::Ne;
use crate::base::units::HOUR_S;

const EARTH_TURN_RAD_S: f64 = 7.2921e-5;
/// The constituents M2 and K1.
const HALF_DAILY_RAD_S: f64 = TAU / (12.4206 * HOUR_S);
const DAILY_RAD_S: f64 = TAU / (23.9345 * HOUR_S);
/// The daily tide's size beside the half-daily one's.
const DAILY_SHARE: f64 = 0.4;
/// Of a tide's variance.
const CLOCKWISE_SHARE: f64 = 0.64;

const PARTS: usize = 8;
/// Slow drift, eddy, ripple, four tides and the inertial circle.
const MEMORY_H: [f64; PARTS] = [240.0, 18.0, 3.0, 200.0, 200.0, 200.0, 200.0, 36.0];
const EDDY: usize = 1;
const GAIN: usize = PARTS;
const POSITION: usize = GAIN + 1;
const STATES: usize = POSITION + 1;
const ZERO: c64 = c64::new(0.0, 0.0);

/// Twice the Earth's rate of turn about the vertical: negative in the south, zero on the equator.
pub fn coriolis_rad_s(latitude_deg: f64) -> f64 {
    2.0 * EARTH_TURN_RAD_S * libm::sin(latitude_deg.to_radians())
}

fn complex(vector: Ne) -> c64 {
    c64::new(vector.north, vector.east)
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

/// A kind of water: the root mean square of each motion, in m/s.
pub(super) struct Waters {
    pub slow: f64,
    /// Smooth turns that take days, and ones that take hours.
    pub meanders: f64,
    pub eddies: f64,
    /// Sudden changes that last for hours, and ones that soon pass.
    pub jolts: f64,
    pub ripples: f64,
    pub tide: f64,
    pub inertial: f64,
}

/// The variance of each part in the long run, in (m/s)^2.
#[derive(Clone, Copy, Debug, Default)]
pub struct Energy {
    own: [f64; PARTS],
    /// The covariance of the slow drift with the eddy, and of the eddy with the ripple.
    shared: [f64; 2],
}

impl Energy {
    pub(super) fn of(waters: &Waters) -> Energy {
        let half_daily = waters.tide * waters.tide;
        let daily = half_daily * DAILY_SHARE * DAILY_SHARE;
        let mut energy = Energy {
            own: [
                waters.slow * waters.slow,
                waters.jolts * waters.jolts,
                waters.ripples * waters.ripples,
                half_daily * CLOCKWISE_SHARE,
                half_daily * (1.0 - CLOCKWISE_SHARE),
                daily * CLOCKWISE_SHARE,
                daily * (1.0 - CLOCKWISE_SHARE),
                waters.inertial * waters.inertial,
            ],
            shared: [0.0; 2],
        };
        // Two parts driven by opposite noise add up to a velocity that changes smoothly.
        for (part, size) in [waters.meanders, waters.eddies].into_iter().enumerate() {
            let (long, short) = (MEMORY_H[part], MEMORY_H[part + 1]);
            let shared = -long * short / (long + short);
            let scale = size * size / (0.5 * (long + short) + 2.0 * shared);
            energy.own[part] += scale * 0.5 * long;
            energy.own[part + 1] += scale * 0.5 * short;
            energy.shared[part] = scale * shared;
        }
        energy
    }

    /// With a further disturbance of this size that lasts for some hours.
    #[must_use]
    pub fn disturbed(mut self, size_mps: f64) -> Energy {
        self.own[EDDY] += size_mps * size_mps;
        self
    }

    pub(super) fn add(&mut self, other: &Energy, weight: f64) {
        self.own = from_fn(|part| self.own[part] + weight * other.own[part]);
        self.shared = from_fn(|part| self.shared[part] + weight * other.shared[part]);
    }

    /// Every cell of the covariance that is not zero, as row, column and value.
    fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let own = (0..PARTS).map(|part| (part, part, self.own[part]));
        let shared = |part: usize| {
            [(part + 1, part, self.shared[part]), (part, part + 1, self.shared[part])]
        };
        own.chain((0..self.shared.len()).flat_map(shared))
    }
}

/// What a stretch of time does to the state.
pub struct Leg {
    decay: [c64; POSITION],
    /// The distance run for each unit of a state at the start.
    travel: [c64; POSITION],
    /// The variance of the distance that a part runs, for each unit of its energy.
    wander: [f64; PARTS],
    forced: c64,
}

impl Leg {
    pub fn new(duration_s: f64, coriolis_rad_s: f64, forced: Forced) -> Leg {
        let (half_daily, daily) = (HALF_DAILY_RAD_S, DAILY_RAD_S);
        let rates = [0.0, 0.0, 0.0, half_daily, -half_daily, daily, -daily, coriolis_rad_s];
        let mut leg = Leg {
            decay: [c64::new(1.0, 0.0); POSITION],
            travel: [complex(forced.leeway); POSITION],
            wander: [0.0; PARTS],
            forced: complex(forced.current + forced.leeway),
        };
        for part in 0..PARTS {
            let exponent = c64::new(-1.0 / (MEMORY_H[part] * HOUR_S), rates[part]);
            let (sin, cos) = libm::sincos(exponent.im * duration_s);
            let inverse = exponent.inv();
            leg.decay[part] = c64::new(cos, sin) * libm::exp(exponent.re * duration_s);
            leg.travel[part] = (leg.decay[part] - 1.0) * inverse;
            leg.wander[part] = 2.0 * ((leg.travel[part] - duration_s) * inverse).re;
        }
        leg
    }

    fn run(&self, state: &[c64; STATES]) -> c64 {
        (0..POSITION).fold(state[POSITION], |sum, index| sum + self.travel[index] * state[index])
    }

    fn carry(&self, state: &mut [c64; STATES]) {
        state[POSITION] = self.run(state);
        state.iter_mut().zip(self.decay).for_each(|(value, decay)| *value *= decay);
    }

    /// What the noise adds to the variance of the position: its long-run value less what the start explains.
    fn spreading(&self, energy: &Energy) -> f64 {
        let added = energy.cells().map(|(row, column, value)| {
            value * (self.wander[row] - (self.travel[row] * self.travel[column].conj()).re)
        });
        added.sum::<f64>().max(0.0)
    }
}

/// The covariance of the whole state with the position at some earlier time.
#[derive(Clone, Copy)]
pub struct Echo([c64; STATES]);

impl Echo {
    pub fn advance(&mut self, leg: &Leg) {
        leg.carry(&mut self.0);
    }

    /// Between the position then and now, along any one axis, in m^2.
    pub fn covariance(&self) -> f64 {
        0.5 * self.0[POSITION].re
    }
}

/// A Gaussian belief about the state.
#[derive(Clone, Copy, Debug)]
pub struct Belief {
    mean: [c64; STATES],
    /// The lower triangle, row by row.
    covariance: [c64; cell(STATES, 0)],
}

const fn cell(row: usize, column: usize) -> usize {
    row * (row + 1) / 2 + column
}

impl Belief {
    pub(super) const EMPTY: Belief =
        Belief { mean: [ZERO; STATES], covariance: [ZERO; cell(STATES, 0)] };

    /// At a first fix, which is the origin.
    pub(super) fn first(energy: &Energy, gain_variance: f64, fix_variance: f64) -> Belief {
        let mut belief = Belief::EMPTY;
        for (row, column, value) in energy.cells().filter(|(row, column, _)| row >= column) {
            belief.covariance[cell(row, column)].re = value;
        }
        belief.covariance[cell(GAIN, GAIN)].re = gain_variance;
        belief.loosen(fix_variance);
        belief
    }

    pub fn position(&self) -> Ne {
        Ne::new(self.mean[POSITION].re, self.mean[POSITION].im)
    }

    /// The mean square of the position's error, in m^2: twice its variance along one axis.
    pub fn variance(&self) -> f64 {
        self.covariance[cell(POSITION, POSITION)].re.max(0.0)
    }

    pub fn echo(&self) -> Echo {
        Echo(from_fn(|index| self.covariance[cell(POSITION, index)].conj()))
    }

    pub fn advance(&mut self, leg: &Leg, energy: &Energy) {
        leg.carry(&mut self.mean);
        self.mean[POSITION] += leg.forced;

        // The new position's covariance with each old state.
        let mut with: [c64; STATES] = from_fn(|index| self.covariance[cell(POSITION, index)]);
        for row in 0..POSITION {
            with[POSITION] += leg.travel[row] * self.covariance[cell(POSITION, row)].conj();
            for column in 0..=row {
                let value = &mut self.covariance[cell(row, column)];
                with[column] += leg.travel[row] * *value;
                if column < row {
                    with[row] += leg.travel[column] * value.conj();
                }
                *value *= leg.decay[row] * leg.decay[column].conj();
            }
        }
        let variance = leg.run(&with.map(|value| value.conj())).re + leg.spreading(energy);
        self.covariance[cell(POSITION, POSITION)] = c64::new(variance, 0.0);
        for (index, decay) in leg.decay.iter().enumerate() {
            self.covariance[cell(POSITION, index)] = with[index] * decay.conj();
        }
        for (row, column, value) in energy.cells() {
            let decay = leg.decay[column].conj();
            self.covariance[cell(POSITION, column)] +=
                (leg.travel[column].conj() - leg.travel[row] * decay) * value;
            if row >= column {
                self.covariance[cell(row, column)] += (1.0 - leg.decay[row] * decay) * value;
            }
        }
    }

    pub(super) fn loosen(&mut self, variance: f64) {
        self.covariance[cell(POSITION, POSITION)].re += variance;
    }

    /// Kalman's update. The fix becomes the origin.
    pub(super) fn observe(&mut self, fix: Ne, fix_variance: f64) {
        let (Echo(with), weight) = (self.echo(), 1.0 / (self.variance() + fix_variance));
        let surprise = (complex(fix) - self.mean[POSITION]) * weight;
        self.mean = from_fn(|index| self.mean[index] + with[index] * surprise);
        self.mean[POSITION] -= complex(fix);
        self.add_outer(&with, -weight);
    }

    /// The one Gaussian with the mean and the covariance of a mixture. Each member comes with its
    /// weight and a factor on its covariance.
    pub(super) fn blend<'a>(
        members: impl Iterator<Item = (&'a Belief, f64, f64)> + Clone,
    ) -> Belief {
        let mut blend = Belief::EMPTY;
        for (member, weight, _) in members.clone() {
            blend.mean = from_fn(|index| blend.mean[index] + member.mean[index] * weight);
        }
        for (member, weight, factor) in members {
            for (sum, value) in blend.covariance.iter_mut().zip(member.covariance) {
                *sum += value * (weight * factor);
            }
            blend.add_outer(&from_fn(|index| member.mean[index] - blend.mean[index]), weight);
        }
        blend
    }

    fn add_outer(&mut self, vector: &[c64; STATES], weight: f64) {
        for row in 0..STATES {
            let scaled = vector[row] * weight;
            let cells = &mut self.covariance[cell(row, 0)..=cell(row, row)];
            cells.iter_mut().zip(vector).for_each(|(value, other)| *value += scaled * other.conj());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STILL: Waters = Waters {
        slow: 0.0,
        meanders: 0.0,
        eddies: 0.0,
        jolts: 0.0,
        ripples: 0.0,
        tide: 0.0,
        inertial: 0.0,
    };

    fn spread_after(waters: &Waters, legs: u32, leg_s: f64) -> f64 {
        let energy = Energy::of(waters);
        let mut belief = Belief::first(&energy, 0.0, 0.0);
        for _ in 0..legs {
            belief.advance(&Leg::new(leg_s, 1e-4, Forced::default()), &energy);
        }
        belief.variance()
    }

    #[test]
    fn one_decaying_part_spreads_as_taylor_found() {
        let (memory_s, time_s) = (3.0 * HOUR_S, 10.0 * HOUR_S);
        let taylor =
            2.0 * 0.01 * memory_s * (time_s - memory_s * (1.0 - libm::exp(-time_s / memory_s)));
        let ours = spread_after(&Waters { ripples: 0.1, ..STILL }, 10, HOUR_S);
        assert!((ours / taylor - 1.0).abs() < 1e-9, "{ours} {taylor}");
    }

    #[test]
    fn many_short_legs_come_to_one_long_one() {
        let waters = Waters { meanders: 0.2, eddies: 0.1, tide: 0.2, inertial: 0.1, ..STILL };
        let (short, long) =
            (spread_after(&waters, 20, HOUR_S), spread_after(&waters, 1, 20.0 * HOUR_S));
        assert!((short / long - 1.0).abs() < 1e-9, "{short} {long}");
    }
}
