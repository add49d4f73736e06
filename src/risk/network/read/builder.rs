//! What every reader checks as it puts a network together. `at` is always a byte offset in the file.

use std::collections::BTreeSet;
use std::fmt::Display;

use leadtime_base::limits::Limit;
use leadtime_base::{FileError, Source};
use rustc_hash::FxHashMap;

use super::unreachable::{EmptyRow, first_reachable};
use crate::network::stages::decision_order;
use crate::network::{Network, Node, NodeKind, Table};

/// In all tables together: 32 MiB, of which loading makes several copies. A short file can ask for any number through wildcards and defaults.
const MOST_ENTRIES: Limit = Limit::count(1 << 22);
const MOST_NODES: usize = 50_000;
/// Of all nodes together.
const MOST_STATES: Limit = Limit::count(500_000);
/// Their policies are chosen one after another, each over the whole network.
const MOST_DECISIONS: usize = 200;
/// Lets three times 0.33 pass, and stops a slipped digit.
const ROUNDING: f64 = 0.0101;
/// A tool that takes the last number as one less the rest can leave it this far below zero.
const ROUNDED_BELOW_ZERO: f64 = 1e-5;
/// Sums of utilities stay finite.
const LARGEST_NUMBER: f64 = 1e100;

/// What a format's rows hold.
#[derive(Clone, Copy, PartialEq)]
pub enum RowContent {
    Probabilities,
    /// In any scale, as Hugin allows.
    Weights,
}

pub struct NetworkBuilder<'a> {
    pub source: &'a Source,
    pub network: Network,
    rows: RowContent,
    declared_at: Vec<usize>,
    connected: Vec<bool>,
    by_name: FxHashMap<String, usize>,
    entries: usize,
    states: usize,
    decisions: usize,
    empty_rows: Vec<EmptyRow>,
}

impl<'a> NetworkBuilder<'a> {
    pub fn new(source: &'a Source, rows: RowContent) -> NetworkBuilder<'a> {
        NetworkBuilder {
            source,
            network: Network { file: source.name.clone(), ..Network::default() },
            rows,
            declared_at: Vec::new(),
            connected: Vec::new(),
            by_name: FxHashMap::default(),
            entries: 0,
            states: 0,
            decisions: 0,
            empty_rows: Vec::new(),
        }
    }

    pub fn error(&self, at: usize, node: usize, message: impl Display) -> FileError {
        self.source.error_at(at, format!("`{}`: {message}", self.network.nodes[node].name))
    }

    pub fn declare(
        &mut self,
        at: usize,
        name: &str,
        kind: NodeKind,
        states: &[&str],
    ) -> Result<usize, FileError> {
        self.states += states.len();
        MOST_STATES
            .check(self.states, "a model may have {} states in all; split it")
            .map_err(|why| self.source.error_at(at, why))?;
        let node =
            self.network.push(Node { kind, ..Node::chance(name, states, Vec::new(), Vec::new()) });
        self.declared_at.push(at);
        self.connected.push(false);
        self.decisions += usize::from(kind == NodeKind::Decision);
        let mut seen = BTreeSet::new();
        let fault = if self.by_name.insert(name.into(), node).is_some() {
            "is defined twice; rename or remove one".into()
        } else if let Some(state) = states.iter().find(|state| !seen.insert(**state)) {
            format!("has the state `{state}` twice; rename one")
        } else if states.is_empty() && kind != NodeKind::Utility {
            "has no states; list them".into()
        } else if node >= MOST_NODES || self.decisions > MOST_DECISIONS {
            format!("a model may have {MOST_NODES} nodes and {MOST_DECISIONS} decisions; split it")
        } else {
            return Ok(node);
        };
        Err(self.error(at, node, fault))
    }

    pub fn find(&self, at: usize, name: &str) -> Result<usize, FileError> {
        let found = self.by_name.get(name).copied().map_or_else(|| self.network.find(name), Ok);
        found.map_err(|message| self.source.error_at(at, message))
    }

    pub fn connect(&mut self, at: usize, node: usize, parents: &[&str]) -> Result<(), FileError> {
        if std::mem::replace(&mut self.connected[node], true) {
            return Err(self.error(at, node, "has two tables; remove one"));
        }
        let mut seen = BTreeSet::new();
        for name in parents {
            let parent =
                self.find(at, name).map_err(|error| self.error(at, node, error.message))?;
            if !seen.insert(parent) {
                return Err(self.error(
                    at,
                    node,
                    format!("has the parent `{name}` twice; remove one"),
                ));
            }
            if self.network.nodes[parent].kind == NodeKind::Utility {
                return Err(self.error(
                    at,
                    node,
                    format!("the utility `{name}` cannot be a parent; remove the arc"),
                ));
            }
            self.network.nodes[node].parents.push(parent);
        }
        Ok(())
    }

    /// The size of a node's full table, if there is room for it.
    pub fn room(&self, at: usize, node: usize) -> Result<usize, FileError> {
        let entries = self.network.rows(node).saturating_mul(self.network.nodes[node].width());
        self.within_limit(at, node, entries)
    }

    pub fn fill(&mut self, at: usize, node: usize, mut table: Vec<f64>) -> Result<(), FileError> {
        let (entries, width) = (self.room(at, node)?, self.network.nodes[node].width());
        if table.len() != entries {
            let (found, rows) = (table.len(), self.network.rows(node));
            let message =
                format!("its table has {found} numbers; give {entries}, in {rows} rows of {width}");
            return Err(self.error(at, node, message));
        }
        for (row, numbers) in table.chunks_mut(width.max(1)).enumerate() {
            if self.is_empty_row(node, numbers) {
                self.empty_rows.push(EmptyRow { at, node, row });
                numbers.fill(1.0 / width as f64);
            }
            self.check_row(node, numbers).map_err(|fault| self.row_error(at, node, row, &fault))?;
        }
        self.entries += entries;
        self.network.nodes[node].table = Table::Full(table);
        Ok(())
    }

    fn row_error(&self, at: usize, node: usize, row: usize, fault: &str) -> FileError {
        match self.network.row_name(node, row) {
            name if name.is_empty() => self.error(at, node, fault),
            name => self.error(at, node, format!("given {name}, {fault}")),
        }
    }

    /// Whether it is all zeros, as tools write a row whose parents' states cannot occur.
    pub fn is_empty_row(&self, node: usize, row: &[f64]) -> bool {
        let node = &self.network.nodes[node];
        let is_whole = node.kind == NodeKind::Chance && row.len() == node.width();
        is_whole && !node.parents.is_empty() && row.iter().all(|number| *number == 0.0)
    }

    pub fn fill_noisy(
        &mut self,
        at: usize,
        node: usize,
        mut causes: Vec<Vec<f64>>,
        mut leak: Vec<f64>,
    ) -> Result<(), FileError> {
        let width = self.network.nodes[node].width();
        for row in causes.iter_mut().chain([&mut leak]).flat_map(|rows| rows.chunks_mut(width)) {
            self.check_row(node, row).map_err(|fault| self.error(at, node, fault))?;
        }
        // Each cause will be joined to the others by a table over three copies of the states.
        self.entries +=
            self.within_limit(at, node, width.saturating_pow(3).saturating_mul(causes.len() + 1))?;
        self.network.nodes[node].table = Table::NoisyMax { causes, leak };
        Ok(())
    }

    /// Checks a row, and brings its probabilities to a sum of exactly 1.
    pub fn check_row(&self, node: usize, row: &mut [f64]) -> Result<(), String> {
        let node = &self.network.nodes[node];
        if row.len() != node.width() {
            return Err(format!("a row has {} numbers; give {}", row.len(), node.width()));
        }
        if let Some(number) = row.iter().find(|it| it.is_nan() || it.abs() > LARGEST_NUMBER) {
            return Err(format!("{number:e} is out of range; give an ordinary number"));
        }
        if node.kind == NodeKind::Utility {
            return Ok(());
        }
        let least = -ROUNDED_BELOW_ZERO * row.iter().sum::<f64>().max(0.0);
        if let Some(number) = row.iter().find(|number| **number < least) {
            return Err(format!("{number} is negative; give probabilities from 0 to 1"));
        }
        row.iter_mut().for_each(|number| *number = number.max(0.0));
        let sum: f64 = row.iter().sum();
        if sum == 0.0 || self.rows == RowContent::Probabilities && (sum - 1.0).abs() > ROUNDING {
            return Err(format!("the probabilities add up to {}; make that 1", sum as f32));
        }
        row.iter_mut().for_each(|number| *number = number.abs() / sum);
        Ok(())
    }

    pub fn finish(self) -> Result<Network, FileError> {
        if self.network.nodes.is_empty() {
            return Err(self.source.error("defines no nodes; is it a network?"));
        }
        if let Err(flaw) = self.network.check().and_then(|()| decision_order(&self.network)) {
            return Err(self.source.error_at(self.declared_at[flaw.node], flaw.message));
        }
        if let Some(&EmptyRow { at, node, row }) = first_reachable(&self.network, &self.empty_rows)
        {
            return Err(self.row_error(
                at,
                node,
                row,
                "the probabilities add up to 0, though this can occur; make that 1",
            ));
        }
        Ok(self.network)
    }

    fn within_limit(&self, at: usize, node: usize, entries: usize) -> Result<usize, FileError> {
        MOST_ENTRIES
            .check(
                self.entries.saturating_add(entries),
                "is too large: the tables may hold {} numbers in all; give it fewer parents or states",
            )
            .map_err(|why| self.error(at, node, why))?;
        Ok(entries)
    }
}
