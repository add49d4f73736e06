//! From a checked model to decision diagrams.

use std::rc::Rc;

use leadtime_base::FileError;
use rustc_hash::FxHashMap;

use super::EndState;
use super::model::{Connective, Definition, EventPath, Houses, SourcePlace, TreeModel};
use super::solve::{Diagram, Edge, Logic};

/// A term of a formula takes about as much memory as this many nodes of a diagram.
const NODES_PER_TERM: usize = 16;

pub(super) struct TreeCompiler<'a> {
    model: &'a TreeModel<'a>,
    logic: Logic,
    /// Each item's formula, under each setting of the house events.
    formulas: FxHashMap<Rc<Houses>, FxHashMap<usize, Edge>>,
    most_nodes: usize,
    allowance: usize,
}

impl<'a> TreeCompiler<'a> {
    pub fn new(model: &'a TreeModel<'a>, most_nodes: usize) -> TreeCompiler<'a> {
        let (logic, formulas) = Default::default();
        TreeCompiler { model, logic, formulas, most_nodes, allowance: most_nodes }
    }

    pub fn gate(&mut self, gate: usize) -> Result<Diagram, FileError> {
        let formula = self.formula(gate, &Rc::default())?;
        let item = &self.model.items[gate];
        self.diagram(formula, &item.name, item.place)
    }

    /// Paths to one sequence that collect only formulas are joined by OR. One with a weight is added.
    pub fn end_states(&mut self) -> Result<Vec<EndState>, FileError> {
        let mut groups: Vec<Vec<&EventPath>> = Vec::new();
        let mut known = FxHashMap::default();
        for path in &self.model.paths {
            let group = *known.entry((&path.initiator, &path.sequence)).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(path);
        }
        groups.iter().map(|paths| self.end_state(paths)).collect()
    }

    fn end_state(&mut self, paths: &[&EventPath]) -> Result<EndState, FileError> {
        let (mut weighted, mut plain) = (Vec::new(), Vec::new());
        for path in paths {
            let formulas = path.formulas.iter().map(|(item, houses)| self.formula(*item, houses));
            let formulas: Vec<Edge> = formulas.collect::<Result<_, _>>()?;
            let all = self.logic.and(formulas);
            match path.weight {
                Some(weight) => weighted.push((weight * path.frequency, all)),
                None => plain.push(all),
            }
        }
        let EventPath { initiator, sequence, place, frequency, .. } = paths[0];
        weighted.push((*frequency, self.logic.or(plain)));
        let ways = weighted.into_iter().filter(|(_, formula)| *formula != Edge::FALSE);
        let ways =
            ways.map(|(weight, formula)| Ok((weight, self.diagram(formula, sequence, *place)?)));
        let ways = ways.collect::<Result<_, FileError>>()?;
        Ok(EndState { initiator: initiator.clone(), name: sequence.clone(), ways })
    }

    fn diagram(
        &mut self,
        formula: Edge,
        name: &str,
        place: SourcePlace,
    ) -> Result<Diagram, FileError> {
        Diagram::new(&self.logic, formula, &mut self.allowance)
            .map_err(|_| self.too_large(name, place))
    }

    fn too_large(&self, name: &str, place: SourcePlace) -> FileError {
        let why = format_args!(
            "`{name}` is too large to solve exactly within {} nodes; simplify it, or raise --max-nodes",
            self.most_nodes
        );
        self.model.error(place, why)
    }

    fn formula(&mut self, top: usize, houses: &Rc<Houses>) -> Result<Edge, FileError> {
        let mut known = self.formulas.remove(houses).unwrap_or_default();
        let mut pending = vec![top];
        while let Some(&next) = pending.last() {
            let (item, inputs) = (&self.model.items[next], self.model.inputs(next));
            let waiting = pending.len();
            if known.contains_key(&next) {
                pending.pop();
                continue;
            }
            pending.extend(inputs.iter().rev().filter(|input| !known.contains_key(*input)));
            if pending.len() > waiting {
                continue;
            }
            let terms = match item.body {
                Definition::Gate(Connective::Between(least, most), _) => {
                    [least, most.saturating_add(1)]
                        .map(|count| {
                            2 * count.min(inputs.len()) * (inputs.len() + 1).saturating_sub(count)
                        })
                        .iter()
                        .sum()
                }
                _ => 1,
            };
            let Some(left) = self.allowance.checked_sub(terms * NODES_PER_TERM) else {
                return Err(self.too_large(&item.name, item.place));
            };
            self.allowance = left;
            let formula = match item.body {
                Definition::Gate(connective, _) => {
                    self.connect(connective, inputs.iter().map(|input| known[input]).collect())
                }
                Definition::Constant(state) => {
                    Edge::FALSE.negated_if(*houses.get(&next).unwrap_or(&state))
                }
                Definition::Event(_) | Definition::Pending => self.logic.event(next),
            };
            known.insert(next, formula);
        }
        let formula = known[&top];
        self.formulas.insert(houses.clone(), known);
        Ok(formula)
    }

    fn connect(&mut self, connective: Connective, inputs: Vec<Edge>) -> Edge {
        let logic = &mut self.logic;
        let each = inputs.iter().copied();
        match connective {
            Connective::And => logic.and(each),
            Connective::Or => logic.or(each),
            Connective::Not | Connective::Nand => !logic.and(each),
            Connective::Nor => !logic.or(each),
            Connective::Xor => each.rfold(Edge::FALSE, |rest, one| logic.xor(one, rest)),
            Connective::Iff => each.rfold(Edge::TRUE, |rest, one| !logic.xor(one, rest)),
            Connective::Imply => logic.or([!inputs[0], inputs[1]]),
            Connective::Between(least, most) => {
                let enough = logic.at_least(least, &inputs);
                let too_many = logic.at_least(most.saturating_add(1), &inputs);
                logic.and([enough, !too_many])
            }
        }
    }
}
