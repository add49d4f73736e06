//! The TOML form of a sequence.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault};

use rustc_hash::FxHasher;
use serde::Deserialize;
use toml::Spanned;

use super::duration::{Distribution, Duration};
use super::human::Task;
use super::odds::Draws;
use super::{Allocation, EndStates, Factor, MOST_STEPS, Sequence, Step};
use crate::base::{FileError, Source, Span, Word, did_you_mean};
use crate::checked_number;
use crate::config::Files;
use crate::config::number::{Amount, Probability};

checked_number!(Events(u32), 1, 10, "a whole number from 1 to 10");
checked_number!(Times(f64), 1e-6, f64::INFINITY, "a multiplier above 0");

const MOST_FACTORS: usize = 16;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SequenceFile {
    #[serde(default)]
    allocation: Allocation,
    costs: Costs,
    recovery: Recovery,
    disconnection: Disconnection,
    #[serde(default)]
    factors: BTreeMap<Spanned<String>, BTreeMap<Spanned<String>, Multiplier>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Costs {
    ok: Amount,
    disconnect: Amount,
    damage: Amount,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Recovery {
    settle_time: Span,
    step: Vec<StepEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Disconnection {
    time: Span,
    after: Option<Spanned<String>>,
    works: Probability,
    step: StepEntry,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepEntry {
    name: Spanned<String>,
    time: Distribution,
    #[serde(default)]
    task: Task,
    nominal_error: Option<Probability>,
    events: Option<Events>,
    factors: Option<Vec<Spanned<String>>>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "give a multiplier above 0, `inf` for certain failure, or { diagnosis = 10, action = 3 }"
)]
pub(super) enum Multiplier {
    Alike(Times),
    ByTask { diagnosis: Times, action: Times },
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

/// What a caller may choose in place of the file.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct Choices {
    pub allocation: Option<Allocation>,
}

impl Sequence {
    pub fn load(files: &mut Files, name: &str) -> Result<Sequence, FileError> {
        Sequence::load_with(files, name, Choices::default())
    }

    pub fn load_with(
        files: &mut Files,
        name: &str,
        choices: Choices,
    ) -> Result<Sequence, FileError> {
        let source = files.read(name)?;
        let SequenceFile { allocation, costs, recovery, disconnection, factors } =
            source.parse_toml()?;
        let factors = read_factors(&source, factors)?;
        if !(1..=MOST_STEPS).contains(&recovery.step.len()) {
            return Err(source.error(format!("recovery.step: give 1 to {MOST_STEPS} steps")));
        }
        let mut steps: Vec<Step> = Vec::new();
        for entry in recovery.step.iter().chain([&disconnection.step]) {
            if steps.iter().any(|step| step.name == *entry.name.get_ref()) {
                return Err(refuse(&source, &entry.name, "names two steps; rename one"));
            }
            steps.push(read_step(&source, entry, &factors)?);
        }
        let start = steps.pop().expect("the start was added last");
        if start.events > 1 {
            let mend = "starts the disconnection, which is one event; remove `events`";
            return Err(refuse(&source, &disconnection.step.name, mend));
        }
        let names = steps.iter().map(|step| step.name.as_str());
        let steps_before_start = match &disconnection.after {
            Some(after) => 1 + find(&source, after, "a step of the recovery", names)?,
            None => 0,
        };
        let mut sequence = Sequence {
            costs: EndStates {
                ok: costs.ok.0,
                disconnect: costs.disconnect.0,
                damage: costs.damage.0,
            },
            settle_s: recovery.settle_time.seconds(),
            disconnect_s: disconnection.time.seconds(),
            allocation: choices.allocation.unwrap_or(allocation),
            recovery: steps,
            start,
            steps_before_start,
            equipment_works: disconnection.works.0,
            factors,
            draws: Draws::default(),
            fingerprint: BuildHasherDefault::<FxHasher>::new().hash_one((
                files.texts(),
                name,
                choices,
            )),
        };
        sequence.draws = Draws::new(&sequence);
        Ok(sequence)
    }
}

fn read_factors(
    source: &Source,
    factors: BTreeMap<Spanned<String>, BTreeMap<Spanned<String>, Multiplier>>,
) -> Result<Vec<Factor>, FileError> {
    if factors.len() > MOST_FACTORS {
        return Err(source.error(format!("factors: give at most {MOST_FACTORS}")));
    }
    let word = |name: Spanned<String>| match Word::new(name.get_ref()) == name.get_ref().as_str() {
        true => Ok(name.into_inner()),
        false => Err(refuse(source, &name, "is too long to report; use at most 32 bytes")),
    };
    let factor = |(name, levels): (Spanned<String>, BTreeMap<_, _>)| {
        if levels.is_empty() {
            return Err(refuse(source, &name, "has no levels; write { nominal = 1, high = 5 }"));
        }
        let levels = as_written(levels).map(|(level, times)| Ok((word(level)?, times)));
        Ok(Factor { name: word(name)?, levels: levels.collect::<Result<_, FileError>>()? })
    };
    as_written(factors).map(factor).collect()
}

fn as_written<T>(
    table: BTreeMap<Spanned<String>, T>,
) -> impl Iterator<Item = (Spanned<String>, T)> {
    let mut entries: Vec<_> = table.into_iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries.into_iter()
}

fn read_step(source: &Source, entry: &StepEntry, factors: &[Factor]) -> Result<Step, FileError> {
    let time = Duration::new(entry.time);
    if time.mean_s <= 0.0 {
        return Err(refuse(source, &entry.name, "takes no time; give a mean above 0s"));
    }
    let names = || factors.iter().map(|factor| factor.name.as_str());
    let mut bearing: Vec<usize> = match &entry.factors {
        Some(listed) => (listed.iter().map(|name| find(source, name, "a factor", names())))
            .collect::<Result<_, _>>()?,
        None => (0..factors.len()).collect(),
    };
    bearing.sort_unstable();
    bearing.dedup();
    Ok(Step {
        name: entry.name.get_ref().clone(),
        time,
        task: entry.task,
        nominal_error: entry.nominal_error.map_or(entry.task.nominal_error(), |error| error.0),
        events: entry.events.map_or(1, |events| events.0),
        factors: bearing,
    })
}

fn find<'a>(
    source: &Source,
    name: &Spanned<String>,
    kind: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, FileError> {
    known.clone().position(|known| known == name.get_ref()).ok_or_else(|| {
        refuse(source, name, &format!("is not {kind}; {}", did_you_mean(name.get_ref(), known)))
    })
}

fn refuse(source: &Source, name: &Spanned<String>, why: &str) -> FileError {
    source.error_at(name.span().start, format!("`{}` {why}", name.get_ref()))
}
