//! A unit's plant as a fault tree that is solved live: its parts, its three top events, and the thrust that
//! each loss of parts leaves.

mod file;
mod solve;

pub use file::PERIOD_S;
pub use solve::{PartAnswer, PlantAnswer, PlantEvidence, PlantMemory};

use crate::evidence::RateFactor;
use crate::hybrid::TiedNetwork;
use crate::tree::{Diagram, Trees};

#[derive(Clone, Debug)]
pub struct Plant {
    pub parts: Vec<Part>,
    /// From the most thrust to the least.
    pub thrust_steps: Vec<ThrustStep>,
    /// The other events that are set live, each with its number in the tree.
    conditions: Vec<(String, usize)>,
    /// Of the sound plant, in any direction.
    pub full_thrust_n: Option<f64>,
    pub degraded: RateFactor,
    drift_off: Diagram,
    drive_off: Diagram,
    no_disconnection: Option<Diagram>,
    trees: Trees,
    tied_nodes: Vec<usize>,
    /// For each event of the tree, the part that it fails.
    part_of_event: Vec<Option<usize>>,
}

/// Something that can be reported `ok`, `degraded` or `failed`.
#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub group: String,
    pub bears_on_position: bool,
    pub bears_on_disconnection: bool,
    /// The event that fails it when it is reported so.
    switch: usize,
    /// Its chance of failing while it is sound.
    usual_chance: f64,
}

/// While `gate` holds, at most this share of the full thrust is left.
#[derive(Clone, Debug)]
pub struct ThrustStep {
    pub share: f64,
    gate: Diagram,
    /// The event that holds while the weather's load is greater than that thrust.
    overload: Option<usize>,
}

impl Plant {
    pub fn causes(&self) -> Option<&TiedNetwork> {
        self.trees.causes.as_ref()
    }

    /// The events besides the parts that are set live, in the order that [`PlantEvidence`] has them.
    pub fn conditions(&self) -> impl Iterator<Item = &str> {
        self.conditions.iter().map(|(name, _)| name.as_str())
    }
}
