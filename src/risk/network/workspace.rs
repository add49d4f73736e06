//! One user's findings about a compiled network, and the beliefs of the last update that succeeded.

use std::fmt;
use std::ops::Range;

use super::NodeKind;
use super::diagram::best_of;
use super::sums::{SumMemory, Total};

/// Made by `Compiled::workspace`, and of use only with that network. Nothing here allocates.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    /// Where each node's states lie in `findings`, `inputs`, `shares`, `marginals` and `choices`.
    pub(super) places: Vec<(NodeKind, Range<usize>)>,
    /// The likelihood of each state: all ones where nothing is known.
    pub(super) findings: Vec<f64>,
    pub(super) marginals: Vec<f64>,
    pub(super) choices: Vec<Option<f64>>,
    pub(super) total: Option<Total>,
    pub(super) meu: Option<f64>,
    /// As long as the list of nodes, so that a clone has room too.
    pub(super) at_odds: Vec<usize>,
    pub(super) at_odds_count: usize,
    /// The likelihoods and then the policies of one run.
    pub(super) inputs: Vec<f64>,
    pub(super) shares: Vec<f64>,
    /// `shares` before any utility was singled out.
    pub(super) plain_shares: Vec<f64>,
    /// For each entry of the policy being chosen, the utility times its chance.
    pub(super) worth: Vec<f64>,
    pub(super) memory: SumMemory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadLikelihood {
    NotAChanceNode,
    WrongLength { states: usize },
    BadNumber,
}

impl fmt::Display for BadLikelihood {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAChanceNode => f.write_str("only a chance node takes a likelihood"),
            Self::WrongLength { states } => write!(f, "give {states} numbers, one for each state"),
            Self::BadNumber => f.write_str("give numbers that are not negative, and not all zero"),
        }
    }
}

impl std::error::Error for BadLikelihood {}

impl Workspace {
    /// The node is in this state, or the decision has been made so. It replaces an earlier finding there.
    pub fn observe(&mut self, node: usize, state: usize) {
        let place = self.place(node);
        single_out(&mut self.findings[place], state);
    }

    /// How likely what was seen is in each state. Numbers above 1 are scaled down together.
    pub fn weigh(&mut self, node: usize, likelihood: &[f64]) -> Result<(), BadLikelihood> {
        let (NodeKind::Chance, place) = self.places[node].clone() else {
            return Err(BadLikelihood::NotAChanceNode);
        };
        if likelihood.len() != place.len() {
            return Err(BadLikelihood::WrongLength { states: place.len() });
        }
        let largest = likelihood.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 || !likelihood.iter().all(|it| it.is_finite() && *it >= 0.0) {
            return Err(BadLikelihood::BadNumber);
        }
        for (finding, weight) in self.findings[place].iter_mut().zip(likelihood) {
            *finding = weight.abs() / largest.max(1.0);
        }
        Ok(())
    }

    pub fn withdraw(&mut self, node: usize) {
        let place = self.place(node);
        self.findings[place].fill(1.0);
    }

    pub fn clear(&mut self) {
        self.findings.fill(1.0);
    }

    /// The one state that the node's finding leaves, if it leaves just one.
    pub fn observed(&self, node: usize) -> Option<usize> {
        let finding = &self.findings[self.place(node)];
        let first = finding.iter().position(|weight| *weight > 0.0);
        first.filter(|_| first == finding.iter().rposition(|weight| *weight > 0.0))
    }

    /// The chance of each state, with open decisions made by the best policy. Empty for a utility.
    pub fn marginal(&self, node: usize) -> &[f64] {
        if self.places[node].0 == NodeKind::Utility {
            &[]
        } else {
            &self.marginals[self.place(node)]
        }
    }

    /// Rounds to 0 below about 1e-308; its logarithm does not.
    pub fn evidence_probability(&self) -> f64 {
        self.total.map_or(0.0, Total::value)
    }

    pub fn evidence_logarithm(&self) -> f64 {
        self.total.map_or(f64::NEG_INFINITY, Total::logarithm)
    }

    /// The expected utility when every open decision is made as well as it can be. `None` without utilities.
    pub fn meu(&self) -> Option<f64> {
        self.meu
    }

    /// For each choice, the expected utility of making it whatever is observed before then, while the other
    /// open decisions follow the best policy. `None` for a choice that the findings rule out.
    pub fn expected_utilities(&self, decision: usize) -> &[Option<f64>] {
        &self.choices[self.place(decision)]
    }

    /// The choice with the highest expected utility; the first of equals.
    pub fn best(&self, decision: usize) -> Option<usize> {
        best_of(self.expected_utilities(decision).iter().copied()).next()
    }

    /// After a conflict: nodes whose findings cannot all hold, though they could without any one of them.
    pub fn at_odds(&self) -> &[usize] {
        &self.at_odds[..self.at_odds_count]
    }

    pub(super) fn place(&self, node: usize) -> Range<usize> {
        self.places[node].1.clone()
    }
}

pub(super) fn single_out(weights: &mut [f64], state: usize) {
    weights.fill(0.0);
    weights[state] = 1.0;
}
