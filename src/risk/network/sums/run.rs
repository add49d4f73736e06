//! Evaluates a program. Every sum has a fixed order, so the digits are the same on any processor.

use std::ops::Range;

use super::SumProgram;
use super::layout::{ScratchLayout, Shape};

/// Below this a sum may have lost terms to underflow, and is done again in logarithms.
const SMALLEST_PLAIN: f64 = 1e-200;
/// A dot product is summed in so many lanes, whatever the processor has.
const LANES: usize = 4;

/// The numbers of one run.
#[derive(Clone, Debug, Default)]
pub struct SumMemory {
    values: Vec<f64>,
    derivatives: Vec<f64>,
    scratch: Vec<f64>,
    in_logarithms: bool,
    /// The last pass was plain, so the fixed steps' results are there for another.
    was_plain: bool,
}

/// A sum that is not zero.
#[derive(Clone, Copy, Debug)]
pub enum Total {
    Plain(f64),
    Logarithm(f64),
}

impl Total {
    pub fn value(self) -> f64 {
        match self {
            Total::Plain(value) => value,
            Total::Logarithm(logarithm) => libm::exp(logarithm),
        }
    }

    pub fn logarithm(self) -> f64 {
        match self {
            Total::Plain(value) => libm::log(value),
            Total::Logarithm(logarithm) => logarithm,
        }
    }
}

trait Arithmetic {
    const IN_LOGARITHMS: bool = false;
    const IS_PLAIN: bool = false;
    const ZERO: f64 = if Self::IN_LOGARITHMS { f64::NEG_INFINITY } else { 0.0 };
    const ONE: f64 = if Self::IN_LOGARITHMS { 0.0 } else { 1.0 };
    fn add(a: f64, b: f64) -> f64;
    fn times(a: f64, b: f64) -> f64;
}

struct PlainArithmetic;
impl Arithmetic for PlainArithmetic {
    const IS_PLAIN: bool = true;
    #[inline(always)]
    fn add(a: f64, b: f64) -> f64 {
        a + b
    }
    #[inline(always)]
    fn times(a: f64, b: f64) -> f64 {
        a * b
    }
}

/// Cannot underflow, so it tells a sum that is truly zero from one that is tiny.
struct Possibility;
impl Arithmetic for Possibility {
    #[inline(always)]
    fn add(a: f64, b: f64) -> f64 {
        if a > b { a } else { b }
    }
    #[inline(always)]
    fn times(a: f64, b: f64) -> f64 {
        if a < b { a } else { b }
    }
}

struct Logarithms;
impl Arithmetic for Logarithms {
    const IN_LOGARITHMS: bool = true;
    fn add(a: f64, b: f64) -> f64 {
        let (low, high) = (a.min(b), a.max(b));
        if low == Self::ZERO { high } else { high + libm::log1p(libm::exp(low - high)) }
    }
    fn times(a: f64, b: f64) -> f64 {
        a + b
    }
}

impl SumProgram {
    pub fn memory(&self) -> SumMemory {
        let mut memory = SumMemory {
            values: vec![0.0; self.slots],
            derivatives: vec![0.0; self.slots],
            scratch: vec![0.0; self.scratch],
            in_logarithms: false,
            was_plain: false,
        };
        self.load_fixed::<PlainArithmetic>(&mut memory);
        memory
    }

    /// The whole sum for these inputs, each from 0 to 1. `None` if it is zero.
    pub fn total(&self, inputs: &[f64], memory: &mut SumMemory) -> Option<Total> {
        let total = self.forward::<PlainArithmetic>(inputs, memory);
        if total >= SMALLEST_PLAIN {
            return Some(Total::Plain(total));
        }
        self.is_possible(inputs, memory)
            .then(|| Total::Logarithm(self.forward::<Logarithms>(inputs, memory)))
    }

    pub fn is_possible(&self, inputs: &[f64], memory: &mut SumMemory) -> bool {
        self.forward::<Possibility>(inputs, memory) > 0.0
    }

    /// After `total`: the share of the sum that passes through each entry of each factor in turn, for as
    /// many as `shares` has room.
    pub fn shares(&self, total: Total, memory: &mut SumMemory, shares: &mut [f64]) {
        match total {
            Total::Plain(_) => self.backward::<PlainArithmetic>(memory),
            Total::Logarithm(_) => self.backward::<Logarithms>(memory),
        }
        for (share, slot) in shares.iter_mut().zip(&self.factor_slots) {
            let (value, derivative) =
                (memory.values[*slot as usize], memory.derivatives[*slot as usize]);
            *share = match total {
                Total::Plain(total) => value * derivative / total,
                Total::Logarithm(total) => libm::exp(value + derivative - total),
            };
        }
    }

    /// Two tables that no step uses, for these inputs.
    pub fn results<'a>(
        &self,
        inputs: &[f64],
        memory: &'a mut SumMemory,
        tables: [usize; 2],
    ) -> [&'a [f64]; 2] {
        self.forward::<PlainArithmetic>(inputs, memory);
        tables.map(|table| &memory.values[self.tables[table].clone()])
    }

    /// The entries of all factors.
    pub fn factor_entries(&self) -> usize {
        self.factor_slots.len()
    }

    /// The values of a fixed table, by its place among the entries of all factors.
    pub fn fixed_values(&self, place: Range<usize>) -> &[f64] {
        let inputs = self.factor_slots.len() - self.fixed.len();
        &self.fixed[place.start - inputs..place.end - inputs]
    }

    fn load_fixed<A: Arithmetic>(&self, memory: &mut SumMemory) {
        let slots = &self.factor_slots[self.factor_slots.len() - self.fixed.len()..];
        load::<A>(slots, &self.fixed, &mut memory.values);
    }

    fn last_slot(&self) -> usize {
        self.tables.last().map_or(0, |table| table.start)
    }

    fn forward<A: Arithmetic>(&self, inputs: &[f64], memory: &mut SumMemory) -> f64 {
        if memory.in_logarithms != A::IN_LOGARITHMS {
            memory.in_logarithms = A::IN_LOGARITHMS;
            memory.values.fill(A::ZERO);
            memory.derivatives.fill(A::ZERO);
            self.load_fixed::<A>(memory);
        }
        let again = std::mem::replace(&mut memory.was_plain, A::IS_PLAIN) && A::IS_PLAIN;
        let values = &mut memory.values[..];
        load::<A>(&self.factor_slots, inputs, values);
        for step in self.steps.iter().filter(|step| !(again && step.is_fixed)) {
            let Some(runs) = &step.runs else {
                values[step.result.clone()].fill(A::ZERO);
                for &[left, right, result] in &step.terms {
                    let product = A::times(values[left as usize], values[right as usize]);
                    values[result as usize] = A::add(values[result as usize], product);
                }
                continue;
            };
            let sums = &mut memory.scratch[..runs.scratch];
            sums.fill(A::ZERO);
            for term in &step.terms {
                let [left, right, result] = spans(term, runs);
                let (sums, left, right) = (&mut sums[result], &values[left], &values[right]);
                match runs.shape {
                    Shape::Result => add_scaled::<A>(sums, left, right[0]),
                    Shape::Right => add_dot::<A>(&mut sums[0], left, right),
                    Shape::Both => add_products::<A>(sums, left, right),
                }
            }
            for &[from, slot] in &runs.moves {
                values[slot as usize] = sums[from as usize];
            }
        }
        values[self.last_slot()]
    }

    fn backward<A: Arithmetic>(&self, memory: &mut SumMemory) {
        let (values, derivatives) = (&memory.values[..], &mut memory.derivatives[..]);
        derivatives[self.last_slot()] = A::ONE;
        for step in self.steps.iter().rev() {
            derivatives[step.operands.clone()].fill(A::ZERO);
            let Some(runs) = &step.runs else {
                for &[left, right, result] in &step.terms {
                    let (left, right, above) =
                        (left as usize, right as usize, derivatives[result as usize]);
                    derivatives[left] = A::add(derivatives[left], A::times(above, values[right]));
                    derivatives[right] = A::add(derivatives[right], A::times(above, values[left]));
                }
                continue;
            };
            let above = &mut memory.scratch[..runs.scratch];
            above.fill(A::ZERO);
            for &[to, slot] in &runs.moves {
                above[to as usize] = derivatives[slot as usize];
            }
            for term in &step.terms {
                let [left, right, result] = spans(term, runs);
                let (above, lefts, rights) =
                    (&above[result], &values[left.clone()], &values[right.clone()]);
                match runs.shape {
                    Shape::Result => {
                        add_scaled::<A>(&mut derivatives[left], above, rights[0]);
                        add_dot::<A>(&mut derivatives[right.start], above, lefts);
                    }
                    Shape::Right => {
                        add_scaled::<A>(&mut derivatives[left], rights, above[0]);
                        add_scaled::<A>(&mut derivatives[right], lefts, above[0]);
                    }
                    Shape::Both => {
                        add_products::<A>(&mut derivatives[left], above, rights);
                        add_products::<A>(&mut derivatives[right], above, lefts);
                    }
                }
            }
        }
    }
}

fn load<A: Arithmetic>(slots: &[u32], numbers: &[f64], values: &mut [f64]) {
    for (slot, number) in slots.iter().zip(numbers) {
        values[*slot as usize] = if A::IN_LOGARITHMS { libm::log(*number) } else { *number };
    }
}

#[inline(always)]
fn spans(&[left, right, result]: &[u32; 3], runs: &ScratchLayout) -> [Range<usize>; 3] {
    let span = |start: u32, length: usize| start as usize..start as usize + length;
    let (rights, results) = match runs.shape {
        Shape::Result => (1, runs.length),
        Shape::Right => (runs.length, 1),
        Shape::Both => (runs.length, runs.length),
    };
    [span(left, runs.length), span(right, rights), span(result, results)]
}

#[inline(always)]
fn add_scaled<A: Arithmetic>(sums: &mut [f64], values: &[f64], scale: f64) {
    // Evidence zeroes whole runs.
    if scale != A::ZERO {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum = A::add(*sum, A::times(*value, scale));
        }
    }
}

#[inline(always)]
fn add_products<A: Arithmetic>(sums: &mut [f64], lefts: &[f64], rights: &[f64]) {
    for ((sum, left), right) in sums.iter_mut().zip(lefts).zip(rights) {
        *sum = A::add(*sum, A::times(*left, *right));
    }
}

#[inline(always)]
fn add_dot<A: Arithmetic>(sum: &mut f64, lefts: &[f64], rights: &[f64]) {
    let ((lefts, last_lefts), (rights, last_rights)) =
        (lefts.as_chunks::<LANES>(), rights.as_chunks::<LANES>());
    let mut lanes = [A::ZERO; LANES];
    for (lefts, rights) in lefts.iter().zip(rights) {
        add_products::<A>(&mut lanes, lefts, rights);
    }
    let mut total = A::add(A::add(lanes[0], lanes[2]), A::add(lanes[1], lanes[3]));
    for (left, right) in last_lefts.iter().zip(last_rights) {
        total = A::add(total, A::times(*left, *right));
    }
    *sum = A::add(*sum, total);
}
