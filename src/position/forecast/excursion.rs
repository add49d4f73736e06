//! Weighs the two futures of an excursion: control is lost, or control is working and will arrest it.
//!
//! Every loss gets this far. So the chance of a loss is the rate of losses, as a share of the rate of all
//! excursions that get this far, this fast. Under control they have three causes:
//!
//! - the sea, which swings the unit as it has been seen to, and more in a group of high waves;
//! - a move that nobody announced, which takes little thrust and keeps well inside the unit's room;
//! - a change of reference, which is blended in quickly but is only so large.
//!
//! The DP system thrusts against the first and the last. So thrust that pushes the unit on leaves only a move,
//! and even a hasty one is only so fast.

use leadtime_base::units::HOUR_S;
use leadtime_picture::plant::YEAR_S;
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

/// The seconds from now at which the decision to disconnect could be taken again.
pub const WAITS_S: [f64; 12] =
    [2.0, 4.0, 7.0, 11.0, 16.0, 24.0, 35.0, 50.0, 75.0, 110.0, 160.0, 240.0];

/// A departure from the station, and what is usual there.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Excursion {
    pub gone_m: f64,
    /// Away from the station, as far as that is sure.
    pub speed_mps: f64,
    pub acceleration_mps2: f64,
    /// The part of it that the fix before showed too. One or two odd fixes can pass for a hard start.
    #[serde(default)]
    pub lasting_mps2: f64,
    /// Root mean squares of the departure and the speed, in this sea and this group of waves.
    pub footprint_m: f64,
    pub usual_mps: f64,
    /// From the station to where the unit must not be.
    pub room_m: f64,
    /// How hard her thrust pushes her on, in its usual changes. Zero if it is not measured.
    #[serde(default)]
    pub pushed_on: f64,
    /// How much likelier all else that is seen would be in a loss: whether she is still going.
    pub evidence: f64,
}

/// Which of the two futures the unit is in, and how soon the fixes will tell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Belief {
    pub p_lost: f64,
    /// If control is working: the chance that this still does not show after each of `WAITS_S`.
    pub still_leaving: [f64; WAITS_S.len()],
    /// If control is working: the chance that the excursion reaches the limit all the same.
    pub p_overshoot: f64,
}

impl Belief {
    pub const LOST: Belief =
        Belief { p_lost: 1.0, still_leaving: [0.0; WAITS_S.len()], p_overshoot: 0.0 };
}

impl Excursion {
    /// `losses_per_year` is the prior.
    pub fn p_lost(&self, losses_per_year: f64) -> f64 {
        let losses_per_s = self.evidence * losses_per_year / YEAR_S;
        losses_per_s / (losses_per_s + self.controlled_per_s())
    }

    /// `to_limit_m` is how much farther the unit may go.
    pub fn belief(&self, losses_per_year: f64, to_limit_m: f64) -> Belief {
        let share_reaching =
            |later: Excursion| (later.controlled_per_s() / self.controlled_per_s()).min(1.0);
        let at_limit = Excursion { gone_m: self.gone_m + to_limit_m.max(0.0), ..*self };
        Belief {
            p_lost: self.p_lost(losses_per_year),
            still_leaving: WAITS_S.map(|wait_s| share_reaching(self.after(wait_s))),
            p_overshoot: share_reaching(at_limit),
        }
    }

    /// If nothing arrests it.
    fn after(&self, seconds: f64) -> Excursion {
        let gain_mps = self.acceleration_mps2.max(0.0) * seconds;
        Excursion {
            gone_m: self.gone_m + (self.speed_mps + gain_mps / 2.0) * seconds,
            speed_mps: self.speed_mps + gain_mps,
            ..*self
        }
    }

    /// How often a unit under control gets this far, this fast.
    fn controlled_per_s(&self) -> f64 {
        let tuning = &TUNING.excursion;
        let square = |value: f64| value * value;
        // Rice's formula, with the tail of a normal swing whose size is itself uncertain.
        let out = self.gone_m / self.footprint_m;
        let fast = (self.speed_mps / self.usual_mps).min(tuning.fast_per_out * out);
        let rarer = |energy: f64| libm::pow(1.0 + energy / tuning.swing_tail, -tuning.swing_tail);
        let swings = rarer(square(out) + square(fast) + square(self.pushed_on));
        let larger = |size: f64, steepness: f64| 1.0 / (1.0 + libm::pow(size, steepness));
        let stopping_m =
            (tuning.stopping_s * self.speed_mps).min(tuning.stopping_times * self.gone_m);
        let reach_m = self.gone_m + stopping_m;
        // By the fixes alone, a group of high waves can pass for a hard start.
        let driven_mps2 =
            if self.pushed_on >= tuning.driven_from { self.lasting_mps2 } else { 0.0 };
        // The sea goes on swinging her in a move.
        let gentle_mps2 = tuning.move_mps2.max(tuning.move_mps2_per_footprint * self.footprint_m);
        let moves = larger(reach_m / (tuning.move_share * self.room_m), tuning.move_tail)
            * larger(driven_mps2 / gentle_mps2, tuning.move_mps2_tail);
        // What is still gathering way has as far to go as it has come.
        let gathering =
            2.0 * self.acceleration_mps2 * self.gone_m / square(self.speed_mps.max(0.01));
        let shift_m = self.gone_m * (1.0 + gathering.clamp(0.0, 1.0));
        // Where there is little room, the references are held to closer limits.
        let usual_shift_m = tuning.shift_m.min(tuning.shift_share * self.room_m);
        let shifts = larger(shift_m / usual_shift_m, tuning.shift_tail);
        // The speed is partly the thrust's own word, so the fixes must show a distance too.
        let haste = (self.speed_mps / tuning.hasty_mps).min(self.gone_m / tuning.hasty_m);
        let hasty_moves = larger(haste, tuning.shift_tail);
        let unpushed = rarer(square(self.pushed_on));
        let rare = unpushed * shifts + (1.0 - unpushed) * hasty_moves;
        let hourly = tuning.swings_per_hour * swings + tuning.moves_per_hour * moves;
        (hourly / HOUR_S + tuning.shifts_per_year * rare / YEAR_S).max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Steadily gathering way from rest.
    fn drifting(gone_m: f64, footprint_m: f64) -> Excursion {
        let acceleration_mps2 = 0.005;
        Excursion {
            gone_m,
            speed_mps: (2.0 * acceleration_mps2 * gone_m).sqrt(),
            acceleration_mps2,
            lasting_mps2: acceleration_mps2,
            footprint_m,
            usual_mps: footprint_m / 25.0,
            room_m: 25.0,
            pushed_on: 0.0,
            evidence: 1.0,
        }
    }

    #[test]
    fn the_same_excursion_is_a_loss_in_a_calm_and_a_swing_in_a_swell() {
        assert!(drifting(16.0, 1.0).p_lost(0.5) > 0.9);
        assert!(drifting(16.0, 7.0).p_lost(0.5) < 0.001);
    }

    /// 45 m is 6.43 footprints, reached at 2.40 usual speeds. So 20 swings an hour are rarer by
    /// (1 + 47.07 / 6.3)^-6.3, which leaves 0.25 a year beside 0.5 losses. Moves and shifts add nothing.
    #[test]
    fn far_enough_out_it_is_a_loss_in_a_swell_too() {
        assert!((drifting(45.0, 7.0).p_lost(0.5) - 0.5 / 0.75).abs() < 0.005);
    }

    #[test]
    fn the_odds_follow_the_prior() {
        let odds = |losses_per_year| {
            let chance = drifting(8.0, 1.0).p_lost(losses_per_year);
            chance / (1.0 - chance)
        };
        assert!((odds(5.0) / odds(0.5) - 10.0).abs() < 1e-9);
    }

    /// What is expected of a chance after more evidence is the chance now.
    #[test]
    fn the_chance_is_a_fair_bet_on_its_own_later_value() {
        let now = drifting(9.0, 1.5);
        let belief = now.belief(0.5, 41.0);
        for (wait_s, still_leaving) in WAITS_S.into_iter().zip(belief.still_leaving) {
            let unarrested = belief.p_lost + (1.0 - belief.p_lost) * still_leaving;
            assert!((unarrested * now.after(wait_s).p_lost(0.5) - belief.p_lost).abs() < 1e-9);
        }
    }
}
