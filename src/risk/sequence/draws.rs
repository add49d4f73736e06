//! The evenly spread runs from which the tables of `odds` are made. They are drawn once, at load.

use super::curve::TimeTable;
use super::human::{THIRDS, thirds_filled};
use super::{Allocation, MOST_STEPS, Sequence};

pub(super) const RUNS: usize = 1 << 15;
const START_CELLS: usize = 32;
/// Multiples of these primes' square roots spread the runs more evenly than random draws do.
const PRIMES: [u32; MOST_STEPS + 2] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43];
const TWO_TO_32: f64 = (1u64 << 32) as f64;

#[derive(Clone, Debug, Default)]
pub(super) struct Draws {
    /// For each run: the time of each recovery step, that of the start, and a uniform number.
    pub rows: Vec<f64>,
    pub longest_s: f64,
    /// How much of each third of its time the start has had, against the time left for it.
    pub start: TimeTable<THIRDS>,
}

impl Draws {
    pub fn new(sequence: &Sequence) -> Draws {
        let steps = sequence.recovery.len();
        let strides = PRIMES.map(|prime| (f64::from(prime).sqrt().fract() * TWO_TO_32) as u32);
        let mut draws = Draws::default();
        let mut longest_start_s = 0f64;
        for run in 1..=RUNS as u32 {
            let times = sequence.steps().zip(strides);
            draws.rows.extend(times.map(|(step, stride)| step.time.at(run.wrapping_mul(stride))));
            let times = &draws.rows[draws.rows.len() - steps - 1..];
            draws.longest_s = draws.longest_s.max(times.iter().sum());
            longest_start_s = longest_start_s.max(times[steps]);
            draws.rows.push(f64::from(run.wrapping_mul(strides[steps + 1])) / TWO_TO_32);
        }
        draws.start.reset(START_CELLS, longest_start_s);
        for row in draws.rows.chunks(steps + 2) {
            let (time_s, spread, weight) = (row[steps], row[steps + 1], 1.0 / RUNS as f64);
            match sequence.allocation {
                Allocation::Needed => (0..THIRDS).for_each(|third| {
                    let filled = std::array::from_fn(|at| if at == third { weight } else { 0.0 });
                    draws.start.add(time_s * (third as f64 + spread) / THIRDS as f64, filled);
                }),
                Allocation::Sampled => {
                    let filled = thirds_filled(time_s / sequence.start.time.mean_s);
                    draws.start.add(time_s, filled.map(|filled| filled * weight));
                }
            }
        }
        draws.start.accumulate();
        draws
    }
}
