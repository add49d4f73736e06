//! Runs the networks of the settings: evidence in; beliefs, the best decision and alerts out.

mod bindings;
mod model;
mod run;

use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

pub use self::model::NetworkModel;
use self::run::Run;
use super::{Engine, Event, Output, Setup, State};
use crate::alert::Description;
use crate::base::{Name, Sentence, Span, Time, did_you_mean};
use crate::feed::{Finding, Label};
use crate::risk::network::{Compiled, Kind, Workspace};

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
    pub compiled: &'a Compiled,
    pub workspace: &'a Workspace,
    pub evidence: &'a [Evidence],
    /// The findings that cannot all hold. The beliefs are then those of the last evidence that could.
    pub conflict: Option<&'a Description>,
    /// The best choice of the first decision that is still open.
    pub decision: Option<&'a str>,
}

/// One run for each of the setup's networks, in their order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Networks(Vec<Run>);

impl Networks {
    pub fn follow_models(&mut self, models: &[NetworkModel]) {
        let mut known = std::mem::take(&mut self.0);
        for model in models {
            let mut run = known
                .extract_if(.., |run| run.name == model.name)
                .next()
                .unwrap_or_else(|| Run::new(model.name));
            run.adopt(model);
            self.0.push(run);
        }
    }

    pub fn announce_again(&mut self) {
        self.0.iter_mut().for_each(|run| run.announced = false);
    }
}

impl State {
    /// `by_hand`: somebody has just changed the evidence, so an alert need not wait to see if it lasts.
    pub(super) fn run_network(
        &mut self,
        setup: &Setup,
        index: usize,
        by_hand: bool,
        out: &mut dyn Output,
    ) {
        let (model, mut run) =
            (&setup.networks[index], std::mem::take(&mut self.networks.0[index]));
        let nodes = &model.compiled.network().nodes;
        let bound = model.bindings.iter().filter_map(|binding| {
            let node = &nodes[binding.node];
            Some((Label::new(&node.name), self.fact(&setup.settings, binding, node)?))
        });
        run.gather(self.now, bound);
        run.publish(model, by_hand, &mut self.desk(out));
        self.networks.0[index] = run;
    }
}

impl Engine {
    pub(super) fn enter_evidence(
        &mut self,
        network: &Name,
        node: &Label,
        finding: &Finding,
        lasts: Option<Span>,
        out: &mut dyn Output,
    ) -> Result<(), Sentence> {
        let models = &self.setup.networks;
        let Some(index) = models.iter().position(|model| model.name == *network) else {
            let mend = did_you_mean(network, models.iter().map(|model| model.name.as_str()));
            return Err(Sentence::of(format_args!(
                "no network named `{network}` is running; {mend}"
            )));
        };
        let model = &models[index];
        let fact = checked(model, node, finding).map_err(|why| Sentence::new(&why))?;
        let lasts_s = [lasts.map(Span::seconds), model.evidence_lasts_s]
            .into_iter()
            .flatten()
            .reduce(f64::min);
        let until = lasts_s.map(|seconds| self.state.now.plus(seconds));
        self.state.networks.0[index]
            .enter(node, fact.map(|fact| Evidence { node: *node, fact, entered: true, until }));
        self.state.run_network(&self.setup, index, true, out);
        Ok(())
    }

    pub(super) fn reload_networks(&mut self, replaced: &[NetworkModel], out: &mut dyn Output) {
        let models = &self.setup.networks;
        self.state.networks.follow_models(models);
        self.state.networks.announce_again();
        let mut desk = self.state.desk(out);
        for old in replaced {
            old.alert_ids()
                .filter(|id| {
                    models.iter().flat_map(NetworkModel::alert_ids).all(|kept| kept != *id)
                })
                .for_each(|id| desk.end(id));
            if models.iter().all(|model| model.name != old.name) {
                desk.out.emit(desk.now, Event::NetworkEnded(&old.name));
            }
        }
    }
}

/// The fact to hold, or `None` to withdraw one. An error says the mend.
fn checked(model: &NetworkModel, name: &str, finding: &Finding) -> Result<Option<Fact>, String> {
    let network = model.compiled.network();
    let node = &network.nodes[network.find(name)?];
    match finding {
        Finding::Withdrawn => Ok(None),
        _ if node.kind == Kind::Utility => {
            Err(format!("`{name}` is a utility, which cannot be observed"))
        }
        Finding::State(state) => {
            node.state(state).map(|state| Some(Fact::State(Label::new(&node.states[state]))))
        }
        Finding::Likelihood(weights)
            if node.kind == Kind::Chance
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
