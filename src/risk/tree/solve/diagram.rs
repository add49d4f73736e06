//! A formula's decision diagram as one flat array, which gives its exact probability in a single pass.
//!
//! Each step is `p x high + (1 - p) x low`, where `p` is the value of an event or of an earlier module.
//! Negated edges are written out, so nothing is subtracted and the smallest probabilities keep their digits.

use super::build::{DiagramBuild, build, sizes};
use super::logic::{Edge, Logic};
use super::modules::ModuleFormula;
use super::table::DiagramTooLarge;

/// Values 0 and 1 are the constants, then come the events, then the steps.
pub(super) const CONSTANTS: usize = 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Branching {
    pub variable: u32,
    pub high: u32,
    pub low: u32,
}

#[derive(Clone, Debug)]
pub struct Diagram {
    /// The model's events that the formula holds.
    pub events: Vec<usize>,
    /// Module by module, and within each from the lowest variable up.
    pub(super) steps: Vec<Branching>,
    pub(super) root: usize,
}

impl Diagram {
    /// `allowance` is in nodes, and falls by what was spent.
    pub fn new(
        logic: &Logic,
        root: Edge,
        allowance: &mut usize,
    ) -> Result<Diagram, DiagramTooLarge> {
        let modular = ModuleFormula::new(logic, root);
        let (terms, root) = (&modular.logic.terms, modular.root);
        *allowance = allowance.checked_sub(terms.len()).ok_or(DiagramTooLarge)?;
        let mut diagram = Diagram { events: Vec::new(), steps: Vec::new(), root: 0 };
        let mut places = vec![0; terms.len()];
        for (place, event) in places.iter_mut().zip(terms).filter_map(|(p, t)| Some((p, t.event?)))
        {
            *place = (CONSTANTS + diagram.events.len()) as u32;
            diagram.events.push(event);
        }
        let sizes = sizes(&modular);
        for (node, term) in terms.iter().enumerate() {
            if modular.is_module[node] && !term.inputs.is_empty() {
                let (attempt, top) = build(&modular, &sizes, node, allowance)?;
                let negate =
                    if node == root.node() { root.is_negated() } else { term.true_at_rest };
                places[node] = diagram.append(&attempt, top.negated_if(negate), &places);
            }
        }
        let place = places[root.node()];
        diagram.root = match terms[root.node()].event {
            Some(_) if root.is_negated() => {
                diagram.push(Branching { variable: place, high: 0, low: 1 })
            }
            _ if root == Edge::TRUE => 1,
            _ => place,
        } as usize;
        Ok(diagram)
    }

    /// The scratch values that an evaluation needs.
    pub fn size(&self) -> usize {
        self.first_step() + self.steps.len()
    }

    pub(super) fn first_step(&self) -> usize {
        CONSTANTS + self.events.len()
    }

    /// `chances` are those of `events`, in order. `values` is scratch. Allocates nothing.
    pub fn probability(&self, chances: impl Iterator<Item = f64>, values: &mut [f64]) -> f64 {
        let values = &mut values[..self.size()];
        values[..CONSTANTS].copy_from_slice(&[0.0, 1.0]);
        for (value, chance) in values[CONSTANTS..].iter_mut().zip(chances) {
            *value = chance;
        }
        for (place, step) in (self.first_step()..).zip(&self.steps) {
            let chance = values[step.variable as usize];
            values[place] =
                chance * values[step.high as usize] + (1.0 - chance) * values[step.low as usize];
        }
        values[self.root]
    }

    /// How fast the probability grows with that of each of `events`, from the values that
    /// [`Diagram::probability`] left.
    pub fn slopes(&self, values: &[f64]) -> Vec<f64> {
        self.slopes_in(values, &mut vec![0.0; self.size()]).to_vec()
    }

    /// The same in scratch of the diagram's size. Allocates nothing.
    pub fn slopes_in<'a>(&self, values: &[f64], scratch: &'a mut [f64]) -> &'a [f64] {
        let slopes = &mut scratch[..self.size()];
        slopes.fill(0.0);
        slopes[self.root] = 1.0;
        for (place, step) in (self.first_step()..self.size()).zip(&self.steps).rev() {
            let [variable, high, low] = [step.variable, step.high, step.low].map(|at| at as usize);
            let slope = slopes[place];
            slopes[variable] += slope * (values[high] - values[low]);
            slopes[high] += slope * values[variable];
            slopes[low] += slope * (1.0 - values[variable]);
        }
        &slopes[CONSTANTS..self.first_step()]
    }

    /// Adds the nodes that `top` reaches, and returns its place.
    fn append(&mut self, attempt: &DiagramBuild, top: Edge, places_of_terms: &[u32]) -> u32 {
        const UNUSED: u32 = u32::MAX;
        let bdd = &attempt.bdd;
        let mut places = vec![UNUSED; 2 * bdd.table.nodes.len()];
        (places[Edge::TRUE.0 as usize], places[Edge::FALSE.0 as usize]) = (1, 0);
        let mut levels = vec![Vec::new(); attempt.variables.len()];
        let mut pending = vec![top];
        while let Some(edge) = pending.pop() {
            if places[edge.0 as usize] == UNUSED {
                places[edge.0 as usize] = 0;
                let (high, low) = bdd.branches(edge, bdd.level(edge));
                levels[bdd.level(edge) as usize - 1].push((edge, high, low));
                pending.extend([high, low]);
            }
        }
        for (nodes, term) in levels.into_iter().zip(&attempt.variables) {
            for (edge, high, low) in nodes {
                let [high, low] = [high, low].map(|branch| places[branch.0 as usize]);
                let variable = places_of_terms[*term];
                places[edge.0 as usize] = self.push(Branching { variable, high, low });
            }
        }
        places[top.0 as usize]
    }

    fn push(&mut self, step: Branching) -> u32 {
        self.steps.push(step);
        self.size() as u32 - 1
    }
}
