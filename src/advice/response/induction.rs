//! Backward induction over simulated futures, after Longstaff and Schwartz.
//!
//! A rung is the first action that is still open; trying an action gives up those before it. From
//! the last decision step back to the present, each future on each rung either waits or acts:
//!
//! ```text
//! wait   = outcome[next step][rung]
//! act(a) = cost(a) + failure(a, time left) x outcome[step at which a's failure is known][a + 1]
//! ```
//!
//! `step` makes the choices at one step; every future then bears its own cost of them.

use std::array::from_fn;

use super::action::Attempt;
use super::band::Duty;
use super::circumstances::Remaining;
use super::costs::{ActionCosts, ChoiceCosts, last_call};
use super::line::CostLine;
use super::live::{Futures, MOST_STEPS};
use super::step::{InductionStep, Spending, WeightedFuture};
use crate::{CostAt, MOST_ACTIONS};

#[derive(Clone, Debug, Default)]
pub(super) struct Induction {
    /// The futures are not a random sample.
    pub exact: bool,
    paths: Vec<WeightedFuture>,
    /// By step, future and rung. The step after the last is doing nothing.
    outcomes: Vec<Spending>,
    /// Of acting at the step in hand, by future and action.
    acting: Vec<Spending>,
    failures: Vec<f64>,
}

impl Induction {
    pub fn make_room(&mut self, futures: usize) {
        if self.paths.len() < futures {
            self.paths.resize(futures, WeightedFuture::default());
            self.outcomes.resize((MOST_STEPS + 2) * futures * MOST_ACTIONS, Spending::default());
            self.acting.resize(futures * MOST_ACTIONS, Spending::default());
            self.failures.resize(futures * MOST_ACTIONS, 0.0);
        }
    }

    /// Fills in the costs of acting and of waiting.
    pub fn solve(
        &mut self,
        futures: &Futures<'_>,
        remaining: &Remaining<'_>,
        never_tolerated: f64,
        costs: &mut ChoiceCosts,
    ) {
        if costs.prior * costs.exposure <= 0.0 {
            let needless = |open: &Attempt<'_>| ActionCosts {
                now: CostLine::default().plus(open.action.cost),
                ..ActionCosts::default()
            };
            costs.actions.extend(remaining.open.iter().map(needless));
            return;
        }
        let total: f64 = futures.each.iter().map(|future| future.weight).sum();
        for (path, future) in self.paths.iter_mut().zip(futures.each) {
            let hits = future.chance > 0.0;
            let exposure = if hits { remaining.exposure(future.in_s) } else { costs.exposure };
            *path = WeightedFuture {
                weight: future.weight / total,
                chance: future.chance,
                ends_s: if hits { future.in_s.max(f64::MIN_POSITIVE) } else { f64::INFINITY },
                exposure,
                unchecked: Spending { spent: 0.0, lost: future.loss * exposure },
                ..WeightedFuture::default()
            };
        }
        // A fixed number of actions lets the compiler unroll and vectorise every inner loop.
        let run = match remaining.open.len() {
            0 => return,
            1 => Induction::run::<1>,
            2 => Induction::run::<2>,
            3 => Induction::run::<3>,
            4 => Induction::run::<4>,
            5 => Induction::run::<5>,
            _ => Induction::run::<MOST_ACTIONS>,
        };
        run(self, futures, remaining, never_tolerated, costs);
    }

    fn run<const A: usize>(
        &mut self,
        futures: &Futures<'_>,
        remaining: &Remaining<'_>,
        never_tolerated: f64,
        costs: &mut ChoiceCosts,
    ) {
        let count = futures.each.len();
        let paths = &mut self.paths[..count];
        let hits = paths.iter().filter(|path| path.weight * path.chance > 0.0);
        let latest_s = hits.map(|path| path.ends_s).fold(0.0, f64::max);
        let steps_s = &futures.steps_s[..futures.steps_s.partition_point(|at_s| *at_s < latest_s)];
        let last = steps_s.len();
        let outcomes = &mut self.outcomes.as_chunks_mut::<A>().0[..(last + 2) * count];
        for (outcome, path) in outcomes[(last + 1) * count..].iter_mut().zip(&*paths) {
            *outcome = [path.unchecked; A];
        }
        costs.actions.extend((0..A).map(|_| ActionCosts::default()));

        let ignoring = costs.ignore.at(costs.prior);
        // The probability of the accidents that each action would stop at the next step.
        let mut stopped_next = [0.0; A];
        for index in (0..=last).rev() {
            let at_s = if index == 0 { 0.0 } else { steps_s[index - 1] };
            let (here, later) = outcomes[index * count..].split_at_mut(count);
            let attempts: [Attempt<'_>; A] = from_fn(|action| remaining.open[action]);
            let after_failure = attempts.map(|attempt| {
                let known_s = at_s + attempt.action.failure_known_after_s;
                let skipped = steps_s[index..].partition_point(|step_s| *step_s < known_s - 1e-6);
                &later[skipped * count..][..count]
            });
            let mut step = InductionStep {
                exact: self.exact,
                at_s,
                attempts,
                result_known: remaining.result_in_s.is_some_and(|in_s| in_s <= at_s),
                paths: &mut *paths,
                waiting: &later[..count],
                acting: &mut self.acting.as_chunks_mut().0[..count],
            };
            let (success, accidents) =
                step.act(after_failure, &mut self.failures.as_chunks_mut().0[..count]);
            let success_next = stopped_next.map(|stopped| stopped / accidents);
            if index == 0 {
                let bands = step.sort_into_bands(std::iter::repeat(costs.prior));
                let lines = step.lines(&bands);
                let doubts = step.doubts(&lines);
                costs.wait = (last > 0).then_some(lines.wait[0]);
                for (action, own) in costs.actions.iter_mut().enumerate() {
                    (own.now, own.success_now) = (lines.act[action], success[action]);
                    (own.doubt, own.success_next) = (doubts[action], success_next[action]);
                    own.later.reverse();
                }
                return;
            }
            let signals = &futures.signals[(index - 1) * count..][..count];
            let exposure = if step.result_known { 1.0 } else { costs.exposure };
            let from = never_tolerated / exposure;
            // A future that shows so high a chance is mostly close to its end, and its last call comes
            // long before that of the average accident.
            let next_s = steps_s.get(index).copied().unwrap_or(f64::INFINITY);
            let barred = costs.forestall.then(|| step.success_where(signals, from, next_s));
            let [barred_now, barred_next] = barred.flatten().unwrap_or([success, success_next]);
            let duty = Duty {
                from,
                success: barred_now,
                least_success: from_fn(|rung| {
                    last_call(&attempts[rung..], (rung..A).map(|a| (barred_now[a], barred_next[a])))
                }),
            };
            let deciding = step.choose(signals, &duty, here);
            for (own, added) in costs.actions.iter_mut().zip(deciding) {
                own.later.push(CostAt { in_s: at_s, expected_cost: ignoring + added });
            }
            stopped_next = success.map(|chance| chance * accidents);
        }
    }
}
