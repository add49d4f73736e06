//! A vessel may come close on purpose. What matters then is that she can stop.

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use crate::track::HullOutline;
use crate::tuning::TUNING;

/// At an installation, the fastest that she may close at this range: `at_zone_mps` at the zone's edge, falling to a
/// creep alongside, and outside the zone whatever she can still take off in time.
pub fn allowed_approach_mps(range_m: f64, zone_m: f64, at_zone_mps: f64) -> f64 {
    let tuning = &TUNING.attending;
    if range_m < zone_m {
        let alongside_mps = tuning.alongside_mps.min(at_zone_mps);
        alongside_mps + (at_zone_mps - alongside_mps) * (range_m / zone_m).sqrt()
    } else {
        (at_zone_mps * at_zone_mps + 2.0 * tuning.slowing_mps2 * (range_m - zone_m)).sqrt()
    }
}

/// Between two ships, the fastest that the handier of them can take off within `gap_m`.
pub fn stoppable_mps(gap_m: f64, length_m: f64, is_tug_or_pilot: bool) -> f64 {
    let tuning = &TUNING.attending;
    let (braking, alongside_mps) = if is_tug_or_pilot {
        (tuning.tug_braking_m2ps2, tuning.fendered_mps)
    } else {
        (tuning.ship_braking_m2ps2, tuning.alongside_mps)
    };
    let slowing_mps2 = (braking / length_m).min(tuning.hardest_braking_mps2);
    (alongside_mps * alongside_mps + 2.0 * slowing_mps2 * gap_m).sqrt()
}

/// The water between two hulls, and how fast it narrows.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub width_m: f64,
    pub closing_mps: f64,
}

impl Gap {
    /// From the larger hull, whose bow is a unit vector, to the middle of the smaller one.
    pub fn between(hull: HullOutline, bow: Option<Ne>, offset: Ne, velocity: Ne) -> Gap {
        let outside_m = |offset: Ne| match bow {
            Some(bow) => {
                let ahead_m = bow.dot(offset).abs() - hull.length_m / 2.0;
                let abeam_m = bow.cross(offset).abs() - hull.beam_m / 2.0;
                Ne::new(ahead_m.max(0.0), abeam_m.max(0.0)).length()
            }
            None => (offset.length() - hull.reach_m(None, offset)).max(0.0),
        };
        let width_m = outside_m(offset);
        // Looking back, since a hull that has been reached is no nearer a second later.
        Gap { width_m, closing_mps: outside_m(offset - velocity) - width_m }
    }
}

/// Whether two ships are slowing as they close, at a rate that will stop them short.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Slowing {
    time: Time,
    mean_relative_mps: f64,
    mean_speeds_mps: f64,
    seen: Option<Time>,
}

impl Slowing {
    /// `speeds_mps` is the sum of both over the ground, so that a turn is not taken for slowing. It is
    /// `None` for a boat that comes alongside a ship under way, which she does by turning.
    pub fn follow(&mut self, time: Time, gap_m: f64, relative_mps: f64, speeds_mps: Option<f64>) {
        let tuning = &TUNING.attending;
        let (step_s, speeds_mps) =
            (time.since(self.time).max(0.0), speeds_mps.unwrap_or(relative_mps));
        let fell_mps =
            (self.mean_relative_mps - relative_mps).min(2.0 * (self.mean_speeds_mps - speeds_mps));
        let is_plain =
            fell_mps >= tuning.least_slowing_mps.max(tuning.least_slowing * relative_mps);
        let stops_in_m = relative_mps.powi(2) * (tuning.memory_s + step_s) / (2.0 * fell_mps);
        let stays_alongside = self.is_seen(time)
            && gap_m <= tuning.alongside_m
            && relative_mps <= tuning.fendered_mps;
        if is_plain && stops_in_m <= gap_m + tuning.alongside_m || stays_alongside {
            self.seen = Some(time);
        }
        let share = step_s / (step_s + tuning.memory_s);
        self.mean_relative_mps += (relative_mps - self.mean_relative_mps) * share;
        self.mean_speeds_mps += (speeds_mps - self.mean_speeds_mps) * share;
        self.time = time;
    }

    pub fn is_seen(&self, now: Time) -> bool {
        self.seen.is_some_and(|seen| now.since(seen) <= TUNING.attending.slowing_counts_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_along_a_side_closes_no_gap() {
        let (hull, bow) = (HullOutline::ship_shaped(120.0), Some(Ne::new(1.0, 0.0)));
        let along = Gap::between(hull, bow, Ne::new(-40.0, 25.0), Ne::new(3.0, 0.0));
        let towards = Gap::between(hull, bow, Ne::new(-40.0, 25.0), Ne::new(0.0, -3.0));
        assert_eq!([along.width_m, along.closing_mps, towards.closing_mps], [15.0, 0.0, 3.0]);
    }

    #[test]
    fn slowing_counts_only_if_it_would_stop_her_short() {
        // From 6 m/s at 1,000 m, she stops short at 0.018 m/s² or more.
        let is_seen = |slowing_mps2: f64| {
            let mut slowing = Slowing::default();
            (0..16).map(|report| 10.0 * f64::from(report)).any(|second| {
                let (time, speed_mps) =
                    (Time::from_millis(1 << 40).plus(second), 6.0 - slowing_mps2 * second);
                slowing.follow(time, 1000.0 - second * (6.0 + speed_mps) / 2.0, speed_mps, None);
                slowing.is_seen(time)
            })
        };
        assert_eq!([0.0, 0.01, 0.025].map(is_seen), [false, false, true]);
    }
}
