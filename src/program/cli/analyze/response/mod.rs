//! `leadtime analyze response`.

mod text;

use std::path::PathBuf;

use leadtime_advice::Stance;
use leadtime_advice::response::single::{self, ActionStudy};
use leadtime_advice::response::sweep::{self, Axis, Region};
use leadtime_advice::response::{
    ActionConditions, DecisionProblem, Response, ResponseModel, Strategy, series,
};
use leadtime_base::number::{Amount, Probability};
use leadtime_base::{Files, Span, Word};
use serde::Serialize;

use crate::cli::output;
use crate::report::plot::{Chart, Mark};

/// Whether to ignore a threat, act now or wait for a prediction, given a fixed prior and skill
#[derive(clap::Args)]
pub struct Args {
    /// A response model: a file, or a shipped one by name
    #[arg(default_value = "iceberg")]
    model: String,
    /// In the unit of the actions' costs [default: the model's]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    accident_cost: Option<Amount>,
    /// Of the accident, if nothing is done [default: the model's]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    probability: Option<Probability>,
    /// Until the accident, such as 12h [default: the model's longest horizon]
    #[arg(long, value_name = "DURATION")]
    time_available: Option<Span>,
    /// Significant wave height, for actions that depend on it
    #[arg(long, value_name = "METRES")]
    wave_height_m: Option<Amount>,
    /// The threat's length, for actions that depend on it
    #[arg(long, value_name = "METRES")]
    length_m: Option<Amount>,
    /// Add where the best response changes with this; may be repeated
    #[arg(long, value_enum)]
    sweep: Vec<SweptQuantity>,
    /// List each horizon's cost, effectiveness and required skill (JSON always does)
    #[arg(long)]
    horizons: bool,
    /// Draw expected cost against horizon
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum SweptQuantity {
    Cost,
    Probability,
}

#[derive(Serialize)]
struct ResponseReport {
    currency: Option<Word>,
    accident_cost: f64,
    probability: f64,
    time_available_s: f64,
    ignore_cost: f64,
    single: SingleResponse,
    /// The cheapest of `strategies`.
    series: Response,
    strategies: Vec<Response>,
    actions: Vec<ActionStudy>,
    sweeps: Vec<Sweep>,
}

#[derive(Serialize)]
struct SingleResponse {
    stance: Stance,
    action: Option<Word>,
    horizon_s: Option<f64>,
    #[serde(flatten)]
    response: Response,
    value_of_prediction: f64,
    value_of_perfect_prediction: f64,
    /// The cost without prediction over the cost with the best one.
    effectiveness: Option<f64>,
    p_wait_from: Option<f64>,
    p_act_from: Option<f64>,
}

#[derive(Serialize)]
struct Sweep {
    over: SweptQuantity,
    single: Vec<Region>,
    series: Vec<Region>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut files = Files::here();
    let model = ResponseModel::load(&args.model, &mut files)?;
    super::remark_on_doubts(&files);
    let longest_s = model.horizons_within(f64::INFINITY).first().map(|horizon| horizon.0);
    let Some(available_s) = args.time_available.map(Span::seconds).or(longest_s) else {
        anyhow::bail!("{}: has no `horizons`, so give --time-available", args.model);
    };
    let case = DecisionProblem {
        accident_cost: args.accident_cost.map_or(model.accident_cost, |cost| cost.0),
        probability: args.probability.map_or(model.probability, |chance| chance.0),
        available_s,
        conditions: ActionConditions {
            wave_height_m: args.wave_height_m.map(|metres| metres.0),
            length_m: args.length_m.map(|metres| metres.0),
        },
    };
    let analysis = analyze(&model, &case, &args.sweep);
    if let Some(path) = &args.plot {
        chart(&analysis).save(path)?;
    }
    if args.json {
        output::print_json(&analysis)
    } else {
        output::print(text::report(&analysis, args.horizons))
    }
}

fn analyze(
    model: &ResponseModel,
    case: &DecisionProblem,
    sweeps: &[SweptQuantity],
) -> ResponseReport {
    let strategies = series::best_of_each(model, case);
    let predicting = strategies.iter().find(|response| response.strategy == Strategy::Predict);
    let blind_cost = single::cost_without_prediction(model, case);
    let by_chance = sweep::regions(case, Axis::Probability, |case| single::best(model, case));
    let from = |stances: &[Stance]| {
        by_chance
            .iter()
            .find(|region| stances.contains(&region.strategy.stance()))
            .map(|region| region.from)
    };
    let response = single::best(model, case);
    let first = response.steps.first();
    let sweep = |&over: &SweptQuantity| {
        let axis = if over == SweptQuantity::Cost { Axis::AccidentCost } else { Axis::Probability };
        Sweep {
            over,
            single: sweep::regions(case, axis, |case| single::best(model, case)),
            series: sweep::regions(case, axis, |case| series::best(model, case)),
        }
    };
    ResponseReport {
        currency: model.currency,
        accident_cost: case.accident_cost,
        probability: case.probability,
        time_available_s: case.available_s,
        ignore_cost: case.probability * case.accident_cost,
        single: SingleResponse {
            stance: response.strategy.stance(),
            action: first.map(|step| step.action),
            horizon_s: first.filter(|step| step.on_prediction).map(|step| step.horizon_s),
            value_of_prediction: (blind_cost - response.expected_cost).max(0.0),
            value_of_perfect_prediction: blind_cost
                - single::cost_with_perfect_prediction(model, case),
            effectiveness: predicting
                .map(|best| blind_cost / best.expected_cost)
                .filter(|ratio| ratio.is_finite()),
            p_wait_from: from(&[Stance::Wait, Stance::Act]),
            p_act_from: from(&[Stance::Act]),
            response,
        },
        series: series::best(model, case),
        actions: model.actions.iter().map(|action| single::study(model, action, case)).collect(),
        sweeps: sweeps.iter().map(sweep).collect(),
        strategies,
    }
}

fn chart(analysis: &ResponseReport) -> Chart {
    // An action that costs many times more than doing nothing would flatten every other line.
    const MOST_OVER_IGNORING: f64 = 3.0;
    let (unit, unit_s) =
        if analysis.time_available_s > 7200.0 { ("h", 3600.0) } else { ("min", 60.0) };
    let now = analysis.time_available_s / unit_s;
    let title =
        format!("Accident cost {}, probability {}", analysis.accident_cost, analysis.probability);
    let cost = output::with_unit("expected cost", analysis.currency.as_deref());
    let mut chart = Chart::new(&title, &format!("prediction horizon ({unit})"), &cost);
    chart.add("ignore", Mark::Line, [(0.0, analysis.ignore_cost), (now, analysis.ignore_cost)]);
    let least_cost = analysis.actions.iter().map(|study| study.cost).fold(f64::INFINITY, f64::min);
    let in_scale = |cost: f64| cost <= MOST_OVER_IGNORING * analysis.ignore_cost.max(least_cost);
    for study in &analysis.actions {
        if study.horizons.iter().any(|at| in_scale(at.expected_cost)) {
            let points = study.horizons.iter().map(|at| (at.horizon_s / unit_s, at.expected_cost));
            chart.add(&format!("{} if predicted", study.action), Mark::Line, points);
        }
        if in_scale(study.precaution_cost) {
            chart.add(&format!("{} now", study.action), Mark::Dots, [(now, study.precaution_cost)]);
        }
    }
    let best = &analysis.single;
    let horizon = best.horizon_s.map_or(now, |horizon_s| horizon_s / unit_s);
    chart.add("best single response", Mark::Ring, [(horizon, best.response.expected_cost)]);
    chart
}
