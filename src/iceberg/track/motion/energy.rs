//! How strongly each part of the motion is driven.

use std::array::from_fn;

use super::{EDDY, MEMORY_H, PARTS};

/// The daily tide's size beside the half-daily one's.
const DAILY_SHARE: f64 = 0.4;
/// Of a tide's variance.
const CLOCKWISE_SHARE: f64 = 0.64;

/// A kind of water: the root mean square of each motion, in m/s.
pub struct Waters {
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
    pub fn of(waters: &Waters) -> Energy {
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

    pub fn add(&mut self, other: &Energy, weight: f64) {
        self.own = from_fn(|part| self.own[part] + weight * other.own[part]);
        self.shared = from_fn(|part| self.shared[part] + weight * other.shared[part]);
    }

    /// Every cell of the covariance that is not zero, as row, column and value.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let own = (0..PARTS).map(|part| (part, part, self.own[part]));
        let shared = |part: usize| {
            [(part + 1, part, self.shared[part]), (part, part + 1, self.shared[part])]
        };
        own.chain((0..self.shared.len()).flat_map(shared))
    }
}
