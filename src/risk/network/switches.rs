//! Expectations for every setting of a network's two-way decisions at once.
//!
//! The decisions stay open while all else is summed out. The last step of that sum, which would fill a
//! table over all of them, is not done. Its two operands are much smaller, and each entry of the table is
//! a short sum of their products. So the settings form a grid, whose rows can be computed as they are needed.

use leadtime_base::FileError;

use super::factors::{GAIN, LOSS, NetworkFactors, utility_scale};
use super::sums::{EliminationPlan, SumMemory, SumProgram, SumsTooLarge, walk};
use super::workspace::single_out;
use super::{Network, NodeKind};

/// At most so many switches go along a row, so that it stays in the processor's nearest cache.
const MOST_COLUMN_SWITCHES: usize = 10;
/// A row's places, mask and cost, and the lists from which they are made.
const BYTES_PER_ROW: f64 = 64.0;

/// A setting is a mask: bit `i` is set when switch `i` is in its second state.
#[derive(Debug)]
pub struct Switches {
    program: SumProgram,
    /// For each asked node, where its finding lies, and its utility's scale.
    asked: Vec<(std::ops::Range<usize>, f64)>,
    halves: [usize; 2],
    /// The settings of the switches that change from row to row, and of those that change along a row.
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    /// For each row, where it starts in the left half, and which of the `blocks` it takes.
    row_places: Vec<[usize; 2]>,
    /// Where each block of columns starts in the right half.
    blocks: Vec<usize>,
    column_places: Vec<usize>,
    /// The places in both halves of each state of the variables that the last step sums out.
    summed: Vec<[usize; 2]>,
}

/// A number for each setting.
#[derive(Clone, Debug, Default)]
pub struct Expectation {
    /// Pairs of halves whose products add up to it. The right is laid out by block, summed state and column.
    terms: Vec<[Vec<f64>; 2]>,
}

impl Switches {
    /// `switches` are all the decisions that bear on the `asked` nodes. Each has two choices and no parents.
    pub fn new(
        network: &Network,
        switches: &[usize],
        asked: &[usize],
        limit_mib: u32,
    ) -> Result<Switches, FileError> {
        network.check().map_err(|flaw| network.error(flaw.message))?;
        let needed = network.ancestry(asked.iter().copied());
        let nodes = (0..network.nodes.len()).filter(|node| needed[*node]);
        let factors = NetworkFactors::new(network, asked.iter().map(|node| vec![*node]), nodes);
        let NetworkFactors { sizes, list, .. } = &factors;
        let refusal = |fault| factors.refusal(network, fault, limit_mib);
        let mut plan = EliminationPlan::new(sizes, list, switches).map_err(refusal)?;
        let mut halves = plan.steps.pop().ok_or_else(|| network.error("names no loss"))?;
        plan.scopes.pop();
        let program = SumProgram::new(sizes, list, &plan, limit_mib).map_err(refusal)?;

        let only_in = |[other, half]: [usize; 2]| -> Vec<usize> {
            let own =
                |it: &usize| plan.scopes[half].contains(it) && !plan.scopes[other].contains(it);
            switches.iter().copied().filter(own).take(MOST_COLUMN_SWITCHES).collect()
        };
        if only_in([halves[1], halves[0]]).len() > only_in(halves).len() {
            halves.reverse();
        }
        let [left, right] = halves.map(|half| &plan.scopes[half][..]);
        let along = only_in(halves);
        let down: Vec<usize> = switches.iter().copied().filter(|it| !along.contains(it)).collect();
        if libm::exp2(down.len() as f64) * BYTES_PER_ROW > f64::from(limit_mib) * f64::from(1 << 20)
        {
            return Err(refusal(SumsTooLarge { variable: down[0] }));
        }
        let in_blocks: Vec<usize> = down.iter().copied().filter(|it| right.contains(it)).collect();
        let summed: Vec<usize> = left.iter().copied().filter(|it| !switches.contains(it)).collect();
        let bits: Vec<usize> = switches.iter().copied().rev().collect();
        let list = |variables: &[usize], tables: [&[usize]; 2]| {
            let mut places = Vec::new();
            walk(sizes, variables, tables, |place| places.push(place));
            places
        };
        let places = |variables: &[usize], table: &[usize]| -> Vec<usize> {
            list(variables, [table, &[]]).iter().map(|place| place[0]).collect()
        };
        let masks = |variables| places(variables, &bits).iter().map(|mask| *mask as u32).collect();
        let starts = factors.starts();
        let scale = |node: usize| match network.nodes[node].kind {
            NodeKind::Utility => utility_scale(network, node),
            _ => 1.0,
        };
        let ask = |(at, node): (usize, &usize)| (starts[at]..starts[at + 1], scale(*node));
        Ok(Switches {
            program,
            asked: asked.iter().enumerate().map(ask).collect(),
            halves,
            rows: masks(&down),
            columns: masks(&along),
            row_places: list(&down, [left, &in_blocks]),
            blocks: places(&in_blocks, right),
            column_places: places(&along, right),
            summed: list(&summed, [left, right]),
        })
    }

    /// For each asked node in turn, the chance of a state, or without a state a utility's expectation.
    pub fn expectations(&self, states: impl Iterator<Item = Option<usize>>) -> Vec<Expectation> {
        let mut memory = self.program.memory();
        let answer = |(asked, state): (usize, Option<usize>)| {
            let (place, scale) = &self.asked[asked];
            let mut chance = |state: usize| {
                let mut inputs = vec![1.0; self.asked.last().map_or(0, |(last, _)| last.end)];
                single_out(&mut inputs[place.clone()], state);
                self.evaluate(&inputs, &mut memory)
            };
            match state {
                Some(state) => chance(state),
                None => Expectation::sum([(&chance(GAIN), *scale), (&chance(LOSS), -scale)]),
            }
        };
        states.enumerate().map(answer).collect()
    }

    /// The products that add up to a row: a number, and a value for each column.
    pub fn row<'a>(
        &'a self,
        of: &'a Expectation,
        row: usize,
    ) -> impl Iterator<Item = (f64, &'a [f64])> {
        let [start, block] = self.row_places[row];
        of.terms.iter().flat_map(move |[left, right]| {
            let rights =
                right[block * self.summed.len() * self.columns.len()..].chunks(self.columns.len());
            self.summed.iter().map(move |place| left[start + place[0]]).zip(rights)
        })
    }

    /// Gives, for a row and each stretch of `width` columns in it, a number that none of its entries is
    /// below. It is summed as they are, so rounding cannot lift it above one of them.
    pub fn floors<'a>(&'a self, of: &'a Expectation, width: usize) -> impl Fn(usize, &mut [f64]) {
        let span = |rights: &[f64]| {
            // Unlike `min` and `max`, these are one instruction each.
            let widen = |[least, most]: [f64; 2], &right: &f64| {
                [if right < least { right } else { least }, if right > most { right } else { most }]
            };
            rights.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
        };
        let spans: Vec<Vec<[f64; 2]>> =
            of.terms.iter().map(|[_, right]| right.chunks(width).map(span).collect()).collect();
        move |row, floors| {
            let ([start, block], stretches) = (self.row_places[row], floors.len());
            floors.fill(0.0);
            for ([left, _], spans) in of.terms.iter().zip(&spans) {
                for (state, place) in self.summed.iter().enumerate() {
                    let left = left[start + place[0]];
                    let spans = &spans[(block * self.summed.len() + state) * stretches..];
                    for (floor, [least, most]) in floors.iter_mut().zip(spans) {
                        *floor += left * if left < 0.0 { most } else { least };
                    }
                }
            }
        }
    }

    pub fn at(&self, of: &Expectation, row: usize, column: usize) -> f64 {
        self.row(of, row).fold(0.0, |sum, (left, rights)| sum + left * rights[column])
    }

    fn evaluate(&self, inputs: &[f64], memory: &mut SumMemory) -> Expectation {
        let [left, right] = self.program.results(inputs, memory, self.halves);
        let mut rights = Vec::with_capacity(right.len());
        for block in &self.blocks {
            for [_, summed] in &self.summed {
                rights
                    .extend(self.column_places.iter().map(|column| right[block + summed + column]));
            }
        }
        Expectation { terms: vec![[left.to_vec(), rights]] }
    }
}

impl Expectation {
    /// A weighted sum. Losses that hang on the same half share the other, so that their sum has no more
    /// terms than one of them.
    pub fn sum<'a>(parts: impl IntoIterator<Item = (&'a Expectation, f64)>) -> Expectation {
        let parts = parts.into_iter();
        let terms: Vec<_> = parts
            .flat_map(|(part, weight)| part.terms.iter().map(move |it| (it, weight)))
            .collect();
        // For each term, the first that has the same half on this side.
        let firsts = |side: usize| -> Vec<usize> {
            let first = |at: usize| (0..at).find(|it| terms[*it].0[side] == terms[at].0[side]);
            (0..terms.len()).map(|at| first(at).unwrap_or(at)).collect()
        };
        let distinct =
            |firsts: &[usize]| firsts.iter().enumerate().filter(|it| it.0 == *it.1).count();
        let sides = [0, 1].map(firsts);
        let side = usize::from(distinct(&sides[1]) < distinct(&sides[0]));
        let merged = |first: usize| {
            let mut halves = [Vec::new(), Vec::new()];
            halves[side].clone_from(&terms[first].0[side]);
            halves[1 - side].resize(terms[first].0[1 - side].len(), 0.0);
            for ((term, weight), _) in terms.iter().zip(&sides[side]).filter(|it| *it.1 == first) {
                for (sum, value) in halves[1 - side].iter_mut().zip(&term[1 - side]) {
                    *sum += weight * value;
                }
            }
            halves
        };
        Expectation {
            terms: (0..terms.len()).filter(|at| sides[side][*at] == *at).map(merged).collect(),
        }
    }
}
