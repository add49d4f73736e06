//! Minimal cut sets: the smallest sets of events that, with no other, make a formula true.
//!
//! All of them are held in a zero-suppressed diagram (Rauzy's minimal solutions), which counts them
//! without listing them. The likeliest are then taken one at a time, best first.

use std::collections::BinaryHeap;

use super::diagram::{CONSTANTS, Diagram};
use super::table::{DiagramNode, DiagramTooLarge, NodeTable};

const NO_SET: u32 = 0;
const EMPTY_SET: u32 = 1;
/// Keeps the recursion within the smallest stack that we run on.
const DEEPEST: usize = 4000;
/// A link of the search, with its share of the queue, takes the memory of this many nodes.
const NODES_PER_LINK: usize = 2;

pub struct Families<'a> {
    diagram: &'a Diagram,
    table: NodeTable,
    /// The family of each of the diagram's values.
    of_value: Vec<u32>,
    /// The value behind each level, from level 1 up.
    variables: Vec<usize>,
}

/// A cut set that is partly chosen. Its lists are chains through the search's `links`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PartialCutSet {
    /// The bits of the best probability that it can still reach, which sort as the number does.
    best: u64,
    events: Option<usize>,
    /// Families from each of which one set is still to be taken.
    families: Option<usize>,
}

#[derive(Clone, Copy)]
struct SetLink {
    item: usize,
    rest: Option<usize>,
    /// Over this link and the rest.
    product: f64,
}

impl<'a> Families<'a> {
    pub fn new(diagram: &'a Diagram, most_nodes: usize) -> Result<Families<'a>, DiagramTooLarge> {
        let mut families = Families {
            diagram,
            table: NodeTable::new(CONSTANTS, most_nodes),
            of_value: vec![NO_SET, EMPTY_SET],
            variables: (CONSTANTS..diagram.first_step()).collect(),
        };
        for level in 1..=diagram.events.len() as u32 {
            let alone = families.node(level, EMPTY_SET, NO_SET);
            families.of_value.push(alone);
        }
        for level in diagram.steps.chunk_by(|a, b| a.variable == b.variable) {
            families.variables.push(level[0].variable as usize);
            for step in level {
                let [high, low] = [step.high, step.low].map(|at| families.of_value[at as usize]);
                let needing_it = families.without(high, low, 0)?;
                // A module that can never be true is in no cut set.
                let possible = families.of_value[step.variable as usize] != NO_SET;
                let high = if possible { needing_it } else { NO_SET };
                let family = families.node(families.variables.len() as u32, high, low);
                families.of_value.push(family);
            }
        }
        Ok(families)
    }

    /// A float, since there can be more than any integer holds.
    pub fn count(&self) -> f64 {
        self.fold(|_| 1.0, |with, without| with + without)[self.root()]
    }

    /// The sets with the largest products of chances. Events are numbered as in the diagram.
    pub fn leading(
        &self,
        wanted: usize,
        chances: &[f64],
    ) -> Result<Vec<Vec<usize>>, DiagramTooLarge> {
        let best = self.fold(|event| chances[event], f64::max);
        let mut links: Vec<SetLink> = Vec::new();
        let product =
            |links: &[SetLink], list: Option<usize>| list.map_or(1.0, |at| links[at].product);
        let link = |links: &mut Vec<SetLink>, item, factor: f64, rest| {
            links.push(SetLink { item, rest, product: factor * product(links, rest) });
            Some(links.len() - 1)
        };
        let partial = |links: &mut Vec<SetLink>, events, family: usize, rest| {
            let families = link(links, family, best[family], rest);
            let best = (product(links, events) * product(links, families)).abs().to_bits();
            (family != NO_SET as usize).then_some(PartialCutSet { best, events, families })
        };
        let mut queue = BinaryHeap::from_iter(partial(&mut links, None, self.root(), None));
        let mut found = Vec::new();
        while found.len() < wanted
            && let Some(mut current) = queue.pop()
        {
            if links.len() * NODES_PER_LINK > self.table.most_nodes {
                return Err(DiagramTooLarge);
            }
            // Follow the better branch to the end, and leave the other for later.
            while let Some(SetLink { item: family, rest, .. }) =
                current.families.map(|at| links[at])
            {
                if family == EMPTY_SET as usize {
                    current.families = rest;
                    continue;
                }
                let DiagramNode { level, high, low } = self.table.nodes[family];
                let (events, then) = match self.meaning(level) {
                    Ok(event) => (link(&mut links, event, chances[event], current.events), rest),
                    Err(module) => (current.events, link(&mut links, module, best[module], rest)),
                };
                let with = partial(&mut links, events, high as usize, then);
                let without = partial(&mut links, current.events, low as usize, rest);
                queue.extend(with.min(without));
                current = with.max(without).expect("a node's high branch holds a set");
            }
            let chain = std::iter::successors(current.events, |at| links[*at].rest);
            found.push(chain.map(|at| links[at].item).collect());
        }
        Ok(found)
    }

    fn root(&self) -> usize {
        self.of_value[self.diagram.root] as usize
    }

    /// The event that a level stands for, or else the family of its module.
    fn meaning(&self, level: u32) -> Result<usize, usize> {
        let value = self.variables[level as usize - 1];
        match value < self.diagram.first_step() {
            true => Ok(value - CONSTANTS),
            false => Err(self.of_value[value] as usize),
        }
    }

    /// For each family, the products of its sets' weights, joined.
    fn fold(&self, weight: impl Fn(usize) -> f64, join: fn(f64, f64) -> f64) -> Vec<f64> {
        let mut totals = vec![0.0, 1.0];
        for node in &self.table.nodes[CONSTANTS..] {
            let own = self.meaning(node.level).map_or_else(|module| totals[module], &weight);
            totals.push(join(own * totals[node.high as usize], totals[node.low as usize]));
        }
        totals
    }

    /// The sets of `sets` that contain no set of `smaller`.
    fn without(
        &mut self,
        sets: u32,
        mut smaller: u32,
        depth: usize,
    ) -> Result<u32, DiagramTooLarge> {
        let node = self.table.nodes[sets as usize];
        while sets != NO_SET && self.table.nodes[smaller as usize].level > node.level {
            smaller = self.table.nodes[smaller as usize].low;
        }
        if sets == NO_SET || smaller == EMPTY_SET || sets == smaller {
            return Ok(NO_SET);
        } else if smaller == NO_SET {
            return Ok(sets);
        } else if let Some(known) = self.table.recall(sets, smaller) {
            return Ok(known);
        } else if depth > DEEPEST {
            return Err(DiagramTooLarge);
        }
        let other = self.table.nodes[smaller as usize];
        let (high, lacking_it) = match other.level == node.level {
            true => (self.without(node.high, other.high, depth + 1)?, other.low),
            false => (node.high, smaller),
        };
        let high = self.without(high, lacking_it, depth + 1)?;
        let low = self.without(node.low, lacking_it, depth + 1)?;
        let result = self.node(node.level, high, low);
        self.table.remember(sets, smaller, result)?;
        Ok(result)
    }

    fn node(&mut self, level: u32, high: u32, low: u32) -> u32 {
        if high == NO_SET { low } else { self.table.intern(DiagramNode { level, high, low }) }
    }
}
