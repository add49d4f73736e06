//! The value of prediction: disconnecting now, against more fixes and the crew's chance of recovering.
//!
//! The solver that serves every threat is given three kinds of future: control is working, and the fixes show
//! it by some later time; control is lost, and the crew regains it by some later time; or neither.
//!
//! A disconnection whose equipment fails ends as if none had been tried. So the solver is asked about one that
//! works, and its costs are mixed with that of never disconnecting afterwards.

use arrayvec::ArrayVec;
use leadtime_advice::response::{
    ActionConditions, ActionReports, Circumstances, Future, Futures, ResponseModel, Solver,
};
use leadtime_advice::{CostAt, MOST_HORIZONS};
use leadtime_base::Word;
use leadtime_risk::sequence::{Deadlines, Odds, Sequence};

use super::AdviceInputs;
use crate::forecast::{SLICES, WAITS_S};

const STEPS: usize = WAITS_S.len();
/// One that ends well for each step and one for after the last, then one for each time to the limit.
const FUTURES: usize = STEPS + 1 + SLICES;
const AMPLE_TIME: Deadlines =
    Deadlines { red_s: f64::INFINITY, limit_s: f64::INFINITY, disconnect_s: 0.0 };

pub struct ChoiceSolver(Solver);

impl Default for ChoiceSolver {
    fn default() -> ChoiceSolver {
        ChoiceSolver(Solver::for_quadrature(FUTURES))
    }
}

/// Expected costs, in the sequence's unit.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub doing_nothing: f64,
    /// Of trying to recover, and never disconnecting.
    pub only_trying: f64,
    /// Of trying to recover, watching the fixes, and disconnecting later if need be.
    pub waiting: f64,
    /// Now, and of deciding on it at each later time.
    pub disconnecting: ArrayVec<CostAt, MOST_HORIZONS>,
}

impl Choice {
    pub fn at_once(&self) -> f64 {
        self.disconnecting.first().map_or(self.only_trying, |now| now.expected_cost)
    }

    pub fn value_of_prediction(&self) -> f64 {
        (self.at_once().min(self.only_trying) - self.waiting).max(0.0)
    }
}

/// A disconnection whose equipment works: it fails only for want of time.
pub fn response_model(name: Word, sequence: &Sequence, odds: &Odds, takes_s: f64) -> ResponseModel {
    let (costs, reading) = (sequence.costs, sequence.detected());
    let works = odds.disconnect_now(reading, AMPLE_TIME).disconnect.max(f64::MIN_POSITIVE);
    let failure = |limit_s| {
        let deadlines = Deadlines { limit_s, disconnect_s: takes_s, ..AMPLE_TIME };
        (1.0 - odds.disconnect_now(reading, deadlines).disconnect / works).max(0.0)
    };
    let longest_s = takes_s + odds.time_to_start(reading, 0.9999);
    let beyond_ok = [costs.disconnect, costs.damage].map(|cost| (cost - costs.ok).max(0.0));
    ResponseModel::of_one_action(name, beyond_ok, longest_s, failure)
}

impl AdviceInputs<'_> {
    /// `done` steps of the recovery are behind the crew. With `None`, it has failed.
    pub(super) fn choice(&self, done: Option<usize>, solver: &mut ChoiceSolver) -> Choice {
        let (response, sequence) = (self.response, &self.limits.sequence);
        let each = self.futures(done, response.accident_cost);
        let mut signals = [0.0; STEPS * FUTURES];
        for (step, signals) in signals.chunks_mut(FUTURES).enumerate() {
            // The futures that have not yet shown that they end well all look alike.
            let open = &each[step + 1..];
            let accidents: f64 = open.iter().map(|future| future.weight * future.chance).sum();
            let all: f64 = open.iter().map(|future| future.weight).sum();
            signals[step + 1..].fill(accidents / all.max(f64::MIN_POSITIVE));
        }
        let circumstances = Circumstances {
            now: self.now,
            progress: &ActionReports::default(),
            conditions: ActionConditions::default(),
            never_tolerated: f64::INFINITY,
        };
        let futures = Futures { each: &each, steps_s: &WAITS_S, signals: &signals };
        let verdict = solver.0.advise(response, &futures, &circumstances);

        let works = self.odds.disconnect_now(sequence.detected(), AMPLE_TIME).disconnect;
        let ignoring = verdict.advice.ignore_cost.unwrap_or(0.0);
        let mixed = |cost: f64| sequence.costs.ok + works * cost + (1.0 - works) * ignoring;
        let costs = verdict.advice.options.iter().flat_map(|option| &option.costs);
        Choice {
            doing_nothing: sequence.costs.ok
                + self.belief.p_lost * self.outlook.riser_limit.chance * response.accident_cost,
            only_trying: mixed(ignoring),
            waiting: mixed(verdict.wait_cost.unwrap_or(ignoring)),
            disconnecting: costs
                .map(|at| CostAt { expected_cost: mixed(at.expected_cost), ..*at })
                .collect(),
        }
    }

    fn futures(&self, done: Option<usize>, loss: f64) -> [Future; FUTURES] {
        let belief = &self.belief;
        let recovers = |by_s: f64, deadlines: Deadlines| {
            done.map_or(0.0, |done| self.odds.recover_until(done, by_s, deadlines).ok)
        };
        let recovered_by = WAITS_S.map(|wait_s| recovers(wait_s, AMPLE_TIME));
        let mut futures = [Future::default(); FUTURES];
        let (ending_well, accidents) = futures.split_at_mut(STEPS + 1);
        // Without fixes, nothing shows that control is working.
        let seen = (1.0 - belief.p_lost) * f64::from(self.stale_since.is_none());
        let mut ended_by = belief.still_leaving.map(|still| seen * (1.0 - still));
        let mut ever = 1.0 - belief.p_lost;
        let weight = belief.p_lost / SLICES as f64;
        for (accident, deadlines) in accidents.iter_mut().zip(self.deadlines()) {
            let ok = recovers(f64::INFINITY, deadlines);
            for (ended, recovered) in ended_by.iter_mut().zip(recovered_by) {
                *ended += weight * recovered.min(ok);
            }
            if deadlines.limit_s.is_finite() {
                let in_s = deadlines.limit_s;
                *accident = Future { weight: weight * (1.0 - ok), chance: 1.0, loss, in_s };
            }
            ever += weight - accident.weight;
        }
        let mut before = 0.0;
        for (future, ended) in ending_well.iter_mut().zip(ended_by.into_iter().chain([ever])) {
            future.weight = (ended - before).max(0.0);
            before = ended.max(before);
        }
        futures
    }
}
