//! Today's practice: act when the range, or the closest approach and the time to it, cross a limit.

use std::fmt;

use leadtime_advice::response::ResponseModel;

use super::approach::{Approach, RUNGS, SMOOTHING_S, Schedule};

const CPA_M: [f64; 11] =
    [50.0, 75.0, 100.0, 125.0, 150.0, 200.0, 250.0, 350.0, 500.0, 926.0, 1852.0];
const TCPA_MIN: [f64; 14] =
    [1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 12.0, 15.0, 20.0, 30.0];
const RANGE_M: [f64; 7] = [500.0, 926.0, 1400.0, 1852.0, 2800.0, 3704.0, 5556.0];
const TUNING_ROUNDS: usize = 3;

#[derive(Clone, Copy)]
enum Limit {
    Never,
    Range { range_m: f64 },
    Closest { cpa_m: f64, tcpa_min: f64, smoothing: usize },
}

impl Limit {
    fn all() -> impl Iterator<Item = Limit> {
        let closest = (0..SMOOTHING_S.len()).flat_map(|smoothing| {
            let each =
                move |cpa_m| TCPA_MIN.map(|tcpa_min| Limit::Closest { cpa_m, tcpa_min, smoothing });
            CPA_M.into_iter().flat_map(each)
        });
        closest.chain(RANGE_M.map(|range_m| Limit::Range { range_m })).chain([Limit::Never])
    }

    /// The first time from `from_s` on at which the latest report is past the limit.
    fn crossed_s(self, approach: &Approach, from_s: f64) -> Option<f64> {
        let latest = approach.plots.partition_point(|plot| plot.at_s <= from_s).saturating_sub(1);
        let crossed = approach.plots[latest..].iter().find(|plot| match self {
            Limit::Never => false,
            Limit::Range { range_m } => plot.range_m <= range_m,
            Limit::Closest { cpa_m, tcpa_min, smoothing } => {
                let (miss_m, in_s) = plot.closest[smoothing];
                miss_m <= cpa_m && (0.0..=60.0 * tcpa_min).contains(&in_s)
            }
        });
        crossed.map(|plot| plot.at_s.max(from_s)).filter(|at_s| *at_s < f64::from(approach.ends_s))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Never => f.write_str("never"),
            Limit::Range { range_m } => write!(f, "range under {range_m} m"),
            Limit::Closest { cpa_m, tcpa_min, smoothing } => {
                let smoothed = if *smoothing > 0 { ", smoothed" } else { "" };
                write!(f, "under {cpa_m} m within {tcpa_min} min{smoothed}")
            }
        }
    }
}

/// The actions whose bits are set in `rungs`. Each is taken when `due` says, once the last has failed.
pub fn ladder(rungs: u32, model: &ResponseModel, due: impl Fn(f64) -> Option<f64>) -> Schedule {
    let mut from_s = Some(0.0);
    std::array::from_fn(|rung| {
        if rungs >> rung & 1 == 0 {
            return None;
        }
        let start_s = from_s.and_then(&due);
        from_s = start_s.map(|start_s| start_s + model.actions[rung].failure_known_after_s);
        start_s
    })
}

pub fn cheapest<T>(
    choices: impl Iterator<Item = T>,
    tuning: &[Approach],
    model: &ResponseModel,
    schedule: impl Fn(&T, &Approach) -> Schedule,
) -> T {
    let cost = |choice: &T| {
        tuning
            .iter()
            .map(|approach| approach.outcome(&schedule(choice, approach), model).cost)
            .sum::<f64>()
    };
    let best = choices.map(|choice| (cost(&choice), choice)).min_by(|a, b| a.0.total_cmp(&b.0));
    best.expect("there are limits to choose from").1
}

/// One alarm limit. While it is crossed the crew climbs the ladder, by the rungs that tuning found best.
pub struct OneLimit {
    limit: Limit,
    rungs: u32,
}

impl OneLimit {
    pub fn tuned(tuning: &[Approach], model: &ResponseModel) -> OneLimit {
        let choices = Limit::all()
            .flat_map(|limit| (1..1 << RUNGS).map(move |rungs| OneLimit { limit, rungs }));
        cheapest(choices, tuning, model, |choice, approach| choice.schedule(approach, model))
    }

    pub fn schedule(&self, approach: &Approach, model: &ResponseModel) -> Schedule {
        approach
            .sensible(ladder(self.rungs, model, |from_s| self.limit.crossed_s(approach, from_s)))
    }

    pub fn in_words(&self, model: &ResponseModel) -> String {
        let used = model.actions.iter().enumerate().filter(|(rung, _)| self.rungs >> rung & 1 == 1);
        let names: Vec<&str> = used.map(|(_, action)| action.name.as_str()).collect();
        format!("{}, then {}", self.limit, names.join(", "))
    }
}

/// A harder rival than any alarm in use: a limit of its own for each action.
#[derive(Clone, Copy)]
pub struct LimitForEach([Limit; RUNGS]);

impl LimitForEach {
    pub fn tuned(tuning: &[Approach], model: &ResponseModel) -> LimitForEach {
        let rounds = (0..TUNING_ROUNDS).flat_map(|_| 0..RUNGS);
        rounds.fold(LimitForEach([Limit::Never; RUNGS]), |best, rung| {
            let choices = Limit::all().map(|limit| {
                let mut choice = best;
                choice.0[rung] = limit;
                choice
            });
            cheapest(choices, tuning, model, LimitForEach::schedule)
        })
    }

    pub fn schedule(&self, approach: &Approach) -> Schedule {
        approach.sensible(self.0.map(|limit| limit.crossed_s(approach, 0.0)))
    }
}
