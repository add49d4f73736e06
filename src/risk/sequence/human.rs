//! The chance that a person carries out a step, by SPAR-H.
//!
//! The factors multiply a nominal error `N` by `m`. The error is `N m`, or `N m / (N (m - 1) + 1)` with
//! three or more adverse factors. With two thirds and one third of the time needed, `m` is 10 and 50
//! times larger and the second form holds; with no time the step fails. Between these it is linear.

use schemars::JsonSchema;
use serde::Deserialize;

/// The parts into which the time needed is cut.
pub(super) const THIRDS: usize = 3;
const SHORT_TIME_MULTIPLIERS: [f64; 2] = [50.0, 10.0];
const ADVERSE_FACTORS_TO_ADJUST: usize = 3;

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Task {
    #[default]
    Diagnosis,
    Action,
}

impl Task {
    pub fn nominal_error(self) -> f64 {
        match self {
            Task::Diagnosis => 0.01,
            Task::Action => 0.001,
        }
    }
}

/// A step's chance of success against the share that it gets of the time it needs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reliability {
    /// What each third of the time adds to the chance for one event.
    pub gains: [f64; THIRDS],
    pub events: u32,
    /// The chance that nothing beyond the crew prevents the step.
    pub possible: f64,
}

impl Reliability {
    pub fn new(nominal: f64, events: u32, multipliers: impl Iterator<Item = f64>) -> Reliability {
        let (product, adverse) = multipliers
            .fold((1.0, 0), |(product, adverse), m| (product * m, adverse + usize::from(m > 1.0)));
        if product.is_infinite() {
            return Reliability { gains: [0.0; THIRDS], events, possible: 1.0 };
        }
        let adjusted = |m: f64| nominal * m / (nominal * (m - 1.0) + 1.0);
        let unhurried = match adverse {
            ADVERSE_FACTORS_TO_ADJUST.. => adjusted(product),
            _ => (nominal * product).min(1.0),
        };
        // Where `N m` nears 1 it overtakes the adjusted form, and haste would seem to help.
        let [third, two_thirds] =
            SHORT_TIME_MULTIPLIERS.map(|haste| adjusted(product * haste).max(unhurried));
        Reliability {
            gains: [1.0 - third, third - two_thirds, two_thirds - unhurried],
            events,
            possible: 1.0,
        }
    }

    #[inline(always)]
    pub fn of_one_event(&self, share: f64) -> f64 {
        let filled = thirds_filled(share);
        self.gains[0] * filled[0] + self.gains[1] * filled[1] + self.gains[2] * filled[2]
    }

    pub fn of_all_events(&self, share: f64) -> f64 {
        let one = self.of_one_event(share);
        (0..self.events).fold(self.possible, |all, _| all * one)
    }
}

/// How much of each third of the time needed a share covers.
#[inline(always)]
pub(super) fn thirds_filled(share: f64) -> [f64; THIRDS] {
    let thirds = share * THIRDS as f64;
    [within(thirds, 1.0), within(thirds - 1.0, 1.0), within(thirds - 2.0, 1.0)]
}

/// From zero to `most`, in two vector instructions. `min` and `max` take more, to treat NaN alike on both sides.
#[inline(always)]
pub(super) fn within(value: f64, most: f64) -> f64 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < most { value } else { most }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(multipliers: &[f64], share: f64) -> f64 {
        1.0 - Reliability::new(0.01, 1, multipliers.iter().copied()).of_one_event(share)
    }

    #[test]
    fn the_error_passes_through_the_points_of_table_1() {
        // Parhizkar, Utne, Vinnem and Mosleh.
        for (share, printed) in
            [(0.0, 1.0), (1.0 / 3.0, 0.3355), (2.0 / 3.0, 0.0917), (1.0, 0.01), (5.0, 0.01)]
        {
            assert!((error(&[], share) - printed).abs() < 1e-4, "{share}");
        }
    }

    #[test]
    fn three_adverse_factors_take_the_adjusted_form() {
        assert!((error(&[10.0, 5.0, 1.0], 1.0) - 0.5).abs() < 1e-12);
        assert!((error(&[5.0, 5.0, 2.0], 1.0) - 0.5 / 1.49).abs() < 1e-12);
    }

    #[test]
    fn haste_never_helps() {
        // N m is 0.99, while the adjusted form gives 0.91 at two thirds of the time.
        assert!((error(&[99.0], 2.0 / 3.0) - 0.99).abs() < 1e-12);
    }
}
