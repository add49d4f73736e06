//! The state's mean and covariance, and Kalman's steps on them.

use std::array::from_fn;

use leadtime_base::Ne;
use pulp::c64;

use super::{DriftTransition, Energy, GAIN, POSITION, STATES, complex};

const ZERO: c64 = c64::new(0.0, 0.0);

/// The covariance of the whole state with the position at each of some earlier times. The times lie side by
/// side, real parts apart from imaginary ones, so that loops over them vectorise.
pub struct Echoes<const N: usize> {
    count: usize,
    states: [[[f64; N]; 2]; STATES],
}

impl<const N: usize> Echoes<N> {
    pub const NONE: Self = Echoes { count: 0, states: [[[0.0; N]; 2]; STATES] };

    pub fn push(&mut self, belief: &Belief) {
        for ([re, im], value) in self.states.iter_mut().zip(belief.echo()) {
            (re[self.count], im[self.count]) = (value.re, value.im);
        }
        self.count += 1;
    }

    /// Only the position's real part is ever asked for.
    pub fn advance(&mut self, leg: &DriftTransition) {
        let [parts @ .., [position, _]] = &mut self.states;
        for ([re, im], (travel, decay)) in parts.iter_mut().zip(leg.travel.iter().zip(leg.decay)) {
            for time in 0..self.count.min(N) {
                let value = c64::new(re[time], im[time]);
                position[time] += (travel * value).re;
                c64 { re: re[time], im: im[time] } = value * decay;
            }
        }
    }

    /// Between the position at each time and now, along any one axis, in m^2.
    pub fn covariances(&self) -> [f64; N] {
        self.states[POSITION][0].map(|covariance| 0.5 * covariance)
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

    /// The covariance of each state with the position.
    fn echo(&self) -> [c64; STATES] {
        from_fn(|index| self.covariance[cell(POSITION, index)].conj())
    }

    /// The position and its variance after the leg, for less work than [`Belief::advance`].
    pub fn foresee(&self, leg: &DriftTransition, energy: &Energy) -> (Ne, f64) {
        let position = leg.run(&self.mean) + leg.forced;
        (Ne::new(position.re, position.im), self.spread(leg, energy).1.max(0.0))
    }

    /// The new position's covariance with each old state, and its variance.
    fn spread(&self, leg: &DriftTransition, energy: &Energy) -> ([c64; STATES], f64) {
        let mut with: [c64; STATES] = from_fn(|index| self.covariance[cell(POSITION, index)]);
        for row in 0..POSITION {
            with[POSITION] += leg.travel[row] * self.covariance[cell(POSITION, row)].conj();
            for column in 0..=row {
                let value = self.covariance[cell(row, column)];
                with[column] += leg.travel[row] * value;
                if column < row {
                    with[row] += leg.travel[column] * value.conj();
                }
            }
        }
        (with, leg.run(&with.map(|value| value.conj())).re + leg.spreading(energy))
    }

    pub fn advance(&mut self, leg: &DriftTransition, energy: &Energy) {
        let (with, variance) = self.spread(leg, energy);
        self.mean[POSITION] = leg.run(&self.mean) + leg.forced;
        self.mean.iter_mut().zip(leg.decay).for_each(|(value, decay)| *value *= decay);
        for (row, decay) in leg.decay.iter().enumerate() {
            let cells = &mut self.covariance[cell(row, 0)..=cell(row, row)];
            cells
                .iter_mut()
                .zip(&leg.decay)
                .for_each(|(value, other)| *value *= decay * other.conj());
        }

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
        let (with, weight) = (self.echo(), 1.0 / (self.variance() + fix_variance));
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
