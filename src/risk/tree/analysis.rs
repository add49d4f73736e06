//! What can be asked of solved trees: probabilities, importance and cut sets, summed over a network's cases.

use serde::Serialize;

use super::solve::Families;
use super::{Diagram, EndState, Trees};
use crate::hybrid::{Cases, ImpossibleEvidence};

/// Where an event explains all but this share of the top event, subtraction would lose the remainder.
const CANCELLING_SHARE: f64 = 1e-4;

/// Trees with evidence that has been found possible.
pub struct TreeAnalysis<'a> {
    trees: &'a Trees,
    cases: Cases,
}

/// `P` is the top event's probability; `P1` and `P0` are the same with the event forced on and off.
/// A ratio to a `P` of 0 is NaN or infinite.
#[derive(Clone, Debug)]
pub struct Importance<'a> {
    pub event: &'a str,
    pub probability: f64,
    /// `P1 - P0`.
    pub birnbaum: f64,
    /// `(P - P0) / P`, the exact form of Fussell-Vesely.
    pub criticality: f64,
    /// The chance of the event, given the top event.
    pub diagnosis: f64,
    /// `P1 / P`.
    pub achievement_worth: f64,
    /// `P / P0`: infinite for an event in every cut set.
    pub reduction_worth: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct CutSets<'a> {
    pub count: f64,
    pub leading: Vec<CutSet<'a>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct CutSet<'a> {
    pub events: Vec<&'a str>,
    pub probability: f64,
}

/// Sums over the cases, for one event.
#[derive(Clone, Copy, Default)]
struct ImportanceSums {
    chance: f64,
    slope: f64,
    explained: f64,
    with_top: f64,
    forced_on: f64,
    forced_off: f64,
}

impl<'a> TreeAnalysis<'a> {
    /// `evidence` is nodes of the trees' network, each with its state.
    pub fn new(
        trees: &'a Trees,
        evidence: &[(usize, usize)],
    ) -> Result<TreeAnalysis<'a>, ImpossibleEvidence> {
        let mut cases = Cases::new(trees.causes.as_ref());
        evidence.iter().for_each(|(node, state)| cases.observe(*node, *state));
        cases.each(trees.causes.as_ref(), &[], |_, _| {})?;
        Ok(TreeAnalysis { trees, cases })
    }

    pub fn probability(&mut self, diagram: &Diagram) -> f64 {
        let (mut values, mut total) = (vec![0.0; diagram.size()], 0.0);
        self.each_case(diagram, |chances, weight| {
            total += weight * diagram.probability(chances.iter().copied(), &mut values);
        });
        total.min(1.0)
    }

    pub fn end_state(&mut self, end: &EndState) -> f64 {
        end.ways.iter().fold(0.0, |sum, (weight, diagram)| sum + weight * self.probability(diagram))
    }

    /// The most critical event first.
    pub fn importance(&mut self, diagram: &Diagram) -> Vec<Importance<'a>> {
        let (mut values, mut top) = (vec![0.0; diagram.size()], 0.0);
        let mut sums = vec![ImportanceSums::default(); diagram.events.len()];
        self.each_case(diagram, |chances, weight| {
            let whole = diagram.probability(chances.iter().copied(), &mut values);
            top += weight * whole;
            for (event, slope) in diagram.slopes(&values).into_iter().enumerate() {
                let mut forced = |state: f64| match whole + (state - chances[event]) * slope {
                    rest if rest < whole * CANCELLING_SHARE => {
                        let chance = |other| if other == event { state } else { chances[other] };
                        diagram.probability((0..chances.len()).map(chance), &mut values)
                    }
                    forced => forced,
                };
                let (on, off, sums) = (forced(1.0), forced(0.0), &mut sums[event]);
                sums.chance += weight * chances[event];
                sums.slope += weight * slope;
                sums.explained += weight * chances[event] * slope;
                sums.with_top += weight * chances[event] * on;
                sums.forced_on += weight * on;
                sums.forced_off += weight * off;
            }
        });
        let measures = sums.iter().enumerate().map(|(event, sums)| Importance {
            event: self.name(diagram, event),
            probability: sums.chance,
            birnbaum: sums.slope,
            criticality: sums.explained / top,
            diagnosis: sums.with_top / top,
            achievement_worth: sums.forced_on / top,
            reduction_worth: top / sums.forced_off,
        });
        let mut measures: Vec<Importance> = measures.collect();
        measures.sort_by(|a, b| b.criticality.total_cmp(&a.criticality).then(a.event.cmp(b.event)));
        measures
    }

    /// `None` if finding them would take more than `most_nodes`. Sets are picked by the product of their
    /// events' probabilities, then given their joint probability, which differs if they share a cause.
    pub fn cut_sets(
        &mut self,
        diagram: &Diagram,
        wanted: usize,
        most_nodes: usize,
    ) -> Option<CutSets<'a>> {
        let families = Families::new(diagram, most_nodes).ok()?;
        let mut marginals = vec![0.0; diagram.events.len()];
        self.each_case(diagram, |chances, weight| {
            marginals.iter_mut().zip(chances).for_each(|(sum, chance)| *sum += weight * chance);
        });
        let sets = families.leading(wanted, &marginals).ok()?;
        let named = sets.iter().map(|set| {
            let mut events: Vec<&str> =
                set.iter().map(|event| self.name(diagram, *event)).collect();
            events.sort_unstable();
            CutSet { events, probability: 0.0 }
        });
        let mut leading: Vec<CutSet> = named.collect();
        self.each_case(diagram, |chances, weight| {
            for (cut, set) in leading.iter_mut().zip(&sets) {
                cut.probability +=
                    weight * set.iter().map(|event| chances[*event]).product::<f64>();
            }
        });
        leading
            .sort_by(|a, b| b.probability.total_cmp(&a.probability).then(a.events.cmp(&b.events)));
        Some(CutSets { count: families.count(), leading })
    }

    fn name(&self, diagram: &Diagram, event: usize) -> &'a str {
        &self.trees.events[diagram.events[event]].name
    }

    /// Visits the chances of the diagram's events in each case, with the chance of that case.
    fn each_case(&mut self, diagram: &Diagram, mut visit: impl FnMut(&[f64], f64)) {
        let (trees, causes) = (self.trees, self.trees.causes.as_ref());
        let nodes =
            causes.map_or(Ok(Vec::new()), |causes| causes.jointly(trees.tied_nodes(diagram)));
        let nodes = nodes.expect("loading checked the number of cases");
        let each = self.cases.each(causes, &nodes, |states, weight| {
            visit(&trees.chances(diagram, states).collect::<Vec<_>>(), weight);
        });
        each.expect("the evidence was found possible");
    }
}
