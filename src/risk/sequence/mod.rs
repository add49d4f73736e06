//! The dynamic event sequence of Parhizkar, Utne, Vinnem and Mosleh: the crew goes through the steps of a
//! recovery in the time there is, and disconnects if one of them fails.
//!
//! `ok` is the product of the steps' chances, `disconnect = (1 - ok) x equipment x start`, and `damage`
//! is the rest. [`Sequence::run`] gives their distributions; [`Odds`] gives their means, fast enough to
//! ask for every member of an ensemble.

mod conditions;
mod curve;
mod draws;
mod duration;
mod factor;
mod file;
mod human;
mod odds;
mod progress;
mod records;
mod reports;
mod runs;

use std::sync::{Arc, OnceLock};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use conditions::CrewConflict;
pub use file::Overrides;
pub use odds::{Deadlines, Odds};
pub use records::{RunRecords, StepRecords};
pub use runs::{Bin, Runs, Trial};

use self::factor::ShapingFactor;
use crate::hybrid::{Chance, TiedNetwork};
use crate::network::Node;
use crate::tree::Trees;

const MOST_STEPS: usize = 12;

/// A number for each way that a loss of position can end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct EndStates {
    /// Position is regained.
    pub ok: f64,
    /// The riser is disconnected in time.
    pub disconnect: f64,
    /// Neither.
    pub damage: f64,
}

impl EndStates {
    fn of(ok: f64, disconnect: f64) -> EndStates {
        let (ok, disconnect) = (ok.clamp(0.0, 1.0), disconnect.clamp(0.0, 1.0));
        EndStates { ok, disconnect, damage: (1.0 - ok - disconnect).max(0.0) }
    }

    /// The expected cost of these chances.
    pub fn expected(self, costs: EndStates) -> f64 {
        self.ok * costs.ok + self.disconnect * costs.disconnect + self.damage * costs.damage
    }

    pub fn add(&mut self, other: EndStates, weight: f64) {
        self.ok += weight * other.ok;
        self.disconnect += weight * other.disconnect;
        self.damage += weight * other.damage;
    }
}

impl From<[f64; 3]> for EndStates {
    fn from([ok, disconnect, damage]: [f64; 3]) -> EndStates {
        EndStates { ok, disconnect, damage }
    }
}

/// What a step's drawn time means.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Allocation {
    /// The time it needs: it gets that, or what is left
    #[default]
    Needed,
    /// The time it gets: it needs the mean, and a run that overruns fails
    Sampled,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub costs: EndStates,
    pub currency: Option<leadtime_base::Word>,
    /// From the last step of a recovery until the unit is back under control.
    pub settle_s: f64,
    /// From the start of a disconnection to its end.
    pub disconnect_s: f64,
    allocation: Allocation,
    recovery: Vec<CrewStep>,
    start: CrewStep,
    steps_before_start: usize,
    equipment: Equipment,
    factors: Vec<ShapingFactor>,
    causes: Option<TiedNetwork>,
    /// The nodes that factors, steps and basic events depend on.
    tied_nodes: Vec<usize>,
    draws: draws::Draws,
    /// For each number of steps done. Only a sequence that runs live needs them.
    step_times: OnceLock<Arc<[progress::StepTimes]>>,
    /// Tells [`Odds`] when a reload has changed the model.
    fingerprint: u64,
}

#[derive(Clone, Debug)]
struct CrewStep {
    name: String,
    time: duration::StepDuration,
    task: human::Task,
    nominal_error: f64,
    /// Human events that share the step's time, all of which must succeed.
    events: u32,
    /// Which of the sequence's factors bear on it.
    factors: Vec<usize>,
    /// The chance that it cannot succeed whatever the crew does.
    fails: Chance,
}

#[derive(Clone, Debug)]
enum Equipment {
    Works(f64),
    /// With one top event.
    FailsBy(Trees),
}

impl Sequence {
    pub fn allocation(&self) -> Allocation {
        self.allocation
    }

    /// The steps that are done once the alert is acknowledged: those that a disconnection must wait for.
    pub fn detected(&self) -> usize {
        self.steps_before_start
    }

    /// The steps that are done once the named one is.
    pub fn steps_done(&self, name: &str) -> Option<usize> {
        self.step_names().position(|known| known == name).map(|index| index + 1)
    }

    /// The mean seconds of all the steps of a recovery, and of settling.
    pub fn mean_recovery_s(&self) -> f64 {
        self.recovery.iter().map(|step| step.time.mean_s).sum::<f64>() + self.settle_s
    }

    /// The steps of the recovery, in order.
    pub fn step_names(&self) -> impl Iterator<Item = &str> {
        self.recovery.iter().map(|step| step.name.as_str())
    }

    /// The network that its factors, steps and basic events are tied to.
    pub fn causes(&self) -> Option<&TiedNetwork> {
        self.causes.as_ref()
    }

    /// The basic events of the disconnection's tree, each with its number.
    pub fn equipment_events(&self) -> Vec<(&str, usize)> {
        match &self.equipment {
            Equipment::Works(_) => Vec::new(),
            Equipment::FailsBy(trees) => trees.named_events(&trees.tops[0].diagram).collect(),
        }
    }

    /// Does now the work that the first [`Odds::update`] would have to.
    pub fn prepare(&self) {
        self.step_times();
    }

    fn step_times(&self) -> &Arc<[progress::StepTimes]> {
        self.step_times.get_or_init(|| {
            (0..self.recovery.len()).map(|done| progress::StepTimes::new(self, done)).collect()
        })
    }

    fn steps(&self) -> impl Iterator<Item = &CrewStep> {
        self.recovery.iter().chain([&self.start])
    }

    fn nodes(&self) -> &[Node] {
        self.causes.as_ref().map_or(&[], |causes| &causes.network().nodes)
    }
}
