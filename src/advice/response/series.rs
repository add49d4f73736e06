//! Two actions and up to three predictions: the five strategies and equation 16 of Zhu et al. (2023).
//!
//! As in the paper, predictions are independent given the truth. The second action is any that the
//! model lists after the first. It comes no sooner than the first one's failure is known, and a
//! prediction that follows a no comes at least one horizon later.

use super::action::Action;
use super::chain;
use super::costs::ROUNDING;
use super::line::{CostLine, cheapest};
use super::model::ResponseModel;
use super::single;
use super::skill::Rates;
use super::strategy::Trigger::{self, Failure, No, Start};
use super::strategy::{DecisionPoint, DecisionProblem, Response, Strategy};

/// The cheapest of all strategies, single ones included. Of equal costs the simplest wins.
pub fn best(model: &ResponseModel, case: &DecisionProblem) -> Response {
    cheapest(best_of_each(model, case), |response| response.expected_cost)
        .expect("ignoring is always possible")
}

/// The best form of each strategy that there is time for, simplest first. A chain is among them only
/// where it beats all the rest.
pub fn best_of_each(model: &ResponseModel, case: &DecisionProblem) -> Vec<Response> {
    let mut best: Vec<Response> = Vec::new();
    let mut offer = |new: Response| match best.iter_mut().find(|kept| kept.strategy == new.strategy)
    {
        Some(kept) if new.expected_cost < kept.expected_cost => *kept = new,
        Some(_) => {}
        None => best.push(new),
    };
    single::responses(model, case).for_each(&mut offer);
    for (index, first) in model.actions.iter().enumerate() {
        for second in &model.actions[index + 1..] {
            let pair = ActionPair {
                case,
                first,
                second,
                firsts: tries(model, case, first),
                seconds: tries(model, case, second),
            };
            pair.starting_with_precaution(&mut offer);
            pair.starting_with_prediction(&mut offer);
        }
    }
    if model.actions.len() > 2 {
        let chain = chain::best(model, case);
        let saves = |other: &Response| chain.expected_cost < other.expected_cost * (1.0 - ROUNDING);
        if best.iter().all(saves) {
            best.push(chain);
        }
    }
    best.sort_by_key(|response| response.strategy as u8);
    best
}

/// An action taken if the prediction at one horizon is a yes.
#[derive(Clone, Copy)]
struct Try<'a> {
    action: &'a Action,
    horizon_s: f64,
    rates: Rates,
    failure: f64,
}

impl Try<'_> {
    fn then(&self, if_failed: CostLine, if_no: CostLine) -> CostLine {
        CostLine::predicting(
            self.rates,
            CostLine::acting(self.action.cost, self.failure, if_failed),
            if_no,
        )
    }

    fn step(&self, after: Trigger) -> DecisionPoint {
        DecisionPoint::predicted(after, self.action, self.horizon_s)
    }
}

/// Longest horizon first.
fn tries<'a>(model: &ResponseModel, case: &DecisionProblem, action: &'a Action) -> Vec<Try<'a>> {
    let at = |&(horizon_s, rates): &(f64, Rates)| Try {
        action,
        horizon_s,
        rates,
        failure: action.failure(horizon_s, case.conditions),
    };
    model.horizons_within(case.available_s).iter().map(at).collect()
}

struct ActionPair<'a> {
    case: &'a DecisionProblem,
    first: &'a Action,
    second: &'a Action,
    firsts: Vec<Try<'a>>,
    seconds: Vec<Try<'a>>,
}

impl ActionPair<'_> {
    /// The time left when a first action started with `left_s` to go is known to have failed, and
    /// the tries of the second from then on.
    fn after_failure(&self, left_s: f64) -> (f64, &[Try<'_>]) {
        let known_s = left_s - self.first.failure_known_after_s;
        (
            known_s,
            &self.seconds[self.seconds.partition_point(|next| next.horizon_s > known_s + 1e-6)..],
        )
    }

    fn starting_with_precaution(&self, offer: &mut impl FnMut(Response)) {
        let case = self.case;
        let start = DecisionPoint::at_once(Start, self.first, case.available_s);
        let act = case.acting(self.first, case.available_s);
        let (known_s, later) = self.after_failure(case.available_s);
        if known_s > 0.0 {
            let steps = [start, DecisionPoint::at_once(Failure, self.second, known_s)];
            let fall_back = case.acting(self.second, known_s);
            offer(Response::new(case, Strategy::BothAsPrecaution, &steps, |rest| {
                act(fall_back(rest))
            }));
        }
        for (index, second) in later.iter().enumerate() {
            for third in &later[index + 1..] {
                let steps = [start, second.step(Failure), third.step(No)];
                let costs = |rest| act(second.then(rest, third.then(rest, rest)));
                offer(Response::new(case, Strategy::PrecautionThenPredict, &steps, costs));
            }
        }
    }

    fn starting_with_prediction(&self, offer: &mut impl FnMut(Response)) {
        let case = self.case;
        for (index, first) in self.firsts.iter().enumerate() {
            let start = first.step(Start);
            let (known_s, later) = self.after_failure(first.horizon_s);
            if known_s > 0.0 {
                let steps = [start, DecisionPoint::at_once(Failure, self.second, known_s)];
                let fall_back = case.acting(self.second, known_s);
                offer(Response::new(case, Strategy::FallBack, &steps, |rest| {
                    first.then(fall_back(rest), rest)
                }));
            }
            for again in &self.seconds[index + 1..] {
                let costs = |rest| first.then(rest, again.then(rest, rest));
                offer(Response::new(
                    case,
                    Strategy::PredictAgainAfterNo,
                    &[start, again.step(No)],
                    costs,
                ));
            }
            // What follows a no does not depend on what follows a failure, so choose it first.
            let ignore = CostLine::ignoring(case.accident_cost);
            let after_no = cheapest(
                self.firsts[index + 1..].iter().chain(&self.seconds[index + 1..]),
                |again| first.then(ignore, again.then(ignore, ignore)).at(case.probability),
            );
            for second in later {
                let steps = [start, second.step(Failure)];
                let costs = |rest| first.then(second.then(rest, rest), rest);
                offer(Response::new(case, Strategy::PredictAgainAfterFailure, &steps, costs));
                if let Some(again) = after_no {
                    let steps = [start, second.step(Failure), again.step(No)];
                    let costs = |rest| first.then(second.then(rest, rest), again.then(rest, rest));
                    offer(Response::new(case, Strategy::PredictAgainAfterEither, &steps, costs));
                }
            }
        }
    }
}
