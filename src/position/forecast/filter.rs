//! A Kalman filter for a point that moves slowly while waves rock it.
//!
//! ```text
//! offset' = velocity    velocity' = acceleration    acceleration' = known change + noise
//! fix = offset + swing + rocking + noise
//! ```
//!
//! The rocking of the waves is a damped oscillation of two states. So is the swing: the slow way in which
//! gusts and wave groups set a unit off, and its DP system brings it back. The offset is what does not
//! come back. North and east behave alike, so they share one covariance.

use std::array::from_fn;

use leadtime_base::Ne;
use serde::{Deserialize, Serialize};

use crate::tuning::{MotionError, TUNING};

pub const OFFSET: usize = 0;
pub const VELOCITY: usize = 1;
pub const ACCELERATION: usize = 2;
pub const ROCKING: usize = 3;
const SWING: usize = 5;
const STATES: usize = 7;

/// A sum of the states, each with its weight.
type Weights = [f64; STATES];

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct KalmanFilter {
    pub mean: [Ne; STATES],
    pub covariance: [[f64; STATES]; STATES],
}

/// What the passing of some time does, to every filter alike.
pub struct Transition {
    seconds: f64,
    wave_turn: (f64, f64),
    swing_turn: [[f64; 2]; 2],
    noise: [[f64; STATES]; STATES],
    known_change: Ne,
}

/// An oscillation that is kept up by chance. The variance is along either axis, in m².
#[derive(Clone, Copy, Debug)]
pub struct Oscillation {
    pub variance: f64,
    pub rad_per_s: f64,
}

impl Oscillation {
    pub const NONE: Oscillation = Oscillation { variance: 0.0, rad_per_s: 0.05 };

    /// What a swing's displacement and velocity become after this long.
    fn turn(self, seconds: f64) -> [[f64; 2]; 2] {
        let (natural, damping) = (self.rad_per_s, TUNING.observer.swing_damping);
        let (decay, damped) = (damping * natural, natural * (1.0 - damping * damping).sqrt());
        let (sin, cos) = libm::sincos(damped * seconds);
        let kept = libm::exp(-decay * seconds);
        let (sin, cos) = (kept * sin / damped, kept * cos);
        [[cos + decay * sin, sin], [-natural * natural * sin, cos - decay * sin]]
    }

    /// Of a swing's displacement and velocity.
    fn variances(self) -> [f64; 2] {
        [self.variance, self.variance * self.rad_per_s * self.rad_per_s]
    }

    /// The covariance that a swing gains over that turn: what keeps its variances the same.
    fn renewal(self, turn: &[[f64; 2]; 2]) -> [[f64; 2]; 2] {
        let variances = self.variances();
        from_fn(|row| {
            from_fn(|column| {
                let kept: f64 = (0..2).map(|k| turn[row][k] * variances[k] * turn[column][k]).sum();
                f64::from(row == column) * variances[row] - kept
            })
        })
    }
}

pub struct Disturbances {
    pub rocking: Oscillation,
    pub swing: Oscillation,
    /// The variances that the offset and the acceleration gain each second.
    pub offset_per_s: f64,
    pub acceleration_per_s: f64,
}

/// Offset, velocity and acceleration, indexed by `OFFSET`, `VELOCITY` and `ACCELERATION`.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct SlowMotion {
    pub mean: [Ne; 3],
    covariance: [[f64; 3]; 3],
}

impl SlowMotion {
    pub fn error(&self, state: usize) -> f64 {
        self.covariance[state][state].max(0.0).sqrt()
    }

    /// The lower Cholesky factor of the covariance of offset, velocity and acceleration.
    pub fn errors(&self) -> [[f64; 3]; 3] {
        let mut factor = [[0.0; 3]; 3];
        for row in 0..3 {
            for column in 0..=row {
                let shared: f64 = (0..column).map(|k| factor[row][k] * factor[column][k]).sum();
                let left = self.covariance[row][column] - shared;
                factor[row][column] = if row == column {
                    left.max(f64::EPSILON).sqrt()
                } else {
                    left / factor[column][column]
                };
            }
        }
        factor
    }
}

impl Transition {
    pub fn new(seconds: f64, known_change: Ne, disturbances: &Disturbances) -> Transition {
        let Disturbances { rocking, swing, .. } = *disturbances;
        let kept = libm::exp(-TUNING.observer.wave_damping * rocking.rad_per_s * seconds);
        let (sin, cos) = libm::sincos(rocking.rad_per_s * seconds);
        let mut noise = [[0.0; STATES]; STATES];
        // White noise on the acceleration's rate, integrated once, twice and three times.
        let reach = [seconds * seconds / 2.0, seconds, 1.0];
        for row in OFFSET..=ACCELERATION {
            for column in OFFSET..=ACCELERATION {
                noise[row][column] =
                    disturbances.acceleration_per_s * seconds * reach[row] * reach[column]
                        / (2 * ACCELERATION + 1 - row - column) as f64;
            }
        }
        noise[OFFSET][OFFSET] += disturbances.offset_per_s * seconds;
        for state in [ROCKING, ROCKING + 1] {
            noise[state][state] = rocking.variance * (1.0 - kept * kept);
        }
        let swing_turn = swing.turn(seconds);
        for (row, renewal) in noise[SWING..].iter_mut().zip(swing.renewal(&swing_turn)) {
            row[SWING..].copy_from_slice(&renewal);
        }
        Transition { seconds, wave_turn: (kept * sin, kept * cos), swing_turn, noise, known_change }
    }

    fn carry<T>(&self, states: [T; STATES]) -> [T; STATES]
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
    {
        let [offset, velocity, acceleration, wave, lagging, swing, swing_rate] = states;
        let Transition { seconds, wave_turn: (sin, cos), swing_turn, .. } = *self;
        [
            offset + (velocity + acceleration * (seconds / 2.0)) * seconds,
            velocity + acceleration * seconds,
            acceleration,
            wave * cos + lagging * sin,
            lagging * cos + wave * -sin,
            swing * swing_turn[0][0] + swing_rate * swing_turn[0][1],
            swing * swing_turn[1][0] + swing_rate * swing_turn[1][1],
        ]
    }
}

impl KalmanFilter {
    /// From one fix of this variance, and a guess at the motion.
    pub fn start(
        fix: Ne,
        fix_variance: f64,
        [rocking, swing]: [Oscillation; 2],
        motion_errors: MotionError,
    ) -> KalmanFilter {
        let mut filter = KalmanFilter::default();
        filter.mean[OFFSET] = fix;
        filter.widen(motion_errors);
        let covariance = &mut filter.covariance;
        covariance[OFFSET][OFFSET] = fix_variance;
        for (state, variances) in [(ROCKING, [rocking.variance; 2]), (SWING, swing.variances())] {
            covariance[OFFSET][OFFSET] += variances[0];
            covariance[OFFSET][state] = -variances[0];
            covariance[state][OFFSET] = -variances[0];
            covariance[state][state] = variances[0];
            covariance[state + 1][state + 1] = variances[1];
        }
        filter
    }

    /// Allows for a sudden change of velocity and acceleration, of these standard deviations.
    pub fn widen(&mut self, error: MotionError) {
        self.covariance[VELOCITY][VELOCITY] += error.velocity_mps * error.velocity_mps;
        self.covariance[ACCELERATION][ACCELERATION] +=
            error.acceleration_mps2 * error.acceleration_mps2;
    }

    pub fn predict(&mut self, step: &Transition) {
        self.mean = step.carry(self.mean);
        self.mean[VELOCITY] += step.known_change * (step.seconds / 2.0);
        self.mean[ACCELERATION] += step.known_change;
        let half = self.covariance.map(|row| step.carry(row));
        for (state, row) in self.covariance.iter_mut().enumerate() {
            *row = step.carry(from_fn(|other| half[other][state]));
            for (value, noise) in row.iter_mut().zip(step.noise[state]) {
                *value += noise;
            }
        }
    }

    /// How far a fix is from where it was expected, and the variance expected of that along each axis.
    pub fn surprise(&self, fix: Ne, fix_variance: f64) -> (Ne, f64) {
        let shared = self.shared_with_fix();
        (
            fix - self.mean[OFFSET] - self.mean[ROCKING] - self.mean[SWING],
            shared[OFFSET] + shared[ROCKING] + shared[SWING] + fix_variance,
        )
    }

    pub fn correct(&mut self, (miss, variance): (Ne, f64)) {
        let shared = self.shared_with_fix();
        for (state, row) in self.covariance.iter_mut().enumerate() {
            let gain = shared[state] / variance;
            self.mean[state] += miss * gain;
            for (value, other) in row.iter_mut().zip(shared) {
                *value -= gain * other;
            }
        }
    }

    /// Becomes the filter with the mean and variance of a mixture in which `other` has this share.
    pub fn absorb(&mut self, other: &KalmanFilter, share: f64) {
        let apart: [Ne; STATES] = from_fn(|state| other.mean[state] - self.mean[state]);
        // Halved, because the two axes share it.
        let spread = share * (1.0 - share) / 2.0;
        for (state, row) in self.covariance.iter_mut().enumerate() {
            self.mean[state] += apart[state] * share;
            for (column, value) in row.iter_mut().enumerate() {
                *value += (other.covariance[state][column] - *value) * share
                    + apart[state].dot(apart[column]) * spread;
            }
        }
    }

    /// Where the unit is and how it moves, without the rocking. The swing adds no acceleration, as none of
    /// that lasts.
    pub fn motion(&self) -> SlowMotion {
        self.with_swing_rate([0.0, 1.0])
    }

    /// The same, but with the velocity that the swing will have had on average after `seconds`.
    pub fn motion_over(&self, seconds: f64, swing: Oscillation) -> SlowMotion {
        let turn = swing.turn(seconds);
        let mut motion = self.with_swing_rate([(turn[0][0] - 1.0) / seconds, turn[0][1] / seconds]);
        motion.covariance[VELOCITY][VELOCITY] += swing.renewal(&turn)[0][0] / (seconds * seconds);
        motion
    }

    /// `rate` weighs the swing's two states into the velocity.
    fn with_swing_rate(&self, rate: [f64; 2]) -> SlowMotion {
        let mut rows: [Weights; 3] = from_fn(|row| from_fn(|state| f64::from(state == row)));
        rows[OFFSET][SWING] = 1.0;
        rows[VELOCITY][SWING..].copy_from_slice(&rate);
        let sum = |weights: &Weights, values: &[f64; STATES]| -> f64 {
            weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
        };
        let half = rows.map(|weights| self.covariance.map(|row| sum(&weights, &row)));
        let north = self.mean.map(|mean| mean.north);
        let east = self.mean.map(|mean| mean.east);
        SlowMotion {
            mean: rows.map(|weights| Ne::new(sum(&weights, &north), sum(&weights, &east))),
            covariance: half.map(|shared| rows.map(|weights| sum(&weights, &shared))),
        }
    }

    /// The chance that a state exceeds `least` along the unit vector `way`.
    pub fn chance_beyond(&self, state: usize, way: Ne, least: f64) -> f64 {
        let error = self.covariance[state][state].max(f64::EPSILON).sqrt();
        super::normal_share((self.mean[state].dot(way) - least) / error)
    }

    fn shared_with_fix(&self) -> [f64; STATES] {
        self.covariance.map(|row| row[OFFSET] + row[ROCKING] + row[SWING])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CALM: Disturbances = Disturbances {
        rocking: Oscillation::NONE,
        swing: Oscillation::NONE,
        offset_per_s: 0.0,
        acceleration_per_s: 0.0,
    };

    fn at_rest(north_m: f64, variance: f64) -> KalmanFilter {
        let known = MotionError { velocity_mps: 0.0, acceleration_mps2: 0.0 };
        KalmanFilter::start(Ne::new(north_m, 0.0), variance, [Oscillation::NONE; 2], known)
    }

    #[test]
    fn two_fixes_are_weighted_by_the_inverse_of_their_variances() {
        let mut filter = at_rest(10.0, 4.0);
        filter.correct(filter.surprise(Ne::new(15.0, 0.0), 1.0));
        // (10 / 4 + 15 / 1) / (1 / 4 + 1 / 1), and 1 / (1 / 4 + 1 / 1).
        assert!((filter.mean[OFFSET].north - 14.0).abs() < 1e-12);
        assert!((filter.covariance[OFFSET][OFFSET] - 0.8).abs() < 1e-12);
    }

    #[test]
    fn a_constant_acceleration_is_carried_exactly() {
        let mut filter = at_rest(1.0, 1.0);
        filter.mean[VELOCITY] = Ne::new(0.5, 0.0);
        filter.mean[ACCELERATION] = Ne::new(0.02, 0.0);
        filter.predict(&Transition::new(10.0, Ne::ZERO, &CALM));
        assert!((filter.mean[OFFSET].north - 7.0).abs() < 1e-12);
        assert!((filter.mean[VELOCITY].north - 0.7).abs() < 1e-12);
    }

    #[test]
    fn white_jerk_spreads_the_offset_by_the_fifth_power_of_time_in_any_steps() {
        let jerk = Disturbances { acceleration_per_s: 0.001, ..CALM };
        for steps in [1, 4, 10] {
            let mut filter = at_rest(0.0, 0.0);
            for _ in 0..steps {
                filter.predict(&Transition::new(10.0 / f64::from(steps), Ne::ZERO, &jerk));
            }
            // q t^5 / 20 and q t^3 / 3.
            assert!((filter.covariance[OFFSET][OFFSET] - 5.0).abs() < 1e-9);
            assert!((filter.covariance[VELOCITY][VELOCITY] - 1.0 / 3.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_swing_comes_back_and_keeps_its_variance() {
        let swing = Oscillation { variance: 9.0, rad_per_s: 0.04 };
        let mut filter = at_rest(0.0, 0.0);
        filter.mean[SWING] = Ne::new(10.0, 0.0);
        for _ in 0..1000 {
            filter.predict(&Transition::new(1.0, Ne::ZERO, &Disturbances { swing, ..CALM }));
        }
        let motion = filter.motion();
        assert!(motion.mean[OFFSET].length() < 0.01);
        // The speed of an oscillator is its displacement times its natural frequency.
        assert!((motion.error(OFFSET) - 3.0).abs() < 1e-3);
        assert!((motion.error(VELOCITY) - 0.12).abs() < 1e-4);
    }

    #[test]
    fn a_mixture_is_wider_by_the_distance_between_its_parts() {
        let mut filter = at_rest(0.0, 1.0);
        filter.absorb(&at_rest(4.0, 3.0), 0.25);
        // Each axis has 1.5 from the parts. North has 3 more, and the axes share one variance.
        assert!((filter.mean[OFFSET].north - 1.0).abs() < 1e-12);
        assert!((filter.covariance[OFFSET][OFFSET] - 3.0).abs() < 1e-12);
    }
}
