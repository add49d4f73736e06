//! Any number of actions, each after the failure of the one before. The paper stops at two.
//!
//! Each is taken at once or on one prediction, and a no ends the plan. As in the paper's strategy 5, the
//! last may have a second prediction. A plan's cost is a line in the chance of the accident, and a
//! prediction changes that chance. So for each rest of a plan, all those are kept that are best at some chance.

use std::collections::BTreeMap;

use super::line::{CostLine, cheapest};
use super::model::ResponseModel;
use super::skill::Rates;
use super::strategy::{DecisionPoint, DecisionProblem, Response, Steps, Strategy, Trigger};

#[derive(Clone)]
struct Plan {
    line: CostLine,
    steps: Steps,
}

pub(super) fn best(model: &ResponseModel, case: &DecisionProblem) -> Response {
    let horizons = model.horizons_within(case.available_s);
    let mut search =
        Search { model, case, horizons, predicted: Vec::new(), known: BTreeMap::new() };
    search.predicted.resize(model.actions.len(), Vec::new());
    for action in (0..model.actions.len()).rev() {
        search.predicted[action] = search.on_a_prediction(action);
    }
    let plans = search.plans_from(0, case.available_s);
    let mut steps = cheapest(plans, |plan| plan.line.at(case.probability))
        .map(|plan| plan.steps)
        .unwrap_or_default();
    if let Some(first) = steps.first_mut() {
        first.after = Trigger::Start;
    }
    Response::new(case, Strategy::Chain, &steps, |rest| search.cost(&steps, rest))
}

struct Search<'a> {
    model: &'a ResponseModel,
    case: &'a DecisionProblem,
    horizons: &'a [(f64, Rates)],
    /// For each action and horizon: the plans that begin with it, on a prediction then or later.
    predicted: Vec<Vec<Vec<Plan>>>,
    /// By the first action that is left, and the bits of the time left.
    known: BTreeMap<(usize, u64), Vec<Plan>>,
}

impl Search<'_> {
    /// The plans over the actions from `first` on, with `left_s` to go. Doing nothing is one.
    fn plans_from(&mut self, first: usize, left_s: f64) -> Vec<Plan> {
        let Some(action) = self.model.actions.get(first).filter(|_| left_s > 0.0) else {
            return vec![self.plan(Steps::new())];
        };
        if let Some(known) = self.known.get(&(first, left_s.to_bits())) {
            return known.clone();
        }
        let mut plans = self.plans_from(first + 1, left_s);
        plans.extend(
            self.beginning_with(first, DecisionPoint::at_once(Trigger::Failure, action, left_s)),
        );
        // A microsecond allows for the rounding of times that were subtracted.
        let next = self.horizons.partition_point(|horizon| horizon.0 > left_s + 1e-6);
        plans.extend(self.predicted[first].get(next).into_iter().flatten().cloned());
        self.known.entry((first, left_s.to_bits())).or_insert(best_at_some_chance(plans)).clone()
    }

    fn on_a_prediction(&mut self, index: usize) -> Vec<Vec<Plan>> {
        let action = &self.model.actions[index];
        let mut by_horizon: Vec<Vec<Plan>> = Vec::new();
        for (place, (horizon_s, _)) in self.horizons.iter().enumerate().rev() {
            let step = DecisionPoint::predicted(Trigger::Failure, action, *horizon_s);
            let mut plans = by_horizon.last().cloned().unwrap_or_default();
            plans.extend(self.beginning_with(index, step));
            for (again_s, _) in &self.horizons[place + 1..] {
                let again = DecisionPoint::predicted(Trigger::No, action, *again_s);
                plans.push(self.plan([step, again].into_iter().collect()));
            }
            by_horizon.push(best_at_some_chance(plans));
        }
        by_horizon.reverse();
        by_horizon
    }

    fn beginning_with(&mut self, index: usize, step: DecisionPoint) -> Vec<Plan> {
        let known_s = step.horizon_s - self.model.actions[index].failure_known_after_s;
        let ignore = CostLine::ignoring(self.case.accident_cost);
        let rests = self.plans_from(index + 1, known_s).into_iter();
        let plan = |rest: Plan| Plan {
            line: self.step_cost(&step, rest.line, ignore),
            steps: [step].into_iter().chain(rest.steps).collect(),
        };
        rests.map(plan).collect()
    }

    fn plan(&self, steps: Steps) -> Plan {
        Plan { line: self.cost(&steps, CostLine::ignoring(self.case.accident_cost)), steps }
    }

    /// `rest` is the cost of doing nothing more.
    fn cost(&self, steps: &[DecisionPoint], rest: CostLine) -> CostLine {
        match steps {
            [] => rest,
            [step, later @ ..] if later.first().is_some_and(|next| next.after == Trigger::No) => {
                self.step_cost(step, rest, self.cost(later, rest))
            }
            [step, later @ ..] => self.step_cost(step, self.cost(later, rest), rest),
        }
    }

    fn step_cost(&self, step: &DecisionPoint, if_failed: CostLine, if_no: CostLine) -> CostLine {
        let action =
            self.model.action(&step.action).expect("a step names one of the model's actions");
        let acting = self.case.acting(action, step.horizon_s)(if_failed);
        match self.horizons.iter().find(|horizon| step.on_prediction && horizon.0 == step.horizon_s)
        {
            Some((_, rates)) => CostLine::predicting(*rates, acting, if_no),
            None => acting,
        }
    }
}

/// The lower envelope of the plans' lines. Of equal plans the first stays.
fn best_at_some_chance(mut plans: Vec<Plan>) -> Vec<Plan> {
    plans.sort_by(|a, b| {
        a.line.miss.total_cmp(&b.line.miss).then(a.line.hit.total_cmp(&b.line.hit))
    });
    let mut kept: Vec<Plan> = Vec::new();
    for plan in plans {
        if kept.last().is_some_and(|last| last.line.hit <= plan.line.hit) {
            continue;
        }
        while let [.., before, last] = &kept[..]
            && plan.line.beats_from(last.line) <= last.line.beats_from(before.line)
        {
            kept.pop();
        }
        kept.push(plan);
    }
    kept
}
