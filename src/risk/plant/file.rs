//! The plant file: which events of a fault tree are parts, and what its gates mean.

use leadtime_base::number::Probability;
use leadtime_base::{FileError, Files, Name, Source, Span, checked_number};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Part, Plant, ThrustStep};
use crate::evidence::RateFactor;
use crate::tree::{Diagram, OpenTrees, TreeAnalysis};
use crate::written::{Named, WrittenName};

/// The tree is solved for this time, and its top events are chances within it.
pub const PERIOD_S: f64 = 600.0;
const USUAL_DEGRADED: f64 = 10.0;
const MOST_PARTS: usize = 256;
/// The group of every part, where the file names none.
const ONE_GROUP: &str = "plant";

checked_number!(Force(f64), 1e3, 1e9, "a force from 1e3 to 1e9 N");
checked_number!(Times(f64), 1, 1e6, "a factor of 1 or more");

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PlantFile {
    /// The files of the fault tree, in MEF or TOML.
    trees: Vec<String>,
    /// Of the sound plant.
    full_thrust_n: Option<Force>,
    /// How many times its usual rate a degraded part fails at. By default 10.
    degraded_factor: Option<Times>,
    /// The tree's names for the top events.
    #[serde(default)]
    top: TopNames,
    /// The events that can be reported, in groups for the page.
    #[serde(default)]
    #[schemars(with = "Named<Vec<String>>")]
    parts: Named<Vec<WrittenName>>,
    #[serde(default)]
    thrust: Vec<ThrustEntry>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct TopNames {
    #[schemars(with = "Option<String>")]
    drift_off: Option<WrittenName>,
    #[schemars(with = "Option<String>")]
    drive_off: Option<WrittenName>,
    #[schemars(with = "Option<String>")]
    no_disconnection: Option<WrittenName>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ThrustEntry {
    #[schemars(with = "String")]
    gate: WrittenName,
    /// Of the full thrust, that is left at most while the gate holds.
    share: Probability,
    /// A house event, which holds while the weather's load is greater than that thrust.
    #[schemars(with = "Option<String>")]
    overload: Option<WrittenName>,
}

impl Plant {
    /// Of its file in TOML.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(PlantFile)
    }

    /// `name` is a plant file, or a fault tree whose gates have the usual names. Those of `conditions` that the
    /// tree has, and that are no parts, can be set live.
    pub fn load(files: &mut Files, name: &str, conditions: &[&str]) -> Result<Plant, FileError> {
        let source = files.read(name)?;
        let (file, sources) = read(files, &source)?;
        let mut open = OpenTrees::read(files, &sources, Span::from_seconds(PERIOD_S))?;
        let blame = |name: &WrittenName, why: String| source.error_at(name.span().start, why);

        let top = |written: &Option<WrittenName>, usual: &str| match written {
            Some(name) => open.find(name.get_ref()).map(Some).map_err(|why| blame(name, why)),
            None => Ok(open.find(usual).ok()),
        };
        let required = |written, key: &str, usual: &str| {
            top(written, usual)?.ok_or_else(|| {
                source.error(format_args!(
                    "the tree has no gate `{usual}`; add it, or name yours as top.{key} in a plant file"
                ))
            })
        };
        let mut gates = vec![
            required(&file.top.drift_off, "drift_off", "drift-off")?,
            required(&file.top.drive_off, "drive_off", "drive-off")?,
        ];
        let no_disconnection = top(&file.top.no_disconnection, "no-disconnection")?;
        gates.extend(no_disconnection);

        let mut steps = Vec::new();
        for entry in &file.thrust {
            gates.push(open.find(entry.gate.get_ref()).map_err(|why| blame(&entry.gate, why))?);
            let overload = entry.overload.as_ref();
            let overload =
                overload.map(|name| open.variable(name.get_ref()).map_err(|why| blame(name, why)));
            steps.push((entry.share.0, overload.transpose()?));
        }

        let listed = list_parts(&file, &source, &open, conditions)?;
        let mut variables = Vec::new();
        for name in conditions {
            if open.find(name).is_ok() && listed.iter().all(|(part, ..)| part != name) {
                let event = open.variable(name).map_err(|why| source.error(why))?;
                variables.push((name.to_string(), event));
            }
        }
        let (switches, originals): (Vec<_>, Vec<_>) =
            listed.iter().map(|(_, _, item)| open.add_switch(*item)).unzip();
        gates.extend(originals);

        let mut trees = open.solve(&gates)?;
        let mut diagrams = std::mem::take(&mut trees.tops).into_iter().map(|top| top.diagram);
        let mut next = || diagrams.next().expect("each gate has a diagram");
        let drift_off = next();
        let drive_off = next();
        let no_disconnection = no_disconnection.map(|_| next());
        let steps =
            steps.into_iter().map(|(share, overload)| ThrustStep { share, gate: next(), overload });
        let mut thrust_steps: Vec<ThrustStep> = steps.collect();
        thrust_steps.sort_by(|a, b| b.share.total_cmp(&a.share));

        let mut analysis = TreeAnalysis::new(&trees, &[])
            .map_err(|_| source.error("its network allows no outcome at all"))?;
        let (mut parts, mut part_of_event) = (Vec::new(), vec![None; trees.event_count()]);
        for ((name, group, _), switch) in listed.into_iter().zip(switches) {
            let holds = |diagram: &Diagram| diagram.events.contains(&switch);
            part_of_event[switch] = Some(parts.len());
            parts.push(Part {
                name,
                group,
                bears_on_position: holds(&drift_off)
                    || holds(&drive_off)
                    || thrust_steps.iter().any(|step| holds(&step.gate)),
                bears_on_disconnection: no_disconnection.as_ref().is_some_and(holds),
                switch,
                usual_chance: analysis.probability(&next()),
            });
        }
        let mut plant = Plant {
            parts,
            thrust_steps,
            conditions: variables,
            full_thrust_n: file.full_thrust_n.map(|force| force.0),
            degraded: RateFactor(file.degraded_factor.map_or(USUAL_DEGRADED, |times| times.0)),
            drift_off,
            drive_off,
            no_disconnection,
            trees,
            tied_nodes: Vec::new(),
            part_of_event,
        };
        if let Some(causes) = plant.causes() {
            let nodes = plant.diagrams().flat_map(|diagram| plant.trees.tied_nodes(diagram));
            plant.tied_nodes = causes
                .jointly(nodes)
                .map_err(|why| source.error(format_args!("the plant {why}")))?;
        }
        Ok(plant)
    }
}

/// A bare tree stands for a plant file that names only it.
fn read(files: &mut Files, source: &Source) -> Result<(PlantFile, Vec<Source>), FileError> {
    let is_tree = source.text.trim_start().starts_with('<')
        || source.parse_toml::<toml::Table>().is_ok_and(|table| table.contains_key("gate"));
    if is_tree {
        return Ok((PlantFile::default(), vec![source.clone()]));
    }
    crate::foreign::refuse(source)?;
    let file: PlantFile = source.parse_model()?;
    if file.trees.is_empty() {
        return Err(source.error("trees: name at least one fault tree"));
    }
    let trees = file.trees.iter().map(|name| files.read_beside(source, name));
    let trees = trees.collect::<Result<_, _>>()?;
    Ok((file, trees))
}

/// Each part's name, group and item. Where the file lists none, they are the basic events that nothing else sets.
fn list_parts(
    file: &PlantFile,
    source: &Source,
    open: &OpenTrees<'_>,
    conditions: &[&str],
) -> Result<Vec<(String, String, usize)>, FileError> {
    let is_overload = |name: &str| {
        file.thrust
            .iter()
            .filter_map(|entry| entry.overload.as_ref())
            .any(|it| it.get_ref() == name)
    };
    let mut written: Vec<(&str, &str, Option<usize>)> = Vec::new();
    for (_, group, names) in file.parts.entries() {
        written.extend(
            names.iter().map(|name| (name.get_ref().as_str(), group, Some(name.span().start))),
        );
    }
    if written.is_empty() {
        let events =
            open.basic_events().filter(|name| !conditions.contains(name) && !is_overload(name));
        written.extend(events.map(|name| (name, ONE_GROUP, None)));
    }
    if written.len() > MOST_PARTS {
        return Err(source.error(format_args!(
            "has {} parts; list at most {MOST_PARTS} under [parts] in a plant file",
            written.len()
        )));
    }
    let mut parts: Vec<(String, String, usize)> = Vec::new();
    for (name, group, at) in written {
        let blame =
            |why: String| at.map_or_else(|| source.error(&why), |at| source.error_at(at, &why));
        let item = open.find(name).map_err(blame)?;
        if parts.iter().any(|(.., known)| *known == item) || is_overload(name) {
            return Err(blame(format!("`{name}` is listed twice; remove one")));
        }
        if Name::new(name) != name {
            return Err(blame(format!("`{name}` is too long to report; use at most 48 bytes")));
        }
        parts.push((name.into(), group.into(), item));
    }
    Ok(parts)
}
