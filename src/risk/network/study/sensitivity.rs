//! How the beliefs depend on the model's numbers.
//!
//! The probability of any findings is linear in each number of a table, when the rest of its row keeps its
//! proportions. So two propagations give the exact effect of changing every number, one at a time.

use super::NEGLIGIBLE;
use crate::network::factors::FactorOrigin;
use crate::network::workspace::single_out;
use crate::network::{CompiledNetwork, Network, Table, Workspace};

/// What becomes of the target's probability when one number of the model is lowered and raised.
#[derive(Clone, Debug)]
pub struct Sensitivity {
    /// Such as `evacuation=yes | fire=no, collision=no`.
    pub parameter: String,
    pub value: f64,
    /// The number's lower and higher value.
    pub range: [f64; 2],
    /// The target's probability at each; `None` where the findings become impossible.
    pub target: [Option<f64>; 2],
}

impl Sensitivity {
    pub fn swing(&self) -> f64 {
        self.target[0].zip(self.target[1]).map_or(0.0, |(low, high)| (high - low).abs())
    }
}

/// Changes each probability by the share `change`, with the policies held. Largest swing first.
/// Zeros and ones are logic, and stay. Of two states only the rarer is changed, since the other follows.
pub fn sensitivity(
    compiled: &CompiledNetwork,
    workspace: &Workspace,
    (target, state): (usize, usize),
    change: f64,
) -> Vec<Sensitivity> {
    let (network, program) = (compiled.network(), &compiled.program);
    let (mut inputs, mut memory) = (workspace.inputs.clone(), workspace.memory.clone());
    let mut shares_for = |inputs: &[f64]| {
        let mut shares = vec![0.0; program.factor_entries()];
        if let Some(total) = program.total(inputs, &mut memory) {
            program.shares(total, &mut memory, &mut shares);
        }
        shares
    };
    let plain = shares_for(&inputs);
    single_out(&mut inputs[compiled.place(target)], state);
    let (with_target, chance) = (shares_for(&inputs), workspace.marginal(target)[state]);

    let mut found = Vec::new();
    for (factor, origin) in compiled.origins.iter().enumerate() {
        let Some(origin) = *origin else { continue };
        let (FactorOrigin::Table { node }
        | FactorOrigin::Cause { node, .. }
        | FactorOrigin::Leak { node }) = origin;
        let (place, node) = (compiled.place(factor), &network.nodes[node]);
        let width = node.states.len();
        for (at, &value) in program.fixed_values(place.clone()).iter().enumerate() {
            let follows = width == 2 && (value > 0.5 || value == 0.5 && at % width == 1);
            if value == 0.0 || value == 1.0 || follows {
                continue;
            }
            let row = place.start + at - at % width;
            let growth = |shares: &[f64], new: f64| {
                let (own, all) =
                    (shares[place.start + at], shares[row..row + width].iter().sum::<f64>());
                1.0 - all + own * new / value + (all - own) * (1.0 - new) / (1.0 - value)
            };
            let range = [value * (1.0 - change), (value * (1.0 + change)).min(1.0)];
            let target = range.map(|new| {
                let findings = growth(&plain, new);
                (findings > NEGLIGIBLE)
                    .then(|| (chance * growth(&with_target, new) / findings).clamp(0.0, 1.0))
            });
            let given = condition(network, origin, at / width);
            let parameter = format!("{}={}{given}", node.name, node.states[at % width]);
            found.push(Sensitivity { parameter, value, range, target });
        }
    }
    found.sort_by(|a, b| b.swing().total_cmp(&a.swing()));
    found
}

fn condition(network: &Network, origin: FactorOrigin, row: usize) -> String {
    match origin {
        FactorOrigin::Table { node } if network.nodes[node].parents.is_empty() => String::new(),
        FactorOrigin::Table { node } => format!(" | {}", network.row_name(node, row)),
        FactorOrigin::Cause { parent, .. } => {
            let parent = &network.nodes[parent];
            format!(" caused by {}={}", parent.name, parent.states[row])
        }
        FactorOrigin::Leak { .. } => " by leak".into(),
    }
}

/// Gives one state of a node without parents another probability. The others keep their proportions.
pub fn set_prior(
    network: &mut Network,
    (node, state): (usize, usize),
    chance: f64,
) -> Result<(), String> {
    let node = &mut network.nodes[node];
    let row = match &mut node.table {
        Table::Full(row) if node.parents.is_empty() && row.len() > 1 => row,
        _ => {
            return Err(format!(
                "`{}` has no prior; name a chance node without parents",
                node.name
            ));
        }
    };
    row[state] = 0.0;
    let (rest, others): (f64, f64) = (row.iter().sum(), row.len() as f64 - 1.0);
    for other in row.iter_mut() {
        *other = (1.0 - chance) * if rest > 0.0 { *other / rest } else { 1.0 / others };
    }
    row[state] = chance;
    Ok(())
}
