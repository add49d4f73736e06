//! Own unit as the ship watch sees it: how it lies, how steadily it moves, and what it is under the rules.

use crate::helm::Change;
use leadtime_advice::watch::Context;
use leadtime_base::{Frame, Name, Ne, Quality, Time, wrap_180};
use leadtime_feed::{Operation, Waters};
use leadtime_picture::own::OwnState;
use serde::{Deserialize, Serialize};

use super::model::{Footing, ShipModel};
use super::nature::privilege_by;
use super::waters::Vicinity;
use crate::encounter::{self, Privilege};
use crate::forecast::{OwnWay, Straying, barred_s};
use crate::settings::OwnType;
use crate::track::{MotionEstimate, NetMovement, Status};
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct OwnMotion {
    motion: Option<MotionEstimate>,
    fix: Option<(Time, Frame)>,
    net: NetMovement,
    /// The velocity to expect, and how far we may stray from it. `None` at rest.
    way: Option<(Ne, Straying)>,
    /// Since when it has gone nowhere.
    lain_since: Option<Time>,
    /// The mean of course over the ground less heading.
    set_deg: Option<f64>,
    pub vicinity: Vicinity,
}

pub(super) struct OwnUnit<'a> {
    pub way: OwnWay<'a>,
    pub footing: Footing,
    pub heading_deg: Option<f64>,
    pub set_deg: f64,
    pub change: Change,
    /// The mean velocity of the last minute or so.
    pub settled: Ne,
    /// When it last altered course or speed.
    pub manoeuvred: Option<Time>,
    pub is_confined: bool,
    /// The name of the nearest charted land, if that is near.
    pub shore: Option<Name>,
    pub privilege: Privilege,
    /// When the fixes stopped.
    pub lost_since: Option<Time>,
}

impl OwnMotion {
    /// `None` until the first fix. A ship that has stopped as a manoeuvre is still under way.
    pub fn look<'a>(
        &mut self,
        model: &ShipModel,
        context: &Context<'a>,
        is_manoeuvring: bool,
    ) -> Option<OwnUnit<'a>> {
        let state = context.own?;
        if self.fix.is_none_or(|(time, _)| time != state.time) {
            self.follow(state);
        }
        let status = self.status(context);
        let footing = match self.way {
            _ if !context.under_way() => Footing::Installation,
            _ if status.is_made_fast() => Footing::MadeFast,
            None if !is_manoeuvring => Footing::Stopped,
            _ => Footing::MakingWay,
        };
        let change = self.motion.as_ref().map(Change::of).unwrap_or_default();
        let way = match footing {
            // An ordered turn ends on the ordered course, and the helm must see when it has.
            Footing::MakingWay if is_manoeuvring && !change.is_steady() => {
                self.way.map(|(_, straying)| (state.velocity, straying))
            }
            // A unit that keeps station moves, but goes nowhere.
            Footing::Installation if context.operation == Operation::Connected => None,
            Footing::MadeFast => self.dragging(model, state),
            _ => self.way,
        };
        let (velocity, straying) = way.unwrap_or((Ne::ZERO, Straying::NONE));
        let age_s = context.now.since(state.time).max(0.0);
        let landfall_s = self.vicinity.landfall_m.map(|land_m| land_m / velocity.length());
        Some(OwnUnit {
            way: OwnWay {
                now: context.now,
                frame: &state.frame,
                place: velocity * age_s,
                velocity,
                straying,
                accuracy_m: state.accuracy_m + straying.across_mps * Straying::run_s(age_s),
                chart: Some(context.chart),
                barred_in_s: landfall_s.map_or(f64::INFINITY, |in_s| barred_s(in_s, velocity)),
            },
            footing,
            heading_deg: state.heading_deg,
            set_deg: self.set_deg.unwrap_or(0.0),
            change,
            settled: self.motion.map_or(velocity, |motion| motion.settled),
            manoeuvred: self.motion.and_then(|motion| motion.manoeuvred),
            shore: self.vicinity.shore,
            is_confined: match context.navigation.waters {
                Waters::Open => false,
                Waters::Confined => true,
                // An installation's zone holds wherever it stands.
                Waters::Auto if footing == Footing::Installation => false,
                Waters::Auto => self.vicinity.is_confined() || status == Status::Moored,
            },
            privilege: match model.settings.own_type {
                Some(OwnType::Power) => Privilege::Power,
                Some(OwnType::Sail) => Privilege::Sail,
                Some(OwnType::Fishing) => Privilege::Fishing,
                Some(OwnType::Restricted) => Privilege::Restricted,
                None => privilege_by(status),
            },
            lost_since: (state.quality != Quality::Good).then_some(state.time),
        })
    }

    /// By the officer's word, else by own transponder's, else by motion. Speed belies any word that she is made fast.
    fn status(&self, context: &Context<'_>) -> Status {
        let has_lain = |since: Time| context.now.since(since) >= TUNING.encounter.made_fast_after_s;
        let said = match (context.operation, Status::of(context.navigation.transponder.status)) {
            (Operation::Anchored, _) => Status::Anchored,
            (Operation::Moored, _) => Status::Moored,
            (Operation::Transit, status) if status.is_made_fast() => Status::UnderWay,
            (Operation::Transit, status) | (_, status @ Status::Moored) => status,
            _ if self.lain_since.is_some_and(has_lain) => Status::Anchored,
            (_, status) => status,
        };
        let is_fast =
            |motion: MotionEstimate| motion.recent.length() > TUNING.encounter.made_fast_mps;
        if said.is_made_fast() && self.motion.is_some_and(is_fast) {
            Status::UnderWay
        } else {
            said
        }
    }

    fn dragging(&self, model: &ShipModel, state: &OwnState) -> Option<(Ne, Straying)> {
        let has_left = self.net.has_left_her_berth(model.own_hull.length_m, state.heading_deg);
        has_left.then(|| (self.net.velocity, Straying::adrift(self.net.velocity)))
    }

    fn follow(&mut self, state: &OwnState) {
        let OwnState { time, frame, velocity, heading_deg, .. } = *state;
        let (before, step_s) =
            self.fix.map_or((frame, 0.0), |(then, before)| (before, time.since(then).max(0.0)));
        self.fix = Some((time, frame));
        self.net.update(-frame.offset_of(&before), step_s, heading_deg);
        // A first fix may come before the first speed: that start is not a manoeuvre to learn from.
        let motion = match &mut self.motion {
            Some(motion) if motion.latest != Ne::ZERO => motion,
            unknown => unknown.insert(MotionEstimate::new(time, velocity)),
        };
        motion.update(time, velocity, None);
        let least_mps = match self.way {
            Some(_) => TUNING.encounter.own_stops_mps,
            None if self.net.is_going_somewhere() => TUNING.encounter.own_makes_way_mps,
            None => TUNING.track.swinging_mps,
        };
        self.way = (motion.recent.length() >= least_mps).then(|| Straying::of(motion, true));
        let lies = self.way.is_none() && !self.net.is_going_somewhere();
        self.lain_since = lies.then(|| self.lain_since.unwrap_or(time));
        self.set_deg = self.way.map(|_| {
            let set_deg = wrap_180(velocity.bearing_deg() - head_deg(heading_deg, velocity));
            let mean_deg = self.set_deg.unwrap_or(set_deg);
            mean_deg + (set_deg - mean_deg) * step_s / (step_s + TUNING.encounter.set_memory_s)
        });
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

/// The same as a unit vector, if it is known.
pub(super) fn bow(heading_deg: Option<f64>, velocity: Ne) -> Option<Ne> {
    (heading_deg.is_some() || velocity != Ne::ZERO)
        .then(|| Ne::toward(head_deg(heading_deg, velocity), 1.0))
}
