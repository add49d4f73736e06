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

    pub fn advance(&mut self, step_s: f64, period_s: f64, random: &mut Rng) -> f64 {
        let kept = 1.0 / (1.0 + step_s / (Swing::MEMORY_PERIODS * period_s));
        let fresh = scatter(random, (1.0 - kept * kept).sqrt());
        self.0 = self.0.turned(360.0 * step_s / period_s) * kept + fresh;
        self.0.north
    }
}
