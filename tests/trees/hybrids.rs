//! Basic events tied to a network's nodes are solved jointly.

use leadtime_risk::tree::{TreeAnalysis, TreeOptions};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::*;

use crate::random::{EVENTS, probability, tree};
use crate::{load_beside, top};

const STORM: &str = r#"
    node.storm = { probability = 0.1 }
    node.port = { parents = ["storm"], given = { yes = 0.8, no = 0.01 } }
    node.starboard = { parents = ["storm"], given = { yes = 0.8, no = 0.01 } }
"#;
const BOTH_THRUSTERS: &str = r#"
    network = "causes.toml"
    gate.adrift = { and = ["port", "starboard"] }
    event.port = { node = "port", state = "yes" }
    event.starboard = { node = "starboard", state = "yes" }
"#;

#[test]
fn a_shared_cause_makes_the_product_of_marginals_wrong() {
    let trees = load_beside(STORM, &[BOTH_THRUSTERS]).unwrap();
    let joint = 0.1 * 0.8 * 0.8 + 0.9 * 0.01 * 0.01;
    assert_near(top(&trees), joint, 1e-15);

    let (mut analysis, diagram) = (TreeAnalysis::new(&trees, &[]).unwrap(), &trees.tops[0].diagram);
    let marginals: Vec<f64> =
        analysis.importance(diagram).iter().map(|of| of.probability).collect();
    assert_near(marginals[0], 0.089, 1e-15);
    assert!(marginals[0] * marginals[1] < joint / 8.0);
    let cut_sets = analysis.cut_sets(diagram, 1, TreeOptions::MOST_NODES).unwrap();
    assert_near(cut_sets.leading[0].probability, joint, 1e-15);
}

#[test]
fn an_event_that_an_mef_file_leaves_open_can_be_tied() {
    let gates = crate::fault_tree(
        "<define-gate name='top'><and><event name='port'/><event name='starboard'/></and></define-gate>
         <define-basic-event name='port'/><define-basic-event name='starboard'/>",
    );
    let ties = BOTH_THRUSTERS.replace("gate.adrift", "# gate.adrift");
    assert_near(top(&load_beside(STORM, &[&gates, &ties]).unwrap()), 0.06409, 1e-15);
}

#[test]
fn impossible_evidence_is_refused() {
    let trees = load_beside(&STORM.replace("0.1", "0"), &[BOTH_THRUSTERS]).unwrap();
    let storm = trees.causes.as_ref().unwrap().network().find_state("storm=yes").unwrap();
    assert!(TreeAnalysis::new(&trees, &[storm]).is_err());
}

#[test]
fn ties_that_cannot_hold_are_refused() {
    for (from, to, expected) in [
        (r#"node = "port""#, r#"node = "prot""#, "did you mean `port`?"),
        (r#"state = "yes""#, r#"state = "on""#, "yes, no"),
        (r#"state = "yes""#, "given = { yes = 0.5 }", "lacks the state `no`"),
        (r#"network = "causes.toml""#, "", "no network is named"),
    ] {
        let error =
            load_beside(STORM, &[&BOTH_THRUSTERS.replace(from, to)]).unwrap_err().to_string();
        assert!(error.starts_with("model0:4:") && error.contains(expected), "{error}");
    }
}

#[test]
fn too_many_cases_are_refused_before_any_is_solved() {
    let names: Vec<String> = (0..40).map(|at| format!("e{at}")).collect();
    let lines = |line: fn(&String) -> String| names.iter().map(line).collect::<String>();
    let network = lines(|name| format!("node.{name} = {{ probability = 0.1 }}\n"));
    let events = lines(|name| format!("event.{name} = {{ node = '{name}', state = 'yes' }}\n"));
    let model = format!("network = 'causes.toml'\ngate.top = {{ or = {names:?} }}\n{events}");
    let error = load_beside(&network, &[&model]).unwrap_err().to_string();
    assert!(error.contains("`top` is tied to 40 nodes"), "{error}");
}

const NODES: usize = 4;

proptest! {
    #![proptest_config(seeded_cases(150))]

    /// Node `k` has the parents `0` and `k - 1`. State 0 of each is "yes".
    #[test]
    fn random_hybrids_agree_with_enumeration(
        tree in tree(),
        tables in prop::array::uniform4(prop::array::uniform4(0.05..0.95f64)),
        ties in prop::collection::vec((0..=NODES, any::<bool>(), 0.0..1.0f64, 0.0..1.0f64), EVENTS),
        evidence in prop::option::of((0..NODES, 0..2usize)),
    ) {
        let mut network = format!("node.c0 = {{ probability = {} }}\n", tables[0][0]);
        network += &format!("node.c1 = {{ parents = ['c0'], given = {{ yes = {}, no = {} }} }}\n", tables[1][0], tables[1][3]);
        for (node, [a, b, c, d]) in tables.iter().enumerate().skip(2) {
            let rows = format!("'yes, yes' = {a}, 'yes, no' = {b}, 'no, yes' = {c}, 'no, no' = {d}");
            network += &format!("node.c{node} = {{ parents = ['c0', 'c{}'], given = {{ {rows} }} }}\n", node - 1);
        }
        let events = ties.iter().enumerate().map(|(event, (node, is_state, yes, no))| match (*node, is_state) {
            (NODES, _) => format!("event.n{event} = {yes}\n"),
            (_, true) => format!("event.n{event} = {{ node = 'c{node}', state = 'no' }}\n"),
            (_, false) => format!("event.n{event} = {{ node = 'c{node}', given = {{ yes = {yes}, no = {no} }} }}\n"),
        });
        let model = format!("network = 'causes.toml'\n{}{}", tree.as_toml(), events.collect::<String>());
        let trees = load_beside(&network, &[&model]).unwrap();
        let known = trees.causes.as_ref().unwrap().network();
        let found = evidence.map(|(node, state)| (known.find(&format!("c{node}")).unwrap(), state));
        let mut analysis = TreeAnalysis::new(&trees, found.as_slice()).unwrap();

        let truth_tables = tree.truth_tables();
        for top in &trees.tops {
            let (_, table) = truth_tables.iter().find(|(name, _)| *name == top.name).unwrap();
            let (mut with_top, mut total) = (0.0, 0.0);
            for case in 0..1usize << NODES {
                let state = |node: usize| case >> node & 1;
                if evidence.is_some_and(|(node, seen)| state(node) != seen) {
                    continue;
                }
                let weight: f64 = (0..NODES).map(|node| {
                    let yes = tables[node][if node == 0 { 0 } else { 2 * state(0) + state(node - 1) }];
                    [yes, 1.0 - yes][state(node)]
                }).product();
                let chances = ties.iter().map(|(node, is_state, yes, no)| match (*node, is_state) {
                    (NODES, _) => *yes,
                    (_, true) => state(*node) as f64,
                    (_, false) => [*yes, *no][state(*node)],
                });
                with_top += weight * probability(table, &chances.collect::<Vec<_>>());
                total += weight;
            }
            assert_near(analysis.probability(&top.diagram), with_top / total, 1e-12);
        }
    }
}
