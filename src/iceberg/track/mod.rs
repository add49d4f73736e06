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
pub use motion::{Belief, DriftTransition, Echo, Energy, Forced, coriolis_rad_s};
pub use size::Size;

use leadtime_base::Time;

/// What is kept of a track when its iceberg floats free: the last fix aground and the two that left.
const REFLOATED_FIXES: usize = 3;

/// Only the fixes are state. The fit follows from them alone, so it is made again after a restart.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IcebergTrack {
    history: History,
    prior: Prior,
    /// The fit to this many of the first fixes. It leaves out the latest, which may yet be replaced.
    #[serde(skip)]
    settled: Option<(Fit, usize)>,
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
        // A spell aground says nothing of how it drifts.
        if let Some(estimate) = self.estimate()
            && let [earlier @ .., one, two] = self.fixes()
            && Grounding::of(earlier, estimate.fix_error_m)
                .is_some_and(|was| !was.holds(one) && !was.holds(two))
        {
            self.history.keep_latest(REFLOATED_FIXES);
            self.refit_from(0);
        }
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

    /// `None` without a fix.
    pub fn estimate(&mut self) -> Option<Estimate> {
        if self.estimate.is_none() {
            let (latest, earlier) = self.history.split_last()?;
            let Some(first) = earlier.first() else {
                self.estimate = Some(self.afresh(latest));
                return self.estimate;
            };
            let (fit, taken) = self.settled.get_or_insert_with(|| (Fit::new(first, self.prior), 1));
            earlier[*taken..].iter().for_each(|fix| fit.take(fix));
            *taken = earlier.len();
            let mut fit = fit.clone();
            fit.take(latest);
            self.estimate = Some(fit.estimate());
        }
        self.estimate
    }

    /// What would be believed from this fix alone.
    pub fn afresh(&self, fix: &TrackFix) -> Estimate {
        Fit::new(fix, self.prior).estimate()
    }

    pub fn grounding(&self, estimate: &Estimate) -> Option<Grounding> {
        let trusted = self.history.partition_point(|fix| fix.time <= estimate.time);
        Grounding::of(&self.history[..trusted], estimate.fix_error_m)
    }

    fn refit_from(&mut self, changed: usize) {
        self.settled.take_if(|(_, taken)| *taken > changed);
        self.estimate = None;
    }
}
