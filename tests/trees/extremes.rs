//! Trees that are trivial, very deep, very wide or very unlikely.

use leadtime_risk::tree::{TreeAnalysis, TreeOptions};

use crate::{assert_relative, basic_event, fault_tree, load, top};

fn events(count: usize, chance: f64) -> String {
    (0..count).map(|at| basic_event(&format!("e{at}"), chance)).collect()
}

fn gate(name: &str, open: &str, close: &str, inputs: std::ops::Range<usize>) -> String {
    let inputs: String = inputs.map(|at| format!("<event name='e{at}'/>")).collect();
    format!("<define-gate name='{name}'><{open}>{inputs}</{close}></define-gate>")
}

#[test]
fn one_event_and_constants_have_answers() {
    for (formula, expected, cut_sets) in [
        ("or = ['a']", 0.25, 1.0),
        ("not = 'a'", 0.75, 1.0),
        ("or = ['a', 'on']", 1.0, 1.0),
        ("nor = ['a', 'on']", 0.0, 0.0),
    ] {
        let trees = load(&format!("gate.top = {{ {formula} }}\nevent.a = 0.25\nhouse.on = true"));
        assert_eq!(top(&trees), expected);
        let mut analysis = TreeAnalysis::new(&trees, &[]).unwrap();
        let found = analysis.cut_sets(&trees.tops[0].diagram, 5, TreeOptions::MOST_NODES);
        assert_eq!(found.unwrap().count, cut_sets);
    }
}

#[test]
fn the_smallest_probabilities_keep_their_digits() {
    let model = "gate.top = { or = ['ab', 'bc'] }\ngate.ab = { and = ['a', 'b'] }
                 gate.bc = { and = ['b', 'c'] }\nevent = { a = 1e-20, b = 1e-30, c = 3e-20 }";
    assert_relative(top(&load(model)), 4e-50, 1e-14);
}

#[test]
fn a_chain_of_20_000_gates_needs_no_deep_stack() {
    let chain = (0..20_000).map(|at| {
        let next = if at < 19_999 { format!("<gate name='g{}'/>", at + 1) } else { String::new() };
        format!("<define-gate name='g{at}'><or><event name='e{at}'/>{next}</or></define-gate>")
    });
    let model = fault_tree(&(chain.collect::<String>() + &events(20_000, 1e-5)));
    assert_relative(top(&load(&model)), 1.0 - (1.0 - 1e-5f64).powi(20_000), 1e-9);
}

#[test]
fn wide_gates_over_the_same_20_000_events_are_solved() {
    let model =
        "<define-gate name='top'><and><gate name='any'/><gate name='two'/></and></define-gate>"
            .to_owned()
            + &gate("any", "or", "or", 0..20_000)
            + &gate("two", "atleast min='2'", "atleast", 0..20_000)
            + &events(20_000, 1e-4);
    let none = (1.0 - 1e-4f64).powi(20_000);
    assert_relative(top(&load(&fault_tree(&model))), 1.0 - none - 2.0 * none / (1.0 - 1e-4), 1e-9);
}

#[test]
fn a_vote_of_51_in_101_is_even_and_its_cut_sets_are_counted_not_listed() {
    let trees = load(&fault_tree(
        &(gate("top", "atleast min='51'", "atleast", 0..101) + &events(101, 0.5)),
    ));
    assert_relative(top(&trees), 0.5, 1e-12);
    let mut analysis = TreeAnalysis::new(&trees, &[]).unwrap();
    let found = analysis.cut_sets(&trees.tops[0].diagram, 3, TreeOptions::MOST_NODES).unwrap();
    let ways: f64 = (1..=50).map(|k| f64::from(51 + k) / f64::from(k)).product();
    assert_relative(found.count, ways, 1e-12);
    assert_eq!(found.leading.iter().map(|set| set.events.len()).collect::<Vec<_>>(), [51; 3]);
}

#[test]
fn evaluating_again_allocates_nothing() {
    let trees =
        load(&fault_tree(&(gate("top", "atleast min='2'", "atleast", 0..3) + &events(3, 0.5))));
    let diagram = &trees.tops[0].diagram;
    let mut values = vec![0.0; diagram.size()];
    let allocated = allocation_counter::measure(|| {
        assert_relative(diagram.probability([0.1; 3].into_iter(), &mut values), 0.028, 1e-14);
    });
    assert_eq!(allocated.count_total, 0);
}
