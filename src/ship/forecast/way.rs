//! One way that a ship may sail, and how far she may stray from it.
//!
//! After `t` seconds the scale of her error, along her way or across it, is
//! `speed x share x t x (1 + t / growth) / (1 + 10 min / growth)`: errors of course and speed, which
//! themselves grow. The share is her own wander, leaning on what is usual for her kind while she has
//! not been watched for long, and widened while she is altering.

use arrayvec::ArrayVec;
use leadtime_base::{Frame, Ne};
use leadtime_picture::chart::Chart;
use serde::{Deserialize, Serialize};

use crate::track::MotionEstimate;
use crate::tuning::TUNING;

pub(super) const MOST_LEGS: usize = 12;
/// This much of the run to a shore is shown, so that rounding puts no point on land.
const SHORT_OF_LAND: f64 = 0.98;

/// When a run that reaches land after `landfall_s` is surely barred, though the chart be somewhat wrong.
pub fn barred_s(landfall_s: f64, velocity: Ne) -> f64 {
    landfall_s + TUNING.forecast.chart_accuracy_m / velocity.length()
}

/// Scales of the errors of velocity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Straying {
    pub along_mps: f64,
    pub across_mps: f64,
}

impl Straying {
    pub const NONE: Straying = Straying { along_mps: 0.0, across_mps: 0.0 };
    pub const AT_REST: Straying = Straying {
        along_mps: TUNING.forecast.least_straying_mps,
        across_mps: TUNING.forecast.least_straying_mps,
    };

    pub fn adrift(velocity: Ne) -> Straying {
        let scale_mps =
            (TUNING.drift.straying * velocity.length()).max(TUNING.drift.least_straying_mps);
        Straying { along_mps: scale_mps, across_mps: scale_mps }
    }

    /// The velocity that a moving ship is expected to hold, and how far she may stray from it.
    pub fn of(motion: &MotionEstimate, keeps_course: bool) -> (Ne, Straying) {
        let usual = if keeps_course {
            TUNING.forecast.passage_wander
        } else {
            TUNING.forecast.craft_wander
        };
        let own_share = motion.watched_s / (motion.watched_s + TUNING.forecast.usual_counts_s);
        let [course_wander, speed_wander] = [motion.course_wander, motion.speed_wander]
            .map(|wander| usual + (wander - usual) * own_share);

        // A small gap is yaw, which will be undone. A large one is an alteration, which will not.
        let speed_mps = motion.recent.length().max(TUNING.forecast.least_straying_mps);
        let turned = motion.recent.turned(motion.turn_deg_per_s * TUNING.forecast.turn_lasts_s);
        let gap = turned - motion.settled;
        let altered = gap.length() / speed_mps;
        let yaw = TUNING.forecast.believed_wanders * course_wander;
        let believed = altered * altered / (altered * altered + yaw * yaw);

        let altering = TUNING.forecast.per_alteration * altered * believed;
        let scale =
            |share: f64| (speed_mps * (share + altering)).max(TUNING.forecast.least_straying_mps);
        let straying = Straying {
            along_mps: scale(
                TUNING.forecast.least_along + TUNING.forecast.along_per_wander * speed_wander,
            ),
            across_mps: scale(
                TUNING.forecast.least_across + TUNING.forecast.across_per_wander * course_wander,
            ),
        };
        (motion.settled + gap * believed, straying)
    }

    /// What a scale of velocity is multiplied by, to give one of position after `run_s`.
    pub fn run_s(run_s: f64) -> f64 {
        Straying::grown_s(run_s, TUNING.forecast.growth_s)
    }

    /// The same, if her rate of straying has doubled after `growth_s`.
    pub(super) fn grown_s(run_s: f64, growth_s: f64) -> f64 {
        run_s * (growth_s + run_s) / (growth_s + TUNING.forecast.shares_at_s)
    }

    /// The square of the scale of velocity along the unit vector `line`, for a ship at `velocity`.
    pub(super) fn squared_along(&self, velocity: Ne, line: Ne) -> f64 {
        let speed_squared = velocity.dot(velocity);
        let ahead =
            if speed_squared > 0.0 { velocity.dot(line).powi(2) / speed_squared } else { 0.5 };
        self.along_mps.powi(2) * ahead + self.across_mps.powi(2) * (1.0 - ahead)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    /// Seconds after her last report, and metres from where that put her.
    pub start_s: f64,
    pub start: Ne,
    pub velocity: Ne,
}

impl Leg {
    pub fn at(&self, run_s: f64) -> Ne {
        self.start + self.velocity * (run_s - self.start_s)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Way {
    pub weight: f64,
    pub straying: Straying,
    /// At least one. The last goes on for ever.
    pub legs: ArrayVec<Leg, MOST_LEGS>,
    /// When it reaches charted land, if it does.
    pub landfall_s: Option<f64>,
}

impl Way {
    pub fn straight(weight: f64, velocity: Ne, straying: Straying) -> Way {
        let legs = [Leg { start_s: 0.0, start: Ne::ZERO, velocity }].into_iter().collect();
        Way { weight, straying, legs, landfall_s: None }
    }

    /// `frame` is centred on her last report.
    pub fn find_landfall(&mut self, chart: &Chart, frame: &Frame, run_s: f64) {
        let ends_s = self.legs.iter().skip(1).map(|next| next.start_s.min(run_s)).chain([run_s]);
        let mut legs = self.legs.iter().zip(ends_s).filter(|(leg, end_s)| leg.start_s < *end_s);
        self.landfall_s = legs.find_map(|(leg, end_s)| {
            let landfall = chart.landfall(frame, leg.start, leg.at(end_s))?;
            Some(leg.start_s + landfall.distance_m / leg.velocity.length())
        });
    }

    /// Where she is shown: short of any shore.
    pub fn afloat_at(&self, run_s: f64) -> Ne {
        self.at(self.landfall_s.map_or(run_s, |landfall_s| run_s.min(SHORT_OF_LAND * landfall_s)))
    }

    pub fn leg_at(&self, run_s: f64) -> &Leg {
        &self.legs[self.legs.partition_point(|leg| leg.start_s <= run_s).saturating_sub(1)]
    }

    pub fn at(&self, run_s: f64) -> Ne {
        self.leg_at(run_s).at(run_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_along_a_line_is_that_of_the_ellipse() {
        let straying = Straying { along_mps: 0.3, across_mps: 0.1 };
        let squared =
            |line_deg| straying.squared_along(Ne::toward(30.0, 6.0), Ne::toward(line_deg, 1.0));
        assert!((squared(30.0) - 0.09).abs() < 1e-12);
        assert!((squared(120.0) - 0.01).abs() < 1e-12);
        // At 60 degrees to her course: 0.09 cos² + 0.01 sin².
        assert!((squared(90.0) - 0.03).abs() < 1e-12);
    }

    #[test]
    fn a_way_follows_its_legs_and_the_last_goes_on() {
        let mut way = Way::straight(1.0, Ne::new(5.0, 0.0), Straying::NONE);
        way.legs.push(Leg {
            start_s: 100.0,
            start: Ne::new(500.0, 0.0),
            velocity: Ne::new(0.0, 4.0),
        });
        assert_eq!(way.at(-10.0), Ne::new(-50.0, 0.0));
        assert_eq!(way.at(60.0), Ne::new(300.0, 0.0));
        assert_eq!(way.at(1100.0), Ne::new(500.0, 4000.0));
    }
}
