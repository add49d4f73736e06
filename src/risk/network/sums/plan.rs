//! Which two tables to multiply at each step: the cheapest plan among those of many orders.

use std::collections::BTreeSet;

use leadtime_base::seeded;

use super::order::{GreedyRule, neighbours, order};
use super::{Factor, SumsTooLarge, entries, union};

const RULES: [GreedyRule; 3] = [GreedyRule::WeightedFill, GreedyRule::Size, GreedyRule::Fill];
const MOST_TRIES: usize = 150;
/// Another order is tried for each so many terms per variable: a cheap plan is not worth bettering.
const TERMS_PER_TRY: f64 = 30.0;
/// Over all tries. It keeps a network of very many nodes quick to load or to refuse.
const MOST_VARIABLES_ORDERED: usize = 60_000;
/// A table's partner is sought among so many of the next smallest.
const PARTNERS: usize = 12;
/// What a term of the last step costs, beside any other, when the caller does that step itself.
const OPEN_TERM_COST: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct EliminationPlan {
    /// Of the factors, then of each step's result. Variables with one state are left out.
    pub scopes: Vec<Vec<usize>>,
    pub steps: Vec<[usize; 2]>,
}

impl EliminationPlan {
    /// The last step leaves a table over the `open` variables: one number if there are none.
    pub fn new(
        sizes: &[usize],
        factors: &[Factor],
        open: &[usize],
    ) -> Result<EliminationPlan, SumsTooLarge> {
        let varying = |factor: &Factor| {
            factor.scope.iter().copied().filter(|variable| sizes[*variable] > 1).collect()
        };
        let scopes: Vec<Vec<usize>> = factors.iter().map(varying).collect();
        let graph = neighbours(sizes.len(), &scopes);
        let mut rng = seeded(0);
        let mut attempt = |tried: usize| {
            let shake = (tried >= RULES.len()).then_some(&mut rng);
            let order = order(sizes, graph.clone(), open, RULES[tried % RULES.len()], shake)?;
            let plan = Planner::new(sizes, &scopes, open).follow(&order);
            let mut costs: Vec<f64> = plan.terms(sizes).collect();
            if let Some(last) = costs.last_mut().filter(|_| !open.is_empty()) {
                *last *= OPEN_TERM_COST;
            }
            Ok((costs.iter().sum::<f64>(), plan))
        };
        let cost = |tried: &Result<(f64, EliminationPlan), SumsTooLarge>| {
            tried.as_ref().map_or(f64::MAX, |it| it.0)
        };
        let mut best = attempt(0);
        for tried in 1..MOST_TRIES.min(MOST_VARIABLES_ORDERED / sizes.len().max(1)) {
            if (tried * sizes.len()) as f64 * TERMS_PER_TRY > cost(&best) && tried >= RULES.len() {
                break;
            }
            let next = attempt(tried);
            if cost(&next) < cost(&best) {
                best = next;
            }
        }
        best.map(|(_, plan)| plan)
    }

    /// The products that each step adds up.
    pub(super) fn terms(&self, sizes: &[usize]) -> impl Iterator<Item = f64> {
        let both = |[left, right]: [usize; 2]| union(&self.scopes[left], &self.scopes[right]);
        self.steps.iter().map(move |step| entries(sizes, &both(*step)))
    }
}

struct Planner<'a> {
    sizes: &'a [usize],
    open: &'a [usize],
    plan: EliminationPlan,
    /// For each variable, the tables not yet used that hold it.
    holders: Vec<BTreeSet<usize>>,
    unused: BTreeSet<usize>,
    /// The tables over no variable, since they were last multiplied in.
    numbers: Vec<usize>,
}

impl<'a> Planner<'a> {
    fn new(sizes: &'a [usize], scopes: &[Vec<usize>], open: &'a [usize]) -> Planner<'a> {
        let plan = EliminationPlan { scopes: Vec::new(), steps: Vec::new() };
        let holders = vec![BTreeSet::new(); sizes.len()];
        let mut planner =
            Planner { sizes, open, plan, holders, unused: BTreeSet::new(), numbers: Vec::new() };
        for scope in scopes {
            planner.add(scope.clone());
        }
        planner
    }

    fn follow(mut self, order: &[usize]) -> EliminationPlan {
        for variable in order {
            let mut tables = self.holders[*variable].clone();
            if tables.len() > 1 {
                // Left to the end, a plain number would multiply the largest table of an open plan.
                tables.extend(self.numbers.drain(..).filter(|table| self.unused.contains(table)));
                self.multiply(tables);
            }
        }
        self.multiply(self.unused.clone());
        self.plan
    }

    fn add(&mut self, scope: Vec<usize>) -> usize {
        let table = self.plan.scopes.len();
        for variable in &scope {
            self.holders[*variable].insert(table);
        }
        self.unused.insert(table);
        if scope.is_empty() {
            self.numbers.push(table);
        }
        self.plan.scopes.push(scope);
        table
    }

    /// Smallest first, each with the partner that gives the fewest terms.
    fn multiply(&mut self, tables: BTreeSet<usize>) {
        let sizes = self.sizes;
        let size = |scope: &[usize]| entries(sizes, scope).to_bits();
        let mut queue: BTreeSet<_> =
            tables.into_iter().map(|table| (size(&self.plan.scopes[table]), table)).collect();
        while let Some((_, left)) = queue.pop_first() {
            let with = |right: usize| union(&self.plan.scopes[left], &self.plan.scopes[right]);
            let partners = queue.iter().take(PARTNERS);
            let Some(&partner) = partners.min_by_key(|(_, right)| size(&with(*right))) else {
                break;
            };
            queue.remove(&partner);
            let (right, mut scope) = (partner.1, with(partner.1));
            scope.retain(|variable| {
                let holders = &mut self.holders[*variable];
                holders.remove(&left);
                holders.remove(&right);
                !holders.is_empty() || self.open.contains(variable)
            });
            self.unused.remove(&left);
            self.unused.remove(&right);
            self.plan.steps.push([left, right]);
            queue.insert((size(&scope), self.add(scope)));
        }
    }
}
