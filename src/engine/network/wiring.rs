//! Feeds the live networks from the engine's state and from people.

use leadtime_base::{Name, Sentence, Span, did_you_mean};
use leadtime_feed::{Finding, Label};
use leadtime_risk::network::NodeKind;

use super::beliefs::{Evidence, Fact};
use super::bindings::bound_fact;
use super::model::NetworkModel;
use crate::event::{Event, Output};
use crate::setup::Setup;
use crate::state::State;

/// `by_hand`: somebody has just changed the evidence, so an alert need not wait to see if it lasts.
pub(crate) fn run_network(
    setup: &Setup,
    state: &mut State,
    index: usize,
    by_hand: bool,
    out: &mut dyn Output,
) {
    let (model, mut run) = (&setup.networks[index], std::mem::take(&mut state.networks.0[index]));
    let nodes = &model.compiled.network().nodes;
    let bound = model.bindings.iter().filter_map(|binding| {
        let node = &nodes[binding.node];
        Some((Label::new(&node.name), bound_fact(state, &setup.settings, binding, node)?))
    });
    run.gather(state.now, bound);
    run.publish(model, by_hand, &mut state.notifier(out));
    state.networks.0[index] = run;
}

pub(crate) fn run_networks(setup: &Setup, state: &mut State, by_hand: bool, out: &mut dyn Output) {
    (0..setup.networks.len()).for_each(|index| run_network(setup, state, index, by_hand, out));
}

pub(crate) fn enter_evidence(
    setup: &Setup,
    state: &mut State,
    network: &Name,
    node: &Label,
    finding: &Finding,
    lasts: Option<Span>,
    out: &mut dyn Output,
) -> Result<(), Sentence> {
    let models = &setup.networks;
    let Some(index) = models.iter().position(|model| model.name == *network) else {
        let mend = did_you_mean(network, models.iter().map(|model| model.name.as_str()));
        return Err(Sentence::of(format_args!("no network named `{network}` is running; {mend}")));
    };
    let model = &models[index];
    let fact = checked(model, node, finding).map_err(|why| Sentence::new(&why))?;
    let lasts_s =
        [lasts.map(Span::seconds), model.evidence_lasts_s].into_iter().flatten().reduce(f64::min);
    let until = lasts_s.map(|seconds| state.now.plus(seconds));
    state.networks.0[index]
        .enter(node, fact.map(|fact| Evidence { node: *node, fact, entered: true, until }));
    run_network(setup, state, index, true, out);
    Ok(())
}

pub(crate) fn reload_networks(
    setup: &Setup,
    state: &mut State,
    replaced: &[NetworkModel],
    out: &mut dyn Output,
) {
    let models = &setup.networks;
    state.networks.follow_models(models);
    state.networks.announce_again();
    let mut notifier = state.notifier(out);
    for old in replaced {
        old.alert_ids()
            .filter(|id| models.iter().flat_map(NetworkModel::alert_ids).all(|kept| kept != *id))
            .for_each(|id| notifier.end(id));
        if models.iter().all(|model| model.name != old.name) {
            notifier.out.emit(notifier.now, Event::NetworkEnded(&old.name));
        }
    }
}

/// The fact to hold, or `None` to withdraw one. An error says the mend.
fn checked(model: &NetworkModel, name: &str, finding: &Finding) -> Result<Option<Fact>, String> {
    let network = model.compiled.network();
    let node = &network.nodes[network.find(name)?];
    match finding {
        Finding::Withdrawn => Ok(None),
        _ if node.kind == NodeKind::Utility => {
            Err(format!("`{name}` is a utility, which cannot be observed"))
        }
        Finding::State(state) => {
            node.state(state).map(|state| Some(Fact::State(Label::new(&node.states[state]))))
        }
        Finding::Likelihood(weights)
            if node.kind == NodeKind::Chance
                && weights.len() == node.states.len()
                && weights.iter().any(|weight| *weight > 0.0) =>
        {
            Ok(Some(Fact::Likelihood(weights.clone())))
        }
        Finding::Likelihood(_) => Err(format!(
            "a chance node takes one weight for each state, not all zero; `{name}` has: {}",
            node.states.join(", ")
        )),
    }
}
