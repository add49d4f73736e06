//! Hybrid causal logic: basic events and steps whose chances depend on the nodes of a Bayesian network.
//!
//! Events with a common cause are dependent, so their marginals must not be fed into a tree. Instead every
//! *case*, one state for each tied node, is taken in turn. Within a case the events are independent, and
//! the results are summed with the cases' joint probabilities, which the network gives exactly.

use std::collections::BTreeMap;
use std::sync::Arc;

use leadtime_base::number::Probability;
use leadtime_base::{FileError, Source};
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Spanned;

use crate::evidence::NodeFinding;
use crate::network::{CompiledNetwork, Network, NodeKind, PART_BYTES, Workspace};

/// Every case is visited, so their number is bounded.
const MOST_CASES: usize = 1 << 16;
/// Beliefs that differ by a smaller share than this differ only by rounding.
const ROUNDING: f64 = 1e-9;

/// The probability of an event.
#[derive(Clone, Debug)]
pub enum Chance {
    Fixed(f64),
    Given { node: usize, by_state: Vec<f64> },
}

impl Chance {
    /// `states` has the case's state for each node.
    pub fn in_case(&self, states: &[usize]) -> f64 {
        match self {
            Chance::Fixed(chance) => *chance,
            Chance::Given { node, by_state } => by_state[states[*node]],
        }
    }

    pub fn node(&self) -> Option<usize> {
        if let Chance::Given { node, .. } = self { Some(*node) } else { None }
    }

    pub fn times(&self, share: f64) -> Chance {
        let mut part = self.clone();
        match &mut part {
            Chance::Fixed(chance) => *chance *= share,
            Chance::Given { by_state, .. } => {
                by_state.iter_mut().for_each(|chance| *chance *= share)
            }
        }
        part
    }
}

/// How a file ties something to a node: it happens in one `state`, or with a chance `given` each.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tie {
    #[schemars(with = "String")]
    pub node: Spanned<String>,
    pub state: Option<String>,
    pub given: Option<BTreeMap<String, Probability>>,
}

impl Tie {
    pub fn resolve(
        &self,
        source: &Source,
        causes: Option<&TiedNetwork>,
    ) -> Result<Chance, FileError> {
        let chance = match causes {
            Some(causes) => self.chance(causes.network()),
            None => Err("is a node, but no network is named; put network = \"...\" first".into()),
        };
        let at = self.node.span().start;
        chance.map_err(|why| source.error_at(at, format_args!("`{}`: {why}", self.node.get_ref())))
    }

    fn chance(&self, network: &Network) -> Result<Chance, String> {
        let node = network.find(self.node.get_ref())?;
        let known = &network.nodes[node];
        let mut by_state = vec![0.0; known.states.len()];
        match (&self.state, &self.given) {
            (Some(state), None) => by_state[known.state(state)?] = 1.0,
            (None, Some(given)) => {
                for (state, chance) in given {
                    by_state[known.state(state)?] = chance.0;
                }
                if let Some(state) = known.states.iter().find(|state| !given.contains_key(*state)) {
                    return Err(format!("`given` lacks the state `{state}`; add its probability"));
                }
            }
            _ => return Err("give either `state` or `given` beside `node`".into()),
        }
        Ok(Chance::Given { node, by_state })
    }
}

/// The network that events are tied to.
#[derive(Clone, Debug)]
pub struct TiedNetwork {
    compiled: Arc<CompiledNetwork>,
    text: Arc<str>,
}

/// The evidence has no chance in the network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImpossibleEvidence;

/// The evidence, and room to go through the cases without allocating.
#[derive(Clone, Debug, Default)]
pub struct Cases {
    workspace: Workspace,
    states: Vec<usize>,
    observed: Vec<bool>,
    /// For each node that is not observed, the likelihood of each state: at most 1.
    weights: Vec<Vec<f64>>,
}

impl Cases {
    pub fn new(causes: Option<&TiedNetwork>) -> Cases {
        let Some(causes) = causes else { return Cases::default() };
        let nodes = causes.network().nodes.len();
        let workspace = causes.compiled.workspace();
        let weights = causes.network().nodes.iter().map(|node| vec![1.0; node.states.len()]);
        Cases {
            workspace,
            states: vec![0; nodes],
            observed: vec![false; nodes],
            weights: weights.collect(),
        }
    }

    pub fn observe(&mut self, node: usize, state: usize) {
        self.workspace.observe(node, state);
        (self.states[node], self.observed[node]) = (state, true);
    }

    /// It replaces what was known of the node.
    pub fn enter(&mut self, node: usize, finding: &NodeFinding) {
        match finding {
            NodeFinding::State(state) => self.observe(node, *state),
            NodeFinding::Likelihood(given) => {
                let largest = given.iter().copied().fold(0.0, f64::max);
                for (weight, given) in self.weights[node].iter_mut().zip(given) {
                    *weight = given / largest;
                }
                self.observed[node] = false;
                self.reopen(node);
            }
        }
    }

    /// Leaves the node with nothing but its likelihood.
    fn reopen(&mut self, node: usize) {
        if self.workspace.weigh(node, &self.weights[node]).is_err() {
            self.workspace.withdraw(node);
        }
    }

    pub fn clear(&mut self) {
        self.workspace.clear();
        self.weights.iter_mut().for_each(|weights| weights.fill(1.0));
        self.observed.fill(false);
    }

    /// Visits each possible case of `nodes`, with a state for each node and its chance given the evidence.
    /// With no network there is one case.
    pub fn each(
        &mut self,
        causes: Option<&TiedNetwork>,
        nodes: &[usize],
        mut visit: impl FnMut(&[usize], f64),
    ) -> Result<(), ImpossibleEvidence> {
        let Some(causes) = causes else {
            visit(&[], 1.0);
            return Ok(());
        };
        let evidence = causes.compiled.probability(&mut self.workspace);
        if evidence <= 0.0 {
            return Err(ImpossibleEvidence);
        }
        self.branch(causes, nodes, evidence, 1.0, &mut |states, joint| {
            visit(states, joint / evidence)
        });
        Ok(())
    }

    /// `weight` is the likelihood of the states chosen so far, which observing them takes out of the network.
    fn branch(
        &mut self,
        causes: &TiedNetwork,
        nodes: &[usize],
        joint: f64,
        weight: f64,
        visit: &mut impl FnMut(&[usize], f64),
    ) {
        let states = |node: usize| causes.network().nodes[node].states.len();
        let open = nodes.iter().position(|node| !self.observed[*node] && states(*node) > 1);
        let Some(at) = open else { return visit(&self.states, joint) };
        for state in 0..states(nodes[at]) {
            self.workspace.observe(nodes[at], state);
            self.states[nodes[at]] = state;
            let weight = weight * self.weights[nodes[at]][state];
            let joint = weight * causes.compiled.probability(&mut self.workspace);
            if joint > 0.0 {
                self.branch(causes, &nodes[at + 1..], joint, weight, visit);
            }
        }
        self.reopen(nodes[at]);
    }
}

impl TiedNetwork {
    pub fn load(source: &Source) -> Result<TiedNetwork, FileError> {
        let network = Network::load(source)?;
        if let Some(node) = network.nodes.iter().find(|node| node.kind != NodeKind::Chance) {
            return Err(source.error(format_args!(
                "`{}` is a decision or a utility; events can be tied only to a network without them",
                node.name
            )));
        }
        Ok(TiedNetwork {
            compiled: Arc::new(CompiledNetwork::within(network, PART_BYTES.mib())?),
            text: source.text.as_str().into(),
        })
    }

    pub fn network(&self) -> &Network {
        self.compiled.network()
    }

    pub fn name(&self, node: usize) -> &str {
        &self.network().nodes[node].name
    }

    /// Whether both were read from the same text, and so number their nodes alike.
    pub fn is(&self, other: &TiedNetwork) -> bool {
        self.text == other.text
    }

    pub fn is_read_from(&self, text: &str) -> bool {
        *self.text == *text
    }

    /// The findings on the `others`, as node and state, each of which makes this state less likely.
    pub fn findings_against(
        &self,
        (node, state): (usize, usize),
        others: &[usize],
    ) -> Vec<(usize, usize)> {
        // By Bayes' rule they are the findings that the state makes less likely, so one update shows all.
        let before = self.compiled.workspace();
        let mut after = before.clone();
        after.observe(node, state);
        if self.compiled.update(&mut after).is_err() {
            return Vec::new();
        }
        let findings =
            |&other: &usize| (0..before.marginal(other).len()).map(move |seen| (other, seen));
        let falls = |&(other, seen): &(usize, usize)| {
            after.marginal(other)[seen] < before.marginal(other)[seen] * (1.0 - ROUNDING)
        };
        others.iter().flat_map(findings).filter(falls).collect()
    }

    /// Each of these nodes once, or why there are too many to solve jointly.
    pub fn jointly(&self, nodes: impl Iterator<Item = usize>) -> Result<Vec<usize>, String> {
        let mut nodes: Vec<usize> = nodes.collect();
        nodes.sort_unstable();
        nodes.dedup();
        if self.cases(&nodes) > MOST_CASES {
            return Err(format!(
                "is tied to {} nodes, whose states combine in over {MOST_CASES} ways; \
                 tie events to their common causes with `given`, not each to a node of its own",
                nodes.len()
            ));
        }
        Ok(nodes)
    }

    pub fn cases(&self, nodes: &[usize]) -> usize {
        let states = nodes.iter().map(|node| self.network().nodes[*node].states.len());
        states.fold(1, usize::saturating_mul)
    }
}
