//! The order of a diagram's decisions, and what each must take into account.
//!
//! Whoever decides forgets nothing: all that was known or chosen earlier is still known. Of that past, a
//! decision's policy needs only the nodes that border on its future in the moral graph. That holds
//! wherever findings may later fall.

use std::collections::BTreeSet;

use super::model::NodeFlaw;
use super::{Network, NodeKind};

#[derive(Debug)]
pub struct DecisionStage {
    pub decision: usize,
    /// The scope of its policy: the past that matters, then the decision.
    pub scope: Vec<usize>,
    /// The utilities that the choice can change.
    pub utilities: Vec<usize>,
}

pub fn stages(network: &Network) -> Result<Vec<DecisionStage>, NodeFlaw> {
    let decisions = decision_order(network)?;
    let family = |node: usize| [&network.nodes[node].parents, &[node][..]].concat();
    let tables = network.of_kind(NodeKind::Chance).chain(network.of_kind(NodeKind::Utility));
    let mut families: Vec<Vec<usize>> = tables.map(family).collect();
    let mut stages = Vec::new();
    for (turn, &decision) in decisions.iter().enumerate().rev() {
        let mut past: BTreeSet<usize> =
            decisions[..=turn].iter().flat_map(|it| family(*it)).collect();
        past.remove(&decision);
        let mut member_of = vec![Vec::new(); network.nodes.len()];
        for family in &families {
            family.iter().for_each(|node| member_of[*node].push(family));
        }
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![decision]);
        while let Some(node) = waiting.pop() {
            if reached.insert(node) && !past.contains(&node) {
                waiting.extend(member_of[node].iter().copied().flatten());
            }
        }
        let scope: Vec<usize> = reached.intersection(&past).copied().chain([decision]).collect();
        let utilities =
            network.of_kind(NodeKind::Utility).filter(|it| reached.contains(it)).collect();
        families.push(scope.clone());
        stages.push(DecisionStage { decision, scope, utilities });
    }
    stages.reverse();
    Ok(stages)
}

/// By the arcs. Where they are silent, a decision comes first if it knows nothing that the other does not.
pub fn decision_order(network: &Network) -> Result<Vec<usize>, NodeFlaw> {
    let parents = |node: usize| network.nodes[node].parents.iter().copied();
    let mut waiting: Vec<(usize, Vec<bool>)> =
        network.of_kind(NodeKind::Decision).map(|it| (it, network.ancestry(parents(it)))).collect();
    let (mut order, mut known) = (Vec::new(), BTreeSet::<usize>::new());
    loop {
        let news = |decision: usize| parents(decision).filter(|it| !known.contains(it)).collect();
        let ready: Vec<(usize, BTreeSet<usize>)> = waiting
            .iter()
            .filter(|(_, ancestry)| waiting.iter().all(|(other, _)| !ancestry[*other]))
            .map(|(decision, _)| (*decision, news(*decision)))
            .collect();
        let Some((first, learnt)) = ready.iter().min_by_key(|(_, news)| news.len()) else {
            return Ok(order);
        };
        if let Some((rival, _)) = ready.iter().find(|(_, news)| !learnt.is_subset(news)) {
            let [one, other] = [first, rival].map(|node| &network.nodes[*node].name);
            let message = format!(
                "the decisions `{one}` and `{other}` have no order; add an arc from the earlier to the later"
            );
            return Err(NodeFlaw { node: *rival, message });
        }
        known.extend(learnt.iter().chain([first]));
        order.push(*first);
        waiting.retain(|(decision, _)| decision != first);
    }
}
