//! Boolean formulas reduced to one connective: AND, with negation on the edges.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// A node of a formula or of a decision diagram, negated if its lowest bit is set. Node 0 is "true".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(pub(super) u32);

impl Edge {
    pub const TRUE: Edge = Edge(0);
    pub const FALSE: Edge = Edge(1);

    pub(super) fn to(node: usize) -> Edge {
        Edge((node as u32) << 1)
    }

    pub(super) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Edge {
        Edge(self.0 ^ u32::from(negate))
    }
}

impl Not for Edge {
    type Output = Edge;
    fn not(self) -> Edge {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Term {
    /// A term is either an event, or the AND of its inputs.
    pub event: Option<usize>,
    pub inputs: Vec<Edge>,
    /// Its value while no event has occurred.
    pub true_at_rest: bool,
}

/// Equal terms are stored once, and each after its inputs.
#[derive(Clone, Debug)]
pub struct Logic {
    pub(super) terms: Vec<Term>,
    known: FxHashMap<(Option<usize>, Vec<Edge>), Edge>,
}

impl Default for Logic {
    fn default() -> Logic {
        Logic {
            terms: vec![Term { true_at_rest: true, ..Term::default() }],
            known: FxHashMap::default(),
        }
    }
}

impl Logic {
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    pub fn event(&mut self, event: usize) -> Edge {
        self.intern(Vec::new(), Term { event: Some(event), ..Term::default() })
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        let mut inputs: Vec<Edge> = inputs.into_iter().filter(|edge| *edge != Edge::TRUE).collect();
        let mut sorted = inputs.clone();
        sorted.sort_unstable();
        sorted.dedup();
        match sorted[..] {
            [] => return Edge::TRUE,
            [only] => return only,
            [Edge::FALSE, ..] => return Edge::FALSE,
            _ if sorted.windows(2).any(|pair| pair[0] == !pair[1]) => return Edge::FALSE,
            // The order as written is kept where it can be: it tends to suit a decision diagram.
            _ if sorted.len() < inputs.len() => inputs.clone_from(&sorted),
            _ => {}
        }
        let true_at_rest =
            inputs.iter().all(|edge| self.terms[edge.node()].true_at_rest != edge.is_negated());
        self.intern(sorted, Term { event: None, inputs, true_at_rest })
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        !self.and(inputs.into_iter().map(Edge::not))
    }

    pub fn xor(&mut self, a: Edge, b: Edge) -> Edge {
        let either = [self.and([a, !b]), self.and([!a, b])];
        self.or(either)
    }

    /// Makes about `2 x least x (inputs - least + 1)` terms.
    pub fn at_least(&mut self, least: usize, inputs: &[Edge]) -> Edge {
        if least > inputs.len() {
            return Edge::FALSE;
        }
        // Element `count` says that so many of the inputs from `first` on are true.
        let mut reached = vec![Edge::FALSE; least + 1];
        reached[0] = Edge::TRUE;
        for (first, input) in inputs.iter().enumerate().rev() {
            let useful = least.saturating_sub(first).max(1)..=least.min(inputs.len() - first);
            for count in useful.rev() {
                let with_it = self.and([*input, reached[count - 1]]);
                reached[count] = self.or([with_it, reached[count]]);
            }
        }
        reached[least]
    }

    fn intern(&mut self, sorted: Vec<Edge>, term: Term) -> Edge {
        *self.known.entry((term.event, sorted)).or_insert_with(|| {
            self.terms.push(term);
            Edge::to(self.terms.len() - 1)
        })
    }

    /// Depth first from `root`, without recursion. `visit` says whether to go into a node that is reached.
    pub(super) fn walk(&self, root: usize, mut visit: impl FnMut(Visit) -> bool) {
        let mut pending = vec![Visit::Reach(root)];
        while let Some(next) = pending.pop() {
            if let (true, Visit::Reach(node)) = (visit(next), next) {
                pending.push(Visit::Leave(node));
                let inputs = self.terms[node].inputs.iter().rev();
                pending.extend(inputs.map(|input| Visit::Reach(input.node())));
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Visit {
    Reach(usize),
    Leave(usize),
}
