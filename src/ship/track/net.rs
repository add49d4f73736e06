//! Where a ship is getting to, by her positions alone.
//!
//! A ship that sheers at anchor reports a speed and goes nowhere. One that drifts may report none, and
//! goes miles. Her run counts from when she last stopped or turned back.

use leadtime_base::{Ne, wrap_180};
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct NetMovement {
    pub velocity: Ne,
    lately: Ne,
    run: Ne,
    watched_s: f64,
    /// For how long this run has been slow enough to be a drift.
    slow_s: f64,
    /// When the run began.
    first_heading_deg: Option<f64>,
    /// The mean angle between her heading and the course that she makes good.
    pub leeway_deg: Option<f64>,
}

impl NetMovement {
    /// One that is known to have drifted for long.
    pub fn drifting(velocity: Ne) -> NetMovement {
        let watched_s = TUNING.drift.memory_s[1];
        NetMovement {
            velocity,
            lately: velocity,
            run: velocity * watched_s,
            watched_s,
            slow_s: watched_s,
            ..NetMovement::default()
        }
    }

    pub fn update(&mut self, run: Ne, step_s: f64, heading_deg: Option<f64>) {
        let tuning = &TUNING.drift;
        let [shortest_s, longest_s] = tuning.memory_s;
        let memory_s = (tuning.averaged_over_m / self.lately.length()).clamp(shortest_s, longest_s);
        // Until she has been watched for a whole memory, an average is the plain mean so far.
        let averaged = |mean: Ne, memory_s: f64| {
            let memory_s = memory_s.min(self.watched_s);
            (mean * memory_s + run) / (memory_s + step_s).max(1.0)
        };
        self.lately = averaged(self.lately, tuning.lately * memory_s);
        self.velocity = averaged(self.velocity, memory_s);
        self.watched_s = (self.watched_s + step_s).min(longest_s);
        self.run += run;
        self.first_heading_deg = self.first_heading_deg.or(heading_deg);

        let is_slow = self.lately.length() < tuning.fastest_mps;
        self.slow_s = if is_slow { self.slow_s + step_s } else { 0.0 };
        self.leeway_deg = heading_deg.filter(|_| is_slow).map(|heading_deg| {
            let angle_deg = wrap_180(self.lately.bearing_deg() - heading_deg).abs();
            let mean_deg = self.leeway_deg.unwrap_or(angle_deg);
            mean_deg + (angle_deg - mean_deg) * step_s / (step_s + tuning.found_after_s / 2.0)
        });
        if !self.keeps(tuning.stopped_below) {
            self.velocity = self.lately;
            self.run = Ne::ZERO;
            self.slow_s = 0.0;
            self.first_heading_deg = heading_deg;
        }
    }

    /// Whether she has lately kept this share of her net velocity.
    fn keeps(&self, share: f64) -> bool {
        self.velocity.length() >= TUNING.drift.least_mps
            && self.lately.dot(self.velocity) >= share * self.velocity.dot(self.velocity)
    }

    /// Farther than sheering explains.
    pub fn is_going_somewhere(&self) -> bool {
        self.run.length() >= TUNING.drift.sheers_m
    }

    pub fn is_slow(&self) -> bool {
        self.slow_s > 0.0
    }

    pub fn is_slow_and_steady(&self) -> bool {
        self.slow_s >= TUNING.drift.found_after_s && self.keeps(TUNING.drift.steady_from)
    }

    /// Farther than swinging round an anchor explains. A ship that swings turns her head as she goes.
    pub fn has_left_her_berth(&self, length_m: f64, heading_deg: Option<f64>) -> bool {
        let tuning = &TUNING.drift;
        let radius_m = length_m + (tuning.cable_lengths * length_m).min(tuning.longest_cable_m);
        let swung_deg = (self.first_heading_deg.zip(heading_deg))
            .map_or(180.0, |(first, latest)| wrap_180(latest - first).abs());
        let swung_m = 2.0 * radius_m * libm::sin(swung_deg.to_radians() / 2.0);
        self.run.length() >= swung_m + tuning.sheers_m
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reports every 30 s for an hour, and says whether `is` ever held.
    fn ever(place: impl Fn(f64) -> (Ne, f64), is: impl Fn(&NetMovement, f64) -> bool) -> bool {
        let mut net = NetMovement::default();
        (1..=120).map(|report| 30.0 * f64::from(report)).any(|second| {
            let (here, heading_deg) = place(second);
            net.update(here - place(second - 30.0).0, 30.0, Some(heading_deg));
            is(&net, heading_deg)
        })
    }

    #[test]
    fn sheering_goes_nowhere_and_a_creep_does() {
        let sheers = |second: f64| (Ne::new(0.0, 50.0 * libm::sin(second / 100.0)), 0.0);
        let creeps = |second: f64| (Ne::new(0.1 * second, 0.0), 0.0);
        let goes = |net: &NetMovement, _| net.is_going_somewhere();
        assert!(!ever(sheers, goes) && ever(creeps, goes));
    }

    #[test]
    fn swinging_to_the_tide_is_not_dragging() {
        let swings = |second: f64| (Ne::toward(second / 20.0, 350.0), second / 20.0 + 180.0);
        let drags = |second: f64| (Ne::new(0.3 * second, 0.0), 180.0);
        let has_left = |net: &NetMovement, heading| net.has_left_her_berth(180.0, Some(heading));
        assert!(!ever(swings, has_left) && ever(drags, has_left));
    }
}
