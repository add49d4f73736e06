//! Runs the event sequence over the whole distribution of time available.
//!
//! All of it supposes that control is lost. Recovery must end by the red circle and disconnection by the riser's limit. A future that is early
//! at one is early at the other, so their distributions are paired by rank.

use crate::tuning::TUNING;
use leadtime_risk::sequence::{Deadlines, EndStates};

use super::AdviceInputs;
use crate::forecast::HORIZON_S;

impl AdviceInputs<'_> {
    /// The end states of a loss that nobody has noticed yet.
    pub fn from_the_start(&self) -> EndStates {
        self.recovering(0, f64::INFINITY)
    }

    /// The end states if the crew tries to recover for at most `give_up_s`, then disconnects.
    pub(super) fn recovering(&self, done: usize, give_up_s: f64) -> EndStates {
        self.mean(|deadlines| {
            // A loss that stops short of red ends well. A forecast that is out of date cannot promise that.
            if deadlines.red_s.is_infinite()
                && self.diagnosis.is_loss()
                && self.stale_since.is_none()
            {
                EndStates { ok: 1.0, ..EndStates::default() }
            } else {
                self.odds.recover_until(done, give_up_s, deadlines)
            }
        })
    }

    /// The end states if the crew turns to disconnecting now, without trying to recover.
    pub(super) fn disconnecting(&self, done: usize) -> EndStates {
        self.mean(|deadlines| self.odds.disconnect_now(done, deadlines))
    }

    /// The chance that the riser's limit is still ahead after this long.
    pub(super) fn chance_of_having(&self, needed_s: f64) -> f64 {
        let slices = self.outlook.riser_limit.slices_s();
        let count = slices.len() as f64;
        slices.filter(|limit_s| limit_s - self.age_s >= needed_s).count() as f64 / count
    }

    /// Seconds until the crew must turn to disconnecting; negative once that is past. Never after red.
    ///
    /// Waiting can save a disconnection at most, so it may risk damage only in the ratio of their costs.
    pub(super) fn latest_start_s(&self) -> f64 {
        let (limits, outlook) = (self.limits, self.outlook);
        let costs = limits.sequence.costs;
        let lateness = (costs.disconnect / costs.damage)
            .min(TUNING.advice.most_lateness)
            .min(limits.never_tolerated);
        let limit_s = outlook.riser_limit.quantile(lateness).min(HORIZON_S);
        let start_s = outlook.red.quantile(lateness).min(limit_s - limits.circles.disconnect_s);
        start_s - self.time_to_start_s(limits.sequence.detected()) - self.age_s
    }

    pub(super) fn time_to_start_s(&self, done: usize) -> f64 {
        self.odds.time_to_start(done, TUNING.advice.crew_confidence)
    }

    /// The time to the riser's limit that a crew needs from the first moment of a loss.
    pub fn needed_s(&self) -> f64 {
        self.time_to_start_s(0) + self.limits.circles.disconnect_s
    }

    /// The median time from the start of a loss until the disconnection must be under way.
    pub(super) fn usual_start_s(&self) -> f64 {
        let limit_s = self.outlook.riser_limit.quantile(0.5);
        self.outlook.red.quantile(0.5).min(limit_s - self.limits.circles.disconnect_s)
    }

    /// Equally likely, given that control is lost.
    pub(super) fn deadlines(&self) -> impl ExactSizeIterator<Item = Deadlines> {
        let times_s = self.outlook.red.slices_s().zip(self.outlook.riser_limit.slices_s());
        times_s.map(|(red_s, limit_s)| Deadlines {
            red_s: (red_s - self.age_s).max(0.0),
            limit_s: (limit_s - self.age_s).max(0.0),
            disconnect_s: self.limits.circles.disconnect_s,
        })
    }

    fn mean(&self, ends: impl Fn(Deadlines) -> EndStates) -> EndStates {
        let weight = 1.0 / self.deadlines().len() as f64;
        let mut mean = EndStates::default();
        for deadlines in self.deadlines() {
            mean.add(ends(deadlines), weight);
        }
        mean
    }
}
