//! Random models, and their answers found by going through every combination of states.

use leadtime_base::Rng;
use leadtime_risk::network::{Network, Node, NodeKind, Table, Workspace};
use rand::RngExt;

/// A likelihood for each state of each node.
pub type Findings = Vec<Vec<f64>>;

fn random_rows(rng: &mut Rng, rows: usize, states: usize, zeros: f64) -> Vec<f64> {
    let row = |_| {
        let mut row: Vec<f64> =
            (0..states).map(|_| if rng.random_bool(zeros) { 0.0 } else { rng.random() }).collect();
        row[rng.random_range(0..states)] += 0.1;
        let sum: f64 = row.iter().sum();
        row.into_iter().map(move |weight| weight / sum)
    };
    (0..rows).flat_map(row).collect()
}

/// Adds a node whose parents are drawn from those before it, each with the chance `arcs`.
pub fn add_random(
    rng: &mut Rng,
    network: &mut Network,
    kind: NodeKind,
    states: usize,
    arcs: f64,
) -> usize {
    let can_be_parent =
        |node: &usize| network.nodes[*node].kind != NodeKind::Utility && rng.random_bool(arcs);
    let parents: Vec<usize> = (0..network.nodes.len()).rev().filter(can_be_parent).collect();
    let sizes = parents.iter().map(|parent| network.nodes[*parent].states.len());
    let (rows, zeros) =
        (sizes.clone().product(), [0.0, 0.0, 0.2, 0.8][rng.random_range(0..4_u32) as usize]);
    let table = match kind {
        NodeKind::Decision => Table::Full(Vec::new()),
        NodeKind::Utility => {
            Table::Full((0..rows).map(|_| rng.random_range(-100.0..100.0)).collect())
        }
        NodeKind::Chance if rng.random_bool(0.2) => Table::NoisyMax {
            causes: sizes.map(|size| random_rows(rng, size, states, zeros)).collect(),
            leak: random_rows(rng, 1, states, zeros),
        },
        NodeKind::Chance => Table::Full(random_rows(rng, rows, states, zeros)),
    };
    let node = Node::chance(
        &format!("n{}", network.nodes.len()),
        &["a", "b", "c", "d", "e"][..states],
        parents,
        Vec::new(),
    );
    network.push(Node { kind, table, ..node })
}

pub fn random_network(rng: &mut Rng, nodes: usize, most_states: usize) -> Network {
    let (mut network, arcs) = (Network::default(), rng.random_range(0.1..0.9));
    for _ in 0..nodes {
        let states = if rng.random_bool(0.05) { 1 } else { rng.random_range(2..=most_states) };
        add_random(rng, &mut network, NodeKind::Chance, states, arcs);
    }
    network
}

pub fn no_findings(network: &Network) -> Findings {
    network.nodes.iter().map(|node| vec![1.0; node.states.len()]).collect()
}

/// Hard and soft findings on some of the nodes that `may` have one, entered into the workspace too.
pub fn random_findings(
    rng: &mut Rng,
    network: &Network,
    workspace: &mut Workspace,
    may: impl Fn(usize) -> bool,
) -> Findings {
    let mut findings = no_findings(network);
    for node in network.of_kind(NodeKind::Chance) {
        let states = findings[node].len();
        match rng.random_range(0..6) {
            0 if may(node) => {
                let state = rng.random_range(0..states);
                findings[node] = (0..states).map(|at| f64::from(at == state)).collect();
                workspace.observe(node, state);
            }
            1 if may(node) => {
                findings[node] = random_rows(rng, 1, states, 0.2);
                workspace.weigh(node, &findings[node]).unwrap();
            }
            _ => workspace.withdraw(node),
        }
    }
    findings
}

/// A node's probability, or its utility, when all nodes are in these states.
pub fn entry(network: &Network, node: usize, states: &[usize]) -> f64 {
    let (own, width) = (&network.nodes[node], network.nodes[node].states.len().max(1));
    match &own.table {
        Table::Full(table) => {
            let row = own
                .parents
                .iter()
                .fold(0, |row, it| row * network.nodes[*it].states.len() + states[*it]);
            table[row * width + states[node]]
        }
        Table::NoisyMax { causes, leak } => {
            let rows = causes
                .iter()
                .zip(&own.parents)
                .map(|(rows, it)| &rows[states[*it] * width..][..width]);
            let rows = rows.chain([&leak[..]]);
            let none_before = |state: usize| {
                rows.clone().map(|row| row[state..].iter().sum::<f64>()).product::<f64>()
            };
            none_before(states[node]) - none_before(states[node] + 1)
        }
    }
}

/// The product of all probabilities and findings.
pub fn weight(network: &Network, findings: &Findings, states: &[usize]) -> f64 {
    network
        .of_kind(NodeKind::Chance)
        .map(|node| entry(network, node, states) * findings[node][states[node]])
        .product()
}

fn each_combination(network: &Network, mut visit: impl FnMut(&[usize])) {
    let mut states = vec![0; network.nodes.len()];
    loop {
        visit(&states);
        let can_rise = |node: &usize| states[*node] + 1 < network.nodes[*node].states.len();
        let Some(node) = (0..states.len()).find(can_rise) else { return };
        states[..node].fill(0);
        states[node] += 1;
    }
}

/// The probability of the findings, and its part in each state of each node.
pub fn enumerate(network: &Network, findings: &Findings) -> (f64, Vec<Vec<f64>>) {
    let mut parts: Vec<Vec<f64>> = findings.iter().map(|states| vec![0.0; states.len()]).collect();
    each_combination(network, |states| {
        let weight = weight(network, findings, states);
        parts.iter_mut().zip(states).for_each(|(parts, state)| parts[*state] += weight);
    });
    (parts[0].iter().sum(), parts)
}
