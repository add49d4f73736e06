//! Questions about a model rather than from it: which numbers matter, what is worth finding out, and what
//! the best policy is. Each takes a workspace that has just been updated.
//!
//! The probability of any findings is linear in each number of a table, when the rest of its row keeps its
//! proportions. So two propagations give the exact effect of changing every number, one at a time.

use super::diagram::best_of;
use super::factors::Origin;
use super::workspace::single_out;
use super::{Compiled, Kind, Network, Table, Workspace};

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
    compiled: &Compiled,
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
        let (Origin::Table { node } | Origin::Cause { node, .. } | Origin::Leak { node }) = origin;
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

/// What is left of a share of 1 after rounding.
const NEGLIGIBLE: f64 = 1e-12;

fn condition(network: &Network, origin: Origin, row: usize) -> String {
    match origin {
        Origin::Table { node } if network.nodes[node].parents.is_empty() => String::new(),
        Origin::Table { node } => format!(" | {}", network.row_name(node, row)),
        Origin::Cause { parent, .. } => {
            let parent = &network.nodes[parent];
            format!(" caused by {}={}", parent.name, parent.states[row])
        }
        Origin::Leak { .. } => " by leak".into(),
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

/// By how much `meu` is expected to rise if each node is observed now; highest first. What an open decision
/// can still change cannot be observed before it, and is left out.
pub fn value_of_observing(compiled: &Compiled, workspace: &Workspace) -> Vec<(usize, f64)> {
    let open: Vec<usize> = compiled
        .decisions()
        .iter()
        .copied()
        .filter(|it| workspace.observed(*it).is_none())
        .collect();
    let settled = |node: usize| {
        let ancestry = compiled.network().ancestry([node]);
        open.iter().all(|decision| !ancestry[*decision])
    };
    expected_rise(compiled, workspace, settled, |workspace| workspace.meu().unwrap_or(0.0))
}

/// The bits that observing each node is expected to tell about the target (their mutual information).
pub fn information(compiled: &Compiled, workspace: &Workspace, target: usize) -> Vec<(usize, f64)> {
    let certainty = |workspace: &Workspace| {
        workspace.marginal(target).iter().filter(|p| **p > 0.0).map(|p| p * libm::log2(*p)).sum()
    };
    expected_rise(compiled, workspace, |node| node != target, certainty)
}

fn expected_rise(
    compiled: &Compiled,
    now: &Workspace,
    observable: impl Fn(usize) -> bool,
    score: impl Fn(&Workspace) -> f64,
) -> Vec<(usize, f64)> {
    let mut then = now.clone();
    let mut rise = |node: usize| {
        let mut rise = 0.0;
        for (state, chance) in now.marginal(node).iter().enumerate() {
            then.observe(node, state);
            if *chance > 0.0 && compiled.update(&mut then).is_ok() {
                rise += chance * (score(&then) - score(now));
            }
        }
        then.findings.copy_from_slice(&now.findings);
        if rise.abs() > NEGLIGIBLE * score(now).abs() { rise } else { 0.0 }
    };
    let nodes = compiled.network().of_kind(Kind::Chance);
    let unknown = nodes.filter(|node| now.observed(*node).is_none() && observable(*node));
    let mut rises: Vec<(usize, f64)> = unknown.map(|node| (node, rise(node))).collect();
    rises.sort_by(|a, b| b.1.total_cmp(&a.1));
    rises
}

/// One history that can lead to a decision, on the best policy or off it.
#[derive(Clone, Debug)]
pub struct Situation {
    /// Each node known by then, and its state.
    pub given: Vec<(usize, usize)>,
    pub expected_utilities: Vec<Option<f64>>,
    /// The best choice and its equals.
    pub optimal: Vec<usize>,
}

/// Every history of a decision that the findings allow. `None` if there are more than `most`.
pub fn policy(
    compiled: &Compiled,
    now: &Workspace,
    decision: usize,
    most: usize,
) -> Option<Vec<Situation>> {
    let mut past: Vec<usize> = Vec::new();
    for &earlier in compiled.decisions() {
        for node in compiled.network().nodes[earlier].parents.iter().chain([&earlier]) {
            if !past.contains(node) && *node != decision {
                past.push(*node);
            }
        }
        if earlier == decision {
            break;
        }
    }
    let mut then = now.clone();
    let (mut situations, mut waiting) = (Vec::new(), vec![Vec::new()]);
    while let Some(given) = waiting.pop() {
        then.findings.copy_from_slice(&now.findings);
        given.iter().for_each(|&(node, state)| then.observe(node, state));
        if compiled.update(&mut then).is_err() {
            continue;
        }
        if let Some(&next) = past.get(given.len()) {
            let allowed = now.findings[now.place(next)].iter().enumerate().filter(|it| *it.1 > 0.0);
            waiting.extend(allowed.rev().map(|(state, _)| [&given, &[(next, state)][..]].concat()));
        } else if situations.len() < most {
            let expected_utilities = then.expected_utilities(decision).to_vec();
            let optimal = best_of(expected_utilities.iter().copied()).collect();
            situations.push(Situation { given, expected_utilities, optimal });
        } else {
            return None;
        }
    }
    Some(situations)
}
