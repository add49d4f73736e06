//! The sum, over all states of all variables, of a product of tables.
//!
//! The tables are multiplied two at a time, and a variable is summed out as soon as no other table
//! holds it. That gives the probability of the evidence. The same steps run backwards give the sum's
//! derivative by every entry of every table, and entry times derivative is a marginal (Darwiche's
//! differential approach). Nothing is divided, so zeros need no care.
//!
//! `order` and `plan` choose the steps, `layout` turns them into flat lists without the terms that are
//! always zero, and `run` evaluates those.

mod layout;
mod order;
mod plan;
mod run;
mod walk;

pub use layout::SumProgram;
pub use plan::EliminationPlan;
pub use run::{SumMemory, Total};
pub use walk::walk;

/// A table over some variables, the last changing fastest.
#[derive(Clone, Debug)]
pub struct Factor {
    pub scope: Vec<usize>,
    /// `None` for an input, which is given anew for each run. Inputs come before the fixed tables.
    pub values: Option<Vec<f64>>,
}

/// The sums would not fit in the memory allowed.
#[derive(Clone, Copy, Debug)]
pub struct SumsTooLarge {
    /// One of the variables of the largest table.
    pub variable: usize,
}

/// The entries of a table over these variables. A float, as a bad plan's may be astronomic.
fn entries<'a>(sizes: &[usize], scope: impl IntoIterator<Item = &'a usize>) -> f64 {
    scope.into_iter().map(|variable| sizes[*variable] as f64).product()
}

/// The variables of either scope, in rising order.
fn union(left: &[usize], right: &[usize]) -> Vec<usize> {
    let mut both = [left, right].concat();
    both.sort_unstable();
    both.dedup();
    both
}
