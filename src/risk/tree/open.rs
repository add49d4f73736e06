//! A model that is read and not yet solved, so that what a report can change is first made a variable.

use leadtime_base::{FileError, Files, Source, Span};

use super::compile::TreeCompiler;
use super::load::read;
use super::model::{Connective, Definition, ItemKind, TreeModel};
use super::{TopEvent, Trees};
use crate::hybrid::{Chance, TiedNetwork};

/// A diagram that is gone through at every report must be small.
const MOST_LIVE_NODES: usize = 2_000_000;

pub(crate) struct OpenTrees<'a> {
    model: TreeModel<'a>,
    causes: Option<TiedNetwork>,
}

impl<'a> OpenTrees<'a> {
    pub fn read(
        files: &mut Files,
        sources: &'a [Source],
        mission_time: Span,
    ) -> Result<OpenTrees<'a>, FileError> {
        let (model, causes) = read(files, sources, Some(mission_time))?;
        Ok(OpenTrees { model, causes })
    }

    /// The error names the mend.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        self.model.find(name).ok_or_else(|| self.model.undefined(name))
    }

    /// The basic events that the files name, in their order.
    pub fn basic_events(&self) -> impl Iterator<Item = &str> {
        let events = self.model.items.iter().filter(|item| item.role == ItemKind::Event);
        events.map(|item| item.name.as_str()).filter(|name| self.model.find(name).is_some())
    }

    /// Gives an event or a gate one more way to occur, which has no chance until it is set.
    /// Returns that event, and the item as it was.
    pub fn add_switch(&mut self, item: usize) -> (usize, usize) {
        let name = self.model.items[item].name.clone();
        let place = self.model.items[item].place;
        let never = Definition::Event(Chance::Fixed(0.0));
        let switch = self.model.add(name.clone(), place, ItemKind::Part, never);
        let body = self.model.items[item].body.clone();
        let original = self.model.add(name, place, ItemKind::Part, body);
        self.model.items[item].body = Definition::Gate(Connective::Or, vec![switch, original]);
        (switch, original)
    }

    /// The basic or house event of this name, as an event whose chance can be set.
    pub fn variable(&mut self, name: &str) -> Result<usize, String> {
        let item = self.find(name)?;
        let body = &mut self.model.items[item].body;
        match *body {
            Definition::Constant(state) => {
                *body = Definition::Event(Chance::Fixed(f64::from(u8::from(state))));
            }
            Definition::Event(_) => {}
            _ => return Err(format!("`{name}` must be a house event or a plain basic event")),
        }
        Ok(item)
    }

    /// With a top event for each of these items, in their order.
    pub fn solve(self, items: &[usize]) -> Result<Trees, FileError> {
        let mut compiler = TreeCompiler::new(&self.model, MOST_LIVE_NODES);
        let tops = items.iter().map(|item| {
            let name = self.model.items[*item].name.clone();
            Ok(TopEvent { name, diagram: compiler.gate(*item)? })
        });
        let tops = tops.collect::<Result<_, FileError>>()?;
        Trees::of(self.model, self.causes, tops, Vec::new())
    }
}
