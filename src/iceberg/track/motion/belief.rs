//! The state's mean and covariance, and Kalman's steps on them.

use std::array::from_fn;

use leadtime_base::Ne;
use pulp::c64;

use super::{DriftTransition, Energy, GAIN, POSITION, STATES, complex};

const ZERO: c64 = c64::new(0.0, 0.0);

/// The covariance of the whole state with the position at some earlier time.
#[derive(Clone, Copy)]
pub struct Echo([c64; STATES]);

impl Echo {
    pub fn advance(&mut self, leg: &DriftTransition) {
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
    const EMPTY: Belief = Belief { mean: [ZERO; STATES], covariance: [ZERO; cell(STATES, 0)] };

    /// At a first fix, which is the origin.
    pub fn first(energy: &Energy, gain_variance: f64, fix_variance: f64) -> Belief {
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

    pub fn advance(&mut self, leg: &DriftTransition, energy: &Energy) {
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

    pub fn loosen(&mut self, variance: f64) {
        self.covariance[cell(POSITION, POSITION)].re += variance;
    }

    /// Kalman's update. The fix becomes the origin.
    pub fn observe(&mut self, fix: Ne, fix_variance: f64) {
        let (Echo(with), weight) = (self.echo(), 1.0 / (self.variance() + fix_variance));
        let surprise = (complex(fix) - self.mean[POSITION]) * weight;
        self.mean = from_fn(|index| self.mean[index] + with[index] * surprise);
        self.mean[POSITION] -= complex(fix);
        self.add_outer(&with, -weight);
    }

    /// The one Gaussian with the mean and the covariance of a mixture. Each member comes with its
    /// weight and a factor on its covariance.
    pub fn blend<'a>(members: impl Iterator<Item = (&'a Belief, f64, f64)> + Clone) -> Belief {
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
