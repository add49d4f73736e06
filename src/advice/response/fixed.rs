//! Live advice from the paper's fixed prior and skill curves: equation 3 over the untried actions.

use super::action::Attempt;
use super::circumstances::{Circumstances, Remaining};
use super::costs::{ActionCosts, ChoiceCosts};
use super::line::{CostLine, cheapest};
use super::live::MOST_STEPS;
use super::model::ResponseModel;
use super::skill::Rates;
use super::verdict::{Judge, Verdict};
use crate::CostAt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FixedOutlook {
    /// The fixed prior. The published thresholds refer to it.
    pub prior: f64,
    /// The forecast's chance. When the best horizon has come, it says yes or no.
    pub p_accident: f64,
    pub loss: f64,
    pub available_s: f64,
}

pub fn advise_from_curves(
    model: &ResponseModel,
    outlook: &FixedOutlook,
    circumstances: &Circumstances<'_>,
) -> Verdict {
    let FixedOutlook { prior, p_accident, loss, available_s } = *outlook;
    let remaining = Remaining::of(model, circumstances);
    let exposure = remaining.exposure(available_s);
    let ignore = CostLine::ignoring(loss * exposure);
    let acting = |open: &Attempt<'_>, left_s: f64| {
        CostLine::acting(
            open.action.cost,
            open.action.failure(left_s, circumstances.conditions),
            ignore,
        )
    };
    let predicting = |open: &Attempt<'_>, &(left_s, rates): &(f64, Rates)| {
        CostLine::predicting(rates, acting(open, left_s), ignore)
    };
    let least = |horizons: &[(f64, Rates)], measure: &dyn Fn(&CostLine) -> f64| {
        let lines =
            remaining.open.iter().flat_map(|open| horizons.iter().map(|at| predicting(open, at)));
        cheapest(lines, measure)
    };
    let best_of = |horizons: &[(f64, Rates)]| least(horizons, &|line| line.at(prior));
    // A horizon within a second of the present is the present.
    let later = model.horizons_within(available_s - 1.0);
    let mut costs = ChoiceCosts {
        prior,
        p_accident,
        exposure,
        earliest_s: available_s,
        likely_s: available_s,
        ignore,
        wait: best_of(later),
        ..ChoiceCosts::default()
    };
    for open in &remaining.open {
        // Advice has room for only so many horizons: keep the cheapest of each run of them.
        let runs = later.chunks(later.len().div_ceil(MOST_STEPS).max(1));
        let cost_at = |horizon: &(f64, Rates)| CostAt {
            in_s: available_s - horizon.0,
            expected_cost: predicting(open, horizon).at(prior),
        };
        costs.actions.push(ActionCosts {
            now: acting(open, available_s),
            doubt: 0.0,
            success_now: 1.0 - open.failure(available_s),
            success_next: later.first().map_or(0.0, |next| 1.0 - open.failure(next.0)),
            later: runs
                .filter_map(|run| cheapest(run.iter().map(cost_at), |at| at.expected_cost))
                .collect(),
        });
    }
    let beats_from =
        |line: CostLine, rival: CostLine| line.beats_from(rival).unwrap_or(f64::INFINITY);
    let beaten_from = |wait: &CostLine| {
        costs.actions.iter().map(|own| beats_from(own.now, *wait)).fold(f64::INFINITY, f64::min)
    };
    let first_to_pay = least(later, &|wait| beats_from(*wait, ignore));
    let last_to_pay = least(later, &|wait| -beaten_from(wait));
    costs.other_waits.extend(first_to_pay.into_iter().chain(last_to_pay));

    let within_reach = model.horizons_within(f64::INFINITY).len() > later.len();
    if let Some(skill) =
        model.skill().filter(|skill| within_reach && p_accident >= skill.yes_from())
    {
        let rates = skill.at(available_s);
        let rivals = costs.actions.iter().map(|own| own.now).chain(costs.wait).chain([ignore]);
        let rival = rivals.map(|line| line.at(prior)).fold(f64::INFINITY, f64::min);
        if best_of(&[(available_s, rates)]).is_some_and(|line| line.at(prior) < rival) {
            // The best horizon has come and its prediction is a yes: go on from what that implies.
            let hits = prior * rates.true_positive;
            costs.prior = hits / (hits + (1.0 - prior) * rates.false_positive);
            costs.wait = None;
            costs.other_waits.clear();
        }
    }
    Judge { model, circumstances, remaining: &remaining, costs: &costs }.verdict()
}
