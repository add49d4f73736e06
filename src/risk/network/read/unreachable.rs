//! Tools write a row of zeros for parents' states that cannot occur together.

use crate::network::{CompiledNetwork, Network, NodeKind, Table};

/// Each row takes one solution of the network. Past these, the next counts as one that can be reached.
const MOST_ROWS: usize = 4096;

/// A row of zeros, which stands in its table as even chances.
pub struct EmptyRow {
    pub at: usize,
    pub node: usize,
    pub row: usize,
}

/// The first of the rows that can occur, whatever is decided, or that cannot be shown not to.
pub fn first_reachable<'a>(network: &Network, rows: &'a [EmptyRow]) -> Option<&'a EmptyRow> {
    let first = rows.first()?;
    let Ok(compiled) = CompiledNetwork::new(by_chance(network)) else { return Some(first) };
    let can_occur = |empty: &&EmptyRow| {
        let mut workspace = compiled.workspace();
        let mut rest = empty.row;
        for parent in network.nodes[empty.node].parents.iter().rev() {
            let states = network.nodes[*parent].states.len();
            workspace.observe(*parent, rest % states);
            rest /= states;
        }
        compiled.update(&mut workspace).is_ok()
    };
    rows.iter().take(MOST_ROWS).find(can_occur).or(rows.get(MOST_ROWS))
}

/// The network with every choice made at random, and without utilities.
fn by_chance(network: &Network) -> Network {
    let mut network = network.clone();
    for node in network.nodes.iter_mut().filter(|node| node.kind != NodeKind::Chance) {
        node.kind = NodeKind::Chance;
        node.parents.clear();
        node.states.resize(node.states.len().max(1), String::new());
        node.table = Table::Full(vec![1.0 / node.states.len() as f64; node.states.len()]);
    }
    network
}
