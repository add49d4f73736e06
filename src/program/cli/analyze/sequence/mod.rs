//! `leadtime analyze sequence`.

mod steps;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use leadtime_base::{Files, Span, Word, did_you_mean};
use leadtime_risk::crew::Crew;
use leadtime_risk::sequence::{Allocation, Deadlines, EndStates, Odds, Overrides, Sequence, Trial};
use serde_json::json;

use self::steps::StepStudy;
use crate::cli::output;
use crate::report::plot::{Chart, Mark};

/// The steps are studied on at most this many of the runs, each of which is kept whole.
const MOST_RECORDED: u32 = 50_000;
const PLOT_POINTS: u32 = 400;
/// The plot runs at least until this share of the recoveries that can succeed have done so.
const PLOT_RECOVERED: f64 = 0.99;

/// The chances of recovering, disconnecting and damage, given the time available
#[derive(clap::Args)]
pub struct Args {
    /// A sequence in TOML, or the name of a shipped one, such as `position-loss`
    model: String,
    /// Time until the red circle, such as 500s
    #[arg(long, value_name = "DURATION")]
    time_available: Span,
    /// Time until the riser's limit [default: the time available]
    #[arg(long, value_name = "DURATION")]
    time_to_limit: Option<Span>,
    /// What is known of the crew, such as stress=high or stress=unknown; may be repeated
    #[arg(long, value_name = "FACTOR=LEVEL", value_parser = factor_and_level)]
    factor: Vec<(String, String)>,
    /// The last step that is already done, such as detect
    #[arg(long, value_name = "STEP")]
    done: Option<String>,
    /// What a step's drawn time means [default: the model's]
    #[arg(long)]
    allocation: Option<Allocation>,
    /// The gate of the disconnection's tree, such as manual [default: the model's]
    #[arg(long, value_name = "GATE")]
    disconnection: Option<String>,
    /// Monte Carlo runs
    #[arg(long, value_name = "N", default_value_t = 200_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000_000))]
    runs: u32,
    /// The same seed gives the same runs
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Draw the end states against the time available
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Draw each step's chance and time, the total time, and the end states against the time spent
    #[arg(long, value_name = "FOLDER")]
    plot_steps: Option<PathBuf>,
    /// Print JSON, with the whole distribution of each end state and step
    #[arg(long)]
    json: bool,
}

fn factor_and_level(text: &str) -> Result<(String, String), &'static str> {
    let (factor, level) = text.split_once('=').ok_or("write it as stress=high")?;
    Ok((factor.trim().into(), level.trim().into()))
}

pub fn run(args: Args) -> Result<()> {
    let choices = Overrides { allocation: args.allocation, gate: args.disconnection.as_deref() };
    let mut files = Files::here();
    let sequence = Sequence::load_with(&mut files, &args.model, choices)?;
    super::remark_on_doubts(&files);
    let crew = crew(&sequence, &args.factor).context("--factor")?;
    let done = args.done.as_ref().map_or(Ok(0), |step| steps_done(&sequence, step))?;
    let red_s = args.time_available.seconds();
    let limit_s = args.time_to_limit.map_or(red_s, Span::seconds);
    ensure!(limit_s >= red_s, "--time-to-limit must be at least --time-available");
    let deadlines = Deadlines { red_s, limit_s, disconnect_s: sequence.disconnect_s };
    let trial = Trial { deadlines, done, runs: args.runs, seed: args.seed };
    let runs = sequence.run(&crew, trial)?;
    let record = |crew: &Crew| {
        sequence.record_runs(crew, Trial { runs: args.runs.min(MOST_RECORDED), ..trial })
    };
    let records = record(&crew)?;
    let nominal = (!args.factor.is_empty()).then(|| record(&Crew::default())).transpose()?;
    let study = StepStudy::of(&records, nominal.as_ref());
    if let Some(folder) = &args.plot_steps {
        study.plot(&records, folder)?;
    }
    let mut odds = Odds::default();
    odds.update(&sequence, &crew)?;
    let at_once = odds.disconnect_now(done, deadlines);
    if let Some(path) = &args.plot {
        plot(&odds, done, deadlines, path)?;
    }

    let [p05, p50, p95] = [0.05, 0.5, 0.95].map(|share| runs.quantile(share));
    let [trying_cost, at_once_cost] =
        [runs.mean, at_once].map(|ends| ends.expected(sequence.costs));
    if args.json {
        return output::print_json(&json!({
            "time_available_s": red_s, "time_to_limit_s": limit_s,
            "allocation": sequence.allocation(), "runs": args.runs,
            "mean": runs.mean, "mode": runs.mode(), "p05": p05, "p50": p50, "p95": p95,
            "expected_cost": trying_cost,
            "disconnect_now": {"mean": at_once, "expected_cost": at_once_cost},
            "histogram": runs.histogram(), "currency": sequence.currency,
            "steps": study.steps, "equipment_works": study.equipment_works,
            "total_time_s": study.total_time_s, "by_time_spent": study.by_time_spent,
        }));
    }
    let row = |label: &str, ends: EndStates, digits: usize, cost: Option<f64>| {
        let chances = [ends.ok, ends.disconnect, ends.damage].map(|chance| match digits {
            4 => output::four_decimals(chance),
            _ => format!("{chance:.digits$}"),
        });
        let cost = cost.map(|cost| format!("{cost:.3}"));
        std::iter::once(label.into()).chain(chances).chain(cost).collect()
    };
    let rows = [
        row("recover first: mean", runs.mean, 4, Some(trying_cost)),
        row("  mode", runs.mode(), 3, None),
        row("  5 % of runs below", p05, 3, None),
        row("  median", p50, 3, None),
        row("  5 % of runs above", p95, 3, None),
        row("disconnect now: mean", at_once, 4, Some(at_once_cost)),
    ];
    let heading = format!("{red_s} s, {} runs", args.runs);
    let cost = output::with_unit("expected cost", sequence.currency.as_deref());
    let ends = output::table(&[&heading, "ok", "disconnect", "damage", &cost], rows);
    output::print(format_args!("{ends}\n{}", study.text()))
}

fn crew(sequence: &Sequence, levels: &[(String, String)]) -> Result<Crew> {
    let mut crew = Crew::default();
    for (factor, level) in levels {
        sequence.check_crew(factor, Some(level)).map_err(anyhow::Error::msg)?;
        ensure!(crew.level(factor).is_none(), "{factor} is given twice; keep one");
        ensure!(crew.set(Word::new(factor), Some(Word::new(level))), "too many are given");
    }
    Ok(crew)
}

fn steps_done(sequence: &Sequence, step: &str) -> Result<usize> {
    let done = sequence.steps_done(step).ok_or_else(|| {
        anyhow!("--done: `{step}` is not a step; {}", did_you_mean(step, sequence.step_names()))
    })?;
    ensure!(
        done < sequence.step_names().count(),
        "--done: `{step}` is the last step, which leaves nothing to analyse; name an earlier one"
    );
    Ok(done)
}

fn plot(odds: &Odds, done: usize, asked: Deadlines, path: &Path) -> Result<()> {
    let at = |red_s: f64| {
        let limit_s = red_s + (asked.limit_s - asked.red_s);
        odds.recover_first(done, Deadlines { red_s, limit_s, ..asked })
    };
    let mut end_s = asked.red_s.max(1.0);
    while at(end_s).ok < PLOT_RECOVERED * at(f64::INFINITY).ok {
        end_s *= 1.25;
    }
    let times = (0..=PLOT_POINTS).map(|point| end_s * f64::from(point) / f64::from(PLOT_POINTS));
    let curve = |pick: fn(EndStates) -> f64| times.clone().map(move |time| (time, pick(at(time))));
    let EndStates { ok, disconnect, damage } = at(asked.red_s);
    Chart::new("End states against time available", "time available (s)", "mean probability")
        .add("ok", Mark::Line, curve(|ends| ends.ok))
        .add("damage", Mark::Line, curve(|ends| ends.damage))
        .add("disconnect", Mark::Line, curve(|ends| ends.disconnect))
        .add("this case", Mark::Ring, [ok, disconnect, damage].map(|chance| (asked.red_s, chance)))
        .save(path)
}
