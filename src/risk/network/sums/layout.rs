//! Turns a plan into flat lists of slots in one array.
//!
//! An entry is *live* if some evidence can make it other than zero and it then adds to the result.
//! Each table is used by one step, which lays it out as suits it: either just its live entries, for a
//! list of single terms, or whole, with the variables of a contiguous inner loop last.

use std::ops::Range;

use super::{EliminationPlan, Factor, SumsTooLarge, entries, union, walk};

/// The slot of every entry that is not live. No step reads or writes it.
const DEAD: u32 = 0;
/// An inner loop takes in variables until it is this long. A longer one would skip fewer zeros.
const LONG_RUN: f64 = 48.0;
/// An entry's slot and its flags, while the program is laid out.
const BYTES_PER_ENTRY: f64 = 6.0;
/// A live entry's value and derivative, in a workspace.
const BYTES_PER_SLOT: usize = 16;
/// The copies of a factor's entry that the model and a workspace keep besides.
const BYTES_PER_FACTOR_ENTRY: f64 = 36.0;
/// The terms that may be visited for each byte allowed. It bounds the time to load and to update.
const TERMS_PER_BYTE: f64 = 2.25;

// Rough times in nanoseconds, there and back, by which a step's form is chosen.
const SINGLE_TERM_NS: f64 = 3.0;
const RUN_START_NS: f64 = 10.0;
const RUN_TERM_NS: f64 = 0.9;
const MOVE_NS: f64 = 2.0;
const CLEAR_NS: f64 = 0.4;

#[derive(Debug, Default)]
pub struct SumProgram {
    pub(super) steps: Vec<Elimination>,
    /// The slot of each entry of each factor in turn.
    pub(super) factor_slots: Vec<u32>,
    /// The values of the fixed tables, which follow the inputs in `factor_slots`.
    pub(super) fixed: Vec<f64>,
    /// Where each table lies.
    pub(super) tables: Vec<Range<usize>>,
    pub(super) slots: usize,
    pub(super) scratch: usize,
}

#[derive(Debug)]
pub(super) struct Elimination {
    /// The slots of both operands.
    pub operands: Range<usize>,
    pub result: Range<usize>,
    /// The slots of the left operand, the right operand and the result: of single terms, or of the
    /// starts of runs.
    pub terms: Vec<[u32; 3]>,
    pub runs: Option<ScratchLayout>,
    /// No input bears on it, so its result need be worked out only once.
    pub is_fixed: bool,
}

/// The result is summed in scratch space, in this step's order, and then moved to its slots.
#[derive(Debug)]
pub(super) struct ScratchLayout {
    pub shape: Shape,
    pub length: usize,
    pub scratch: usize,
    /// From scratch to slot.
    pub moves: Vec<[u32; 2]>,
}

/// What moves along a run, besides the left operand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Result,
    Right,
    Both,
}

impl SumProgram {
    /// A table that no step uses is a result, and is kept whole in the order of its scope.
    pub fn new(
        sizes: &[usize],
        factors: &[Factor],
        plan: &EliminationPlan,
        limit_mib: u32,
    ) -> Result<SumProgram, SumsTooLarge> {
        let memory_bytes = f64::from(limit_mib) * f64::from(1 << 20);
        let size = |scope: &Vec<usize>| entries(sizes, scope);
        let largest = plan.scopes.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
        let variable = largest.and_then(|scope| scope.iter().min()).copied().unwrap_or(0);
        let all_entries: f64 = plan.scopes.iter().map(size).sum();
        let factor_entries: f64 = plan.scopes[..factors.len()].iter().map(size).sum();
        let spare_bytes =
            memory_bytes - all_entries * BYTES_PER_ENTRY - factor_entries * BYTES_PER_FACTOR_ENTRY;
        if spare_bytes < 0.0
            || all_entries >= f64::from(u32::MAX)
            || plan.terms(sizes).sum::<f64>() > memory_bytes * TERMS_PER_BYTE
        {
            return Err(SumsTooLarge { variable });
        }
        let mut layout = Layout {
            sizes,
            plan,
            possible: possible_entries(sizes, factors, plan),
            slots: vec![Vec::new(); plan.scopes.len()],
            spare_bytes,
            program: SumProgram {
                slots: 1,
                tables: vec![0..0; plan.scopes.len()],
                ..SumProgram::default()
            },
        };
        for table in (0..plan.scopes.len()).rev() {
            if layout.slots[table].is_empty() {
                let live = vec![true; layout.possible[table].len()];
                layout.place_whole(table, &plan.scopes[table], &live);
            }
            if let Some(step) = table.checked_sub(factors.len()) {
                layout.add_step(plan.steps[step], table).ok_or(SumsTooLarge { variable })?;
            }
        }
        let Layout { mut program, slots, .. } = layout;
        program.steps.reverse();
        let mut is_fixed: Vec<bool> =
            factors.iter().map(|factor| factor.values.is_some()).collect();
        for (step, [left, right]) in program.steps.iter_mut().zip(&plan.steps) {
            step.is_fixed = is_fixed[*left] && is_fixed[*right];
            is_fixed.push(step.is_fixed);
        }
        program.factor_slots = slots[..factors.len()].concat();
        program.fixed =
            factors.iter().flat_map(|factor| &factor.values).flatten().copied().collect();
        if program.bytes() as f64 > memory_bytes {
            return Err(SumsTooLarge { variable });
        }
        Ok(program)
    }

    /// The memory that it takes, with its model's tables and one workspace.
    pub fn bytes(&self) -> usize {
        let of_step = |step: &Elimination| {
            let moves = step.runs.as_ref().map_or(0, |runs| size_of_val(&runs.moves[..]));
            size_of_val(&step.terms[..]) + moves
        };
        self.steps.iter().map(of_step).sum::<usize>()
            + self.slots * BYTES_PER_SLOT
            + self.scratch * size_of::<f64>()
            + self.factor_slots.len() * BYTES_PER_FACTOR_ENTRY as usize
    }
}

/// For each table, the entries that are not zero for all inputs.
fn possible_entries(sizes: &[usize], factors: &[Factor], plan: &EliminationPlan) -> Vec<Vec<bool>> {
    let of_factor = |factor: &Factor| match &factor.values {
        Some(values) => values.iter().map(|value| *value != 0.0).collect(),
        None => vec![true; entries(sizes, &factor.scope) as usize],
    };
    let mut possible: Vec<Vec<bool>> = factors.iter().map(of_factor).collect();
    for &[left, right] in &plan.steps {
        let scopes = [left, right, possible.len()].map(|table| &plan.scopes[table][..]);
        let mut result = vec![false; entries(sizes, scopes[2]) as usize];
        let (left, right) = (&possible[left][..], &possible[right][..]);
        walk(sizes, &union(scopes[0], scopes[1]), scopes, |[l, r, at]| {
            result[at] |= left[l] & right[r]
        });
        possible.push(result);
    }
    possible
}

struct Layout<'a> {
    sizes: &'a [usize],
    plan: &'a EliminationPlan,
    possible: Vec<Vec<bool>>,
    /// For each table placed so far, the slot of each entry.
    slots: Vec<Vec<u32>>,
    spare_bytes: f64,
    program: SumProgram,
}

impl Layout<'_> {
    /// Places the operands of a step whose result has been placed. `None` if memory runs out.
    fn add_step(&mut self, operands: [usize; 2], result: usize) -> Option<()> {
        let sizes = self.sizes;
        let ([left, right], shape, run) = self.longest_run(operands, result);
        let scopes = [left, right, result].map(|table| &self.plan.scopes[table][..]);
        let all = union(scopes[0], scopes[1]);
        let outer: Vec<usize> = all.iter().copied().filter(|it| !run.contains(it)).collect();
        let targets = std::mem::take(&mut self.slots[result]);
        let possible = [left, right].map(|table| std::mem::take(&mut self.possible[table]));
        let (can_left, can_right) = (&possible[0][..], &possible[1][..]);

        let (mut live_left, mut live_right) =
            (vec![false; can_left.len()], vec![false; can_right.len()]);
        let mut live_runs = vec![false; entries(sizes, &outer) as usize];
        let mut live_terms = 0;
        walk(sizes, &all, [scopes[0], scopes[1], scopes[2], &outer], |[l, r, at, run]| {
            if can_left[l] && can_right[r] && targets[at] != DEAD {
                (live_left[l], live_right[r], live_runs[run]) = (true, true, true);
                live_terms += 1;
            }
        });
        let length = entries(sizes, &run);
        let run_count = live_runs.iter().filter(|live| **live).count();
        let move_count = targets.iter().filter(|slot| **slot != DEAD).count();
        let runs_ns = run_count as f64 * (RUN_START_NS + length * RUN_TERM_NS)
            + move_count as f64 * MOVE_NS
            + (can_left.len() + can_right.len() + targets.len()) as f64 * CLEAR_NS;
        let in_runs = runs_ns < live_terms as f64 * SINGLE_TERM_NS;
        let (term_count, move_count) =
            if in_runs { (run_count, move_count) } else { (live_terms, 0) };
        self.spare_bytes -=
            (term_count * size_of::<[u32; 3]>() + move_count * size_of::<[u32; 2]>()) as f64;
        if self.spare_bytes < 0.0 {
            return None;
        }

        let start = self.program.slots;
        let mut terms = Vec::with_capacity(term_count);
        let runs = if in_runs {
            let orders = scopes.map(|scope| {
                let held = outer.iter().chain(&run).filter(|variable| scope.contains(variable));
                held.copied().collect::<Vec<usize>>()
            });
            self.place_whole(left, &orders[0], &live_left);
            let middle = self.program.slots;
            self.place_whole(right, &orders[1], &live_right);
            walk(sizes, &outer, [&orders[0], &orders[1], &orders[2], &outer], |[l, r, at, run]| {
                if live_runs[run] {
                    terms.push([start + l, middle + r, at].map(|slot| slot as u32));
                }
            });
            let mut moves = Vec::with_capacity(move_count);
            walk(sizes, &orders[2], [&orders[2], scopes[2]], |[from, at]| {
                if targets[at] != DEAD {
                    moves.push([from as u32, targets[at]]);
                }
            });
            self.program.scratch = self.program.scratch.max(targets.len());
            Some(ScratchLayout { shape, length: length as usize, scratch: targets.len(), moves })
        } else {
            self.place_live(left, &live_left);
            self.place_live(right, &live_right);
            let (lefts, rights) = (&self.slots[left][..], &self.slots[right][..]);
            walk(sizes, &all, scopes, |[l, r, at]| {
                if lefts[l] != DEAD && rights[r] != DEAD && targets[at] != DEAD {
                    terms.push([lefts[l], rights[r], targets[at]]);
                }
            });
            None
        };
        let (operands, result) = (start..self.program.slots, self.program.tables[result].clone());
        self.program.steps.push(Elimination { operands, result, terms, runs, is_fixed: false });
        Some(())
    }

    /// The variables for an inner loop, which must all lie in the same tables, and the operands in the
    /// order that its shape needs.
    fn longest_run(&self, [a, b]: [usize; 2], result: usize) -> ([usize; 2], Shape, Vec<usize>) {
        let scopes = &self.plan.scopes;
        let run = |[left, right]: [usize; 2], shape: Shape, in_right: bool, in_result: bool| {
            let mut run = Vec::new();
            for variable in scopes[left].iter().rev() {
                if scopes[right].contains(variable) == in_right
                    && scopes[result].contains(variable) == in_result
                    && entries(self.sizes, &run) < LONG_RUN
                {
                    run.insert(0, *variable);
                }
            }
            ([left, right], shape, run)
        };
        let others = [
            run([b, a], Shape::Result, false, true),
            run([a, b], Shape::Both, true, true),
            run([a, b], Shape::Right, true, false),
        ];
        others.into_iter().fold(run([a, b], Shape::Result, false, true), |best, next| {
            if entries(self.sizes, &next.2) > entries(self.sizes, &best.2) { next } else { best }
        })
    }

    fn place_whole(&mut self, table: usize, order: &[usize], live: &[bool]) {
        let (start, mut slots) = (self.program.slots, vec![DEAD; live.len()]);
        let scope = &self.plan.scopes[table];
        walk(self.sizes, scope, [scope, order], |[at, place]| {
            if live[at] {
                slots[at] = (start + place) as u32;
            }
        });
        self.place(table, slots, start + live.len());
    }

    fn place_live(&mut self, table: usize, live: &[bool]) {
        let (mut end, mut slots) = (self.program.slots, vec![DEAD; live.len()]);
        for (slot, _) in slots.iter_mut().zip(live).filter(|(_, live)| **live) {
            *slot = end as u32;
            end += 1;
        }
        self.place(table, slots, end);
    }

    fn place(&mut self, table: usize, slots: Vec<u32>, end: usize) {
        self.slots[table] = slots;
        self.program.tables[table] = self.program.slots..end;
        self.program.slots = end;
    }
}
