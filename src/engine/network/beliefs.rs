//! What goes into a live network, and what comes out.

use arrayvec::ArrayVec;
use leadtime_advice::alert::Description;
use leadtime_base::Time;
use leadtime_feed::Label;
use leadtime_risk::network::{CompiledNetwork, Network, Workspace};
use serde::{Deserialize, Serialize};

/// What is known of one node. States go by name, so that evidence outlives a reload of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Fact {
    State(Label),
    Likelihood(ArrayVec<f64, 32>),
    /// The state's probability becomes this in place of its prior, and other evidence bears on top.
    Chance {
        state: Label,
        probability: f64,
        prior: f64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub node: Label,
    pub fact: Fact,
    /// False if it comes from a binding.
    pub entered: bool,
    pub until: Option<Time>,
}

impl Fact {
    /// Its likelihood on a node of so many states, of which it names this one. Nothing if it is a plain state.
    pub(super) fn weights(&self, named: usize, states: usize) -> impl Iterator<Item = f64> {
        (0..states).filter_map(move |state| match *self {
            Fact::State(_) => None,
            Fact::Likelihood(ref given) => given.get(state).copied(),
            Fact::Chance { probability, prior, .. } if state == named => Some(probability / prior),
            Fact::Chance { probability, prior, .. } => Some((1.0 - probability) / (1.0 - prior)),
        })
    }
}

impl Evidence {
    /// The node, and the state if the fact names one. `None` if the model has no room for this evidence.
    pub(super) fn locate(&self, network: &Network) -> Option<(usize, usize)> {
        let node = network.position(&self.node)?;
        let states = &network.nodes[node].states;
        match &self.fact {
            Fact::State(state) | Fact::Chance { state, .. } => {
                Some((node, states.iter().position(|known| *state == known.as_str())?))
            }
            Fact::Likelihood(weights) => (weights.len() == states.len()).then_some((node, 0)),
        }
    }
}

/// A network's answer at one instant.
#[derive(Clone, Copy)]
pub struct Beliefs<'a> {
    pub name: &'a str,
    pub compiled: &'a CompiledNetwork,
    pub workspace: &'a Workspace,
    pub evidence: &'a [Evidence],
    /// The findings that cannot all hold. The beliefs are then those of the last evidence that could.
    pub conflict: Option<&'a Description>,
    /// The best choice of the first decision that is still open.
    pub decision: Option<&'a str>,
}
