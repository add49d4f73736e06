//! `out/network/<name>`, written straight from the solver's arrays.

use std::collections::BTreeMap;

use leadtime_base::{Quality, Time};
use leadtime_risk::network::NodeKind;
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::published::Mode;
use crate::network::beliefs::{Beliefs, Evidence, Fact};

/// `out/network/<name>`.
#[derive(Serialize, JsonSchema)]
pub struct NetworkPayload<'a> {
    name: &'a str,
    time: Time,
    mode: Mode,
    /// `stale` while the evidence is impossible: the beliefs are then the last that were not.
    quality: Quality,
    /// The findings that cannot all hold.
    conflict: Option<&'a str>,
    /// By node.
    #[serde(serialize_with = "evidence")]
    #[schemars(with = "BTreeMap<String, EvidencePayload>")]
    evidence: &'a [Evidence],
    /// Node, state, probability.
    #[serde(serialize_with = "marginals")]
    #[schemars(with = "BTreeMap<String, BTreeMap<String, f64>>")]
    marginals: &'a Beliefs<'a>,
    /// The best choice of the first decision that is still open.
    decision: Option<&'a str>,
    /// The expected utility of the best policy.
    meu: Option<f64>,
    /// By decision node.
    #[serde(serialize_with = "decisions")]
    #[schemars(with = "BTreeMap<String, DecisionPayload<BTreeMap<String, Option<f64>>>>")]
    decisions: &'a Beliefs<'a>,
}

#[derive(Serialize, JsonSchema)]
struct EvidencePayload<'a> {
    state: Option<&'a str>,
    likelihood: Option<&'a [f64]>,
    /// What a threat has set the state's probability to.
    probability: Option<f64>,
    /// False if it comes from a binding in the settings.
    entered: bool,
    /// When it expires.
    until: Option<Time>,
}

#[derive(Serialize, JsonSchema)]
struct DecisionPayload<'a, U> {
    best: Option<&'a str>,
    /// By choice.
    expected_utilities: U,
}

impl<'a> NetworkPayload<'a> {
    pub fn of(time: Time, beliefs: &'a Beliefs<'a>, mode: Mode) -> Self {
        NetworkPayload {
            name: beliefs.name,
            time,
            mode,
            quality: if beliefs.conflict.is_some() { Quality::Stale } else { Quality::Good },
            conflict: beliefs.conflict.map(|conflict| conflict.as_str()),
            evidence: beliefs.evidence,
            marginals: beliefs,
            decision: beliefs.decision,
            meu: beliefs.workspace.meu(),
            decisions: beliefs,
        }
    }
}

/// One value for each of a node's states.
struct ByState<'a, T>(&'a [String], &'a [T]);

impl<T: Serialize> Serialize for ByState<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

fn evidence<S: Serializer>(evidence: &&[Evidence], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(evidence.iter().map(|Evidence { node, fact, entered, until }| {
        let (state, likelihood, probability) = match fact {
            Fact::State(state) => (Some(state.as_str()), None, None),
            Fact::Likelihood(weights) => (None, Some(weights.as_slice()), None),
            Fact::Chance { state, probability, .. } => {
                (Some(state.as_str()), None, Some(*probability))
            }
        };
        (node, EvidencePayload { state, likelihood, probability, entered: *entered, until: *until })
    }))
}

fn marginals<S: Serializer>(beliefs: &&Beliefs<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let nodes = beliefs
        .compiled
        .network()
        .nodes
        .iter()
        .enumerate()
        .filter(|(_, node)| node.kind != NodeKind::Utility);
    serializer.collect_map(nodes.map(|(index, node)| {
        (&node.name, ByState(&node.states, beliefs.workspace.marginal(index)))
    }))
}

fn decisions<S: Serializer>(beliefs: &&Beliefs<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(beliefs.compiled.decisions().iter().map(|&index| {
        let (node, workspace) = (&beliefs.compiled.network().nodes[index], beliefs.workspace);
        let best = workspace.best(index).map(|choice| node.states[choice].as_str());
        (
            &node.name,
            DecisionPayload {
                best,
                expected_utilities: ByState(&node.states, workspace.expected_utilities(index)),
            },
        )
    }))
}
