//! The TOML form of a sequence.

use std::hash::{BuildHasher, BuildHasherDefault};

use leadtime_base::number::{Amount, Probability};
use leadtime_base::{FileError, Files, Source, Span, Word, checked_number, did_you_mean};
use rustc_hash::FxHasher;
use schemars::JsonSchema;
use serde::Deserialize;

use super::conditions::ConditionsMemory;
use super::draws::Draws;
use super::duration::{Distribution, StepDuration};
use super::factor::{FactorEntries, ShapingFactor};
use super::human::Task;
use super::{Allocation, CrewStep, EndStates, Equipment, MOST_STEPS, Sequence};
use crate::crew::Crew;
use crate::hybrid::{Chance, Tie, TiedNetwork};
use crate::tree::{TreeOptions, Trees};
use crate::written::WrittenName;

checked_number!(Events(u32), 1, 10, "a whole number from 1 to 10");

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SequenceFile {
    #[serde(default)]
    allocation: Allocation,
    /// Holds the chances of the factors' levels, for when they are uncertain.
    network: Option<String>,
    costs: WrittenCosts,
    recovery: Recovery,
    disconnection: Disconnection,
    /// What each level multiplies the nominal error by, the usual level first.
    #[serde(default)]
    factors: FactorEntries,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct WrittenCosts {
    /// Such as "USD" or "kEUR".
    currency: Option<Word>,
    ok: Amount,
    disconnect: Amount,
    damage: Amount,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Recovery {
    /// From the last step until the unit is under control.
    settle_time: Span,
    step: Vec<StepEntry>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Disconnection {
    time: Span,
    /// The last step of the recovery that must come before it.
    #[schemars(with = "Option<String>")]
    after: Option<WrittenName>,
    /// The chance that its equipment works, in place of `tree` and `gate`.
    works: Option<Probability>,
    tree: Option<String>,
    gate: Option<String>,
    step: StepEntry,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct StepEntry {
    #[schemars(with = "String")]
    name: WrittenName,
    time: Distribution,
    #[serde(default)]
    task: Task,
    /// For each event. By default 0.01 for diagnosis, and 0.001 for action.
    nominal_error: Option<Probability>,
    /// Human events that share the time and must all succeed.
    events: Option<Events>,
    #[schemars(with = "Option<Vec<String>>")]
    factors: Option<Vec<WrittenName>>,
    /// Ties the step to a node of the network.
    fails: Option<Tie>,
}

/// What a caller may choose in place of the file.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct Overrides<'a> {
    /// The gate of the disconnection's tree.
    pub gate: Option<&'a str>,
    pub allocation: Option<Allocation>,
}

impl Sequence {
    /// Of its file in TOML.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(SequenceFile)
    }

    pub fn load(files: &mut Files, name: &str) -> Result<Sequence, FileError> {
        Sequence::load_with(files, name, Overrides::default())
    }

    pub fn load_with(
        files: &mut Files,
        name: &str,
        choices: Overrides,
    ) -> Result<Sequence, FileError> {
        let source = files.read(name)?;
        let SequenceFile { allocation, network, costs, recovery, disconnection, factors } =
            source.parse_model()?;
        let equipment = read_equipment(files, &source, &disconnection, choices.gate)?;
        let causes = read_causes(files, &source, network, &equipment)?;
        let factors = ShapingFactor::read_all(&source, factors, causes.as_ref())?;
        if !(1..=MOST_STEPS).contains(&recovery.step.len()) {
            return Err(source.error(format!("recovery.step: give 1 to {MOST_STEPS} steps")));
        }
        let entries: Vec<&StepEntry> = recovery.step.iter().chain([&disconnection.step]).collect();
        let mut steps = FileError::gather(entries.iter().enumerate().map(|(index, entry)| {
            if entries[..index].iter().any(|earlier| earlier.name.get_ref() == entry.name.get_ref())
            {
                return Err(refuse(&source, &entry.name, "names two steps; rename one"));
            }
            read_step(&source, entry, &factors, causes.as_ref())
        }))?;
        let tied_nodes = tied_nodes(causes.as_ref(), &factors, &steps, &equipment)
            .map_err(|why| source.error(format_args!("the sequence {why}")))?;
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
            currency: costs.currency,
            settle_s: recovery.settle_time.seconds(),
            disconnect_s: disconnection.time.seconds(),
            allocation: choices.allocation.unwrap_or(allocation),
            recovery: steps,
            start,
            steps_before_start,
            equipment,
            causes,
            tied_nodes,
            factors,
            draws: Draws::default(),
            step_times: Default::default(),
            fingerprint: BuildHasherDefault::<FxHasher>::new().hash_one((
                files.texts(),
                name,
                choices,
            )),
        };
        sequence.each_condition(&Crew::default(), &mut ConditionsMemory::new(&sequence), |_| {}).map_err(|_| {
            source.error("the network holds the factors' first levels impossible together; put the usual level first")
        })?;
        sequence.draws = Draws::new(&sequence);
        Ok(sequence)
    }
}

fn read_equipment(
    files: &mut Files,
    source: &Source,
    entry: &Disconnection,
    chosen_gate: Option<&str>,
) -> Result<Equipment, FileError> {
    match (entry.works, &entry.tree, chosen_gate.or(entry.gate.as_deref())) {
        (Some(works), None, None) => Ok(Equipment::Works(works.0)),
        (None, Some(tree), Some(gate)) => {
            let tree = files.read_beside(source, tree)?;
            let options = TreeOptions { gates: vec![gate.into()], ..TreeOptions::default() };
            Trees::load(files, &[tree], &options).map(Equipment::FailsBy)
        }
        _ => Err(source.error("disconnection: give either `works`, or `tree` and `gate`")),
    }
}

/// The sequence and its tree share one network, whichever of them names it.
fn read_causes(
    files: &mut Files,
    source: &Source,
    network: Option<String>,
    equipment: &Equipment,
) -> Result<Option<TiedNetwork>, FileError> {
    let own =
        network.map(|name| TiedNetwork::load(&files.read_beside(source, &name)?)).transpose()?;
    match (own, equipment) {
        (Some(own), Equipment::FailsBy(Trees { causes: Some(other), .. })) if !own.is(other) => {
            Err(source
                .error("network: the disconnection's tree names another; name the same in both"))
        }
        (None, Equipment::FailsBy(trees)) => Ok(trees.causes.clone()),
        (own, _) => Ok(own),
    }
}

fn tied_nodes(
    causes: Option<&TiedNetwork>,
    factors: &[ShapingFactor],
    steps: &[CrewStep],
    equipment: &Equipment,
) -> Result<Vec<usize>, String> {
    let mut nodes: Vec<usize> = steps.iter().filter_map(|step| step.fails.node()).collect();
    nodes.extend(factors.iter().filter_map(|factor| Some(factor.node.as_ref()?.index)));
    if let Equipment::FailsBy(trees) = equipment {
        nodes.extend(trees.tied_nodes(&trees.tops[0].diagram));
    }
    causes.map_or(Ok(Vec::new()), |causes| causes.jointly(nodes.into_iter()))
}

fn read_step(
    source: &Source,
    entry: &StepEntry,
    factors: &[ShapingFactor],
    causes: Option<&TiedNetwork>,
) -> Result<CrewStep, FileError> {
    let time = StepDuration::new(entry.time);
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
    Ok(CrewStep {
        name: entry.name.get_ref().clone(),
        time,
        task: entry.task,
        nominal_error: entry.nominal_error.map_or(entry.task.nominal_error(), |error| error.0),
        events: entry.events.map_or(1, |events| events.0),
        factors: bearing,
        fails: entry
            .fails
            .as_ref()
            .map_or(Ok(Chance::Fixed(0.0)), |tie| tie.resolve(source, causes))?,
    })
}

fn find<'a>(
    source: &Source,
    name: &WrittenName,
    kind: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, FileError> {
    known.clone().position(|known| known == name.get_ref()).ok_or_else(|| {
        refuse(source, name, &format!("is not {kind}; {}", did_you_mean(name.get_ref(), known)))
    })
}

pub(super) fn refuse(source: &Source, name: &WrittenName, why: &str) -> FileError {
    source.error_at(name.span().start, format!("`{}` {why}", name.get_ref()))
}
