//! A live network's settings, resolved against its model when they load.

use leadtime_advice::alert::Priority;
use leadtime_base::{FileError, Files, Id, Name, Source};
use leadtime_config::Settings;
use leadtime_config::network::{BindSettings, NetworkSettings};
use leadtime_risk::network::{CompiledNetwork, Network, NodeKind, PART_BYTES};

use super::names::{Binding, LiveNames};

pub struct NetworkModel {
    pub name: Name,
    pub compiled: CompiledNetwork,
    /// Of its file. A tree or a sequence that is tied to the same text shares its evidence.
    pub(crate) text: String,
    pub(super) evidence_lasts_s: Option<f64>,
    pub(crate) bindings: Vec<Binding>,
    pub(super) alerts: Vec<NodeAlert>,
    /// Raised while the evidence is impossible.
    pub(super) conflict_id: Id,
}

/// All the thresholds on one node: they share an alert.
pub(super) struct NodeAlert {
    pub id: Id,
    pub node: usize,
    pub thresholds: Vec<Threshold>,
}

#[derive(Clone, Copy)]
pub(super) struct Threshold {
    pub state: usize,
    pub above: f64,
    pub priority: Priority,
}

impl NetworkModel {
    pub(crate) fn compile_all(
        settings: &Settings,
        names: &LiveNames<'_>,
        files: &mut Files,
    ) -> Result<Vec<NetworkModel>, FileError> {
        let mut models = Vec::new();
        let mut bytes = 0;
        for (name, network) in &settings.network {
            let model = NetworkModel::compile(name, network, names, files)?;
            bytes += model.compiled.bytes() + model.text.len();
            PART_BYTES
                .check(bytes, "the live networks take more than {} together; run fewer")
                .map_err(|why| FileError::new(&network.model, why))?;
            models.push(model);
        }
        Ok(models)
    }

    fn compile(
        name: &str,
        settings: &NetworkSettings,
        names: &LiveNames<'_>,
        files: &mut Files,
    ) -> Result<NetworkModel, FileError> {
        let source = files.read(&settings.model)?;
        let compiled = CompiledNetwork::within(Network::load(&source)?, PART_BYTES.mib())?;
        let blame = |source: &Source, key: String, why: String| {
            source.error(format!("network.{name}.{key} in the settings: {why}"))
        };
        let bindings = settings.bind.iter().enumerate();
        let bindings = bindings.map(|(index, bind)| {
            resolve(bind, &compiled).map_err(|why| blame(&source, format!("bind[{index}]"), why))
        });
        let mut bindings: Vec<Binding> = bindings.collect::<Result<_, _>>()?;
        let mut by_name = names.bindings(compiled.network());
        by_name.retain(|named| bindings.iter().all(|written| written.node != named.node));
        bindings.extend(by_name);

        let mut alerts: Vec<NodeAlert> = Vec::new();
        for (index, alert) in settings.alert.iter().enumerate() {
            let blame = |why| blame(&source, format!("alert[{index}]"), why);
            let node = compiled.network().find(&alert.node).map_err(blame)?;
            let state = compiled.network().nodes[node].state(&alert.state).map_err(blame)?;
            let threshold = Threshold { state, above: alert.above.0, priority: alert.priority };
            match alerts.iter_mut().find(|known| known.node == node) {
                Some(known) => known.thresholds.push(threshold),
                None => {
                    let id = Id::from_name("network", &format!("{name}-{}", alert.node));
                    alerts.push(NodeAlert { id, node, thresholds: vec![threshold] });
                }
            }
        }
        Ok(NetworkModel {
            name: Name::new(name),
            compiled,
            text: source.text.clone(),
            evidence_lasts_s: settings.evidence_lasts.map(|span| span.seconds()),
            bindings,
            alerts,
            conflict_id: Id::from_name("conflict", name),
        })
    }

    pub(super) fn alert_ids(&self) -> impl Iterator<Item = &Id> {
        self.alerts.iter().map(|alert| &alert.id).chain([&self.conflict_id])
    }
}

fn resolve(bind: &BindSettings, compiled: &CompiledNetwork) -> Result<Binding, String> {
    let network = compiled.network();
    let node = network.find(&bind.node)?;
    if network.nodes[node].kind != NodeKind::Chance {
        return Err(format!("`{}` is not a chance node", bind.node));
    }
    let states: Vec<usize> = bind
        .states
        .iter()
        .map(|state| network.nodes[node].state(state))
        .collect::<Result<_, _>>()?;
    let mut workspace = compiled.workspace();
    compiled.update(&mut workspace).map_err(|_| "the model allows no outcome at all")?;
    let prior = states.first().map_or(0.0, |state| workspace.marginal(node)[*state]);
    if states.len() == 1 && (prior <= 0.0 || prior >= 1.0) {
        return Err(format!(
            "`{}` has a prior of {prior}, which no evidence can move; give it one between 0 and 1",
            bind.node
        ));
    }
    let (limits, source) = (
        bind.limits.iter().map(|limit| limit.0).collect(),
        Name::new(bind.source.as_ref().or(bind.part.as_ref()).unwrap_or(&bind.node)),
    );
    Ok(Binding { node, to: bind.to, states, limits, source, prior })
}
