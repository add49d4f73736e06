//! Where the best response changes as the accident's cost or probability does.
//!
//! Each response's cost is linear in either, so the best is a lower envelope of lines. Its corners are
//! found exactly, by solving again where the best lines at the two ends of a range cross.

use serde::Serialize;

use super::costs::ROUNDING;
use super::strategy::{DecisionPoint, DecisionProblem, Response, Strategy};

/// Costs are swept up to this many times the case's own, or this much if that is more.
const HIGHEST_COST: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    AccidentCost,
    Probability,
}

/// A range in which one response is best. It runs to the next one's `from`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Region {
    pub from: f64,
    pub strategy: Strategy,
    pub steps: Vec<DecisionPoint>,
}

/// `best` is [`super::single::best`] or [`super::series::best`].
pub fn regions(
    case: &DecisionProblem,
    axis: Axis,
    best: impl Fn(&DecisionProblem) -> Response,
) -> Vec<Region> {
    let at = |value: f64| match axis {
        Axis::AccidentCost => DecisionProblem { accident_cost: value, ..*case },
        Axis::Probability => DecisionProblem { probability: value, ..*case },
    };
    let end = match axis {
        Axis::AccidentCost => HIGHEST_COST * case.accident_cost.max(1.0),
        Axis::Probability => 1.0,
    };
    let region = |from, response: &Response| Region {
        from,
        strategy: response.strategy,
        steps: response.steps.to_vec(),
    };
    let mut current = best(&at(0.0));
    let mut regions = vec![region(0.0, &current)];
    let mut ahead = vec![best(&at(end))];
    while let Some(next) = ahead.pop() {
        let excess = |value: f64| next.cost_in(&at(value)) - current.cost_in(&at(value));
        if excess(end) >= -ROUNDING * current.cost_in(&at(end)) {
            continue;
        }
        let corner = (end * excess(0.0) / (excess(0.0) - excess(end))).max(0.0);
        let between = best(&at(corner));
        let to_beat = current.cost_in(&at(corner)).min(next.cost_in(&at(corner)));
        if between.cost_in(&at(corner)) < to_beat * (1.0 - ROUNDING) {
            ahead.extend([next, between]);
        } else {
            regions.push(region(corner, &next));
            current = next;
        }
    }
    regions
}
