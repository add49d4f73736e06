//! A Kalman filter for a point that moves slowly while waves rock it.
//!
//! ```text
//! offset' = velocity    velocity' = acceleration    acceleration' = known change + noise
//! fix = offset + rocking + noise
//! ```
//!
//! The rocking is a damped oscillation of two states. North and east behave alike, so they share one
//! covariance.

use std::array::from_fn;

use leadtime_base::Ne;
use serde::{Deserialize, Serialize};

use crate::tuning::{MotionError, TUNING};

pub const OFFSET: usize = 0;
pub const VELOCITY: usize = 1;
pub const ACCELERATION: usize = 2;
const ROCKING: usize = 3;
const STATES: usize = 5;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct KalmanFilter {
    pub mean: [Ne; STATES],
    pub covariance: [[f64; STATES]; STATES],
}

/// What the passing of some time does, to every filter alike.
pub struct Transition {
    seconds: f64,
    wave_turn: (f64, f64),
    noise: [[f64; STATES]; STATES],
    known_change: Ne,
}

/// Variances: of the rocking, and those that the offset and the acceleration gain each second.
pub struct Disturbances {
    pub rocking: f64,
    pub offset_per_s: f64,
    pub acceleration_per_s: f64,
}

impl Transition {
    pub fn new(seconds: f64, known_change: Ne, disturbances: &Disturbances) -> Transition {
        let kept = libm::exp(-TUNING.observer.wave_decay_per_s * seconds);
        let (sin, cos) = libm::sincos(TUNING.observer.wave_rad_per_s * seconds);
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
            noise[state][state] = disturbances.rocking * (1.0 - kept * kept);
        }
        Transition { seconds, wave_turn: (kept * sin, kept * cos), noise, known_change }
    }

    fn carry<T>(&self, [offset, velocity, acceleration, wave, lagging]: [T; STATES]) -> [T; STATES]
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
    {
        let (seconds, (sin, cos)) = (self.seconds, self.wave_turn);
        [
            offset + (velocity + acceleration * (seconds / 2.0)) * seconds,
            velocity + acceleration * seconds,
            acceleration,
            wave * cos + lagging * sin,
            lagging * cos + wave * -sin,
        ]
    }
}

impl KalmanFilter {
    /// From one fix of this variance, and a guess at the motion.
    pub fn start(
        fix: Ne,
        fix_variance: f64,
        rocking: f64,
        motion_errors: MotionError,
    ) -> KalmanFilter {
        let mut filter = KalmanFilter::default();
        filter.mean[OFFSET] = fix;
        filter.widen(motion_errors);
        let covariance = &mut filter.covariance;
        covariance[OFFSET][OFFSET] = fix_variance + rocking;
        (covariance[OFFSET][ROCKING], covariance[ROCKING][OFFSET]) = (-rocking, -rocking);
        (covariance[ROCKING][ROCKING], covariance[ROCKING + 1][ROCKING + 1]) = (rocking, rocking);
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
            fix - self.mean[OFFSET] - self.mean[ROCKING],
            shared[OFFSET] + shared[ROCKING] + fix_variance,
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

    pub fn error(&self, state: usize) -> f64 {
        self.covariance[state][state].max(0.0).sqrt()
    }

    /// The lower Cholesky factor of the covariance of offset, velocity and acceleration.
    pub fn motion_errors(&self) -> [[f64; 3]; 3] {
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

    fn shared_with_fix(&self) -> [f64; STATES] {
        from_fn(|state| self.covariance[state][OFFSET] + self.covariance[state][ROCKING])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CALM: Disturbances =
        Disturbances { rocking: 0.0, offset_per_s: 0.0, acceleration_per_s: 0.0 };

    fn at_rest(north_m: f64, variance: f64) -> KalmanFilter {
        let known = MotionError { velocity_mps: 0.0, acceleration_mps2: 0.0 };
        KalmanFilter::start(Ne::new(north_m, 0.0), variance, 0.0, known)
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
    fn a_mixture_is_wider_by_the_distance_between_its_parts() {
        let mut filter = at_rest(0.0, 1.0);
        filter.absorb(&at_rest(4.0, 3.0), 0.25);
        // Each axis has 1.5 from the parts. North has 3 more, and the axes share one variance.
        assert!((filter.mean[OFFSET].north - 1.0).abs() < 1e-12);
        assert!((filter.covariance[OFFSET][OFFSET] - 3.0).abs() < 1e-12);
    }
}
