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
use crate::evidence::{NodeFinding, RateFactor, SequenceEvidence};
use crate::hybrid::Cases;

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
        memory: &mut ConditionsMemory,
        visit: impl FnMut(&CrewCondition),
    ) -> Result<(), CrewConflict> {
        self.each_condition_given(crew, &[], SequenceEvidence::NONE, memory, visit)
    }

    /// `findings` are on the nodes, and `equipment` is read only for the disconnection.
    pub(super) fn each_condition_given(
        &self,
        crew: &Crew,
        findings: &[(usize, NodeFinding)],
        equipment: &SequenceEvidence,
        ConditionsMemory { cases, tree_values }: &mut ConditionsMemory,
        mut visit: impl FnMut(&CrewCondition),
    ) -> Result<(), CrewConflict> {
        self.enter_evidence(crew, findings, cases);
        let each = cases.each(self.causes.as_ref(), &self.tied_nodes, |states, chance| {
            let reliability = |step: &CrewStep| self.reliability(step, crew, states);
            let recovery = self.recovery.iter().map(reliability).collect();
            visit(&CrewCondition {
                chance,
                recovery,
                start: reliability(&self.start),
                equipment_works: self.equipment_works(equipment, states, tree_values),
            });
        });
        each.map_err(|_| CrewConflict)
    }

    /// The chance that the disconnection's equipment works while nothing is reported.
    pub fn usual_equipment_works(&self) -> f64 {
        let mut works = 0.0;
        self.each_condition(&Crew::default(), &mut ConditionsMemory::new(self), |condition| {
            works += condition.chance * condition.equipment_works;
        })
        .expect("loading checked that the model's own crew is possible");
        works
    }

    fn equipment_works(
        &self,
        evidence: &SequenceEvidence,
        states: &[usize],
        values: &mut [f64],
    ) -> f64 {
        let works = match &self.equipment {
            Equipment::Works(chance) => *chance,
            Equipment::FailsBy(trees) => {
                let diagram = &trees.tops[0].diagram;
                let chances =
                    trees.chances(diagram, states).zip(&diagram.events).map(|(chance, event)| {
                        let known = evidence.events.iter().find(|(known, _)| known == event);
                        known.map_or(RateFactor::USUAL, |(_, factor)| *factor).on(chance)
                    });
                1.0 - diagram.probability(chances, values)
            }
        };
        (works * evidence.equipment_share).min(1.0)
    }

    fn enter_evidence(&self, crew: &Crew, findings: &[(usize, NodeFinding)], cases: &mut Cases) {
        let finding = |index: usize| {
            let (node, entered) =
                (&self.nodes()[index], findings.iter().find(|(on, _)| *on == index));
            let level = || Some(NodeFinding::State(node.position(crew.level(&node.name)?)?));
            entered.map(|(_, finding)| finding.clone()).or_else(level)
        };
        cases.clear();
        for index in 0..self.nodes().len() {
            finding(index).into_iter().for_each(|finding| cases.enter(index, &finding));
        }
        for tied in self.factors.iter().filter_map(|factor| factor.node.as_ref()) {
            let is_reported = |&(other, state): &(usize, usize)| {
                finding(other).is_some_and(|finding| finding.favours(state))
            };
            let is_uncertain = crew.level(&self.nodes()[tied.index].name) == Some(UNKNOWN)
                || tied.doubted_by.iter().any(is_reported);
            if finding(tied.index).is_none() && !is_uncertain {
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
