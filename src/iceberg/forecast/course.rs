//! Where an iceberg is expected to go from now, and how far off that may be.

use std::array::from_fn;

use leadtime_advice::forecast::{ForecastPoint, ForecastTrack};
use leadtime_base::{Frame, Ne, Time};

use super::drive::ForcedDrift;
use crate::track::{Belief, DriftTransition, Echoes, Energy, Estimate, Grounding, coriolis_rad_s};
use crate::tuning::TUNING;

/// The circle that holds 9 in 10 of a round normal scatter, over its root mean square: `sqrt(ln 10)`.
const RADIUS90: f64 = 1.5174;

/// The course of an iceberg that is aground is the one that it would take if it floated free.
pub struct Course {
    pub now: Time,
    /// Of the last trusted fix.
    pub fix_time: Time,
    pub fix_error_m: f64,
    pub contradicted: bool,
    pub grounding: Option<Grounding>,
    /// Positions are metres from its origin.
    pub(super) frame: Frame,
    belief: Belief,
    energy: Energy,
    drive: ForcedDrift,
    coriolis_rad_s: f64,
}

impl Course {
    pub(super) fn new(
        estimate: &Estimate,
        grounding: Option<Grounding>,
        drive: ForcedDrift,
        leeway_error_mps: f64,
        now: Time,
    ) -> Course {
        let coriolis_rad_s = coriolis_rad_s(estimate.frame.origin().lat);
        let mut belief = estimate.belief;
        if grounding.is_none() && now > estimate.time {
            let leg = DriftTransition::new(
                now.since(estimate.time),
                coriolis_rad_s,
                drive.between(estimate.time, now),
            );
            belief.advance(&leg, &estimate.energy);
        }
        Course {
            now,
            fix_time: estimate.time,
            fix_error_m: estimate.fix_error_m,
            contradicted: estimate.contradicted,
            grounding,
            frame: estimate.frame,
            belief,
            energy: estimate.energy.disturbed(leeway_error_mps),
            drive,
            coriolis_rad_s,
        }
    }

    fn leg(&self, from_s: f64, to_s: f64) -> DriftTransition {
        let forced = self.drive.between(self.now.plus(from_s), self.now.plus(to_s));
        DriftTransition::new(to_s - from_s, self.coriolis_rad_s, forced)
    }

    /// The expected position, and the mean square of its error.
    pub(super) fn adrift(&self, in_s: f64) -> (Ne, f64) {
        self.belief.foresee(&self.leg(0.0, in_s), &self.energy)
    }

    /// The chance that it is adrift at some time between its last fix and `in_s` from now.
    pub(super) fn afloat(&self, in_s: f64) -> f64 {
        let unseen_s = self.now.since(self.fix_time).max(0.0) + in_s;
        self.grounding.map_or(1.0, |_| -libm::expm1(-unseen_s / TUNING.track.aground_for_s))
    }

    pub fn point(&self, in_s: f64) -> ForecastPoint {
        let (offset, variance) = self.adrift(in_s);
        let (position, radius90_m) = match self.grounding {
            None => (self.frame.point(offset), RADIUS90 * variance.sqrt()),
            Some(grounding) => {
                // The circle must take in some of the futures adrift once they are more than 1 in 10.
                let spread = variance + offset.dot(offset);
                let adrift_m = (spread * libm::log(10.0 * self.afloat(in_s)).max(0.0)).sqrt();
                (
                    grounding.position,
                    adrift_m.max(TUNING.track.aground_radius90 * grounding.radius_m),
                )
            }
        };
        ForecastPoint { in_s, lat: position.lat, lon: position.lon, radius90_m }
    }

    pub fn path(&self, horizon_s: f64) -> ForecastTrack {
        let points = ForecastTrack::new().capacity();
        (1..=points).map(|point| self.point(horizon_s * point as f64 / points as f64)).collect()
    }

    pub fn velocity(&self) -> Ne {
        match self.grounding {
            None => {
                (self.adrift(TUNING.watch.drift_over_s).0 - self.belief.position())
                    / TUNING.watch.drift_over_s
            }
            Some(_) => Ne::ZERO,
        }
    }

    /// Between the positions at these rising times, along any one axis: the lower triangle, in m^2.
    pub(super) fn covariance<const N: usize>(&self, times_s: &[f64; N]) -> [[f64; N]; N] {
        let (mut belief, mut before_s) = (self.belief, 0.0);
        let mut echoes = Echoes::NONE;
        from_fn(|row| {
            let leg = self.leg(std::mem::replace(&mut before_s, times_s[row]), times_s[row]);
            belief.advance(&leg, &self.energy);
            echoes.advance(&leg);
            echoes.push(&belief);
            echoes.covariances()
        })
    }
}
