//! What is known now that bears on a tree or a sequence, by the model's own numbering.

use std::hash::{Hash, Hasher};

use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

/// What is known of one node of a network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the hot path")]
pub enum NodeFinding {
    State(usize),
    /// One weight for each state, not all zero.
    Likelihood(ArrayVec<f64, 32>),
}

impl NodeFinding {
    /// Whether no state is better supported than this one, and some other is less so.
    pub fn favours(&self, state: usize) -> bool {
        match self {
            NodeFinding::State(seen) => *seen == state,
            NodeFinding::Likelihood(weights) => {
                weights.iter().all(|weight| *weight <= weights[state])
                    && weights.iter().any(|weight| *weight < weights[state])
            }
        }
    }
}

/// How many times its usual rate an event has.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct RateFactor(pub f64);

impl RateFactor {
    pub const NEVER: RateFactor = RateFactor(0.0);
    pub const USUAL: RateFactor = RateFactor(1.0);
    pub const HAPPENED: RateFactor = RateFactor(f64::INFINITY);

    /// The event's chance now, from its usual chance.
    pub fn on(self, chance: f64) -> f64 {
        match self {
            RateFactor::NEVER => 0.0,
            RateFactor::USUAL => chance,
            RateFactor::HAPPENED => 1.0,
            RateFactor(times) => -libm::expm1(times * libm::log1p(-chance)),
        }
    }
}

/// All that bears on a sequence besides the crew's levels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SequenceEvidence {
    /// On the nodes of its network, each at most once. It outranks a level of the crew.
    pub nodes: Vec<(usize, NodeFinding)>,
    /// On the basic events of the disconnection's tree.
    pub events: Vec<(usize, RateFactor)>,
    /// Multiplies the chance that the disconnection's equipment works.
    pub equipment_share: f64,
}

impl SequenceEvidence {
    pub const NONE: &SequenceEvidence =
        &SequenceEvidence { nodes: Vec::new(), events: Vec::new(), equipment_share: 1.0 };
}

impl Default for SequenceEvidence {
    fn default() -> SequenceEvidence {
        SequenceEvidence::NONE.clone()
    }
}

impl Hash for SequenceEvidence {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.nodes.len().hash(hasher);
        for (node, finding) in &self.nodes {
            node.hash(hasher);
            match finding {
                NodeFinding::State(state) => state.hash(hasher),
                NodeFinding::Likelihood(weights) => {
                    weights.iter().for_each(|weight| weight.to_bits().hash(hasher))
                }
            }
        }
        self.events.iter().for_each(|(event, factor)| (event, factor.0.to_bits()).hash(hasher));
        self.equipment_share.to_bits().hash(hasher);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_factor_is_so_many_more_tries() {
        assert!((RateFactor(3.0).on(0.1) - (1.0 - 0.9 * 0.9 * 0.9)).abs() < 1e-15);
        assert_eq!(RateFactor::HAPPENED.on(0.0), 1.0);
        assert_eq!(RateFactor::NEVER.on(1.0), 0.0);
        assert_eq!(RateFactor(3.0).on(1.0), 1.0);
    }
}
