//! What a node follows, and the nodes that follow something by their name alone.

use leadtime_base::Name;
use leadtime_config::network::Known;
use leadtime_feed::PartState;
use leadtime_risk::network::{Network, Node, NodeKind};
use leadtime_risk::sequence::Sequence;

const DP_STATE_NODE: &str = "dp_state";

pub(crate) struct Binding {
    pub node: usize,
    pub to: Known,
    /// If there are none, the reported word names the state.
    pub states: Vec<usize>,
    pub limits: Vec<f64>,
    /// The feed's source, or the part.
    pub source: Name,
    /// The probability of the first of `states` with no evidence.
    pub prior: f64,
}

/// The names that reports come under.
pub(crate) struct LiveNames<'a> {
    pub sequence: &'a Sequence,
    pub parts: &'a [Name],
}

impl LiveNames<'_> {
    pub fn bindings(&self, network: &Network) -> Vec<Binding> {
        let nodes =
            network.nodes.iter().enumerate().filter(|(_, node)| node.kind == NodeKind::Chance);
        let bindings = nodes.filter_map(|(index, node)| {
            let (to, states) = self.followed_by(node)?;
            let source = Name::whole(&node.name)?;
            Some(Binding { node: index, to, states, limits: Vec::new(), source, prior: 0.0 })
        });
        bindings.collect()
    }

    fn followed_by(&self, node: &Node) -> Option<(Known, Vec<usize>)> {
        let [ok, degraded, failed] = PartState::ALL.map(|state| node.position(state.name()));
        if ok.is_some() && failed.is_some() {
            return Some((Known::Plant, [ok, degraded, failed].into_iter().flatten().collect()));
        }
        if self.parts.iter().any(|part| *part == node.name.as_str()) {
            // As in a fault tree, the name stands for the failure.
            return Some((Known::Plant, vec![node.position("no")?, node.position("yes")?]));
        }
        if node.name == DP_STATE_NODE {
            return Some((Known::DpState, Vec::new()));
        }
        self.sequence.check_crew(&node.name, None).is_ok().then(|| (Known::Crew, Vec::new()))
    }
}
