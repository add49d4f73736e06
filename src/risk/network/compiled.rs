//! A network ready to be updated.

use std::fmt;
use std::ops::Range;

use leadtime_base::FileError;
use leadtime_base::limits::Limit;

use super::factors::{FactorOrigin, NetworkFactors, utility_scale};
use super::stages::{DecisionStage, stages};
use super::sums::{EliminationPlan, SumProgram, Total};
use super::{Network, NodeKind, Workspace};

/// For the compiled network and one workspace.
pub const NETWORK_BYTES: Limit = Limit::bytes(496 << 20);
/// For one that is a part of something larger: a tree's, or all live networks of a site together.
pub const PART_BYTES: Limit = Limit::bytes(64 << 20);

#[derive(Debug)]
pub struct CompiledNetwork {
    network: Network,
    pub(super) program: SumProgram,
    /// Where each factor's entries start: the nodes' findings, the stages' policies, then the tables.
    pub(super) starts: Vec<usize>,
    pub(super) origins: Vec<Option<FactorOrigin>>,
    pub(super) stages: Vec<DecisionStage>,
    decisions: Vec<usize>,
    /// Each utility node, and what its certain gain is worth.
    pub(super) utilities: Vec<(usize, f64)>,
}

/// The findings cannot all hold. `CompiledNetwork::conflict` names those at odds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EvidenceConflict;

impl CompiledNetwork {
    pub fn new(network: Network) -> Result<CompiledNetwork, FileError> {
        CompiledNetwork::within(network, NETWORK_BYTES.mib())
    }

    pub fn within(network: Network, limit_mib: u32) -> Result<CompiledNetwork, FileError> {
        let stages = network.check().and_then(|()| stages(&network));
        let stages = stages.map_err(|flaw| network.error(flaw.message))?;
        let nodes = 0..network.nodes.len();
        let policies = stages.iter().map(|stage| stage.scope.clone());
        let factors =
            NetworkFactors::new(&network, nodes.clone().map(|it| vec![it]).chain(policies), nodes);
        let NetworkFactors { sizes, list, .. } = &factors;
        let program = EliminationPlan::new(sizes, list, &[])
            .and_then(|plan| SumProgram::new(sizes, list, &plan, limit_mib))
            .map_err(|fault| factors.refusal(&network, fault, limit_mib))?;
        let scaled = |node| (node, utility_scale(&network, node));
        Ok(CompiledNetwork {
            program,
            starts: factors.starts(),
            origins: factors.origins,
            decisions: stages.iter().map(|stage| stage.decision).collect(),
            stages,
            utilities: network.of_kind(NodeKind::Utility).map(scaled).collect(),
            network,
        })
    }

    /// The memory that it takes, with one workspace.
    pub fn bytes(&self) -> usize {
        self.program.bytes()
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// In the order in which they are made.
    pub fn decisions(&self) -> &[usize] {
        &self.decisions
    }

    /// With no findings, and already updated.
    pub fn workspace(&self) -> Workspace {
        let nodes = &self.network.nodes;
        let (states, inputs) =
            (self.starts[nodes.len()], self.starts[nodes.len() + self.stages.len()]);
        let mut workspace = Workspace {
            places: nodes
                .iter()
                .enumerate()
                .map(|(at, node)| (node.kind, self.place(at)))
                .collect(),
            findings: vec![1.0; states],
            marginals: vec![0.0; states],
            choices: vec![None; states],
            total: None,
            meu: None,
            at_odds: vec![0; nodes.len()],
            at_odds_count: 0,
            inputs: vec![0.0; inputs],
            shares: vec![0.0; inputs],
            plain_shares: vec![0.0; inputs],
            worth: vec![0.0; inputs],
            memory: self.program.memory(),
        };
        // Without findings nothing can conflict.
        let _ = self.update(&mut workspace);
        workspace
    }

    /// Brings the beliefs up to the findings. On a conflict the last beliefs stay. Allocates nothing.
    pub fn update(&self, workspace: &mut Workspace) -> Result<(), EvidenceConflict> {
        workspace.at_odds_count = 0;
        self.choose_policies(workspace);
        let Some(total) = self.propagate(workspace) else {
            self.find_conflict(workspace);
            return Err(EvidenceConflict);
        };
        for (_, place) in &workspace.places {
            let shares = &workspace.shares[place.clone()];
            // Their own sum, so that a certain state has exactly 1.
            let sum: f64 = shares.iter().sum();
            for (marginal, share) in workspace.marginals[place.clone()].iter_mut().zip(shares) {
                *marginal = share / sum;
            }
        }
        workspace.total = Some(total);
        workspace.meu = (!self.utilities.is_empty()).then(|| self.utility(workspace));
        self.value_choices(workspace);
        Ok(())
    }

    /// The probability of the findings alone, at a third of the cost of an update. The beliefs stay.
    pub fn probability(&self, workspace: &mut Workspace) -> f64 {
        self.choose_policies(workspace);
        self.program.total(&workspace.inputs, &mut workspace.memory).map_or(0.0, Total::value)
    }

    /// The last conflict in words, such as `tub=yes and either=no cannot hold together`.
    pub fn conflict<'a>(&'a self, workspace: &'a Workspace) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            let at_odds = workspace.at_odds();
            for (at, &index) in at_odds.iter().enumerate() {
                let node = &self.network.nodes[index];
                let joint = if at + 1 == at_odds.len() { " and " } else { ", " };
                f.write_str(if at == 0 { "" } else { joint })?;
                match workspace.observed(index) {
                    Some(state) => write!(f, "{}={}", node.name, node.states[state])?,
                    None => write!(f, "the likelihood of {}", node.name)?,
                }
            }
            f.write_str(if at_odds.len() == 1 { " is impossible" } else { " cannot hold together" })
        })
    }

    /// Where a factor's entries lie. A node's finding is the factor with the node's own number.
    pub(super) fn place(&self, factor: usize) -> Range<usize> {
        self.starts[factor]..self.starts[factor + 1]
    }

    /// From the inputs to their shares. `None` if they are impossible.
    pub(super) fn propagate(&self, workspace: &mut Workspace) -> Option<Total> {
        let total = self.program.total(&workspace.inputs, &mut workspace.memory)?;
        self.program.shares(total, &mut workspace.memory, &mut workspace.shares);
        Some(total)
    }

    /// Drops each finding in turn, and takes it back if the rest would be possible without it.
    fn find_conflict(&self, workspace: &mut Workspace) {
        // With every choice allowed, a decision that has been made is a finding like any other.
        workspace.inputs.fill(1.0);
        workspace.inputs[..workspace.findings.len()].copy_from_slice(&workspace.findings);
        for node in 0..self.network.nodes.len() {
            let place = self.place(node);
            if workspace.findings[place.clone()].contains(&0.0) {
                workspace.inputs[place.clone()].fill(1.0);
                if self.program.is_possible(&workspace.inputs, &mut workspace.memory) {
                    workspace.inputs[place.clone()].copy_from_slice(&workspace.findings[place]);
                    workspace.at_odds[workspace.at_odds_count] = node;
                    workspace.at_odds_count += 1;
                }
            }
        }
    }
}
