//! Builds the decision diagram of one module.
//!
//! Its size depends on the order of the variables, and no rule for that suits every tree. So several
//! depth-first orders are raced: each in turn works up to a budget that grows, and the first to end wins.
//! As the budget grows, those with the most gates still to build drop out.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::logic::{Edge, Visit};
use super::modules::ModuleFormula;
use super::table::DiagramTooLarge;

/// In nodes. Most modules end within it, in the first order tried.
const FIRST_BUDGET: usize = 8192;
/// The budgets from which only so many attempts go on.
const CUTS: [(usize, usize); 2] = [(1 << 18, 2), (1 << 20, 1)];

/// Which of a gate's inputs the walk takes first.
#[derive(Clone, Copy, Debug)]
enum InputOrder {
    Largest,
    MostShared,
    SmallestGate,
    AsWritten,
}

const ORDERS: [InputOrder; 4] =
    [InputOrder::Largest, InputOrder::MostShared, InputOrder::SmallestGate, InputOrder::AsWritten];

pub(super) struct DiagramBuild {
    pub bdd: Bdd,
    /// The term behind each level, from level 1 up.
    pub variables: Vec<usize>,
    /// Gates that are still to be built, the next one last.
    gates: Vec<usize>,
    built: FxHashMap<usize, Edge>,
}

/// The winning attempt and its root. `allowance` is in nodes, and falls by what was spent.
pub(super) fn build(
    modular: &ModuleFormula,
    sizes: &[u64],
    module: usize,
    allowance: &mut usize,
) -> Result<(DiagramBuild, Edge), DiagramTooLarge> {
    let mut untried = ORDERS.iter().map(|order| DiagramBuild::new(modular, sizes, module, *order));
    let (mut running, mut budget) = (Vec::new(), FIRST_BUDGET);
    loop {
        for mut attempt in std::mem::take(&mut running).into_iter().chain(&mut untried) {
            if attempt.advance(modular, budget.min(*allowance)).is_ok() {
                *allowance = allowance.saturating_sub(attempt.bdd.table.spent());
                attempt.bdd.table.finish();
                let root = attempt.built[&module];
                return Ok((attempt, root));
            }
            running.push(attempt);
        }
        if budget >= *allowance {
            return Err(DiagramTooLarge);
        }
        running.sort_by_key(|attempt| attempt.gates.len());
        CUTS.iter()
            .filter(|(from, _)| budget >= *from)
            .for_each(|(_, kept)| running.truncate(*kept));
        budget *= 2;
    }
}

/// For each term, the variables below it, counted as often as they appear.
pub(super) fn sizes(modular: &ModuleFormula) -> Vec<u64> {
    let mut sizes: Vec<u64> = Vec::new();
    for (term, is_module) in modular.logic.terms.iter().zip(&modular.is_module) {
        let below = term.inputs.iter().map(|input| sizes[input.node()]);
        sizes.push(if *is_module { 1 } else { below.fold(0, u64::saturating_add) });
    }
    sizes
}

impl DiagramBuild {
    fn new(
        modular: &ModuleFormula,
        sizes: &[u64],
        module: usize,
        order: InputOrder,
    ) -> DiagramBuild {
        let rank = |node: &usize| {
            let (size, sharers) = (sizes[*node], modular.parents[*node].len() as u64);
            match order {
                InputOrder::Largest => (!size, !sharers),
                InputOrder::MostShared => (!sharers, 0),
                InputOrder::SmallestGate => (u64::from(modular.is_module[*node]), size),
                InputOrder::AsWritten => (0, 0),
            }
        };
        let (mut variables, mut gates) = (Vec::new(), Vec::new());
        let mut built = FxHashMap::default();
        let mut pending = vec![Visit::Reach(module)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(gate) => gates.push(gate),
                Visit::Reach(node) if built.insert(node, Edge::TRUE).is_some() => {}
                Visit::Reach(node) if node != module && modular.is_module[node] => {
                    variables.push(node);
                }
                Visit::Reach(gate) => {
                    let inputs = modular.logic.terms[gate].inputs.iter();
                    let mut inputs: Vec<usize> = inputs.map(|input| input.node()).collect();
                    inputs.sort_by_key(rank);
                    pending.push(Visit::Leave(gate));
                    pending.extend(inputs.into_iter().rev().map(Visit::Reach));
                }
            }
        }
        variables.reverse();
        // Every attempt takes the gates in the same order, small ones first, so progress can be compared.
        gates.sort_by_key(|gate| Reverse((*gate == module, sizes[*gate], *gate)));
        let mut bdd = Bdd::new();
        for (level, node) in (1..).zip(&variables) {
            // A variable stands for whichever of a module and its negation is false at rest.
            let true_at_rest = modular.logic.terms[*node].true_at_rest;
            built.insert(*node, bdd.variable(level).negated_if(true_at_rest));
        }
        DiagramBuild { bdd, variables, gates, built }
    }

    /// Goes on from where the last budget ran out.
    fn advance(&mut self, modular: &ModuleFormula, budget: usize) -> Result<(), DiagramTooLarge> {
        self.bdd.table.most_nodes = budget;
        while let Some(&gate) = self.gates.last() {
            let built = |input: &Edge| self.built[&input.node()].negated_if(input.is_negated());
            let mut inputs: Vec<Edge> =
                modular.logic.terms[gate].inputs.iter().map(built).collect();
            // From the bottom up, each input goes on top of the rest instead of through it.
            inputs.sort_by_key(|input| self.bdd.level(*input));
            let all = inputs.into_iter().try_fold(Edge::TRUE, |all, one| self.bdd.and(all, one))?;
            self.built.insert(gate, all);
            self.gates.pop();
        }
        Ok(())
    }
}
