//! Performance shaping factors: their levels, their multipliers, and their nodes in the crew's network.

use leadtime_base::{FileError, Source, Word, checked_number};
use schemars::JsonSchema;
use serde::Deserialize;

use super::file::refuse;
use super::human::Task;
use crate::hybrid::TiedNetwork;
use crate::written::{Named, WrittenName};

checked_number!(Times(f64), 1e-6, f64::INFINITY, "a multiplier above 0");

const MOST_FACTORS: usize = 16;

pub(super) type FactorEntries = Named<Named<Multiplier>>;

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "give a multiplier above 0, `inf` for certain failure, or { diagnosis = 10, action = 3 }"
)]
pub(super) enum Multiplier {
    Alike(#[schemars(with = "f64")] Times),
    ByTask {
        #[schemars(with = "f64")]
        diagnosis: Times,
        #[schemars(with = "f64")]
        action: Times,
    },
}

impl Multiplier {
    pub fn on(self, task: Task) -> f64 {
        match (self, task) {
            (Multiplier::Alike(times), _)
            | (Multiplier::ByTask { diagnosis: times, .. }, Task::Diagnosis)
            | (Multiplier::ByTask { action: times, .. }, Task::Action) => times.0,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct ShapingFactor {
    pub name: String,
    /// The usual level first.
    pub levels: Vec<(String, Multiplier)>,
    /// The network's node of the same name.
    pub node: Option<FactorNode>,
}

#[derive(Clone, Debug)]
pub(super) struct FactorNode {
    pub index: usize,
    pub usual_state: usize,
    pub level_of_state: Vec<usize>,
    /// The states of its causes and effects, however far removed, that make its usual level less likely.
    pub doubted_by: Vec<(usize, usize)>,
}

impl ShapingFactor {
    pub fn read_all(
        source: &Source,
        entries: FactorEntries,
        causes: Option<&TiedNetwork>,
    ) -> Result<Vec<ShapingFactor>, FileError> {
        if entries.len() > MOST_FACTORS {
            return Err(source.error(format!("factors: give at most {MOST_FACTORS}")));
        }
        let word = |name: &WrittenName| match Word::new(name.get_ref()) == name.get_ref().as_str() {
            true => Ok(name.get_ref().clone()),
            false => Err(refuse(source, name, "is too long to report; use at most 32 bytes")),
        };
        let factor = |(name, levels): (WrittenName, Named<_>)| {
            if levels.is_empty() {
                return Err(refuse(
                    source,
                    &name,
                    "has no levels; write { nominal = 1, high = 5 }",
                ));
            }
            let levels = levels.into_entries().map(|(level, times)| Ok((word(&level)?, times)));
            let levels = levels.collect::<Result<_, FileError>>()?;
            let mut factor = ShapingFactor { name: word(&name)?, levels, node: None };
            if let Some(causes) = causes {
                factor.node = factor.find_in(causes).map_err(|why| refuse(source, &name, &why))?;
            }
            Ok(factor)
        };
        entries.into_entries().map(factor).collect()
    }

    pub fn level_names(&self) -> impl Iterator<Item = &str> {
        self.levels.iter().map(|(name, _)| name.as_str())
    }

    pub fn level(&self, name: &str) -> Option<usize> {
        self.level_names().position(|known| known == name)
    }

    fn find_in(&self, causes: &TiedNetwork) -> Result<Option<FactorNode>, String> {
        let network = causes.network();
        let Some(index) = network.position(&self.name) else { return Ok(None) };
        let node = &network.nodes[index];
        let levels: Option<Vec<usize>> =
            node.states.iter().map(|state| self.level(state)).collect();
        let level_of_state =
            levels.filter(|levels| levels.len() == self.levels.len()).ok_or_else(|| {
                format!(
                    "has other levels in the network: {}; make them agree",
                    node.states.join(", ")
                )
            })?;
        let parents = |node: usize| network.nodes[node].parents.clone();
        let children = |parent: usize| {
            (0..network.nodes.len())
                .filter(|node| network.nodes[*node].parents.contains(&parent))
                .collect()
        };
        let relatives = [reached(index, parents), reached(index, children)].concat();
        let usual_state = node.state(&self.levels[0].0)?;
        let doubted_by = causes.findings_against((index, usual_state), &relatives);
        Ok(Some(FactorNode { index, usual_state, level_of_state, doubted_by }))
    }
}

fn reached(start: usize, neighbours: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), neighbours(start));
    while let Some(node) = pending.pop() {
        if !found.contains(&node) {
            found.push(node);
            pending.extend(neighbours(node));
        }
    }
    found
}
