//! One prediction and one action: equations 1 to 20 of Zhu et al. (2023).

use serde::Serialize;

use super::action::Action;
use super::line::{CostLine, cheapest};
use super::model::ResponseModel;
use super::skill::Rates;
use super::strategy::{DecisionPoint, DecisionProblem, Response, Strategy, Trigger};

/// Equation 3. Of equal costs the simplest wins.
pub fn best(model: &ResponseModel, case: &DecisionProblem) -> Response {
    cheapest(responses(model, case), |response| response.expected_cost)
        .expect("ignoring is always possible")
}

/// Ignoring, each action as a precaution, and each action on a prediction at each horizon.
pub(super) fn responses<'a>(
    model: &'a ResponseModel,
    case: &'a DecisionProblem,
) -> impl Iterator<Item = Response> + 'a {
    let precautions = model.actions.iter().map(|action| {
        let step = DecisionPoint::at_once(Trigger::Start, action, case.available_s);
        Response::new(case, Strategy::Precaution, &[step], case.acting(action, case.available_s))
    });
    let predictions = model.actions.iter().flat_map(move |action| {
        model.horizons_within(case.available_s).iter().map(move |&(horizon_s, rates)| {
            let (step, act) = (
                DecisionPoint::predicted(Trigger::Start, action, horizon_s),
                case.acting(action, horizon_s),
            );
            Response::new(case, Strategy::Predict, &[step], |rest| {
                CostLine::predicting(rates, act(rest), rest)
            })
        })
    });
    [Response::new(case, Strategy::Ignore, &[], |rest| rest)]
        .into_iter()
        .chain(precautions)
        .chain(predictions)
}

/// The cheaper of ignoring and the best precaution.
pub fn cost_without_prediction(model: &ResponseModel, case: &DecisionProblem) -> f64 {
    let blind = responses(model, case).filter(|response| response.strategy != Strategy::Predict);
    blind.map(|response| response.expected_cost).fold(f64::INFINITY, f64::min)
}

/// Equation 15 for the best action and horizon, where that beats doing without.
pub fn cost_with_perfect_prediction(model: &ResponseModel, case: &DecisionProblem) -> f64 {
    let ignore = CostLine::ignoring(case.accident_cost);
    let costs = model.actions.iter().flat_map(|action| {
        model.horizons_within(case.available_s).iter().map(move |(horizon_s, _)| {
            CostLine::predicting(Rates::PERFECT, case.acting(action, *horizon_s)(ignore), ignore)
                .at(case.probability)
        })
    });
    costs.fold(cost_without_prediction(model, case), f64::min)
}

/// One action considered alone. A threshold is `None` where it is never reached.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ActionStudy {
    pub action: leadtime_base::Word,
    pub cost: f64,
    pub failure_now: f64,
    /// Equation 2.
    pub precaution_cost: f64,
    pub probability: Thresholds,
    pub accident_cost: Thresholds,
    /// The most that the action may cost and still be worth taking (section 3.4).
    pub max_investment: f64,
    pub max_investment_with_prediction: Option<f64>,
    pub horizons: Vec<HorizonStudy>,
}

/// Section 3.3, over every horizon within the time available.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Thresholds {
    /// Equation 20: precaution beats ignoring.
    pub act_from_without_prediction: Option<f64>,
    /// Prediction at some horizon beats ignoring.
    pub wait_from: Option<f64>,
    /// Precaution beats ignoring, and prediction at every horizon.
    pub act_from: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct HorizonStudy {
    pub horizon_s: f64,
    #[serde(flatten)]
    pub rates: Rates,
    /// Equations 7 and 8.
    pub likelihood_ratio: Option<f64>,
    pub accuracy: f64,
    pub failure: f64,
    /// Equation 10.
    pub expected_cost: f64,
    /// Equations 17 and 18, against ignoring or taking this action now.
    pub value_of_prediction: f64,
    pub effectiveness: Option<f64>,
    /// Equation 19: the worst that each rate may be, with the other as it is. `None` if none will do.
    pub least_true_positive: Option<f64>,
    pub most_false_positive: Option<f64>,
}

pub fn study(model: &ResponseModel, action: &Action, case: &DecisionProblem) -> ActionStudy {
    let (chance, risk) = (case.probability, case.probability * case.accident_cost);
    let failure_now = action.failure(case.available_s, case.conditions);
    let precaution_cost = action.cost + failure_now * risk;
    let horizons: Vec<HorizonStudy> = (model.horizons_within(case.available_s).iter())
        .map(|&(horizon_s, rates)| {
            at_horizon(action, case, horizon_s, rates, precaution_cost.min(risk))
        })
        .collect();

    // Each option is the share of hits and of misses that it acts in, and the share of hits that it stops.
    let ignoring = (Rates { true_positive: 0.0, false_positive: 0.0 }, 0.0);
    let precaution = (Rates { true_positive: 1.0, false_positive: 1.0 }, 1.0 - failure_now);
    let predictions =
        || horizons.iter().map(|at| (at.rates, at.rates.true_positive * (1.0 - at.failure)));
    let acts = |rates: Rates| chance * rates.true_positive + (1.0 - chance) * rates.false_positive;
    let line = |(rates, stops): (Rates, f64)| CostLine {
        hit: rates.true_positive * action.cost + (1.0 - stops) * case.accident_cost,
        miss: rates.false_positive * action.cost,
    };
    let thresholds = |beats_from: &dyn Fn((Rates, f64), (Rates, f64)) -> Option<f64>| {
        let without = beats_from(precaution, ignoring);
        let over = |most: Option<f64>, rival| Some(most?.max(beats_from(precaution, rival)?));
        Thresholds {
            act_from_without_prediction: without,
            wait_from: predictions().filter_map(|own| beats_from(own, ignoring)).reduce(f64::min),
            act_from: predictions().fold(without, over),
        }
    };
    ActionStudy {
        action: action.name,
        cost: action.cost,
        failure_now,
        precaution_cost,
        probability: thresholds(&|own, rival| line(own).beats_from(line(rival))),
        accident_cost: thresholds(&|own, rival| {
            quotient(action.cost * (acts(own.0) - acts(rival.0)), chance * (own.1 - rival.1))
        }),
        max_investment: (1.0 - failure_now) * risk,
        max_investment_with_prediction: predictions()
            .filter_map(|(rates, stops)| quotient(stops * risk, acts(rates)))
            .reduce(f64::max),
        horizons,
    }
}

fn at_horizon(
    action: &Action,
    case: &DecisionProblem,
    horizon_s: f64,
    rates: Rates,
    blind_cost: f64,
) -> HorizonStudy {
    let Rates { true_positive, false_positive } = rates;
    let (chance, risk) = (case.probability, case.probability * case.accident_cost);
    let failure = action.failure(horizon_s, case.conditions);
    // The cost is `risk + wasted x false positive rate - saved x true positive rate`.
    let wasted = (1.0 - chance) * action.cost;
    let saved = (1.0 - failure) * risk - chance * action.cost;
    let expected_cost = risk + wasted * false_positive - saved * true_positive;
    let to_beat = risk - blind_cost;
    HorizonStudy {
        horizon_s,
        rates,
        likelihood_ratio: quotient(true_positive, false_positive),
        accuracy: chance * true_positive + (1.0 - chance) * (1.0 - false_positive),
        failure,
        expected_cost,
        value_of_prediction: blind_cost - expected_cost,
        effectiveness: quotient(blind_cost, expected_cost),
        least_true_positive: quotient(to_beat + wasted * false_positive, saved)
            .filter(|rate| *rate <= 1.0),
        most_false_positive: quotient(saved * true_positive - to_beat, wasted)
            .filter(|rate| *rate >= 0.0)
            .map(|rate| rate.min(1.0)),
    }
}

fn quotient(above: f64, below: f64) -> Option<f64> {
    (below > 0.0).then(|| above / below)
}
