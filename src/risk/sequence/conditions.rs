//! The conditions that the crew may be working in, each with its chance.

use std::fmt;

use arrayvec::ArrayVec;

use super::human::Reliability;
use super::{MOST_STEPS, Sequence, Step};
use crate::base::did_you_mean;
use crate::risk::crew::Crew;

/// One level of every factor. Within a condition the steps and the equipment are independent.
#[derive(Clone, Debug)]
pub(super) struct Condition {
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
pub(super) struct Workspace;

impl Workspace {
    pub fn new(_: &Sequence) -> Workspace {
        Workspace
    }
}

impl Sequence {
    /// What may be reported of the crew, each with its levels.
    pub fn factors(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        (self.factors.iter()).map(|factor| (&*factor.name, factor.level_names().collect()))
    }

    /// Whether the model knows a factor, and its level if one is given. The error names the mend.
    pub fn check_crew(&self, factor: &str, level: Option<&str>) -> Result<(), String> {
        let Some(known) = self.factors.iter().find(|known| known.name == factor) else {
            let mend = did_you_mean(factor, self.factors().map(|(name, _)| name));
            return Err(format!("`{factor}` is not a factor; {mend}"));
        };
        match level {
            Some(level) if known.level_names().all(|name| name != level) => {
                let mend = did_you_mean(level, known.level_names());
                Err(format!("`{level}` is not a level of {factor}; {mend}"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn each_condition(
        &self,
        crew: &Crew,
        _: &mut Workspace,
        mut visit: impl FnMut(&Condition),
    ) -> Result<(), CrewConflict> {
        let reliability = |step: &Step| {
            let multipliers = step.factors.iter().map(|index| {
                let factor = &self.factors[*index];
                let reported = crew.level(&factor.name);
                let level = factor.level_names().position(|name| Some(name) == reported);
                factor.levels[level.unwrap_or(0)].1.on(step.task)
            });
            Reliability::new(step.nominal_error, step.events, multipliers)
        };
        visit(&Condition {
            chance: 1.0,
            recovery: self.recovery.iter().map(reliability).collect(),
            start: reliability(&self.start),
            equipment_works: self.equipment_works,
        });
        Ok(())
    }
}
