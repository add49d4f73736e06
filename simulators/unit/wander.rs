//! Noise with a memory.

use leadtime_base::{Ne, Rng};

use crate::noise::{normal, scatter};

/// Noise of unit variance that forgets its past over a given time.
#[derive(Clone, Copy, Default)]
pub struct Wander(pub f64);

impl Wander {
    pub fn advance(&mut self, step_s: f64, memory_s: f64, random: &mut Rng) -> f64 {
        let kept = memory_s / (memory_s + step_s);
        self.0 = kept * self.0 + (1.0 - kept * kept).sqrt() * normal(random);
        self.0
    }
}

/// Noise of unit variance that swings at about one period.
#[derive(Clone, Copy, Default)]
pub struct Swing(Ne);

impl Swing {
    /// Waves keep their rhythm for about this many periods.
    const MEMORY_PERIODS: f64 = 1.5;

    /// A swell keeps it for longer.
    const SWELL_MEMORY_PERIODS: f64 = 5.0;

    pub fn advance(&mut self, step_s: f64, period_s: f64, random: &mut Rng) -> f64 {
        self.turn(step_s, period_s, Swing::MEMORY_PERIODS, random);
        self.value()
    }

    pub fn advance_narrowly(&mut self, step_s: f64, period_s: f64, random: &mut Rng) {
        self.turn(step_s, period_s, Swing::SWELL_MEMORY_PERIODS, random);
    }

    pub fn value(&self) -> f64 {
        self.0.north
    }

    /// The square of its amplitude, with a mean of 1.
    pub fn energy(&self) -> f64 {
        self.0.dot(self.0) / 2.0
    }

    fn turn(&mut self, step_s: f64, period_s: f64, memory_periods: f64, random: &mut Rng) {
        let kept = 1.0 / (1.0 + step_s / (memory_periods * period_s));
        let fresh = scatter(random, (1.0 - kept * kept).sqrt());
        self.0 = self.0.turned(360.0 * step_s / period_s) * kept + fresh;
    }
}
