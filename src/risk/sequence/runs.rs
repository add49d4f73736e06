//! Monte Carlo runs of the sequence: each draws its times and gives its own chances of the end states.
//!
//! Runs go in blocks, a step at a time, so that the compiler can use the vector instructions that the
//! processor turns out to have. No sum is reordered, so every processor gives the same digits.

use leadtime_base::seeded;
use rand::Rng as _;
use serde::Serialize;

use super::conditions::{ConditionsMemory, CrewCondition, CrewConflict};
use super::human::{Reliability, within};
use super::{Allocation, Deadlines, EndStates, Sequence};
use crate::crew::Crew;

pub(super) const BLOCK: usize = 256;
/// Chances are counted to the nearest thousandth, as the paper prints its modes.
const BINS: usize = 1000;

type Block = [f64; BLOCK];

/// What the runs gave.
#[derive(Clone, Debug, PartialEq)]
pub struct Runs {
    pub mean: EndStates,
    counts: Vec<[u32; 3]>,
}

/// The share of the runs whose chance of an end state rounds to `probability`.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Bin {
    pub probability: f64,
    pub share: EndStates,
}

impl Runs {
    /// The commonest chance of each end state, taken on its own.
    pub fn mode(&self) -> EndStates {
        self.pick(|counts| {
            let most = counts.iter().max();
            counts.iter().position(|count| Some(count) == most)
        })
    }

    /// The chance of each end state that this share of the runs does not exceed.
    pub fn quantile(&self, share: f64) -> EndStates {
        self.pick(|counts| {
            let mut passed = 0;
            counts.iter().position(|count| {
                passed += count;
                f64::from(passed) >= share * self.total()
            })
        })
    }

    /// The bins that any run fell in.
    pub fn histogram(&self) -> Vec<Bin> {
        let total = self.total();
        let used = self.counts.iter().enumerate().filter(|(_, counts)| **counts != [0; 3]);
        used.map(|(bin, counts)| Bin {
            probability: bin as f64 / BINS as f64,
            share: counts.map(|count| f64::from(count) / total).into(),
        })
        .collect()
    }

    fn total(&self) -> f64 {
        self.counts.iter().map(|counts| f64::from(counts[0])).sum()
    }

    fn pick(&self, choose: impl Fn(&[u32]) -> Option<usize>) -> EndStates {
        let chance = |end: usize| {
            let counts: Vec<u32> = self.counts.iter().map(|counts| counts[end]).collect();
            choose(&counts).unwrap_or(BINS) as f64 / BINS as f64
        };
        [0, 1, 2].map(chance).into()
    }
}

impl Sequence {
    /// Tries to recover and then disconnects, `runs` times over, with `done` steps behind us.
    pub fn run(&self, crew: &Crew, trial: Trial) -> Result<Runs, CrewConflict> {
        self.run_on(pulp::Arch::new(), crew, trial)
    }

    /// [`Sequence::run`] with a given set of vector instructions.
    pub fn run_on(
        &self,
        arch: pulp::Arch,
        crew: &Crew,
        trial: Trial,
    ) -> Result<Runs, CrewConflict> {
        let mut conditions = Vec::new();
        self.each_condition(crew, &mut ConditionsMemory::new(self), |condition| {
            conditions.push(condition.clone());
        })?;
        Ok(arch.dispatch(Kernel { sequence: self, conditions: &conditions, trial }))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub deadlines: Deadlines,
    /// Recovery steps that are already behind us.
    pub done: usize,
    pub runs: u32,
    pub seed: u64,
}

struct Kernel<'a> {
    sequence: &'a Sequence,
    conditions: &'a [CrewCondition],
    trial: Trial,
}

impl pulp::WithSimd for Kernel<'_> {
    type Output = Runs;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Runs {
        let Kernel { sequence, conditions, trial } = self;
        let mut rng = seeded(trial.seed);
        let done = trial.done.min(sequence.recovery.len() - 1);
        let mut shares = vec![[0.0; BLOCK]; sequence.recovery.len() + 1 - done];
        let mut counts = vec![[0; 3]; BINS + 1];
        let (mut ok_sum, mut disconnect_sum) = (0.0, 0.0);
        for first in (0..trial.runs as usize).step_by(BLOCK) {
            draw_shares(sequence, trial.deadlines, done, &mut rng, &mut shares, |_, _, _| {});
            let (ok, disconnect) = end_states(conditions, done, &shares);
            let mut bins = [[0; BLOCK]; 3];
            for run in 0..BLOCK {
                bins[0][run] = bin(ok[run]);
                bins[1][run] = bin(disconnect[run]);
                bins[2][run] = bin(1.0 - ok[run] - disconnect[run]);
            }
            for run in 0..BLOCK.min(trial.runs as usize - first) {
                ok_sum += ok[run];
                disconnect_sum += disconnect[run];
                for (end, bins) in bins.iter().enumerate() {
                    counts[usize::from(bins[run])][end] += 1;
                }
            }
        }
        let runs = f64::from(trial.runs);
        Runs { mean: EndStates::of(ok_sum / runs, disconnect_sum / runs), counts }
    }
}

/// Adding 2^52 rounds a float and leaves the whole number in its lowest bits, which a cast would not vectorise.
#[inline(always)]
fn bin(chance: f64) -> u16 {
    (within(chance, 1.0) * BINS as f64 + (1u64 << 52) as f64).to_bits() as u16
}

/// The time that each step gets over the time that it needs, the start of the disconnection last.
/// `note` is told each step, run and drawn time.
#[inline(always)]
pub(super) fn draw_shares(
    sequence: &Sequence,
    deadlines: Deadlines,
    done: usize,
    rng: &mut leadtime_base::Rng,
    shares: &mut [Block],
    mut note: impl FnMut(usize, usize, f64),
) {
    let mut spent_s = [0.0; BLOCK];
    for ((index, step), shares) in sequence.steps().enumerate().skip(done).zip(shares) {
        let budget_s = match index < sequence.recovery.len() {
            true => deadlines.red_s - sequence.settle_s,
            false => deadlines.limit_s - deadlines.disconnect_s,
        };
        let mut draws = [0; BLOCK];
        for pair in draws.chunks_exact_mut(2) {
            let bits = rng.next_u64();
            (pair[0], pair[1]) = (bits as u32, (bits >> 32) as u32);
        }
        for (run, drawn_s) in step.time.each_at(&draws).into_iter().enumerate() {
            note(index, run, drawn_s);
            let got_s = within(budget_s - spent_s[run], drawn_s);
            spent_s[run] += got_s;
            shares[run] = match sequence.allocation {
                Allocation::Needed => got_s / drawn_s,
                Allocation::Sampled if got_s < drawn_s => 0.0,
                Allocation::Sampled => drawn_s / step.time.mean_s,
            };
        }
    }
}

/// Each run's chances of `ok` and `disconnect`, with the conditions summed out over the whole sequence.
#[inline(always)]
pub(super) fn end_states(
    conditions: &[CrewCondition],
    done: usize,
    shares: &[Block],
) -> (Block, Block) {
    let (mut ok, mut disconnect) = ([0.0; BLOCK], [0.0; BLOCK]);
    for condition in conditions {
        let (mut recovers, mut disconnects) = ([1.0; BLOCK], [condition.equipment_works; BLOCK]);
        for (step, shares) in condition.recovery[done..].iter().zip(shares) {
            pass(step, shares, &mut recovers);
        }
        pass(&condition.start, &shares[shares.len() - 1], &mut disconnects);
        for run in 0..BLOCK {
            ok[run] += condition.chance * recovers[run];
            disconnect[run] += condition.chance * (1.0 - recovers[run]) * disconnects[run];
        }
    }
    (ok, disconnect)
}

#[inline(always)]
fn pass(step: &Reliability, shares: &Block, chances: &mut Block) {
    let mut of_one = [0.0; BLOCK];
    for run in 0..BLOCK {
        of_one[run] = step.of_one_event(shares[run]);
        chances[run] *= step.possible;
    }
    for _ in 0..step.events {
        for run in 0..BLOCK {
            chances[run] *= of_one[run];
        }
    }
}
