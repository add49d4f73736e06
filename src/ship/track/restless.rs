//! How much a ship has been changing her course and speed, over minutes. Yaw is too quick to count.

use leadtime_base::Ne;
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Restlessness {
    mean_velocity: Ne,
    /// The mean gap between her velocity and that mean, as a share of her speed.
    gap: f64,
    watched_s: f64,
}

impl Restlessness {
    pub fn update(&mut self, velocity: Ne, step_s: f64) {
        let tuning = &TUNING.motion;
        if self.watched_s == 0.0 {
            self.mean_velocity = velocity;
        }
        let share = |memory_s: f64| step_s / (step_s + memory_s.min(self.watched_s + 1.0));
        let gap = (velocity - self.mean_velocity).length()
            / self.mean_velocity.length().max(tuning.slow_mps);
        self.gap += (gap.min(1.0) - self.gap) * share(tuning.restless_memory_s);
        self.mean_velocity +=
            (velocity - self.mean_velocity) * share(tuning.restless_memory_s / 3.0);
        self.watched_s = (self.watched_s + step_s).min(tuning.restless_memory_s);
    }

    /// 1 is usual. It leans on that while she has not been watched for long.
    pub fn times_usual(&self) -> f64 {
        let tuning = &TUNING.motion;
        let own_share = self.watched_s / (self.watched_s + tuning.usual_restless_counts_s);
        1.0 + (self.gap / tuning.usual_restless - 1.0) * own_share
    }
}
