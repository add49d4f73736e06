//! The plant's top events under the evidence of the moment, and what each failure or repair would do to them.
//!
//! A top event's probability is linear in that of each event. So one pass back through its diagram gives the
//! effect of every single failure and every single repair at once, exactly.

use serde::{Deserialize, Serialize};

use super::{Part, Plant};
use crate::evidence::{NodeFinding, RateFactor};
use crate::hybrid::{Cases, ImpossibleEvidence};
use crate::tree::Diagram;

/// Above this chance a gate holds by what is known, and not by a failure to come.
const HOLDS_FROM: f64 = 0.5;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlantEvidence {
    /// For each part; 1 or more.
    pub parts: Vec<RateFactor>,
    /// For each of the plant's conditions.
    pub conditions: Vec<RateFactor>,
    /// For each thrust step, the chance that the weather's load is greater than the thrust that it leaves.
    pub overloads: Vec<f64>,
    pub nodes: Vec<(usize, NodeFinding)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PlantAnswer {
    /// The top events: two within the period, and one on demand.
    pub drift_off: f64,
    pub drive_off: f64,
    pub no_disconnection: Option<f64>,
    /// The chance that the plant as it stands cannot hold position.
    pub overwhelmed: f64,
    /// The part of each of the first two that needs a further failure.
    pub further_drift_off: f64,
    pub further_drive_off: f64,
    pub thrust_share: f64,
    pub parts: Vec<PartAnswer>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct PartAnswer {
    /// What its failure would add to the chance of losing position.
    pub loss_added: f64,
    /// The same if there were no weather: no thrust makes up for that.
    pub loss_added_in_calm: f64,
    /// The share of the full thrust that its failure would leave.
    pub thrust_share: f64,
    /// What its repair would take off the chance of losing position, and off that of no disconnection.
    pub loss_removed: f64,
    pub no_disconnection_removed: f64,
}

/// Room to solve one plant without allocating.
#[derive(Clone, Debug, Default)]
pub struct PlantMemory {
    cases: Cases,
    passes: Passes,
}

#[derive(Clone, Debug, Default)]
struct Passes {
    /// The chance of each event that is set live.
    set: Vec<Option<f64>>,
    factors: Vec<RateFactor>,
    values: Vec<f64>,
    slopes: Vec<f64>,
    /// For each thrust step: the chance that its gate holds, then the same after each part's failure.
    gates: Vec<f64>,
}

impl Plant {
    pub fn memory(&self) -> PlantMemory {
        let size = self.diagrams().map(Diagram::size).max().unwrap_or(0);
        let passes = Passes {
            set: vec![None; self.part_of_event.len()],
            factors: vec![RateFactor::USUAL; self.part_of_event.len()],
            values: vec![0.0; size],
            slopes: vec![0.0; size],
            gates: vec![0.0; self.thrust_steps.len() * (1 + self.parts.len())],
        };
        PlantMemory { cases: Cases::new(self.causes()), passes }
    }

    /// A sound plant in a calm.
    pub fn no_evidence(&self) -> PlantEvidence {
        PlantEvidence {
            parts: vec![RateFactor::USUAL; self.parts.len()],
            conditions: vec![RateFactor::USUAL; self.conditions.len()],
            overloads: vec![0.0; self.thrust_steps.len()],
            nodes: Vec::new(),
        }
    }

    /// Findings on the network that cannot hold together are an error, and the answer is then without them.
    pub fn solve(
        &self,
        evidence: &PlantEvidence,
        PlantMemory { cases, passes }: &mut PlantMemory,
        answer: &mut PlantAnswer,
    ) -> Result<(), ImpossibleEvidence> {
        let mut parts = std::mem::take(&mut answer.parts);
        parts.clear();
        parts.resize(self.parts.len(), PartAnswer { thrust_share: 1.0, ..PartAnswer::default() });
        *answer = PlantAnswer { parts, thrust_share: 1.0, ..PlantAnswer::default() };
        for (part, factor) in self.parts.iter().zip(&evidence.parts) {
            passes.set[part.switch] = Some(part.added_chance(*factor));
        }
        for ((_, event), factor) in self.conditions.iter().zip(&evidence.conditions) {
            passes.factors[*event] = *factor;
        }
        passes.gates.fill(0.0);

        let mut add =
            |states: &[usize], weight| self.add_case(evidence, states, weight, passes, answer);
        cases.clear();
        evidence.nodes.iter().for_each(|(node, finding)| cases.enter(*node, finding));
        let outcome = cases.each(self.causes(), &self.tied_nodes, &mut add);
        if outcome.is_err() {
            cases.clear();
            cases.each(self.causes(), &self.tied_nodes, &mut add)?;
        }

        for (step, gate) in self.thrust_steps.iter().zip(passes.gates.chunks(1 + self.parts.len()))
        {
            let shares = answer.parts.iter_mut().map(|part| &mut part.thrust_share);
            for (share, holds) in std::iter::once(&mut answer.thrust_share).chain(shares).zip(gate)
            {
                if *holds > HOLDS_FROM {
                    *share = step.share;
                }
            }
        }
        outcome
    }

    pub(super) fn diagrams(&self) -> impl Iterator<Item = &Diagram> {
        let tops = [&self.drift_off, &self.drive_off].into_iter().chain(&self.no_disconnection);
        tops.chain(self.thrust_steps.iter().map(|step| &step.gate))
    }

    /// One case of the network, in every band of the weather's load.
    fn add_case(
        &self,
        evidence: &PlantEvidence,
        states: &[usize],
        weight: f64,
        passes: &mut Passes,
        answer: &mut PlantAnswer,
    ) {
        // In band `first`, the load is greater than the thrust of that step and of all that follow.
        let steps = self.thrust_steps.len();
        let beyond = |step: usize| evidence.overloads.get(step).copied().unwrap_or(1.0);
        for first in 0..=steps {
            let share = beyond(first) - first.checked_sub(1).map_or(0.0, beyond);
            let is_calm = first == steps;
            if share <= 0.0 && !is_calm {
                continue;
            }
            for (index, step) in self.thrust_steps.iter().enumerate() {
                if let Some(event) = step.overload {
                    passes.set[event] = Some(f64::from(u8::from(index >= first)));
                }
            }
            let in_calm = if is_calm { weight } else { 0.0 };
            self.add_losses(states, weight * share, in_calm, passes, answer);
        }

        if let Some(diagram) = &self.no_disconnection {
            let chance = self.pass(diagram, states, passes, |part, added, slope| {
                answer.parts[part].no_disconnection_removed += weight * added * slope;
            });
            *answer.no_disconnection.get_or_insert(0.0) += weight * chance;
        }
        let mut gates = std::mem::take(&mut passes.gates);
        for (step, gate) in self.thrust_steps.iter().zip(gates.chunks_mut(1 + self.parts.len())) {
            let chance = self.pass(&step.gate, states, passes, |part, added, slope| {
                gate[1 + part] += weight * (1.0 - added) * slope;
            });
            gate.iter_mut().for_each(|holds| *holds += weight * chance);
        }
        passes.gates = gates;
    }

    fn add_losses(
        &self,
        states: &[usize],
        weight: f64,
        weight_in_calm: f64,
        passes: &mut Passes,
        answer: &mut PlantAnswer,
    ) {
        let [drift_off, drive_off] = [&self.drift_off, &self.drive_off].map(|diagram| {
            self.pass(diagram, states, passes, |part, added, slope| {
                let part = &mut answer.parts[part];
                part.loss_added += weight * (1.0 - added) * slope;
                part.loss_added_in_calm += weight_in_calm * (1.0 - added) * slope;
                part.loss_removed += weight * added * slope;
            })
        });
        answer.drift_off += weight * drift_off;
        answer.drive_off += weight * drive_off;
        if drift_off.max(drive_off) > HOLDS_FROM {
            answer.overwhelmed += weight * drift_off.max(drive_off);
        } else {
            answer.further_drift_off += weight * drift_off;
            answer.further_drive_off += weight * drive_off;
        }
    }

    /// The diagram's probability. Visits each of its parts, with the chance that the reports add to it, and
    /// the slope of the probability against that chance.
    fn pass(
        &self,
        diagram: &Diagram,
        states: &[usize],
        Passes { set, factors, values, slopes, .. }: &mut Passes,
        mut visit: impl FnMut(usize, f64, f64),
    ) -> f64 {
        let chances = self.trees.chances(diagram, states).zip(&diagram.events);
        let chances =
            chances.map(|(usual, event)| set[*event].unwrap_or_else(|| factors[*event].on(usual)));
        let chance = diagram.probability(chances, values);
        for (event, slope) in diagram.events.iter().zip(diagram.slopes_in(values, slopes)) {
            if let Some(part) = self.part_of_event[*event] {
                visit(part, set[*event].unwrap_or(0.0), *slope);
            }
        }
        chance
    }
}

impl Part {
    /// The chance of its switch, so that it fails at this factor of its usual rate in all.
    fn added_chance(&self, factor: RateFactor) -> f64 {
        RateFactor(factor.0 - 1.0).on(self.usual_chance)
    }
}
