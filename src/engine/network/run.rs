//! One live network: its evidence, its last answer and its alerts.

use leadtime_advice::alert::{Condition, Description, Priority, Subject};
use leadtime_base::units::compared_chances;
use leadtime_base::{Id, Name, Steady, Time};
use leadtime_feed::Label;
use leadtime_risk::network::Workspace;
use serde::{Deserialize, Serialize};

use super::beliefs::{Beliefs, Evidence, Fact};
use super::model::{NetworkModel, NodeAlert};
use crate::event::Event;
use crate::notifier::Notifier;

/// A raised alert holds down to this share of its threshold, and for this long after a bound value falls back.
const RELEASE_SHARE: f64 = 0.9;
const RELEASE_S: f64 = 30.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct LiveNetwork {
    pub name: Name,
    pub announced: bool,
    pub entered: Vec<Evidence>,
    /// The evidence last published, and the last that was not in conflict.
    applied: Vec<Evidence>,
    pub consistent: Vec<Evidence>,
    conflict: Option<Description>,
    levels: Vec<(Id, Steady<Option<Priority>>)>,
    #[serde(skip)]
    wanted: Vec<Evidence>,
    #[serde(skip)]
    workspace: Workspace,
    #[serde(skip)]
    weights: Vec<f64>,
}

impl LiveNetwork {
    pub fn new(name: Name) -> LiveNetwork {
        LiveNetwork { name, ..LiveNetwork::default() }
    }

    /// Rebuilds the last answer, which is not stored, under this model.
    pub fn adopt(&mut self, model: &NetworkModel) {
        let network = model.compiled.network();
        self.entered.retain(|evidence| evidence.locate(network).is_some());
        let level = |id: Id| {
            self.levels
                .iter()
                .find(|(known, _)| *known == id)
                .copied()
                .unwrap_or((id, Steady::default()))
        };
        self.levels = model.alerts.iter().map(|alert| level(alert.id)).collect();
        self.workspace = model.compiled.workspace();
        for evidence in [&[][..], &self.consistent] {
            // Should the old evidence be impossible under a new model, the priors stand.
            solve(model, evidence, &mut self.workspace, &mut self.weights);
        }
    }

    pub fn enter(&mut self, node: &Label, evidence: Option<Evidence>) {
        self.entered.retain(|held| held.node != *node);
        self.entered.extend(evidence);
    }

    /// Works out the evidence that holds now.
    pub fn gather(&mut self, now: Time, bound: impl Iterator<Item = (Label, Fact)>) {
        self.entered.retain(|evidence| evidence.until.is_none_or(|until| now < until));
        self.wanted.clone_from(&self.entered);
        let bound =
            bound.filter(|(node, _)| self.entered.iter().all(|entered| entered.node != *node));
        self.wanted.extend(bound.map(|(node, fact)| Evidence {
            node,
            fact,
            entered: false,
            until: None,
        }));
    }

    pub fn publish(&mut self, model: &NetworkModel, by_hand: bool, notifier: &mut Notifier<'_>) {
        if self.wanted != self.applied || !self.announced {
            self.applied.clone_from(&self.wanted);
            self.announced = true;
            self.conflict = solve(model, &self.applied, &mut self.workspace, &mut self.weights);
            if self.conflict.is_none() {
                self.consistent.clone_from(&self.applied);
            }
            let beliefs = Beliefs {
                name: &self.name,
                compiled: &model.compiled,
                workspace: &self.workspace,
                evidence: &self.applied,
                conflict: self.conflict.as_ref(),
                decision: self.decision(model),
            };
            notifier.out.emit(notifier.now, Event::Network(&beliefs));
        }
        match &self.conflict {
            // The other alerts stay as they are: a conflict clears nothing.
            Some(conflict) => {
                let text = format_args!(
                    "Network {}: {conflict}. Its beliefs are stale until one finding is withdrawn.",
                    self.name
                );
                let condition = Condition::new(
                    model.conflict_id,
                    Subject::Network,
                    Priority::Warning,
                    "Evidence clash",
                    text,
                );
                notifier
                    .hold(&Condition { action: Some(Label::new("check-evidence")), ..condition });
            }
            None => notifier.end(&model.conflict_id),
        }
        for (index, alert) in model.alerts.iter().enumerate() {
            self.follow_thresholds(
                model,
                index,
                alert,
                if by_hand { 0.0 } else { RELEASE_S },
                notifier,
            );
        }
    }

    fn follow_thresholds(
        &mut self,
        model: &NetworkModel,
        index: usize,
        alert: &NodeAlert,
        release_s: f64,
        notifier: &mut Notifier<'_>,
    ) {
        let (marginal, held) = (self.workspace.marginal(alert.node), self.levels[index].1.level());
        let passed = alert.thresholds.iter().filter(|threshold| {
            marginal[threshold.state]
                > threshold.above
                    * if held >= Some(threshold.priority) { RELEASE_SHARE } else { 1.0 }
        });
        let wanted = passed.map(|threshold| threshold.priority).max();
        let level = self.levels[index].1.update(notifier.now, wanted, 0.0, release_s);
        let Some(threshold) =
            alert.thresholds.iter().find(|threshold| Some(threshold.priority) == level)
        else {
            return notifier.end(&alert.id);
        };
        let node = &model.compiled.network().nodes[alert.node];
        let (state, decision) = (&node.states[threshold.state], self.decision(model));
        let [belief, limit] = compared_chances([marginal[threshold.state], threshold.above]);
        let text = format_args!(
            "The chance of {} = {state} is {belief}, against a limit of {limit}.",
            node.name
        );
        let mut condition =
            Condition::new(alert.id, Subject::Network, threshold.priority, &node.name, text);
        if let Some(decision) = decision {
            condition.action = Some(Label::new(decision));
            condition.text.append(format_args!(" The best choice is {decision}."));
        }
        notifier.hold(&condition);
    }

    fn decision<'a>(&self, model: &'a NetworkModel) -> Option<&'a str> {
        let nodes = &model.compiled.network().nodes;
        let is_open = |decision: &&usize| {
            self.consistent.iter().all(|evidence| evidence.node != nodes[**decision].name.as_str())
        };
        let decision = *model.compiled.decisions().iter().find(is_open)?;
        Some(&nodes[decision].states[self.workspace.best(decision)?])
    }
}

/// Returns the conflict, if there is one. The workspace then keeps its last beliefs.
fn solve(
    model: &NetworkModel,
    evidence: &[Evidence],
    workspace: &mut Workspace,
    weights: &mut Vec<f64>,
) -> Option<Description> {
    let network = model.compiled.network();
    workspace.clear();
    for evidence in evidence {
        let Some((node, state)) = evidence.locate(network) else { continue };
        weights.clear();
        weights.extend(evidence.fact.weights(state, network.nodes[node].states.len()));
        if weights.is_empty() {
            workspace.observe(node, state);
        }
        if !weights.is_empty() && workspace.weigh(node, weights).is_err() {
            return Some(Description::of(format_args!(
                "the likelihood on {} does not fit the model",
                evidence.node
            )));
        }
    }
    model
        .compiled
        .update(workspace)
        .err()
        .map(|_| Description::of(model.compiled.conflict(workspace)))
}
