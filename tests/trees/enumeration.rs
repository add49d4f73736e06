//! Random trees against their truth tables.

use leadtime_risk::tree::{Diagram, TreeAnalysis, TreeOptions, Trees};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::*;

use crate::random::{EVENTS, Tree, probability, tree};
use crate::{assert_relative, load_beside};

fn chances() -> impl Strategy<Value = Vec<f64>> {
    let chance = prop_oneof![10 => 0.01..0.99, 3 => Just(0.25), 1 => Just(0.0), 1 => Just(1.0)];
    prop::collection::vec(chance, EVENTS)
}

/// Every gate is a top event.
fn solve(tree: &Tree, gates: &str, chances: &[f64]) -> Trees {
    let names: Vec<String> = tree.truth_tables().into_iter().map(|(name, _)| name).collect();
    let events = chances.iter().enumerate().map(|(event, p)| format!("event.n{event} = {p}\n"));
    load_beside("", &[gates, &format!("top = {names:?}\n{}", events.collect::<String>())]).unwrap()
}

fn check(
    tree: &Tree,
    trees: &Trees,
    mut compare: impl FnMut(&mut TreeAnalysis, &Diagram, &[bool]),
) {
    let mut analysis = TreeAnalysis::new(trees, &[]).unwrap();
    for (name, table) in tree.truth_tables() {
        let top = trees.tops.iter().find(|top| top.name == name).unwrap();
        compare(&mut analysis, &top.diagram, &table);
    }
}

fn number(event: &str) -> usize {
    event[1..].parse().unwrap()
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    #[test]
    fn probabilities_agree_in_both_formats(tree in tree(), chances in chances()) {
        for gates in [tree.as_toml(), tree.as_mef()] {
            check(&tree, &solve(&tree, &gates, &chances), |analysis, diagram, table| {
                assert_near(analysis.probability(diagram), probability(table, &chances), 1e-13);
            });
        }
    }

    #[test]
    fn importance_agrees(tree in tree(), chances in prop::collection::vec(0.01..0.99, EVENTS)) {
        check(&tree, &solve(&tree, &tree.as_toml(), &chances), |analysis, diagram, table| {
            let top = probability(table, &chances);
            for found in analysis.importance(diagram).iter().filter(|_| top > 0.0) {
                let event = number(found.event);
                let [off, on] = [0.0, 1.0].map(|state| {
                    let mut forced = chances.clone();
                    forced[event] = state;
                    probability(table, &forced)
                });
                assert_near(found.birnbaum, on - off, 1e-12);
                assert_near(found.criticality, (top - off) / top, 1e-9);
                assert_near(found.diagnosis, chances[event] * on / top, 1e-9);
                assert_near(found.achievement_worth, on / top, 1e-9);
                assert_relative(1.0 / found.reduction_worth, off / top, 1e-9);
            }
        });
    }

    #[test]
    fn cut_sets_are_the_minimal_true_sets_likeliest_first(tree in tree(), chances in chances(), wanted in 1..40usize) {
        check(&tree, &solve(&tree, &tree.as_toml(), &chances), |analysis, diagram, table| {
            let sets = || (0..table.len()).filter(|set| table[*set]);
            let is_minimal = |set: &usize| sets().find(|other| other & set == *other) == Some(*set);
            let mut minimal: Vec<usize> = sets().filter(is_minimal).collect();
            let chance = |set: &usize| {
                (0..EVENTS).filter(|event| set >> event & 1 == 1).map(|event| chances[event]).product::<f64>()
            };
            let mut best: Vec<f64> = minimal.iter().map(chance).collect();
            best.sort_by(|a, b| b.total_cmp(a));

            let found = analysis.cut_sets(diagram, wanted, TreeOptions::MOST_NODES).unwrap();
            assert_eq!(found.count, minimal.len() as f64);
            assert_eq!(found.leading.len(), wanted.min(minimal.len()));
            for (cut, best) in found.leading.iter().zip(best) {
                let set: usize = cut.events.iter().map(|event| 1 << number(event)).sum();
                minimal.remove(minimal.iter().position(|known| *known == set).unwrap());
                assert_near(cut.probability, best, 1e-14);
            }
        });
    }
}
