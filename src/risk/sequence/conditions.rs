//! The conditions that the crew may be working in, each with its chance.
//!
//! A factor stays at its first level until its own level is reported, or `unknown`, or a cause or an effect
//! that makes the first level less likely. In the last two cases it is uncertain, and is summed out over
//! the whole sequence at once, since the same stress bears on every step and on the operator.

use std::fmt;

use arrayvec::ArrayVec;

use super::human::Reliability;
use super::reports::UNKNOWN;
use super::{CrewStep, Equipment, MOST_STEPS, Sequence};
use crate::crew::Crew;
use crate::hybrid::Cases;
use crate::network::Node;

/// One level of every factor. Within a condition the steps and the equipment are independent.
#[derive(Clone, Debug)]
pub(super) struct CrewCondition {
    pub chance: f64,
    pub recovery: ArrayVec<Reliability, MOST_STEPS>,
    pub start: Reliability,
    pub equipment_works: f64,
}

/// The reported levels cannot occur together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CrewConflict;

impl fmt::Display for CrewConflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the crew's network holds these levels impossible together; withdraw one")
    }
}

impl std::error::Error for CrewConflict {}

#[derive(Clone, Debug, Default)]
pub(super) struct ConditionsMemory {
    cases: Cases,
    tree_values: Vec<f64>,
}

impl ConditionsMemory {
    pub fn new(sequence: &Sequence) -> ConditionsMemory {
        let values = match &sequence.equipment {
            Equipment::Works(_) => 0,
            Equipment::FailsBy(trees) => trees.tops[0].diagram.size(),
        };
        ConditionsMemory {
            cases: Cases::new(sequence.causes.as_ref()),
            tree_values: vec![0.0; values],
        }
    }
}

impl Sequence {
    pub(super) fn each_condition(
        &self,
        crew: &Crew,
        ConditionsMemory { cases, tree_values }: &mut ConditionsMemory,
        mut visit: impl FnMut(&CrewCondition),
    ) -> Result<(), CrewConflict> {
        self.enter_evidence(crew, cases);
        let each = cases.each(self.causes.as_ref(), &self.tied_nodes, |states, chance| {
            let equipment_works = match &self.equipment {
                Equipment::Works(chance) => *chance,
                Equipment::FailsBy(trees) => {
                    let diagram = &trees.tops[0].diagram;
                    1.0 - diagram.probability(trees.chances(diagram, states), tree_values)
                }
            };
            let reliability = |step: &CrewStep| self.reliability(step, crew, states);
            let recovery = self.recovery.iter().map(reliability).collect();
            visit(&CrewCondition {
                chance,
                recovery,
                start: reliability(&self.start),
                equipment_works,
            });
        });
        each.map_err(|_| CrewConflict)
    }

    fn enter_evidence(&self, crew: &Crew, cases: &mut Cases) {
        let reported = |node: &Node| node.position(crew.level(&node.name)?);
        cases.clear();
        for (index, node) in self.nodes().iter().enumerate() {
            reported(node).into_iter().for_each(|state| cases.observe(index, state));
        }
        for tied in self.factors.iter().filter_map(|factor| factor.node.as_ref()) {
            let node = &self.nodes()[tied.index];
            let is_reported =
                |&(other, state): &(usize, usize)| reported(&self.nodes()[other]) == Some(state);
            let is_uncertain =
                crew.level(&node.name) == Some(UNKNOWN) || tied.doubted_by.iter().any(is_reported);
            if reported(node).is_none() && !is_uncertain {
                cases.observe(tied.index, tied.usual_state);
            }
        }
    }

    fn reliability(&self, step: &CrewStep, crew: &Crew, states: &[usize]) -> Reliability {
        let multipliers = step.factors.iter().map(|index| {
            let factor = &self.factors[*index];
            let level = match &factor.node {
                Some(tied) => tied.level_of_state[states[tied.index]],
                None => crew.level(&factor.name).and_then(|level| factor.level(level)).unwrap_or(0),
            };
            factor.levels[level].1.on(step.task)
        });
        let possible = 1.0 - step.fails.in_case(states);
        Reliability { possible, ..Reliability::new(step.nominal_error, step.events, multipliers) }
    }
}
