//! What goes into a live network, and what comes out.

use arrayvec::ArrayVec;
use leadtime_advice::alert::Description;
use leadtime_base::Time;
use leadtime_feed::Label;
use leadtime_risk::network::{CompiledNetwork, Workspace};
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
