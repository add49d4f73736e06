//! A decision's best choice after every history.

use crate::network::diagram::best_of;
use crate::network::{CompiledNetwork, Workspace};

/// One history that can lead to a decision, on the best policy or off it.
#[derive(Clone, Debug)]
pub struct DecisionHistory {
    /// Each node known by then, and its state.
    pub given: Vec<(usize, usize)>,
    pub expected_utilities: Vec<Option<f64>>,
    /// The best choice and its equals.
    pub optimal: Vec<usize>,
}

/// Every history of a decision that the findings allow. `None` if there are more than `most`.
pub fn policy(
    compiled: &CompiledNetwork,
    now: &Workspace,
    decision: usize,
    most: usize,
) -> Option<Vec<DecisionHistory>> {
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
            situations.push(DecisionHistory { given, expected_utilities, optimal });
        } else {
            return None;
        }
    }
    Some(situations)
}
