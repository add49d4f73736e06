//! A vessel that attends an installation comes into its zone on purpose. What matters is that she can stop.

use crate::tuning::TUNING;

/// The fastest that she may close at this range: `at_zone_mps` at the zone's edge, falling to a
/// creep alongside, and outside the zone whatever she can still take off in time.
pub fn allowed_approach_mps(range_m: f64, zone_m: f64, at_zone_mps: f64) -> f64 {
    if range_m < zone_m {
        let alongside_mps = TUNING.hazard.alongside_mps.min(at_zone_mps);
        alongside_mps + (at_zone_mps - alongside_mps) * (range_m / zone_m).sqrt()
    } else {
        (at_zone_mps * at_zone_mps + 2.0 * TUNING.hazard.slowing_mps2 * (range_m - zone_m)).sqrt()
    }
}
