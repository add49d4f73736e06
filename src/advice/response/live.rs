//! Live advice, with the prior and the skill taken from the forecast's own simulated futures.

use super::circumstances::{Circumstances, Remaining};
use super::costs::ChoiceCosts;
use super::fixed::{FixedOutlook, advise_from_curves};
use super::induction::Induction;
use super::line::CostLine;
use super::model::{PriorSource, ResponseModel};
use super::verdict::{Judge, Verdict};
use crate::{Advice, MOST_HORIZONS};

/// The most decision steps after the present one.
pub const MOST_STEPS: usize = MOST_HORIZONS - 1;
/// Deadlines allow for the accident coming as early as this quantile of its time.
const EARLY: f64 = 0.05;
/// Waiting must save this share of the cheapest action's cost to be worth anyone's attention.
const NEGLIGIBLE: f64 = 0.01;

/// One simulated future in which nothing more is done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Future {
    /// On any scale.
    pub weight: f64,
    /// Of the accident in this future: 0 for a miss, 1 for a hit, or anything between.
    pub chance: f64,
    /// What that accident costs.
    pub loss: f64,
    /// Seconds until it happens. Unused for a miss.
    pub in_s: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Futures<'a> {
    pub each: &'a [Future],
    /// Seconds from now to each later decision: rising, above zero, at most [`MOST_STEPS`]. A dozen
    /// spread over the time available serve well, with a short first one: it is the shortest wait.
    pub steps_s: &'a [f64],
    /// `signals[step * each.len() + future]`: the chance of an accident that the forecast would give
    /// at that step, knowing only what that future has shown by then.
    pub signals: &'a [f64],
}

impl Futures<'_> {
    fn are_sound(&self) -> bool {
        let amount = |value: f64| (0.0..f64::INFINITY).contains(&value);
        let sound = |future: &Future| {
            amount(future.weight)
                && (0.0..=1.0).contains(&future.chance)
                && amount(future.loss)
                && (future.chance == 0.0 || future.in_s.is_finite())
        };
        self.each.iter().all(sound)
            && self.each.iter().any(|future| future.weight > 0.0)
            && self.steps_s.len() <= MOST_STEPS
            && self.steps_s.iter().all(|step_s| *step_s > 0.0)
            && self.steps_s.is_sorted()
            && self.signals.len() == self.steps_s.len() * self.each.len()
    }
}

/// Working memory, shared by any number of threats. It carries nothing from one call to the next,
/// and allocates only when it meets more futures than it has room for.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    /// The time and the probability of each accident, soonest first.
    accidents: Vec<(f64, f64)>,
    induction: Induction,
}

impl Solver {
    pub fn with_room_for(futures: usize) -> Solver {
        let mut solver = Solver::default();
        solver.make_room(futures);
        solver
    }

    /// For futures that are the points of a quadrature, with exact weights. They have no sampling noise
    /// to guard against, and their differences must not be taken for it.
    pub fn for_quadrature(futures: usize) -> Solver {
        let mut solver = Solver::with_room_for(futures);
        solver.induction.exact = true;
        solver
    }

    /// Futures that make no sense, such as none or a NaN, give the stance `unknown`.
    pub fn advise(
        &mut self,
        model: &ResponseModel,
        futures: &Futures<'_>,
        circumstances: &Circumstances<'_>,
    ) -> Verdict {
        if !futures.are_sound() {
            let advice = Advice { options: circumstances.options(model), ..Advice::default() };
            return Verdict { advice, ..Verdict::default() };
        }
        self.make_room(futures.each.len());
        let total: f64 = futures.each.iter().map(|future| future.weight).sum();
        let share = |future: &Future| future.weight * future.chance / total;
        let hits = || futures.each.iter().filter(|future| share(future) > 0.0);
        self.accidents.extend(hits().map(|future| (future.in_s, share(future))));
        self.accidents.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let prior = self.accidents.iter().fold(0.0, |sum, hit| sum + hit.1).min(1.0);
        let given_hit = |value: &dyn Fn(&Future) -> f64| {
            hits().fold(0.0, |sum, future| sum + share(future) / prior * value(future))
        };

        if model.mode == PriorSource::Fixed && prior > 0.0 {
            let outlook = FixedOutlook {
                prior: model.probability,
                p_accident: prior,
                loss: given_hit(&|future| future.loss),
                available_s: self.accident_time(0.5 * prior),
            };
            return advise_from_curves(model, &outlook, circumstances);
        }
        let remaining = Remaining::of(model, circumstances);
        let least_cost = remaining.open.iter().map(|open| open.action.cost).reduce(f64::min);
        let mut costs = ChoiceCosts {
            prior,
            p_accident: prior,
            exposure: given_hit(&|future| remaining.exposure(future.in_s)),
            earliest_s: self.accident_time(EARLY * prior),
            likely_s: self.accident_time(0.5 * prior),
            ignore: CostLine::ignoring(given_hit(&|future| {
                future.loss * remaining.exposure(future.in_s)
            })),
            negligible: NEGLIGIBLE * least_cost.unwrap_or(0.0),
            forestall: model.forestall && circumstances.never_tolerated < 1.0,
            ..ChoiceCosts::default()
        };
        self.induction.solve(futures, &remaining, circumstances.never_tolerated, &mut costs);
        Judge { model, circumstances, remaining: &remaining, costs: &costs }.verdict()
    }

    fn make_room(&mut self, futures: usize) {
        self.accidents.clear();
        self.accidents.reserve(futures);
        self.induction.make_room(futures);
    }

    /// The time by which accidents with this much probability have happened.
    fn accident_time(&self, probability: f64) -> f64 {
        let mut sum = 0.0;
        let reached = self.accidents.iter().find(|(_, share)| {
            sum += share;
            sum >= probability
        });
        reached.map_or(f64::INFINITY, |(in_s, _)| *in_s)
    }
}
