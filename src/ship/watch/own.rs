//! Own unit as the ship watch sees it: whether it makes way, and how steadily.

use leadtime_advice::watch::Context;
use leadtime_base::{Ne, Quality, Time, wrap_180};
use leadtime_feed::Operation;
use serde::{Deserialize, Serialize};

use super::model::Footing;
use crate::encounter;
use crate::forecast::{OwnWay, Straying};
use crate::track::MotionEstimate;
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct OwnMotion {
    motion: Option<MotionEstimate>,
    fix_time: Time,
    /// The velocity to expect, and how far we may stray from it. `None` at rest.
    way: Option<(Ne, Straying)>,
}

pub(super) struct OwnUnit<'a> {
    pub way: OwnWay<'a>,
    pub footing: Footing,
    pub heading_deg: Option<f64>,
    /// When the fixes stopped.
    pub lost_since: Option<Time>,
}

impl OwnMotion {
    /// `None` until the first fix.
    pub fn look<'a>(&mut self, context: &Context<'a>) -> Option<OwnUnit<'a>> {
        let state = context.own?;
        if self.motion.is_none() || state.time != self.fix_time {
            self.follow(state.time, state.velocity);
        }
        // A unit that keeps station moves, but goes nowhere.
        let keeps_station = !context.under_way() && context.operation == Operation::Connected;
        let way = self.way.filter(|_| !keeps_station);
        let (velocity, straying) = way.unwrap_or((Ne::ZERO, Straying::NONE));
        let age_s = context.now.since(state.time).max(0.0);
        Some(OwnUnit {
            way: OwnWay {
                now: context.now,
                frame: &state.frame,
                place: velocity * age_s,
                velocity,
                straying,
                accuracy_m: state.accuracy_m + straying.across_mps * Straying::run_s(age_s),
            },
            footing: match (context.under_way(), way) {
                (false, _) => Footing::Installation,
                (true, Some(_)) => Footing::MakingWay,
                (true, None) => Footing::Stopped,
            },
            heading_deg: state.heading_deg,
            lost_since: (state.quality != Quality::Good).then_some(state.time),
        })
    }

    fn follow(&mut self, time: Time, velocity: Ne) {
        self.fix_time = time;
        // A first fix may come before the first speed: that start is not a manoeuvre to learn from.
        let motion = match &mut self.motion {
            Some(motion) if motion.latest != Ne::ZERO => motion,
            unknown => unknown.insert(MotionEstimate::new(time, velocity)),
        };
        motion.update(time, velocity, None);
        let least_mps = if self.way.is_some() {
            TUNING.encounter.own_stops_mps
        } else {
            TUNING.encounter.own_makes_way_mps
        };
        self.way = (motion.recent.length() >= least_mps).then(|| Straying::of(motion, true));
    }
}

impl OwnUnit<'_> {
    /// `None` unless own ship makes way.
    pub fn motion(&self) -> Option<encounter::Motion> {
        let velocity = self.way.velocity;
        (self.footing == Footing::MakingWay).then(|| encounter::Motion {
            velocity,
            heading_deg: head_deg(self.heading_deg, velocity),
        })
    }
}

/// Where a ship's head points: her heading, unless she gives none or one that her course belies.
pub(super) fn head_deg(heading_deg: Option<f64>, velocity: Ne) -> f64 {
    let course_deg = velocity.bearing_deg();
    let credible = |heading_deg: &f64| {
        velocity == Ne::ZERO
            || wrap_180(heading_deg - course_deg).abs() <= TUNING.encounter.widest_drift_deg
    };
    heading_deg.filter(credible).unwrap_or(course_deg)
}
