//! Cuts a formula into modules: parts that share no event with the rest, and so can be solved alone.
//!
//! Modules are found from the dates of a depth-first walk (Dutuit and Rauzy). More are made by merging a
//! gate into its only parent, and by gathering modules that always appear together under one new gate.

use rustc_hash::FxHashMap;

use super::logic::{Edge, Logic, Visit};

/// Later rounds find little.
const MOST_ROUNDS: usize = 6;

/// One formula, with nothing in it that its root does not use.
pub(super) struct ModuleFormula {
    pub logic: Logic,
    pub root: Edge,
    /// For each term. Every event is a module.
    pub is_module: Vec<bool>,
    /// For each term: the terms that use it, negated where they use its negation.
    pub parents: Vec<Vec<Edge>>,
}

impl ModuleFormula {
    pub fn new(logic: &Logic, root: Edge) -> ModuleFormula {
        let mut modular = ModuleFormula::extract(logic, root);
        for _ in 0..MOST_ROUNDS {
            match modular.simplified() {
                Some((logic, root)) => modular = ModuleFormula::extract(&logic, root),
                None => break,
            }
        }
        modular
    }

    fn extract(whole: &Logic, root: Edge) -> ModuleFormula {
        let mut logic = Logic::default();
        let mut copies: FxHashMap<usize, Edge> = FxHashMap::default();
        whole.walk(root.node(), |visit| match visit {
            Visit::Reach(node) => !copies.contains_key(&node),
            Visit::Leave(node) => {
                let term = &whole.terms[node];
                let copy = |edge: &Edge| copies[&edge.node()].negated_if(edge.is_negated());
                let made = match term.event {
                    Some(event) => logic.event(event),
                    None => logic.and(term.inputs.iter().map(copy)),
                };
                copies.insert(node, made);
                false
            }
        });
        let root = copies[&root.node()].negated_if(root.is_negated());
        let mut parents = vec![Vec::new(); logic.size()];
        for (node, term) in logic.terms.iter().enumerate() {
            for input in &term.inputs {
                parents[input.node()].push(Edge::to(node).negated_if(input.is_negated()));
            }
        }
        ModuleFormula { is_module: find_modules(&logic, root), logic, root, parents }
    }

    fn simplified(&self) -> Option<(Logic, Edge)> {
        let terms = &self.logic.terms;
        let merges = |node: usize| {
            !self.is_module[node] && matches!(self.parents[node][..], [only] if !only.is_negated())
        };
        let mut companions: FxHashMap<&[Edge], Vec<usize>> = FxHashMap::default();
        for (node, parents) in self.parents.iter().enumerate() {
            let one_sign = parents.windows(2).all(|two| two[0].is_negated() == two[1].is_negated());
            if self.is_module[node] && one_sign {
                companions.entry(parents).or_default().push(node);
            }
        }
        companions.retain(|parents, nodes| match parents {
            [] => false,
            [only] => nodes.len() > 1 && nodes.len() < terms[only.node()].inputs.len(),
            _ => nodes.len() > 1,
        });
        if companions.is_empty() && !(0..terms.len()).any(merges) {
            return None;
        }

        let mut logic = Logic::default();
        let mut copies = vec![Edge::TRUE; terms.len()];
        for (node, term) in terms.iter().enumerate().filter(|(node, _)| !merges(*node)) {
            let mut inputs = Vec::new();
            let mut pending: Vec<Edge> = term.inputs.iter().rev().copied().collect();
            while let Some(input) = pending.pop() {
                let copy = |node: &usize| copies[*node].negated_if(input.is_negated());
                let group = self.is_module[input.node()]
                    .then(|| companions.get(&self.parents[input.node()][..]));
                match group.flatten() {
                    Some(group) if group[0] == input.node() => {
                        inputs.push(logic.and(group.iter().map(copy)));
                    }
                    Some(_) => {}
                    None if merges(input.node()) => {
                        pending.extend(terms[input.node()].inputs.iter().rev());
                    }
                    None => inputs.push(copy(&input.node())),
                }
            }
            copies[node] = match term.event {
                Some(event) => logic.event(event),
                None => logic.and(inputs),
            };
        }
        Some((logic, copies[self.root.node()].negated_if(self.root.is_negated())))
    }
}

/// A term is a module if everything below it is reached only between entering and leaving it.
fn find_modules(logic: &Logic, root: Edge) -> Vec<bool> {
    #[derive(Clone, Copy, Default)]
    struct Dates {
        entered: usize,
        left: usize,
        last_reached: usize,
    }
    let (mut dates, mut date) = (vec![Dates::default(); logic.size()], 0);
    logic.walk(root.node(), |visit| {
        date += 1;
        match visit {
            Visit::Reach(node) if dates[node].entered == 0 => dates[node].entered = date,
            Visit::Reach(node) => {
                dates[node].last_reached = date;
                return false;
            }
            Visit::Leave(node) => dates[node].left = date,
        }
        true
    });
    let mut spans: Vec<(usize, usize)> = Vec::with_capacity(logic.size());
    let each = logic.terms.iter().zip(dates).map(|(term, own)| {
        let below = term.inputs.iter().map(|input| spans[input.node()]);
        let (first, last) = below.fold((own.entered, own.left), |(first, last), span| {
            (first.min(span.0), last.max(span.1))
        });
        spans.push((first, last.max(own.last_reached)));
        (first, last) == (own.entered, own.left)
    });
    each.collect()
}
