//! A reduced, ordered binary decision diagram with negated edges. A node's high edge is never negated.

use super::logic::Edge;
use super::table::{DiagramNode, DiagramTooLarge, NodeTable};

pub(super) struct Bdd {
    pub table: NodeTable,
    /// In place of recursion, which a tree with many events would take too deep.
    frames: Vec<PendingOperation>,
}

struct PendingOperation {
    operands: (Edge, Edge),
    lows: (Edge, Edge),
    level: u32,
    high: Option<Edge>,
}

impl Bdd {
    pub fn new() -> Bdd {
        Bdd { table: NodeTable::new(1, 0), frames: Vec::new() }
    }

    pub fn variable(&mut self, level: u32) -> Edge {
        self.node(level, Edge::TRUE, Edge::FALSE)
    }

    #[inline]
    pub fn level(&self, edge: Edge) -> u32 {
        self.table.nodes[edge.node()].level
    }

    /// The function with the variable at `level` true, and with it false.
    #[inline]
    pub fn branches(&self, edge: Edge, level: u32) -> (Edge, Edge) {
        let (node, negated) = (self.table.nodes[edge.node()], edge.is_negated());
        match node.level == level {
            true => (Edge(node.high).negated_if(negated), Edge(node.low).negated_if(negated)),
            false => (edge, edge),
        }
    }

    pub fn and(&mut self, a: Edge, b: Edge) -> Result<Edge, DiagramTooLarge> {
        self.frames.clear();
        let mut next = (a, b);
        loop {
            let (a, b) = (next.0.min(next.1), next.0.max(next.1));
            let Some(mut result) = self.known_and(a, b) else {
                let level = self.level(a).max(self.level(b));
                let (of_a, of_b) = (self.branches(a, level), self.branches(b, level));
                let lows = (of_a.1, of_b.1);
                self.frames.push(PendingOperation { operands: (a, b), lows, level, high: None });
                next = (of_a.0, of_b.0);
                continue;
            };
            next = loop {
                let Some(frame) = self.frames.last_mut() else { return Ok(result) };
                let PendingOperation { operands: (a, b), level, high: Some(high), .. } = *frame
                else {
                    frame.high = Some(result);
                    break frame.lows;
                };
                self.frames.pop();
                result = self.node(level, high, result);
                self.table.remember(a.0, b.0, result.0)?;
            };
        }
    }

    /// `a` is the smaller edge, so if either is a constant it is.
    #[inline]
    fn known_and(&self, a: Edge, b: Edge) -> Option<Edge> {
        match a {
            _ if a == Edge::TRUE || a == b => Some(b),
            _ if a == Edge::FALSE || a == !b => Some(Edge::FALSE),
            _ => self.table.recall(a.0, b.0).map(Edge),
        }
    }

    #[inline]
    fn node(&mut self, level: u32, high: Edge, low: Edge) -> Edge {
        if high == low {
            return high;
        }
        let negated = high.is_negated();
        let node =
            DiagramNode { level, high: high.negated_if(negated).0, low: low.negated_if(negated).0 };
        Edge::to(self.table.intern(node) as usize).negated_if(negated)
    }
}
