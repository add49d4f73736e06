//! `leadtime analyze controls`.

mod text;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use leadtime_base::number::Amount;
use leadtime_base::{Files, did_you_mean};
use leadtime_risk::controls::{
    Agreement, Combination, ControlOptions, Controls, OptionLimits, UncertaintyAssessment,
};
use serde::Serialize;

use crate::cli::output;
use crate::report::histogram::Histogram;
use crate::report::plot::{Chart, Mark};

/// More dots than this only blacken the chart.
const MOST_DOTS: usize = 1500;
/// Of more options than these, the histogram counts a random sample.
const MOST_COUNTED: usize = 1 << 22;
const BINS: u32 = 25;

leadtime_base::checked_number!(Top(u32), 1, 1_048_576, "a whole number from 1 to 1,048,576");

/// Rank every combination of risk control measures by its total expected benefit
#[derive(clap::Args)]
pub struct Args {
    /// A TOML file with [controls], or the name of a shipped model
    file: String,
    /// How many options to list
    #[arg(long, default_value = "10", value_name = "N")]
    top: Top,
    /// Only options that cost no more than this
    #[arg(long, value_name = "N")]
    budget: Option<Amount>,
    /// Only options that bring every loss within its tolerable probability
    #[arg(long)]
    tolerable: bool,
    /// List just the option of these measures
    #[arg(long, value_delimiter = ',', value_name = "MEASURE,...", conflicts_with_all = ["top", "budget", "tolerable"])]
    only: Vec<String>,
    /// Also the options that no other beats on both cost and residual loss
    #[arg(long)]
    front: bool,
    /// Draw benefit against cost
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Also how the benefit is spread over all options
    #[arg(long)]
    histogram: bool,
    /// Draw that
    #[arg(long, value_name = "FILE.svg")]
    plot_histogram: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ControlsReport<'a> {
    prior_loss: f64,
    currency: &'a str,
    combinations: usize,
    losses: Vec<LossRow<'a>>,
    options: Vec<OptionRow<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    front: Option<Vec<OptionRow<'a>>>,
    agreement: Option<Agreement>,
    uncertainty: Option<UncertaintyAssessment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    histogram: Option<BenefitHistogram>,
}

#[derive(Serialize)]
struct BenefitHistogram {
    /// All the options, or a sample of them.
    counted: usize,
    lowest: f64,
    highest: f64,
    /// How many cost more than they save.
    negative: usize,
    bins: Histogram,
}

impl BenefitHistogram {
    fn of(options: &ControlOptions<'_>) -> BenefitHistogram {
        let benefits: Vec<f64> =
            options.sample(MOST_COUNTED).iter().map(|option| options.benefit(option)).collect();
        let lowest = benefits.iter().copied().fold(f64::INFINITY, f64::min);
        let highest = benefits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        BenefitHistogram {
            counted: benefits.len(),
            lowest,
            highest,
            negative: benefits.iter().filter(|benefit| **benefit < 0.0).count(),
            bins: Histogram::of(&benefits, (lowest, highest), BINS.min(benefits.len() as u32)),
        }
    }

    fn chart(&self, currency: &str) -> Chart {
        let benefit = output::with_unit("total expected benefit", Some(currency));
        let mut chart = Chart::new("The benefit of all options", &benefit, "options");
        chart.add("options", Mark::Line, self.bins.outline(|bin| bin.count as f64));
        chart.add("lowest and highest", Mark::Ring, [(self.lowest, 0.0), (self.highest, 0.0)]);
        chart
    }
}

#[derive(Serialize)]
struct LossRow<'a> {
    name: &'a str,
    tolerable: Option<f64>,
    with_no_measure: f64,
    with_every_measure: f64,
}

#[derive(Serialize)]
struct OptionRow<'a> {
    measures: Vec<&'a str>,
    cost: f64,
    benefit: f64,
    residual_loss: f64,
    #[serde(serialize_with = "as_map")]
    probabilities: Vec<(&'a str, f64)>,
    /// `None` if the model sets no criterion.
    tolerable: Option<bool>,
}

fn as_map<S: serde::Serializer>(pairs: &[(&str, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().copied())
}

pub fn run(args: Args) -> Result<()> {
    let mut files = Files::here();
    let controls = Controls::load(&files.read(&args.file)?, &mut files)?;
    super::remark_on_doubts(&files);
    let has_criteria = controls.losses.iter().any(|loss| loss.tolerable.is_some());
    ensure!(
        has_criteria || !args.tolerable,
        "{}: --tolerable needs a loss with `tolerable`; add one",
        args.file
    );
    let options = ControlOptions::new(&controls);
    let limits = OptionLimits { budget: args.budget.map(|it| it.0), tolerable: args.tolerable };
    let names = || controls.measures.iter().map(|measure| measure.name.as_str());
    let measure = |name: &String| {
        let unknown = || {
            format!("{}: there is no measure `{name}`; {}", args.file, did_you_mean(name, names()))
        };
        names().position(|known| known == name.trim()).with_context(unknown)
    };
    let listed = match args.only.iter().map(measure).collect::<Result<Vec<_>>>()? {
        only if only.is_empty() => options.best(args.top.0 as usize, limits),
        only => vec![options.of(only)],
    };
    let front = (args.front || args.plot.is_some()).then(|| options.front(limits));
    if let Some((path, front)) = args.plot.as_ref().zip(front.as_ref()) {
        chart(&controls, &options, front, listed.first()).save(path)?;
    }

    let histogram =
        (args.histogram || args.plot_histogram.is_some()).then(|| BenefitHistogram::of(&options));
    if let Some((path, histogram)) = args.plot_histogram.as_ref().zip(histogram.as_ref()) {
        histogram.chart(&controls.currency).save(path)?;
    }

    let chances = |option: &Combination| -> Vec<_> {
        let chances = controls.losses.iter().zip(options.chances(option));
        chances.filter(|(loss, _)| loss.state.is_some()).collect()
    };
    let row = |option: &Combination| OptionRow {
        measures: options.measures(option).map(|it| &*controls.measures[it].name).collect(),
        cost: option.cost,
        benefit: options.benefit(option),
        residual_loss: option.residual_loss,
        probabilities: chances(option)
            .into_iter()
            .map(|(loss, chance)| (&*loss.name, chance))
            .collect(),
        tolerable: has_criteria.then(|| options.is_tolerable(option)),
    };
    let ends =
        chances(&options.of([])).into_iter().zip(chances(&options.of(0..controls.measures.len())));
    let losses = ends.map(|((loss, with_no_measure), (_, with_every_measure))| LossRow {
        name: &loss.name,
        tolerable: loss.tolerable,
        with_no_measure,
        with_every_measure,
    });
    let report = ControlsReport {
        prior_loss: options.prior_loss(),
        currency: &controls.currency,
        combinations: options.count(),
        losses: losses.collect(),
        options: listed.iter().map(row).collect(),
        front: front.filter(|_| args.front).map(|front| front.iter().map(row).collect()),
        agreement: controls.agreement,
        uncertainty: controls.uncertainty,
        histogram,
    };
    if !args.json {
        return output::print(text::report(&controls, &report));
    }
    // A list of every option is long, so it is written as it is encoded.
    let mut out = output::stdout();
    serde_json::to_writer_pretty(&mut out, &report)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

fn chart(
    controls: &Controls,
    options: &ControlOptions<'_>,
    front: &[Combination],
    first: Option<&Combination>,
) -> Chart {
    let axis = |what: &str| output::with_unit(what, Some(&controls.currency));
    let title = if controls.title.is_empty() { "Risk control options" } else { &controls.title };
    let mut chart = Chart::new(title, &axis("cost"), &axis("total expected benefit"));
    let point = |option: &Combination| (option.cost, options.benefit(option));
    let dots = if options.count() > MOST_DOTS { "a sample of options" } else { "all options" };
    chart.add(dots, Mark::Dots, options.sample(MOST_DOTS).iter().map(point));
    chart.add("least risk for the cost", Mark::Line, front.iter().map(point));
    chart.add("option 1", Mark::Ring, first.map(point));
    chart
}
