//! The analysis as sentences and tables.

use leadtime_advice::response::single::{ActionStudy, HorizonStudy};
use leadtime_advice::response::sweep::Region;
use leadtime_advice::response::{DecisionPoint, Response, Trigger};
use leadtime_base::units::duration;

use super::{ResponseReport, Sweep, SweptQuantity};
use crate::cli::output::table;

pub(super) fn report(analysis: &ResponseReport, with_horizons: bool) -> String {
    let single = &analysis.single;
    let currency = analysis.currency.map_or(String::new(), |currency| format!(" {currency}"));
    let priced = |response: &Response| {
        format!(
            "{}; expected cost {}{currency}",
            plan(&response.steps),
            figure(response.expected_cost)
        )
    };
    let waiting = match (single.p_wait_from, single.p_act_from) {
        (None, _) => "never: no action pays at any probability".to_owned(),
        (Some(from), Some(to)) if from >= to => {
            format!("never: act from a probability of {}", figure(to))
        }
        (Some(from), to) => {
            format!("at a probability from {} to {}", figure(from), figure(to.unwrap_or(1.0)))
        }
    };
    let mut sections = vec![
        format!(
            "Accident cost {}{currency}, probability {}, {} available.\n\n\
             Best single response: {}\nBest of all:          {}\nWaiting pays:         {waiting}\n\
             Value of prediction:  {} (effectiveness {}; a perfect one is worth {})\n",
            analysis.accident_cost,
            analysis.probability,
            duration(analysis.time_available_s),
            priced(&single.response),
            priced(&analysis.series),
            figure(single.value_of_prediction),
            maybe(single.effectiveness),
            figure(single.value_of_perfect_prediction),
        ),
        table(
            &["expected cost", "each strategy at its best"],
            analysis
                .strategies
                .iter()
                .map(|best| vec![figure(best.expected_cost), plan(&best.steps)]),
        ),
        actions(&analysis.actions),
    ];
    sections.extend(analysis.actions.iter().filter(|_| with_horizons).map(horizons));
    sections.extend(analysis.sweeps.iter().flat_map(sweep));
    sections.join("\n")
}

fn actions(studies: &[ActionStudy]) -> String {
    let row = |title: &str, value: fn(&ActionStudy) -> Option<f64>| {
        [title.to_owned()]
            .into_iter()
            .chain(studies.iter().map(|study| maybe(value(study))))
            .collect()
    };
    let names = studies.iter().map(|study| study.action.as_str());
    table(
        &["each action alone"].into_iter().chain(names).collect::<Vec<_>>(),
        [
            row("cost", |study| Some(study.cost)),
            row("chance of failing if started now", |study| Some(study.failure_now)),
            row("predict from a probability of", |study| study.probability.wait_from),
            row("act now from a probability of", |study| study.probability.act_from),
            row("  without prediction", |study| study.probability.act_from_without_prediction),
            row("predict from an accident cost of", |study| study.accident_cost.wait_from),
            row("act now from an accident cost of", |study| study.accident_cost.act_from),
            row("  without prediction", |study| study.accident_cost.act_from_without_prediction),
            row("most worth spending on it", |study| study.max_investment_with_prediction),
            row("  without prediction", |study| Some(study.max_investment)),
        ],
    )
}

fn horizons(study: &ActionStudy) -> String {
    let row = |at: &HorizonStudy| {
        let known = [
            at.rates.true_positive,
            at.rates.false_positive,
            at.failure,
            at.expected_cost,
            at.value_of_prediction,
        ];
        let cells = known.map(Some).into_iter().chain([
            at.effectiveness,
            at.least_true_positive,
            at.most_false_positive,
        ]);
        [duration(at.horizon_s).to_string()].into_iter().chain(cells.map(maybe)).collect()
    };
    let title = format!("{} at", study.action);
    let header = [
        &title,
        "true pos.",
        "false pos.",
        "failure",
        "cost",
        "value",
        "effectiveness",
        "least true pos.",
        "most false pos.",
    ];
    table(&header, study.horizons.iter().map(row))
}

fn sweep(sweep: &Sweep) -> [String; 2] {
    let from = if sweep.over == SweptQuantity::Cost { "from cost" } else { "from probability" };
    let row = |region: &Region| vec![figure(region.from), plan(&region.steps)];
    [("best single response", &sweep.single), ("best of all", &sweep.series)]
        .map(|(title, regions)| table(&[from, title], regions.iter().map(row)))
}

fn plan(steps: &[DecisionPoint]) -> String {
    let words = |step: &DecisionPoint| {
        let lead = match step.after {
            Trigger::Start => "",
            Trigger::Failure => "if that fails, ",
            Trigger::No => "after a no, ",
        };
        let when = match (step.on_prediction, step.after) {
            (true, _) => format!("on the {} prediction", duration(step.horizon_s)),
            (false, Trigger::Start) => "now".into(),
            (false, _) => "at once".into(),
        };
        format!("{lead}{} {when}", step.action)
    };
    if steps.is_empty() {
        "ignore".into()
    } else {
        steps.iter().map(words).collect::<Vec<_>>().join("; ")
    }
}

/// Four significant digits, and every digit before the point.
fn figure(value: f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if value.abs() < 1e-5 {
        return format!("{value:.3e}");
    }
    let decimals = (3.0 - value.abs().log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

fn maybe(value: Option<f64>) -> String {
    value.map_or("-".into(), figure)
}
