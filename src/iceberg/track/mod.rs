//! The track of one iceberg: its fixes, and what they tell of its motion.

mod fit;
mod grounding;
mod history;
mod motion;
mod size;

use serde::{Deserialize, Serialize};

use fit::Fit;
pub use fit::{Estimate, Prior};
pub use grounding::Grounding;
use history::History;
pub use history::{Forcing, TrackFix};
pub use motion::{Belief, DriftTransition, Echoes, Energy, Forced, coriolis_rad_s};
pub use size::Size;

use leadtime_base::Time;

use crate::tuning::TUNING;

/// What is kept of a track when its iceberg floats free: the last fix aground and the two that left.
const REFLOATED_FIXES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitting {
    /// Too little is left to be worth a slice of its own.
    Done,
    GoesOn,
}

/// Only the fixes are state. The fit follows from them alone, so it is made again after a restart.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IcebergTrack {
    history: History,
    prior: Prior,
    /// How many of the first fixes are fitted. The latest is left out, since it may yet be replaced.
    /// The count is saved, so that a replay takes as many slices as the daemon did.
    settled_fixes: usize,
    #[serde(skip)]
    settled: Option<Fit>,
    #[serde(skip)]
    estimate: Option<Estimate>,
}

impl IcebergTrack {
    pub fn of(fixes: impl Iterator<Item = TrackFix>) -> IcebergTrack {
        IcebergTrack { history: History::of(fixes), ..IcebergTrack::default() }
    }

    pub fn fixes(&self) -> &[TrackFix] {
        &self.history
    }

    /// Takes a fix of any time.
    pub fn add(&mut self, fix: TrackFix, forcing: Forcing<'_>) {
        let unchanged = self.history.add(fix, forcing);
        self.refit_from(unchanged);
    }

    /// Lays another force balance under the whole track.
    pub fn force(&mut self, forcing: Forcing<'_>, prior: Prior) {
        self.history.force_from(0, forcing);
        self.prior = prior;
        self.refit_from(0);
    }

    /// The fixes after this time were made under tow.
    pub fn mark_towed(&mut self, from: Time) {
        self.history.mark_towed(from);
        self.refit_from(0);
    }

    pub fn mark_dated(&mut self, time: Time) {
        self.history.mark_dated(time);
    }

    pub fn fit_slice(&mut self) -> Fitting {
        let most = TUNING.watch.fixes_in_a_slice;
        let left = self.history.len().saturating_sub(self.settled_fixes + 1);
        if left <= most / 4 {
            return Fitting::Done;
        }
        self.settle(left.min(most));
        Fitting::GoesOn
    }

    /// `None` without a fix.
    pub fn estimate(&mut self) -> Option<Estimate> {
        while self.estimate.is_none() {
            self.settle(usize::MAX);
            let latest = self.history.last()?;
            let Some(mut fit) = self.settled.clone() else {
                self.estimate = Some(self.afresh(latest));
                break;
            };
            fit.take(latest);
            if !self.forget_grounding(self.history.len(), fit.fix_error_m()) {
                self.estimate = Some(fit.estimate());
            }
        }
        self.estimate
    }

    /// Fits up to this many more fixes.
    fn settle(&mut self, count: usize) {
        if self.settled.is_none() {
            // The state has been read back.
            for index in 0..self.settled_fixes.min(self.history.len()) {
                self.take(index);
            }
        }
        for _ in 0..count {
            if self.settled_fixes + 1 >= self.history.len() {
                break;
            }
            let fix_error_m = self.take(self.settled_fixes).fix_error_m();
            self.settled_fixes += 1;
            self.forget_grounding(self.settled_fixes, fix_error_m);
        }
    }

    fn take(&mut self, index: usize) -> &Fit {
        let fix = &self.history[index];
        if let Some(fit) = &mut self.settled {
            fit.take(fix);
        }
        self.settled.get_or_insert_with(|| Fit::new(fix, self.prior))
    }

    /// A spell aground says nothing of how it drifts. Returns whether the first `count` fixes end with
    /// the iceberg floating free.
    fn forget_grounding(&mut self, count: usize, fix_error_m: f64) -> bool {
        let [earlier @ .., one, two] = &self.history[..count] else { return false };
        let has_refloated = Grounding::of(earlier, fix_error_m)
            .is_some_and(|was| !was.holds(one) && !was.holds(two));
        if has_refloated {
            self.history.keep_latest(self.history.len() - count + REFLOATED_FIXES);
            self.refit_from(0);
        }
        has_refloated
    }

    /// What would be believed from this fix alone.
    pub fn afresh(&self, fix: &TrackFix) -> Estimate {
        Fit::new(fix, self.prior).estimate()
    }

    pub fn grounding(&self, estimate: &Estimate) -> Option<Grounding> {
        let trusted = self.history.partition_point(|fix| fix.time <= estimate.time);
        Grounding::of(&self.history[..trusted], estimate.fix_error_m)
    }

    pub fn refit_from(&mut self, changed: usize) {
        if changed < self.settled_fixes {
            self.settled = None;
            self.settled_fixes = 0;
        }
        self.estimate = None;
    }
}
