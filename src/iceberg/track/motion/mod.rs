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

mod belief;
mod energy;
mod leg;

use pulp::c64;

pub use belief::{Belief, Echoes};
pub use energy::Energy;
pub use leg::{DriftTransition, Forced, coriolis_rad_s};

use leadtime_base::Ne;

/// Slow drift, eddy, ripple, four tides and the inertial circle.
const PARTS: usize = 8;
const EDDY: usize = 1;
const GAIN: usize = PARTS;
const POSITION: usize = GAIN + 1;
const STATES: usize = POSITION + 1;

fn complex(vector: Ne) -> c64 {
    c64::new(vector.north, vector.east)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tuning::Waters;
    use leadtime_base::units::HOUR_S;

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
            belief.advance(&DriftTransition::new(leg_s, 1e-4, Forced::default()), &energy);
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
