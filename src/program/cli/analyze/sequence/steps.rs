//! Each step's chance and time, the total time, and the end states against the time spent.

use std::path::Path;

use anyhow::{Context, Result};
use leadtime_risk::sequence::{EndStates, RunRecords};
use serde::Serialize;

use crate::cli::output::{four_decimals, table};
use crate::report::histogram::{Histogram, Spread};
use crate::report::plot::{Chart, Mark};

/// More dots than this only blacken a chart.
const MOST_DOTS: usize = 1000;
const TIME_BANDS: u32 = 12;

type EndState = (&'static str, fn(&EndStates) -> f64);

const END_STATES: [EndState; 3] = [
    ("ok", |ends| ends.ok),
    ("damage", |ends| ends.damage),
    ("disconnect", |ends| ends.disconnect),
];

pub struct StepStudy {
    pub steps: Vec<StepSpread>,
    pub equipment_works: f64,
    pub total_time_s: Spread,
    pub by_time_spent: Vec<TimeBand>,
}

#[derive(Serialize)]
pub struct StepSpread {
    name: String,
    probability: Spread,
    /// With a crew of which nothing is reported; `null` if that is the crew in hand.
    nominal_probability: Option<Spread>,
    time_s: Spread,
}

/// The runs whose total time lies in a band. The last band also has all that took longer.
#[derive(Serialize)]
pub struct TimeBand {
    from_s: f64,
    to_s: f64,
    share: f64,
    mean: EndStates,
}

impl StepStudy {
    pub fn of(runs: &RunRecords, nominal: Option<&RunRecords>) -> StepStudy {
        let steps = runs.steps.iter().enumerate().map(|(index, step)| StepSpread {
            name: step.name.clone(),
            probability: Spread::of(&step.chances, Some(1.0)),
            nominal_probability: nominal
                .map(|runs| Spread::of(&runs.steps[index].chances, Some(1.0))),
            time_s: Spread::of(&step.times_s, None),
        });
        let total_time_s = Spread::of(&runs.total_s, None);
        let longest_s = total_time_s.histogram.0.last().map_or(0.0, |bin| bin.to);
        StepStudy {
            steps: steps.collect(),
            equipment_works: runs.equipment_works,
            by_time_spent: time_bands(runs, longest_s),
            total_time_s,
        }
    }

    pub fn text(&self) -> String {
        let times = |spread: &Spread| {
            [spread.mean, spread.mode, spread.p05, spread.p95]
                .map(|seconds| format!("{seconds:.1} s"))
        };
        let has_nominal = self.steps.iter().any(|step| step.nominal_probability.is_some());
        let row = |name: &str, chances: [Option<f64>; 3], time_s: Option<&Spread>| {
            let chances = chances.map(|chance| chance.map_or("-".into(), four_decimals));
            let chances = chances.into_iter().take(2 + usize::from(has_nominal));
            [name.to_owned()]
                .into_iter()
                .chain(chances)
                .chain(time_s.into_iter().flat_map(times))
                .collect()
        };
        let steps = self.steps.iter().map(|step| {
            let nominal = step.nominal_probability.as_ref().map(|spread| spread.mean);
            row(
                &step.name,
                [Some(step.probability.mean), Some(step.probability.mode), nominal],
                Some(&step.time_s),
            )
        });
        let others = [
            row("the equipment works", [Some(self.equipment_works), None, None], None),
            row("recovery in all, with settling", [None; 3], Some(&self.total_time_s)),
        ];
        let mut header = vec!["step", "mean chance", "mode"];
        header.extend(has_nominal.then_some("nominal crew"));
        header.extend(["mean time", "mode", "5 % below", "5 % above"]);
        let bands = self.by_time_spent.iter().enumerate().map(|(index, band)| {
            let label = match index + 1 == self.by_time_spent.len() {
                true => format!("from {} s", band.from_s),
                false => format!("{} to {} s", band.from_s, band.to_s),
            };
            let EndStates { ok, disconnect, damage } = band.mean;
            [label]
                .into_iter()
                .chain([band.share, ok, disconnect, damage].map(four_decimals))
                .collect()
        });
        [
            table(&header, steps.chain(others)),
            table(&["time spent", "share of runs", "ok", "disconnect", "damage"], bands),
        ]
        .join("\n")
    }

    /// The paper's figures, in its order.
    pub fn plot(&self, runs: &RunRecords, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make {}", folder.display()))?;
        let save = |file: &str, title: &str, x_label: &str, lines: Vec<(&str, &Histogram)>| {
            let mut chart = Chart::new(title, x_label, "share of runs");
            for (label, histogram) in lines {
                chart.add(label, Mark::Line, histogram.outline(|bin| bin.share));
            }
            chart.save(&folder.join(file))
        };
        let chances = self.steps.iter().map(|step| (&*step.name, &step.probability.histogram));
        save(
            "step-probabilities.svg",
            "Each step's chance of success",
            "probability",
            chances.collect(),
        )?;

        let ends = END_STATES.map(|(name, pick)| {
            (name, Histogram::of(&runs.ends.iter().map(pick).collect::<Vec<_>>(), (0.0, 1.0), 50))
        });
        save(
            "end-states.svg",
            "The chances of the end states",
            "probability",
            ends.iter().map(|(name, it)| (*name, it)).collect(),
        )?;

        let longest_s = self.steps.iter().map(|step| step.time_s.p95).fold(0.0, f64::max) * 2.0;
        let times: Vec<Histogram> = runs
            .steps
            .iter()
            .map(|step| Histogram::of(&step.times_s, (0.0, longest_s), 150))
            .collect();
        save(
            "step-times.svg",
            "Each step's time",
            "time (s)",
            self.steps.iter().map(|step| &*step.name).zip(&times).collect(),
        )?;
        save(
            "total-time.svg",
            "The time until the unit is under control",
            "time (s)",
            vec![("all steps, and settling", &self.total_time_s.histogram)],
        )?;

        let mut chart = Chart::new(
            "End states against time spent, a dot for each run",
            "time spent (s)",
            "probability",
        );
        for (name, pick) in END_STATES {
            chart.add(
                name,
                Mark::Dots,
                runs.total_s.iter().copied().zip(runs.ends.iter().map(pick)).take(MOST_DOTS),
            );
        }
        chart.save(&folder.join("end-states-by-time-spent.svg"))?;

        for (number, step) in (1..).zip(&self.steps) {
            let Some(nominal) = &step.nominal_probability else { continue };
            let lines = vec![
                ("nominal crew", &nominal.histogram),
                ("this crew", &step.probability.histogram),
            ];
            save(
                &format!("crew-step-{number}.svg"),
                &format!("The chance of success of {}", step.name),
                "probability",
                lines,
            )?;
        }
        Ok(())
    }
}

fn time_bands(runs: &RunRecords, longest_s: f64) -> Vec<TimeBand> {
    let histogram = Histogram::of(&runs.total_s, (0.0, longest_s), TIME_BANDS);
    let mut means = vec![EndStates::default(); histogram.0.len()];
    for (total_s, ends) in runs.total_s.iter().zip(&runs.ends) {
        let index = histogram.index_of(*total_s);
        means[index].add(*ends, 1.0 / histogram.0[index].count as f64);
    }
    let used = histogram.0.iter().zip(means).filter(|(bin, _)| bin.count > 0);
    used.map(|(bin, mean)| TimeBand { from_s: bin.from, to_s: bin.to, share: bin.share, mean })
        .collect()
}
