//! Our own form, made to be written by hand. docs/networks.md describes it.

use leadtime_base::number::Amount;
use leadtime_base::{FileError, Source, did_you_mean};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::{Spanned, Value};

use super::builder::{NetworkBuilder, RowContent};
use super::toml_node::{NodeReader, Numbers, WrittenNode, as_strs};
use crate::network::{Network, NodeKind};
use crate::written::{Named, WrittenName};

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NetworkFile {
    title: String,
    layers: Vec<String>,
    /// The time over which rates act, unless a node has its own.
    years: Option<Amount>,
    node: Named<WrittenNode>,
    decision: Named<Decision>,
    utility: Named<Utility>,
    /// Read by `analyze controls`.
    #[serde(rename = "controls")]
    #[schemars(with = "Option<crate::controls::Section>")]
    _controls: IgnoredAny,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Decision {
    #[serde(default)]
    label: String,
    #[schemars(with = "Option<String>")]
    layer: Option<Spanned<String>>,
    choices: Vec<String>,
    #[schemars(with = "Option<Vec<String>>")]
    knows: Option<Spanned<Vec<String>>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Utility {
    #[serde(default)]
    label: String,
    #[schemars(with = "Option<String>")]
    layer: Option<Spanned<String>>,
    #[schemars(with = "Vec<String>")]
    parents: Spanned<Vec<String>>,
    #[schemars(with = "Named<Numbers>")]
    given: Named<Value>,
}

impl From<Decision> for WrittenNode {
    fn from(Decision { label, layer, choices, knows }: Decision) -> WrittenNode {
        WrittenNode {
            label,
            layer,
            states: Some(choices),
            parents: knows,
            ..WrittenNode::default()
        }
    }
}

impl From<Utility> for WrittenNode {
    fn from(Utility { label, layer, parents, given }: Utility) -> WrittenNode {
        let (states, parents, given) = (Some(Vec::new()), Some(parents), Some(given));
        WrittenNode { label, layer, states, parents, given, ..WrittenNode::default() }
    }
}

pub fn read(source: &Source) -> Result<Network, FileError> {
    let file: NetworkFile = source.parse_model()?;
    let decisions =
        file.decision.into_entries().map(|(name, it)| (name, NodeKind::Decision, it.into()));
    let utilities =
        file.utility.into_entries().map(|(name, it)| (name, NodeKind::Utility, it.into()));
    let chances = file.node.into_entries().map(|(name, it)| (name, NodeKind::Chance, it));
    let mut entries: Vec<(WrittenName, NodeKind, WrittenNode)> =
        chances.chain(decisions).chain(utilities).collect();
    entries.sort_by_key(|(name, ..)| name.span().start);

    let mut builder = NetworkBuilder::new(source, RowContent::Probabilities);
    (builder.network.title, builder.network.layers) = (file.title, file.layers);
    for (name, kind, entry) in &entries {
        let states = entry.states.as_deref().map_or(vec!["yes", "no"], as_strs);
        let node = builder.declare(name.span().start, name.get_ref(), *kind, &states)?;
        builder.network.nodes[node].label = entry.label.clone();
        builder.network.nodes[node].layer = entry.layer.clone().map(Spanned::into_inner);
    }
    FileError::gather(entries.iter().enumerate().map(|(node, (name, kind, entry))| {
        if let Some(parents) = &entry.parents {
            builder.connect(parents.span().start, node, &as_strs(parents.get_ref()))?;
        }
        if *kind != NodeKind::Decision {
            NodeReader { builder: &mut builder, node }.read(
                name.span().start,
                entry,
                file.years,
            )?;
        }
        entry.layer.as_ref().map_or(Ok(()), |layer| check_layer(&builder, node, layer))
    }))?;
    builder.finish()
}

fn check_layer(
    builder: &NetworkBuilder<'_>,
    node: usize,
    layer: &Spanned<String>,
) -> Result<(), FileError> {
    let Network { layers, nodes, .. } = &builder.network;
    let depth = |node: usize| layers.iter().position(|it| Some(it) == nodes[node].layer.as_ref());
    let message = if depth(node).is_none() {
        format!("`{layer}` is not in `layers`; {}", did_you_mean(layer.get_ref(), as_strs(layers)))
    } else if let Some(&parent) = nodes[node].parents.iter().find(|it| depth(**it) > depth(node)) {
        format!(
            "its parent `{}` lies in a later layer; turn the arc or move a node",
            nodes[parent].name
        )
    } else {
        return Ok(());
    };
    Err(builder.error(layer.span().start, node, message))
}
