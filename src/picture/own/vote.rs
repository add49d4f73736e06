//! The sensors' positions at one instant, and which of them agree.

use arrayvec::ArrayVec;
use leadtime_base::Ne;

use super::reading::agreement_m;

pub(super) const MOST_SENSORS: usize = 16;

/// A fresh sensor's position, less its known offset, in metres from the newest reading.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    pub sensor: usize,
    pub place: Ne,
    pub accuracy_m: f64,
    /// How far the unit may have moved unseen, since the fix is neither new nor exactly dated.
    pub slack_m: f64,
    pub rank: u8,
}

impl Vote {
    fn agrees_with(&self, other: &Vote) -> bool {
        (self.place - other.place).length()
            <= agreement_m(self.accuracy_m, other.accuracy_m) + self.slack_m + other.slack_m
    }
}

#[derive(Clone)]
pub(super) struct Votes(pub ArrayVec<Vote, MOST_SENSORS>);

impl Votes {
    pub fn has(&self, sensor: usize) -> bool {
        self.0.iter().any(|vote| vote.sensor == sensor)
    }

    /// `None` if none is left.
    pub fn only(&self, stays: impl Fn(&Vote) -> bool) -> Option<Votes> {
        let kept = Votes(self.0.iter().copied().filter(stays).collect());
        (!kept.0.is_empty()).then_some(kept)
    }

    /// Those that more than half agree with.
    pub fn majority(&self) -> Option<Votes> {
        self.only(|vote| {
            2 * self.0.iter().filter(|other| vote.agrees_with(other)).count() > self.0.len()
        })
    }

    /// Without the reserves.
    pub fn first_choice(&self) -> Votes {
        let best = self.0.iter().map(|vote| vote.rank).min();
        Votes(self.0.iter().copied().filter(|vote| Some(vote.rank) == best).collect())
    }

    /// Weighted by the inverse of the variances.
    pub fn mean(&self, value: impl Fn(&Vote) -> Ne) -> Ne {
        let total = self.weight();
        let share = |vote: &Vote| vote.accuracy_m.powi(-2) / total;
        self.0.iter().fold(Ne::ZERO, |sum, vote| sum + value(vote) * share(vote))
    }

    /// One standard deviation of the mean.
    pub fn accuracy_m(&self) -> f64 {
        self.weight().recip().sqrt()
    }

    /// The widest gap between two that disagree.
    pub fn disagreement_m(&self) -> Option<f64> {
        let gaps = self.0.iter().flat_map(|one| {
            let opposed = self.0.iter().filter(|other| !one.agrees_with(other));
            opposed.map(|other| (one.place - other.place).length())
        });
        gaps.reduce(f64::max)
    }

    fn weight(&self) -> f64 {
        self.0.iter().map(|vote| vote.accuracy_m.powi(-2)).sum()
    }
}
