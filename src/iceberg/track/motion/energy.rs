//! How strongly each part of the motion is driven.

use std::array::from_fn;

use super::{EDDY, PARTS};
use crate::tuning::{TUNING, Waters};

/// The variance of each part in the long run, in (m/s)^2.
#[derive(Clone, Copy, Debug, Default)]
pub struct Energy {
    own: [f64; PARTS],
    /// The covariance of the slow drift with the eddy, and of the eddy with the ripple.
    shared: [f64; 2],
}

impl Energy {
    pub fn of(waters: &Waters) -> Energy {
        let half_daily = waters.tide * waters.tide;
        let daily = half_daily * TUNING.fit.daily_tide_share * TUNING.fit.daily_tide_share;
        let mut energy = Energy {
            own: [
                waters.slow * waters.slow,
                waters.jolts * waters.jolts,
                waters.ripples * waters.ripples,
                half_daily * TUNING.fit.clockwise_share,
                half_daily * (1.0 - TUNING.fit.clockwise_share),
                daily * TUNING.fit.clockwise_share,
                daily * (1.0 - TUNING.fit.clockwise_share),
                waters.inertial * waters.inertial,
            ],
            shared: [0.0; 2],
        };
        // Two parts driven by opposite noise add up to a velocity that changes smoothly.
        for (part, size) in [waters.meanders, waters.eddies].into_iter().enumerate() {
            let long = TUNING.fit.part_memories_h[part];
            let short = TUNING.fit.part_memories_h[part + 1];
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

    pub fn add(&mut self, other: &Energy, weight: f64) {
        self.own = from_fn(|part| self.own[part] + weight * other.own[part]);
        self.shared = from_fn(|part| self.shared[part] + weight * other.shared[part]);
    }

    /// Every cell of the covariance that is not zero, as row, column and value.
    #[inline(always)]
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let [slow, quick] = self.shared;
        let shared = [(1, 0, slow), (0, 1, slow), (2, 1, quick), (1, 2, quick)];
        (0..PARTS + shared.len()).map(move |index| match index.checked_sub(PARTS) {
            None => (index, index, self.own[index]),
            Some(index) => shared[index],
        })
    }
}
