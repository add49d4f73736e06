//! A way of responding under a fixed prior and fixed skill, and what it is expected to cost.

use arrayvec::ArrayVec;
use leadtime_base::Word;
use serde::Serialize;

use super::action::{Action, ActionConditions};
use super::line::CostLine;
use crate::{MOST_ACTIONS, Stance};

/// The last action may be decided on twice.
pub(super) type Steps = ArrayVec<DecisionPoint, { MOST_ACTIONS + 1 }>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DecisionProblem {
    pub accident_cost: f64,
    pub probability: f64,
    pub available_s: f64,
    pub conditions: ActionConditions,
}

impl DecisionProblem {
    /// Taking `action` with `left_s` to go, and then `next` if it fails.
    pub(super) fn acting(
        &self,
        action: &Action,
        left_s: f64,
    ) -> impl Fn(CostLine) -> CostLine + Copy + use<> {
        let (cost, failure) = (action.cost, action.failure(left_s, self.conditions));
        move |next| CostLine::acting(cost, failure, next)
    }
}

/// Named by what they do: the paper prints the formulas of strategies 2 and 3 under each other's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Strategy {
    /// Equation 1.
    Ignore,
    /// Equation 2.
    Precaution,
    /// Equation 10.
    Predict,
    /// Strategy 1.
    FallBack,
    /// Strategy 2, as described.
    PredictAgainAfterFailure,
    /// Strategy 3, as described.
    PredictAgainAfterNo,
    /// Strategy 4.
    PredictAgainAfterEither,
    /// Strategy 5.
    PrecautionThenPredict,
    /// Equation 16.
    BothAsPrecaution,
    /// Any of three or more actions, each after the failure of the one before.
    Chain,
}

impl Strategy {
    pub fn stance(self) -> Stance {
        match self {
            Strategy::Ignore => Stance::Ignore,
            Strategy::Precaution | Strategy::PrecautionThenPredict | Strategy::BothAsPrecaution => {
                Stance::Act
            }
            _ => Stance::Wait,
        }
    }
}

/// What brings a step up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trigger {
    Start,
    /// The first action has failed.
    Failure,
    /// The first prediction was a no.
    No,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct DecisionPoint {
    pub after: Trigger,
    pub action: Word,
    /// The time then left.
    pub horizon_s: f64,
    /// Only if the prediction made then is a yes.
    pub on_prediction: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Response {
    pub strategy: Strategy,
    pub expected_cost: f64,
    pub steps: Steps,
    #[serde(skip)]
    spent: CostLine,
    /// The chance that an accident on its way is not stopped.
    #[serde(skip)]
    exposure: f64,
}

impl Response {
    /// `costs` builds the whole decision tree from the line for doing nothing more.
    pub(super) fn new(
        case: &DecisionProblem,
        strategy: Strategy,
        steps: &[DecisionPoint],
        costs: impl Fn(CostLine) -> CostLine,
    ) -> Response {
        let spent = costs(CostLine::ignoring(0.0));
        // Measured with a large loss, so that the costs of the actions do not round it away.
        let large = 1e12 * spent.hit.max(1.0);
        let exposure = (costs(CostLine::ignoring(large)).hit - spent.hit) / large;
        let expected_cost = costs(CostLine::ignoring(case.accident_cost)).at(case.probability);
        Response {
            strategy,
            expected_cost,
            steps: steps.iter().copied().collect(),
            spent,
            exposure,
        }
    }

    /// What the same steps would cost for another accident cost or probability.
    pub(super) fn cost_in(&self, case: &DecisionProblem) -> f64 {
        self.spent.at(case.probability) + case.probability * self.exposure * case.accident_cost
    }
}

impl DecisionPoint {
    pub(super) fn at_once(after: Trigger, action: &Action, horizon_s: f64) -> DecisionPoint {
        DecisionPoint { after, action: action.name, horizon_s, on_prediction: false }
    }

    pub(super) fn predicted(after: Trigger, action: &Action, horizon_s: f64) -> DecisionPoint {
        DecisionPoint { on_prediction: true, ..DecisionPoint::at_once(after, action, horizon_s) }
    }
}
