//! What observing each node is worth, in utility or in bits.

use super::NEGLIGIBLE;
use crate::network::{CompiledNetwork, NodeKind, Workspace};

/// By how much `meu` is expected to rise if each node is observed now; highest first. What an open decision
/// can still change cannot be observed before it, and is left out.
pub fn value_of_observing(compiled: &CompiledNetwork, workspace: &Workspace) -> Vec<(usize, f64)> {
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
pub fn information(
    compiled: &CompiledNetwork,
    workspace: &Workspace,
    target: usize,
) -> Vec<(usize, f64)> {
    let certainty = |workspace: &Workspace| {
        workspace.marginal(target).iter().filter(|p| **p > 0.0).map(|p| p * libm::log2(*p)).sum()
    };
    expected_rise(compiled, workspace, |node| node != target, certainty)
}

fn expected_rise(
    compiled: &CompiledNetwork,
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
    let nodes = compiled.network().of_kind(NodeKind::Chance);
    let unknown = nodes.filter(|node| now.observed(*node).is_none() && observable(*node));
    let mut rises: Vec<(usize, f64)> = unknown.map(|node| (node, rise(node))).collect();
    rises.sort_by(|a, b| b.1.total_cmp(&a.1));
    rises
}
