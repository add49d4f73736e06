//! Fault trees and event trees, solved exactly with binary decision diagrams.
//!
//! Files in Open-PSA MEF or TOML are read into one `model`, which `compile` turns into a flat diagram for
//! each top event and sequence. From then on a probability is one pass over an array.

mod analysis;
mod common_cause;
mod compile;
mod dot;
mod load;
mod mef;
mod model;
mod open;
mod solve;
mod toml_form;
mod unavailability;

pub use analysis::{CutSet, CutSets, Importance, TreeAnalysis};
pub use load::TreeOptions;
pub(crate) use open::OpenTrees;
pub use solve::Diagram;

use crate::hybrid::{Chance, TiedNetwork};

const YEAR_H: f64 = 8760.0;

#[derive(Clone, Debug)]
pub struct Trees {
    pub tops: Vec<TopEvent>,
    pub end_states: Vec<EndState>,
    pub causes: Option<TiedNetwork>,
    pub mission_s: f64,
    /// By the model's numbering, in which gates have places too.
    events: Vec<TreeEvent>,
}

#[derive(Clone, Debug)]
pub struct TopEvent {
    pub name: String,
    pub diagram: Diagram,
}

/// A sequence of an event tree, as reached from one initiating event.
#[derive(Clone, Debug)]
pub struct EndState {
    pub initiator: String,
    pub name: String,
    /// Its probability is the weighted sum of theirs.
    ways: Vec<(f64, Diagram)>,
}

#[derive(Clone, Debug)]
struct TreeEvent {
    name: String,
    chance: Chance,
}

impl Trees {
    /// The probability of each of a diagram's events, in one case of the network.
    pub fn chances(&self, diagram: &Diagram, states: &[usize]) -> impl Iterator<Item = f64> {
        diagram.events.iter().map(|event| self.events[*event].chance.in_case(states))
    }

    /// A diagram's basic events, each with its number. A member of a common-cause group is its own failure.
    pub fn named_events<'a>(
        &'a self,
        diagram: &'a Diagram,
    ) -> impl Iterator<Item = (&'a str, usize)> {
        diagram.events.iter().filter_map(|event| {
            let name = self.events[*event].name.as_str();
            match name.strip_prefix('[').and_then(|members| members.strip_suffix(']')) {
                Some(members) => (!members.contains(' ')).then_some((members, *event)),
                None => Some((name, *event)),
            }
        })
    }

    pub(crate) fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The network's nodes that a diagram depends on, some perhaps more than once.
    pub fn tied_nodes(&self, diagram: &Diagram) -> impl Iterator<Item = usize> {
        diagram.events.iter().filter_map(|event| self.events[*event].chance.node())
    }
}
