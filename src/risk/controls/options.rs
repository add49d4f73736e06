//! Goes through every combination of measures, and keeps those that are asked for.
//!
//! The combinations form a grid. A stretch of a row is passed over when a bound shows that none in it could be kept.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use leadtime_base::seeded;
use rand::RngExt;

use super::{Controls, Loss};
use crate::network::Expectation;

/// Options worked out side by side. Each has a lane to itself, so vector instructions change no digit.
const LANES: usize = 32;
/// A row is bounded in so many stretches.
const STRETCHES: usize = 8;
/// Losses that differ by a smaller share than this differ only by rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub struct OptionLimits {
    pub budget: Option<f64>,
    /// Only options that bring every loss within its tolerable probability.
    pub tolerable: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Combination {
    pub cost: f64,
    /// The expected loss that remains.
    pub residual_loss: f64,
    row: u32,
    column: u32,
}

impl Combination {
    /// The lower it is, the higher the benefit.
    fn outlay(&self) -> f64 {
        self.residual_loss + self.cost
    }

    fn rank(&self, other: &Combination) -> Ordering {
        self.outlay().total_cmp(&other.outlay()).then_with(|| {
            self.cost
                .total_cmp(&other.cost)
                .then((self.row, self.column).cmp(&(other.row, other.column)))
        })
    }
}

pub struct ControlOptions<'a> {
    controls: &'a Controls,
    each_loss: Vec<Expectation>,
    total_loss: Expectation,
    row_costs: Vec<f64>,
    column_costs: Vec<f64>,
}

impl<'a> ControlOptions<'a> {
    pub fn new(controls: &'a Controls) -> ControlOptions<'a> {
        let Controls { switches, losses, measures, .. } = controls;
        let each_loss = switches.expectations(losses.iter().map(|loss| loss.state));
        let cost = |mask: &u32| bits(*mask).fold(0.0, |sum, measure| sum + measures[measure].cost);
        ControlOptions {
            controls,
            total_loss: Expectation::sum(each_loss.iter().zip(losses.iter().map(|loss| loss.cost))),
            each_loss,
            row_costs: switches.rows.iter().map(cost).collect(),
            column_costs: switches.columns.iter().map(cost).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.row_costs.len() * self.column_costs.len()
    }

    pub fn prior_loss(&self) -> f64 {
        self.at(0, 0).residual_loss
    }

    pub fn benefit(&self, option: &Combination) -> f64 {
        self.prior_loss() - option.outlay()
    }

    /// In the order of the model.
    pub fn measures(&self, option: &Combination) -> impl Iterator<Item = usize> + use<> {
        let switches = &self.controls.switches;
        bits(switches.rows[option.row as usize] | switches.columns[option.column as usize])
    }

    /// Each loss's probability, or a utility's expectation.
    pub fn chances(&self, option: &Combination) -> impl Iterator<Item = f64> {
        let (row, column) = (option.row as usize, option.column as usize);
        self.each_loss.iter().map(move |loss| self.controls.switches.at(loss, row, column))
    }

    pub fn is_tolerable(&self, option: &Combination) -> bool {
        let within = |(chance, loss): (f64, &Loss)| {
            loss.tolerable.is_none_or(|most| chance <= most * (1.0 + ROUNDING))
        };
        self.chances(option).zip(&self.controls.losses).all(within)
    }

    /// The option of just these measures.
    pub fn of(&self, measures: impl IntoIterator<Item = usize>) -> Combination {
        let mask = measures.into_iter().fold(0, |mask, measure| mask | 1 << measure);
        // Each list counts up in binary, so the last that lies within the mask is the whole of its part.
        let part = |masks: &[u32]| masks.iter().rposition(|part| part & !mask == 0).unwrap_or(0);
        self.at(part(&self.controls.switches.rows), part(&self.controls.switches.columns))
    }

    /// All options, or so many drawn at random if there are more.
    pub fn sample(&self, most: usize) -> Vec<Combination> {
        let (mut rng, count, columns) = (seeded(0), self.count(), self.column_costs.len());
        let places = (0..count.min(most))
            .map(|at| if count > most { rng.random_range(0..count as u32) as usize } else { at });
        places.map(|at| self.at(at / columns, at % columns)).collect()
    }

    /// Highest benefit first; of equals, the cheaper.
    pub fn best(&self, top: usize, limits: OptionLimits) -> Vec<Combination> {
        let mut kept = Vec::with_capacity(self.count().min(top.saturating_mul(2)) + 1);
        let mut worst_kept = f64::INFINITY;
        self.scan(|option| {
            if self.allows(limits, &option) {
                kept.push(option);
                if kept.len() > top.saturating_mul(2) {
                    worst_kept = kept.select_nth_unstable_by(top, Combination::rank).1.outlay();
                    kept.truncate(top);
                }
            }
            worst_kept
        });
        kept.sort_unstable_by(Combination::rank);
        kept.truncate(top);
        kept
    }

    /// The options that no other beats on both cost and residual loss, cheapest first.
    pub fn front(&self, limits: OptionLimits) -> Vec<Combination> {
        let beats = |one: &Combination, other: &Combination| {
            one.residual_loss <= other.residual_loss + ROUNDING * other.residual_loss.abs()
        };
        // The bits of a cost, which is never negative, sort as the cost does.
        let mut front: BTreeMap<u64, Combination> = BTreeMap::new();
        self.scan(|option| {
            let cost = option.cost.to_bits();
            let beaten = front
                .range(..=cost)
                .next_back()
                .is_some_and(|(_, cheaper)| beats(cheaper, &option));
            if !beaten && self.allows(limits, &option) {
                while let Some((&key, _)) =
                    front.range(cost..).next().filter(|(_, dearer)| beats(&option, dearer))
                {
                    front.remove(&key);
                }
                front.insert(cost, option);
            }
            f64::INFINITY
        });
        front.into_values().collect()
    }

    fn allows(&self, limits: OptionLimits, option: &Combination) -> bool {
        limits.budget.is_none_or(|budget| option.cost <= budget * (1.0 + ROUNDING))
            && (!limits.tolerable || self.is_tolerable(option))
    }

    fn at(&self, row: usize, column: usize) -> Combination {
        Combination {
            cost: self.row_costs[row] + self.column_costs[column],
            residual_loss: self.controls.switches.at(&self.total_loss, row, column),
            row: row as u32,
            column: column as u32,
        }
    }

    /// Offers options to `consider`, which answers with the highest outlay that it still cares about.
    fn scan(&self, mut consider: impl FnMut(Combination) -> f64) {
        if self.column_costs.len() < LANES {
            return self.scan_in_lanes::<1>(&mut consider);
        }
        pulp::Arch::new().dispatch(WideScan(self, consider));
    }

    #[inline(always)]
    fn scan_in_lanes<const N: usize>(&self, consider: &mut impl FnMut(Combination) -> f64) {
        let (mut terms, mut wanted) = (Vec::new(), f64::INFINITY);
        let width = (self.column_costs.len() / STRETCHES).max(N);
        let find_floors = self.controls.switches.floors(&self.total_loss, width);
        let floors = &mut [0.0; STRETCHES][..self.column_costs.len() / width];
        // From all measures down: where measures pay, the bar then rises early.
        for (row, row_cost) in self.row_costs.iter().enumerate().rev() {
            find_floors(row, floors);
            // Columns count up in binary, so the first of a stretch is its cheapest.
            for (floor, costs) in floors.iter_mut().zip(self.column_costs.chunks(width)) {
                *floor += row_cost + costs[0];
            }
            if floors.iter().all(|floor| *floor > wanted) {
                continue;
            }
            terms.clear();
            let products = self.controls.switches.row(&self.total_loss, row);
            terms.extend(products.map(|(left, rights)| (left, rights.as_chunks::<N>().0)));
            for (chunk, costs) in self.column_costs.as_chunks::<N>().0.iter().enumerate().rev() {
                if floors[(chunk * N) >> width.ilog2()] > wanted {
                    continue;
                }
                let mut losses = [0.0; N];
                for (left, rights) in &terms {
                    for (loss, right) in losses.iter_mut().zip(&rights[chunk]) {
                        *loss += left * right;
                    }
                }
                let mut wanted_count = 0_u64;
                for lane in 0..N {
                    wanted_count += u64::from(losses[lane] + (row_cost + costs[lane]) <= wanted);
                }
                if wanted_count > 0 {
                    wanted = offer(
                        consider,
                        [row, chunk * N],
                        losses,
                        costs.map(|cost| row_cost + cost),
                        wanted,
                    );
                }
            }
        }
    }
}

/// A closure would not be inlined into the code that is compiled for the processor's vector instructions.
struct WideScan<'a, F>(&'a ControlOptions<'a>, F);

impl<F: FnMut(Combination) -> f64> pulp::WithSimd for WideScan<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) {
        self.0.scan_in_lanes::<LANES>(&mut self.1);
    }
}

/// Kept out of the scan's loop, whose numbers then stay in registers.
#[cold]
#[inline(never)]
fn offer<const N: usize>(
    consider: &mut impl FnMut(Combination) -> f64,
    [row, first_column]: [usize; 2],
    losses: [f64; N],
    costs: [f64; N],
    mut wanted: f64,
) -> f64 {
    for lane in (0..N).rev() {
        let (row, column) = (row as u32, (first_column + lane) as u32);
        let option = Combination { cost: costs[lane], residual_loss: losses[lane], row, column };
        if option.outlay() <= wanted {
            wanted = consider(option);
        }
    }
    wanted
}

fn bits(mask: u32) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|rest| *rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
