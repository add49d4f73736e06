//! How far the crew has come by each time, with so many steps already done.
//!
//! Where each step takes the time that it needs, the times do not depend on the crew and the chances do
//! not depend on the times. So the times are tabled once, and a crew only weighs those tables. Where time
//! is sampled, a step's chance depends on its time, and each crew needs tables of its own.

use arrayvec::ArrayVec;

use super::conditions::CrewCondition;
use super::curve::TimeTable;
use super::draws::RUNS;
use super::human::THIRDS;
use super::{Allocation, Sequence};

const CELLS: usize = 1024;
/// The last step's time is cut into thirds for each of its events, of which there are at most ten.
const MOST_PARTS: usize = 10 * THIRDS;

/// The chance of having recovered: plain, then weighted by each gain of the start.
pub(super) type Recovered = [f64; 1 + THIRDS];

/// The chance, against time, of being through some of the steps that are left.
#[derive(Debug, Default)]
pub(super) struct StepTimes {
    /// Those that must come before a disconnection.
    pub ready: TimeTable<1>,
    /// Those and the start itself.
    pub started: TimeTable<1>,
    /// All of the recovery.
    pub over: TimeTable<1>,
    /// All but the last, and each further part of that. Only the last can be cut short and still succeed.
    parts: Vec<TimeTable<1>>,
}

impl StepTimes {
    pub fn new(sequence: &Sequence, done: usize) -> StepTimes {
        let steps = sequence.recovery.len();
        let table = |time_s: &dyn Fn(&[f64]) -> f64| {
            let mut table = TimeTable::default();
            table.reset(CELLS, sequence.draws.longest_s);
            for row in sequence.draws.rows.chunks(steps + 2) {
                table.add(time_s(row), [1.0 / RUNS as f64]);
            }
            table.accumulate();
            table
        };
        let until = |row: &[f64], step: usize| row[done.min(step)..step].iter().sum::<f64>();
        let parts = THIRDS * sequence.recovery[steps - 1].events as usize;
        let part_done = |part: usize| {
            table(&|row| {
                let share = (part as f64 + row[steps + 1]) / parts as f64;
                until(row, steps - 1) + share * row[steps - 1]
            })
        };
        StepTimes {
            ready: table(&|row| until(row, sequence.detected())),
            started: table(&|row| until(row, sequence.detected()) + row[steps]),
            over: table(&|row| until(row, steps)),
            parts: (0..parts).map(part_done).collect(),
        }
    }
}

/// One crew's chances of having recovered, and of having been through every step in vain.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there are only a few, and they are never moved")]
pub(super) enum Progress {
    /// Weights for the tables of [`StepTimes`].
    Needed {
        by_part: ArrayVec<Recovered, MOST_PARTS>,
        failed: [f64; THIRDS],
    },
    Sampled {
        recovered: TimeTable<{ 1 + THIRDS }>,
        failed: TimeTable<THIRDS>,
    },
}

impl Progress {
    pub fn new(allocation: Allocation) -> Progress {
        match allocation {
            Allocation::Needed => {
                Progress::Needed { by_part: ArrayVec::new(), failed: [0.0; THIRDS] }
            }
            Allocation::Sampled => {
                Progress::Sampled { recovered: TimeTable::default(), failed: TimeTable::default() }
            }
        }
    }

    pub fn reset(&mut self, times: &StepTimes) {
        match self {
            Progress::Needed { by_part, failed } => {
                *by_part = times.parts.iter().map(|_| Recovered::default()).collect();
                *failed = [0.0; THIRDS];
            }
            Progress::Sampled { recovered, failed } => {
                recovered.reset(CELLS, times.over.end_s());
                failed.reset(CELLS, times.over.end_s());
            }
        }
    }

    /// Adds one condition, whose start has these gains. `rows` are the runs that fall to it.
    pub fn add<'a>(
        &mut self,
        sequence: &Sequence,
        done: usize,
        condition: &CrewCondition,
        gains: [f64; THIRDS],
        rows: impl ExactSizeIterator<Item = &'a [f64]>,
    ) {
        let weighted = |chance: f64| [1.0, gains[0], gains[1], gains[2]].map(|gain| gain * chance);
        let last = condition.recovery.len() - 1;
        match self {
            Progress::Needed { by_part, failed } => {
                let earlier = condition.recovery[done..last].iter();
                let before_last: f64 = earlier.map(|step| step.of_all_events(1.0)).product();
                let parts = by_part.len() as f64;
                let mut ok = 0.0;
                for (part, total) in (1..).zip(by_part) {
                    let reached = before_last
                        * condition.recovery[last].of_all_events(f64::from(part) / parts);
                    add_to(total, weighted(condition.chance * (reached - ok)));
                    ok = reached;
                }
                add_to(failed, gains.map(|gain| gain * (1.0 - ok) * condition.chance));
            }
            Progress::Sampled { recovered, failed } => {
                let weight = condition.chance / rows.len() as f64;
                for row in rows {
                    let success = |step: usize| {
                        let share = row[step] / sequence.recovery[step].time.mean_s;
                        condition.recovery[step].of_all_events(share)
                    };
                    let ok: f64 = (done..=last).map(success).product();
                    let over_s = row[done..=last].iter().sum();
                    recovered.add(over_s, weighted(ok * weight));
                    failed.add(over_s, gains.map(|gain| gain * (1.0 - ok) * weight));
                }
            }
        }
    }

    /// After the last condition.
    pub fn finish(&mut self) {
        if let Progress::Sampled { recovered, failed } = self {
            recovered.accumulate();
            failed.accumulate();
        }
    }

    pub fn recovered_by(&self, times: &StepTimes, time_s: f64) -> Recovered {
        match self {
            Progress::Needed { by_part, .. } => {
                let mut total = Recovered::default();
                for (weights, part) in by_part.iter().zip(&times.parts) {
                    let [through] = part.by(time_s);
                    add_to(&mut total, weights.map(|weight| weight * through));
                }
                total
            }
            Progress::Sampled { recovered, .. } => recovered.by(time_s),
        }
    }

    /// Weighted by each gain of the start.
    pub fn failed_by(&self, times: &StepTimes, time_s: f64) -> [f64; THIRDS] {
        match self {
            Progress::Needed { failed, .. } => {
                let [over] = times.over.by(time_s);
                failed.map(|weight| weight * over)
            }
            Progress::Sampled { failed, .. } => failed.by(time_s),
        }
    }
}

pub(super) fn add_to<const N: usize>(totals: &mut [f64; N], amounts: [f64; N]) {
    totals.iter_mut().zip(amounts).for_each(|(total, amount)| *total += amount);
}
