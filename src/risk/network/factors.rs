//! A network's tables as factors of one product.
//!
//! A noisy-MAX node becomes a chain of small tables, so its cost grows with its parents and not with their
//! combinations. A utility becomes a variable of three states, whose chances of `GAIN` and `LOSS` are the
//! positive and the negative part of the utility as a share of its largest size. Its expectation is then
//! a difference of two marginals, and keeps its digits however rare a large loss is.

use leadtime_base::FileError;

use super::sums::{Factor, SumsTooLarge};
use super::{Network, NodeKind, Table};

pub const GAIN: usize = 0;
pub const LOSS: usize = 1;
const UTILITY_STATES: usize = 3;

pub struct NetworkFactors {
    /// The states of each node, then of each hidden variable.
    pub sizes: Vec<usize>,
    pub list: Vec<Factor>,
    /// For each factor, what the model calls it, if it holds probabilities that the model states.
    pub origins: Vec<Option<FactorOrigin>>,
    /// The node to which each variable belongs.
    owners: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum FactorOrigin {
    Table { node: usize },
    Cause { node: usize, parent: usize },
    Leak { node: usize },
}

impl NetworkFactors {
    /// The `inputs`, by their scopes, and then the tables of the `nodes`.
    pub fn new(
        network: &Network,
        inputs: impl Iterator<Item = Vec<usize>>,
        nodes: impl Iterator<Item = usize>,
    ) -> NetworkFactors {
        let sizes = network.nodes.iter().map(|node| match node.kind {
            NodeKind::Utility => UTILITY_STATES,
            _ => node.states.len(),
        });
        let list: Vec<Factor> = inputs.map(|scope| Factor { scope, values: None }).collect();
        let (origins, owners) = (vec![None; list.len()], (0..network.nodes.len()).collect());
        let mut factors = NetworkFactors { sizes: sizes.collect(), list, origins, owners };
        // A plan needs a last step, even for a network of one node or none.
        factors.add(Vec::new(), vec![1.0], None);
        nodes.for_each(|node| factors.add_node(network, node));
        factors
    }

    /// Where each factor starts among the entries of all, and where the last ends.
    pub fn starts(&self) -> Vec<usize> {
        let mut starts = vec![0];
        for factor in &self.list {
            let entries: usize =
                factor.scope.iter().map(|variable| self.sizes[*variable]).product();
            starts.push(starts[starts.len() - 1] + entries);
        }
        starts
    }

    pub fn refusal(&self, network: &Network, fault: SumsTooLarge, limit_mib: u32) -> FileError {
        let name = self.owners.get(fault.variable).map_or("", |node| &network.nodes[*node].name);
        network.error(format!(
            "is too large to solve exactly within the memory limit of {limit_mib} MiB; \
             remove arcs or states around `{name}`"
        ))
    }

    fn add(&mut self, scope: Vec<usize>, values: Vec<f64>, origin: Option<FactorOrigin>) {
        self.list.push(Factor { scope, values: Some(values) });
        self.origins.push(origin);
    }

    fn hidden(&mut self, node: usize) -> usize {
        self.sizes.push(self.sizes[node]);
        self.owners.push(node);
        self.sizes.len() - 1
    }

    fn add_node(&mut self, network: &Network, node: usize) {
        let parents = &network.nodes[node].parents;
        let family = [parents, &[node][..]].concat();
        match (network.nodes[node].kind, &network.nodes[node].table) {
            (NodeKind::Decision, _) => {}
            (NodeKind::Chance, Table::Full(table)) => {
                self.add(family, table.clone(), Some(FactorOrigin::Table { node }));
            }
            (NodeKind::Utility, Table::Full(table)) => {
                let scale = utility_scale(network, node);
                let row = |share: f64| [share.max(0.0), (-share).max(0.0), 1.0 - share.abs()];
                self.add(
                    family,
                    table.iter().flat_map(|utility| row(utility / scale)).collect(),
                    None,
                );
            }
            (_, Table::NoisyMax { causes, leak }) => {
                let size = self.sizes[node];
                let earliest = |at: usize| at % size == (at / size % size).min(at / size / size);
                let earliest: Vec<f64> =
                    (0..size.pow(3)).map(|at| f64::from(earliest(at))).collect();
                let mut so_far = if parents.is_empty() { node } else { self.hidden(node) };
                self.add(vec![so_far], leak.clone(), Some(FactorOrigin::Leak { node }));
                for (at, (&parent, cause)) in parents.iter().zip(causes).enumerate() {
                    let effect = self.hidden(node);
                    let next = if at + 1 == parents.len() { node } else { self.hidden(node) };
                    self.add(
                        vec![parent, effect],
                        cause.clone(),
                        Some(FactorOrigin::Cause { node, parent }),
                    );
                    self.add(vec![so_far, effect, next], earliest.clone(), None);
                    so_far = next;
                }
            }
        }
    }
}

/// The utility that a certain `GAIN` stands for.
pub fn utility_scale(network: &Network, node: usize) -> f64 {
    match &network.nodes[node].table {
        Table::Full(table) => table.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it.abs())),
        Table::NoisyMax { .. } => 1.0,
    }
}
