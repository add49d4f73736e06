//! The chance that a ship leaves her way altogether, and comes to us by another.
//!
//! Ships make for a berth, a fishing ground or the next leg of a passage, and nothing in their reports
//! foretells it. That is rare, but it is nearly all of a small chance. She is taken to turn once, at a
//! steady rate in time, by an angle with a wrapped Cauchy distribution, and to keep her speed.

use std::f64::consts::PI;

use leadtime_base::Ne;

use super::scatter;
use crate::tuning::TUNING;

/// The times of her turn that stand for all.
const TURNS: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
struct Turn {
    /// The chance that she turns then, times the density of the angle that points at us.
    per_radian: f64,
    at_s: f64,
    range_m: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Detours {
    turns: [Turn; TURNS],
    speed_mps: f64,
    /// In each second.
    rate: f64,
}

/// Ships differ in their rates, so the longer one has kept her way, the likelier she is to go on.
pub(super) fn p_left_by(rate: f64, in_s: f64) -> f64 {
    rate * in_s / (1.0 + rate * in_s)
}

impl Detours {
    /// `offset` runs from us to her. `is_open_from` says if only water lies between us and where she is after so long.
    pub fn new(
        offset: Ne,
        velocity: Ne,
        own_velocity: Ne,
        rate: f64,
        horizon_s: f64,
        is_open_from: impl Fn(f64) -> bool,
    ) -> Detours {
        let speed_mps = velocity.length();
        if speed_mps == 0.0 || rate == 0.0 {
            return Detours::default();
        }
        let mut detours = Detours { speed_mps, rate, ..Detours::default() };
        let (step_s, keeps) = (horizon_s / TURNS as f64, TUNING.forecast.detour_keeps);
        detours.turns = std::array::from_fn(|turn| {
            let at_s = step_s * (turn as f64 + 0.5);
            let to_us = (own_velocity - velocity) * at_s - offset;
            let to_us = to_us + own_velocity * (to_us.length() / speed_mps).min(horizon_s - at_s);
            let range_m = to_us.length().max(1.0);
            let cosine = to_us.dot(velocity) / (range_m * speed_mps);
            let density =
                (1.0 - keeps * keeps) / (2.0 * PI * (1.0 + keeps * keeps - 2.0 * keeps * cosine));
            let then =
                detours.p_left_by(at_s + step_s / 2.0) - detours.p_left_by(at_s - step_s / 2.0);
            let draws = TUNING.forecast.detour_draws
                * if is_open_from(at_s) { 1.0 } else { TUNING.forecast.detour_round_land };
            Turn { per_radian: draws * then * density, at_s, range_m }
        });
        detours
    }

    /// The chance that she has left her way.
    pub fn p_left_by(&self, in_s: f64) -> f64 {
        p_left_by(self.rate, in_s)
    }

    pub fn p_within_by(&self, radius_m: f64, by_s: f64) -> f64 {
        let reaches = |turn: &Turn| {
            let needs_s = (turn.range_m - radius_m).max(0.0) / self.speed_mps;
            let in_time = scatter::below(
                (by_s - turn.at_s - needs_s)
                    / (TUNING.forecast.detour_lateness * (turn.at_s + needs_s)),
            );
            // About the angle that the circle fills.
            turn.per_radian * (2.0 * radius_m / turn.range_m).min(PI) * in_time
        };
        if self.rate == 0.0 { 0.0 } else { self.turns.iter().map(reaches).sum() }
    }
}

#[cfg(test)]
mod tests {
    use leadtime_base::seeded;
    use rand::RngExt;

    use super::*;

    #[test]
    fn it_agrees_with_sampled_voyages() {
        let (offset, velocity, rate) = (Ne::new(-3000.0, 2500.0), Ne::new(7.0, 0.0), 1e-4);
        let (mut rng, keeps) = (seeded(2), TUNING.forecast.detour_keeps);
        let mut enters = || {
            let chance: f64 = rng.random();
            let at_s = chance / (1.0 - chance) / rate;
            let half_angle = libm::atan(
                (1.0 - keeps) / (1.0 + keeps) * libm::tan(PI * (rng.random::<f64>() - 0.5)),
            );
            let (from, course) =
                (offset + velocity * at_s, velocity.turned(2.0 * half_angle.to_degrees()));
            let closest_s = (-from.dot(course) / 49.0).min(1200.0 - at_s).max(0.0);
            at_s < 1200.0 && (from + course * closest_s).length() < 500.0
        };
        let sampled = (0..400_000).filter(|_| enters()).count() as f64 / 400_000.0;
        let computed = Detours::new(offset, velocity, Ne::ZERO, rate, 1200.0, |_| true)
            .p_within_by(500.0, 1200.0);
        assert!(
            (computed / TUNING.forecast.detour_draws / sampled - 1.0).abs() < 0.15,
            "{computed} {sampled}"
        );
    }
}
