//! Reads `[controls]`, and builds each measure into the network as a switch.

use leadtime_base::number::{Amount, Probability};
use leadtime_base::{FileError, Files, Source};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::uncertainty::WrittenUncertainty;
use super::{Agreement, UncertaintyAssessment, concordance};
use crate::network::{NETWORK_BYTES, Named, Network, Node, NodeKind, Switches, Table};

/// A thousand million options.
const MOST_MEASURES: usize = 30;
/// A reduction's table is square in the node's states.
const MOST_REDUCED_STATES: usize = 256;

#[derive(Debug)]
pub struct Controls {
    pub title: String,
    pub currency: String,
    pub measures: Vec<Measure>,
    pub losses: Vec<Loss>,
    pub agreement: Option<Agreement>,
    pub uncertainty: Option<UncertaintyAssessment>,
    pub(super) switches: Switches,
}

#[derive(Clone, Debug)]
pub struct Measure {
    pub name: String,
    pub label: String,
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub struct Loss {
    pub name: String,
    /// The highest probability that may be tolerated.
    pub tolerable: Option<f64>,
    /// `None` for a utility node, which has an expectation in place of a probability.
    pub state: Option<usize>,
    pub(super) node: usize,
    pub(super) cost: f64,
}

#[derive(Deserialize)]
struct ControlsFile {
    controls: Option<Section>,
}

/// A file that names its network may hold nothing else.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SectionAlone {
    #[serde(rename = "controls")]
    _controls: IgnoredAny,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Section {
    /// A model in any format. The file then holds only this section.
    network: Option<String>,
    currency: String,
    loss: Named<LossEntry>,
    measure: Named<MeasureEntry>,
    /// Each expert's ratings of the same items.
    ratings: Named<Vec<f64>>,
    uncertainty: Option<WrittenUncertainty>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct LossEntry {
    cost: Option<Amount>,
    /// The highest probability that may be tolerated.
    tolerable: Option<Probability>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct MeasureEntry {
    #[serde(default)]
    label: String,
    cost: Amount,
    /// The share that it takes off each event's probability.
    #[serde(default)]
    reduces: Named<Probability>,
    /// The choice of a decision that it stands for, as NODE=CHOICE.
    sets: Option<String>,
}

impl Controls {
    pub fn load(source: &Source, files: &mut Files) -> Result<Controls, FileError> {
        crate::foreign::refuse(source)?;
        let lacking = || {
            source.error(
                "has no [controls] with a measure and a loss; write them in a TOML file, where `network` \
                 may name a model in any format",
            )
        };
        let file = source.parse_toml::<ControlsFile>();
        let file = file.map_err(|error| {
            if Network::load(source).is_ok() && source.parse_toml::<IgnoredAny>().is_err() {
                lacking()
            } else {
                error
            }
        })?;
        let section = file.controls.ok_or_else(lacking)?;
        if section.measure.is_empty() || section.loss.is_empty() {
            return Err(lacking());
        }
        let mut network = match &section.network {
            Some(name) => {
                source.parse_toml::<SectionAlone>()?;
                Network::load(&files.read_beside(source, name)?)?
            }
            None => Network::load(source)?,
        };
        let refusal = |at: usize, name: &str| {
            let name = name.to_owned();
            move |message: String| source.error_at(at, format!("`{name}`: {message}"))
        };

        let (mut measures, mut switches) = (Vec::new(), Vec::new());
        let as_written = network.clone();
        for (at, name, entry) in section.measure.entries() {
            if measures.len() == MOST_MEASURES {
                return Err(refusal(at, name)(format!(
                    "at most {MOST_MEASURES} measures can be combined; merge some"
                )));
            }
            switches.push(
                add_measure(&mut network, &as_written, name, entry).map_err(refusal(at, name))?,
            );
            measures.push(Measure {
                name: name.into(),
                label: entry.label.clone(),
                cost: entry.cost.0,
            });
        }
        let mut losses = Vec::new();
        for (at, name, entry) in section.loss.entries() {
            let loss = read_loss(&as_written, name, entry).map_err(refusal(at, name))?;
            let causes = network.ancestry([loss.node]);
            if let Some(open) =
                network.of_kind(NodeKind::Decision).find(|it| causes[*it] && !switches.contains(it))
            {
                let open = &network.nodes[open].name;
                return Err(refusal(at, name)(format!(
                    "depends on the decision `{open}`; add a measure that `sets` it"
                )));
            }
            losses.push(loss);
        }
        let ratings = section.ratings.entries();
        let agreement = ratings.first().map(|(at, ..)| {
            let lists: Vec<&[f64]> = ratings.iter().map(|(.., list)| &list[..]).collect();
            concordance(&lists).map_err(|message| refusal(*at, "ratings")(message.into()))
        });
        let agreement = agreement.transpose()?;
        let uncertainty = section.uncertainty.map(|written| {
            written.assess(agreement).ok_or_else(|| {
                source.error_at_key(
                    "controls.uncertainty",
                    "give `agreement`, or the experts' [controls.ratings]",
                )
            })
        });
        let asked: Vec<usize> = losses.iter().map(|loss| loss.node).collect();
        Ok(Controls {
            agreement,
            uncertainty: uncertainty.transpose()?,
            switches: Switches::new(&network, &switches, &asked, NETWORK_BYTES.mib())?,
            title: network.title,
            currency: section.currency,
            measures,
            losses,
        })
    }
}

fn read_loss(network: &Network, name: &str, entry: &LossEntry) -> Result<Loss, String> {
    let utility =
        network.position(name).filter(|node| network.nodes[*node].kind == NodeKind::Utility);
    let (node, state, cost) = match (utility, entry.cost, entry.tolerable) {
        (Some(node), None, None) => (node, None, -1.0),
        (Some(_), ..) => {
            return Err("a utility holds its own costs; remove `cost` and `tolerable`".into());
        }
        (None, cost, _) => {
            let (node, state) = network.find_state(name)?;
            (node, Some(state), cost.ok_or("give the `cost` of this loss")?.0)
        }
    };
    Ok(Loss { name: name.into(), tolerable: entry.tolerable.map(|it| it.0), state, node, cost })
}

/// Names are looked up in the network `as_written`, whose nodes keep their places as others are added.
fn add_measure(
    network: &mut Network,
    as_written: &Network,
    name: &str,
    entry: &MeasureEntry,
) -> Result<usize, String> {
    if entry.reduces.is_empty() && entry.sets.is_none() {
        return Err("does nothing; say what it `reduces` or `sets`".into());
    }
    let switch = Node::chance(name, &["left out", "taken"], Vec::new(), Vec::new());
    let switch = network.push(Node { kind: NodeKind::Decision, ..switch });
    if let Some(text) = &entry.sets {
        let (node, choice) = as_written.find_state(text)?;
        let node = &mut network.nodes[node];
        if node.kind != NodeKind::Decision || node.states.len() != 2 {
            return Err(format!(
                "cannot set `{}`; name a decision of two choices that no other measure sets",
                node.name
            ));
        }
        let table =
            [1 - choice, choice].into_iter().flat_map(|set| [0, 1].map(|it| f64::from(it == set)));
        (node.kind, node.parents, node.table) =
            (NodeKind::Chance, vec![switch], Table::Full(table.collect()));
    }
    for (_, text, Probability(share)) in entry.reduces.entries() {
        let (event, instead) =
            text.split_once(" -> ").map_or((text, None), |(event, to)| (event, Some(to)));
        let (node, from) = as_written.find_state(event.trim())?;
        let target = &as_written.nodes[node];
        if target.kind != NodeKind::Chance || target.states.len() > MOST_REDUCED_STATES {
            return Err(format!(
                "cannot reduce `{}`; name a chance node of at most {MOST_REDUCED_STATES} states",
                target.name
            ));
        }
        let to = match instead {
            Some(state) => target.state(state.trim())?,
            None if target.states.len() == 2 => 1 - from,
            None => return Err(format!("say what happens instead, as in \"{event} -> STATE\"")),
        };
        reduce(network, node, switch, [from, to], *share);
    }
    Ok(switch)
}

/// Puts the node's old self before it. When the switch is on, a `share` of one state turns into the other.
fn reduce(network: &mut Network, node: usize, switch: usize, [from, to]: [usize; 2], share: f64) {
    let before = network.push(network.nodes[node].clone());
    let states = network.nodes[node].states.len();
    let mut table: Vec<f64> =
        (0..2 * states * states).map(|at| f64::from(at % states == at / states % states)).collect();
    let row = &mut table[(states + from) * states..];
    row[from] -= share;
    row[to] += share;
    (network.nodes[node].parents, network.nodes[node].table) =
        (vec![switch, before], Table::Full(table));
}
