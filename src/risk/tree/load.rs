//! Reads any number of files, in either format, as one model.

use leadtime_base::limits::TOML_BYTES;
use leadtime_base::units::HOUR_S;
use leadtime_base::{FileError, Files, Source, Span};

use super::compile::TreeCompiler;
use super::model::{Definition, TreeModel};
use super::toml_form::TreeFile;
use super::{EndState, TopEvent, TreeEvent, Trees, YEAR_H, dot, mef};
use crate::hybrid::{Chance, TiedNetwork};
use crate::{foreign, xml};

/// Steps of a diagram times the cases of a network: a few seconds of work.
const MOST_STEPS_IN_ALL_CASES: usize = 1 << 31;

#[derive(Clone, Debug)]
pub struct TreeOptions {
    /// In place of the files' own, or of one year.
    pub mission_time: Option<Span>,
    /// Solve these gates only. If there are none: every top event and event tree.
    pub gates: Vec<String>,
    /// Bounds memory, at about 27 bytes a node, and time.
    pub most_nodes: usize,
}

impl TreeOptions {
    pub const MOST_NODES: usize = 16_000_000;
}

impl Default for TreeOptions {
    fn default() -> TreeOptions {
        TreeOptions { mission_time: None, gates: Vec::new(), most_nodes: TreeOptions::MOST_NODES }
    }
}

impl Trees {
    /// Of its file in TOML.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(TreeFile)
    }

    /// `files` finds the network, if one is named.
    pub fn load(
        files: &mut Files,
        sources: &[Source],
        options: &TreeOptions,
    ) -> Result<Trees, FileError> {
        let (model, causes) = read(files, sources, options.mission_time)?;
        let mut compiler = TreeCompiler::new(&model, options.most_nodes);
        let chosen = options
            .gates
            .iter()
            .map(|name| model.find(name).ok_or_else(|| sources[0].error(model.undefined(name))));
        let (gates, end_states) = match chosen.collect::<Result<Vec<_>, _>>()? {
            none if none.is_empty() => (model.tops(), compiler.end_states()?),
            chosen => (chosen, Vec::new()),
        };
        if gates.is_empty() && end_states.is_empty() {
            return Err(
                sources[0].error("holds no gate and no initiating event with a tree; add one")
            );
        }
        let tops = gates.into_iter().map(|gate| {
            Ok(TopEvent { name: model.items[gate].name.clone(), diagram: compiler.gate(gate)? })
        });
        let tops = tops.collect::<Result<_, FileError>>()?;
        Trees::of(model, causes, tops, end_states)
    }

    pub(super) fn of(
        model: TreeModel<'_>,
        causes: Option<TiedNetwork>,
        tops: Vec<TopEvent>,
        end_states: Vec<EndState>,
    ) -> Result<Trees, FileError> {
        let sources = model.sources;
        let events = model.items.into_iter().map(|item| match item.body {
            Definition::Event(chance) => TreeEvent { name: item.name, chance },
            _ => TreeEvent { name: item.name, chance: Chance::Fixed(0.0) },
        });
        let (events, mission_s) = (events.collect(), model.mission_h * HOUR_S);
        let trees = Trees { tops, end_states, events, causes, mission_s };
        trees.check_cases().map_err(|why| sources[0].error(why)).map(|()| trees)
    }

    /// The model in Graphviz's language. It need not be small enough to solve.
    pub fn dot(
        files: &mut Files,
        sources: &[Source],
        options: &TreeOptions,
    ) -> Result<String, FileError> {
        let (model, causes) = read(files, sources, options.mission_time)?;
        Ok(dot::draw(&model, causes.as_ref()))
    }

    fn check_cases(&self) -> Result<(), String> {
        let Some(causes) = &self.causes else { return Ok(()) };
        let ways =
            self.end_states.iter().flat_map(|end| end.ways.iter().map(|way| (&end.name, &way.1)));
        let mut steps = 0usize;
        for (name, diagram) in self.tops.iter().map(|top| (&top.name, &top.diagram)).chain(ways) {
            let nodes = causes
                .jointly(self.tied_nodes(diagram))
                .map_err(|why| format!("`{name}` {why}"))?;
            steps = steps.saturating_add(causes.cases(&nodes).saturating_mul(diagram.size()));
            if steps > MOST_STEPS_IN_ALL_CASES {
                return Err(format!(
                    "`{name}` is too large to solve in every case; tie fewer nodes"
                ));
            }
        }
        Ok(())
    }
}

pub(super) fn read<'a>(
    files: &mut Files,
    sources: &'a [Source],
    mission_time: Option<Span>,
) -> Result<(TreeModel<'a>, Option<TiedNetwork>), FileError> {
    let (mut documents, mut tables) = (Vec::new(), Vec::new());
    let (mut causes, mut written_time) = (None::<TiedNetwork>, None);
    let mut xml_parts = 0;
    let mut toml_bytes = 0;
    for (file, source) in sources.iter().enumerate() {
        if source.text.trim_start().starts_with('<') || source.name.to_lowercase().ends_with(".xml")
        {
            documents.push((file, xml::open(source, &mut xml_parts)?));
            continue;
        }
        foreign::refuse(source)?;
        toml_bytes += source.text.len();
        TOML_BYTES
            .check(toml_bytes, "a tree's TOML files may have {} together; write it in MEF XML")
            .map_err(|why| source.error(why))?;
        let table: TreeFile = source.parse_model()?;
        if let Some(time) = &table.mission_time
            && written_time.replace(*time.get_ref()).is_some_and(|other| other != *time.get_ref())
        {
            return Err(source
                .error_at(time.span().start, "another file has another mission_time; keep one"));
        }
        if let Some(name) = &table.network {
            let named = TiedNetwork::load(&files.read_beside(source, name.get_ref())?)?;
            if !causes.get_or_insert_with(|| named.clone()).is(&named) {
                return Err(source
                    .error_at(name.span().start, "another file has another network; keep one"));
            }
        }
        tables.push((file, table));
    }
    let mission_h = mission_time.or(written_time).map_or(YEAR_H, |time| time.seconds() / HOUR_S);
    let mut model = TreeModel::new(sources, mission_h);
    let unlinked =
        tables.into_iter().map(|(file, table)| table.declare(&mut model, file, causes.as_ref()));
    let unlinked: Vec<_> = unlinked.collect::<Result<_, _>>()?;
    mef::read(&mut model, &documents)?;
    unlinked.into_iter().try_for_each(|gates| gates.link(&mut model))?;
    model.check()?;
    Ok((model, causes))
}
