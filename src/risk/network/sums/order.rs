//! Greedy orders in which to sum variables out. No one rule is best on every network.

use std::collections::BTreeSet;

use leadtime_base::Rng;
use rand::RngExt;

use super::{SumsTooLarge, entries, union};

/// A table over more variables than this fits in no memory.
const MOST_NEIGHBOURS: usize = 40;

/// What to keep low at each step.
#[derive(Clone, Copy)]
pub enum GreedyRule {
    /// The size of the table that it makes.
    Size,
    /// The pairs of variables that it joins for the first time.
    Fill,
    /// The same, each pair weighed by its states.
    WeightedFill,
}

/// For each variable, in rising order, those that share a table with it.
pub fn neighbours(variables: usize, scopes: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph = vec![Vec::new(); variables];
    for scope in scopes {
        for variable in scope {
            graph[*variable].extend(scope.iter().filter(|other| *other != variable));
        }
    }
    graph.iter().map(|around| union(around, &[])).collect()
}

/// All variables but the `open` ones. `shake` disturbs the scores, so that each call tries another order.
pub fn order(
    sizes: &[usize],
    mut graph: Vec<Vec<usize>>,
    open: &[usize],
    rule: GreedyRule,
    mut shake: Option<&mut Rng>,
) -> Result<Vec<usize>, SumsTooLarge> {
    // The bits of a float that is not negative sort as the float does.
    let mut key = |graph: &[Vec<usize>], variable: usize| {
        let noise = shake.as_mut().map_or(1.0, |rng| rng.random_range(1.0..1.6));
        ((score(sizes, graph, variable, rule) * noise).to_bits(), variable)
    };
    let mut keys: Vec<_> = (0..sizes.len()).map(|variable| key(&graph, variable)).collect();
    let mut queue: BTreeSet<_> =
        keys.iter().copied().filter(|key| !open.contains(&key.1)).collect();
    let mut order = Vec::new();
    while let Some((_, variable)) = queue.pop_first() {
        let around = std::mem::take(&mut graph[variable]);
        if around.len() > MOST_NEIGHBOURS {
            return Err(SumsTooLarge { variable });
        }
        let mut changed = around.clone();
        for &one in &around {
            if let Ok(at) = graph[one].binary_search(&variable) {
                graph[one].remove(at);
            }
            for &other in around.iter().filter(|other| **other != one) {
                if let Err(at) = graph[one].binary_search(&other) {
                    graph[one].insert(at, other);
                    let common = |third: &&usize| graph[other].binary_search(third).is_ok();
                    changed.extend(graph[one].iter().filter(common));
                }
            }
        }
        for other in union(&changed, &[]) {
            if queue.remove(&keys[other]) {
                keys[other] = key(&graph, other);
                queue.insert(keys[other]);
            }
        }
        order.push(variable);
    }
    Ok(order)
}

fn score(sizes: &[usize], graph: &[Vec<usize>], variable: usize, rule: GreedyRule) -> f64 {
    let around = &graph[variable];
    if around.len() > MOST_NEIGHBOURS {
        return f64::INFINITY;
    }
    let size = entries(sizes, around) * sizes[variable] as f64;
    let fill = |weight: fn(usize, usize) -> usize| {
        let mut fill = 0.0;
        for (at, one) in around.iter().enumerate() {
            for other in
                around[..at].iter().filter(|other| graph[*one].binary_search(other).is_err())
            {
                fill += weight(sizes[*one], sizes[*other]) as f64;
            }
        }
        // The smaller table settles a tie.
        fill * (2.0 - 1.0 / size)
    };
    match rule {
        GreedyRule::Size => size,
        GreedyRule::Fill => fill(|_, _| 1),
        GreedyRule::WeightedFill => fill(|one, other| one * other),
    }
}
