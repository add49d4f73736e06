//! The evidence on a network that a tree or a sequence is tied to.

use arrayvec::ArrayVec;
use leadtime_config::network::Known;
use leadtime_feed::Label;
use leadtime_risk::evidence::NodeFinding;
use leadtime_risk::hybrid::TiedNetwork;
use leadtime_risk::network::Network;

use super::beliefs::{Evidence, Fact};
use super::bindings::bound_fact;
use crate::plant::model::TiedEvidence;
use crate::setup::Setup;
use crate::state::State;

/// In rising rank: what a live copy of the network is bound to, what its nodes follow by name, and what was
/// entered on a live copy.
pub(crate) fn gather(
    setup: &Setup,
    state: &State,
    causes: Option<&TiedNetwork>,
    tied: &TiedEvidence,
    findings: &mut Vec<(usize, NodeFinding)>,
) {
    findings.clear();
    let Some(network) = causes.map(TiedNetwork::network) else { return };
    let mut add = |evidence: &Evidence| {
        if let Some((node, finding)) = finding(network, evidence) {
            findings.retain(|(known, _)| *known != node);
            findings.push((node, finding));
        }
    };
    for copy in &tied.live_copies {
        // The crew's levels come straight from their reports, which a copy may not have seen yet.
        let follows_crew = |evidence: &Evidence| {
            let node = network.position(&evidence.node);
            setup.networks[*copy]
                .bindings
                .iter()
                .any(|it| Some(it.node) == node && it.to == Known::Crew)
        };
        let held = state.networks.0[*copy].consistent.iter();
        held.filter(|evidence| !evidence.entered && !follows_crew(evidence)).for_each(&mut add);
    }
    for binding in &tied.by_name {
        let node = &network.nodes[binding.node];
        if let Some(fact) = bound_fact(state, &setup.settings, binding, node) {
            add(&Evidence { node: Label::new(&node.name), fact, entered: false, until: None });
        }
    }
    for copy in &tied.live_copies {
        state.networks.0[*copy]
            .consistent
            .iter()
            .filter(|evidence| evidence.entered)
            .for_each(&mut add);
    }
}

fn finding(network: &Network, evidence: &Evidence) -> Option<(usize, NodeFinding)> {
    let (node, state) = evidence.locate(network)?;
    if let Fact::State(_) = evidence.fact {
        return Some((node, NodeFinding::State(state)));
    }
    let mut weights = ArrayVec::new();
    for weight in evidence.fact.weights(state, network.nodes[node].states.len()) {
        weights.try_push(weight).ok()?;
    }
    Some((node, NodeFinding::Likelihood(weights)))
}
