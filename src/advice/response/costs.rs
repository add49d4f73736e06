//! What ignoring, acting and waiting cost, and when an action still counts as a way out.

use arrayvec::ArrayVec;

use super::action::Attempt;
use super::line::CostLine;
use crate::{CostAt, MOST_ACTIONS, MOST_HORIZONS};

/// An action with less chance of success than this can no longer be counted on.
pub const EFFECTIVE: f64 = 0.1;
/// An action is as good as the surest one while it keeps this share of that one's chance of success.
const NEARLY_AS_SURE: f64 = 0.8;
/// Costs that differ by less than this share differ by rounding alone.
pub(super) const ROUNDING: f64 = 1e-9;

/// What either live mode found. Arrays follow `Remaining::open`.
#[derive(Default)]
pub(super) struct ChoiceCosts {
    /// The chance at which the lines are read.
    pub prior: f64,
    /// The forecast's chance of an accident, and the share of it that actions under way leave.
    pub p_accident: f64,
    pub exposure: f64,
    /// The time until the accident: an early estimate, and the median.
    pub earliest_s: f64,
    pub likely_s: f64,
    pub ignore: CostLine,
    /// `None` if no later forecast comes in time.
    pub wait: Option<CostLine>,
    /// Ways of waiting that are better at a much lower or higher chance, if any are known.
    pub other_waits: ArrayVec<CostLine, 2>,
    /// What waiting must save to count.
    pub negligible: f64,
    /// Ignoring is no choice where it would end in a forced action: waiting shows what that costs.
    pub forestall: bool,
    pub actions: ArrayVec<ActionCosts, MOST_ACTIONS>,
}

#[derive(Default)]
pub(super) struct ActionCosts {
    pub now: CostLine,
    /// The standard error of what waiting saves over that. A saving within it is no reason to wait.
    pub doubt: f64,
    pub success_now: f64,
    /// At the next decision step.
    pub success_next: f64,
    /// Of deciding on it at each later time, soonest first.
    pub later: ArrayVec<CostAt, { MOST_HORIZONS - 1 }>,
}

/// When a chance that is never tolerated can wait no longer: the chance of success that an action must
/// have to be the answer. `None` while the next step is soon enough, and when nothing would help.
pub(super) fn last_call(
    attempts: &[Attempt<'_>],
    success_now_and_next: impl Iterator<Item = (f64, f64)>,
) -> Option<f64> {
    let best = attempts.iter().map(Attempt::best_success).fold(0.0, f64::max);
    let (now, next) =
        success_now_and_next.fold((0.0, 0.0), |most, own| (own.0.max(most.0), own.1.max(most.1)));
    (now >= EFFECTIVE && next < NEARLY_AS_SURE * best).then_some(NEARLY_AS_SURE * now)
}
