//! Risk control options on networks of any shape.

use std::collections::BTreeMap;

use leadtime_base::{FileError, Files, Source, seeded};
use leadtime_risk::controls::{Combination, ControlOptions, Controls, OptionLimits, concordance};
use leadtime_risk::network::{Network, Node, Table};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::{any, proptest};
use rand::RngExt;

use crate::formats::{NET, TOML};
use crate::load;
use crate::random::{enumerate, no_findings};

fn controls(text: &str, network: &str) -> Result<Controls, FileError> {
    let mut files = Files::from_texts(BTreeMap::from([("other.net".into(), network.into())]));
    Controls::load(&Source::new("m", text), &mut files)
}

/// Two-state nodes with random arcs and tables.
fn random_nodes(rng: &mut leadtime_base::Rng, count: usize) -> String {
    let mut text = String::new();
    for node in 0..count {
        let parents: Vec<String> =
            (0..node).filter(|_| rng.random_bool(0.35)).map(|it| format!("n{it}")).collect();
        text += &format!("[node.n{node}]\n");
        if parents.is_empty() {
            text += &format!("probability = {}\n", rng.random::<f64>());
            continue;
        }
        text += &format!("parents = {parents:?}\n");
        for row in 0..1 << parents.len() {
            let states: Vec<&str> =
                (0..parents.len()).map(|bit| ["yes", "no"][row >> bit & 1]).collect();
            text += &format!("given.'{}' = {}\n", states.join(","), rng.random::<f64>());
        }
    }
    text
}

fn reduce(node: &mut Node, share: f64) {
    let Table::Full(table) = &mut node.table else { panic!("these nodes have full tables") };
    for row in table.chunks_mut(2) {
        row[0] *= 1.0 - share;
        row[1] = 1.0 - row[0];
    }
}

proptest! {
    #![proptest_config(seeded_cases(60))]

    /// Measures act on any node, some on two and some on none that matters.
    #[test]
    fn ranking_and_front_agree_with_solving_each_option(seed in any::<u64>(), count in 1..11_usize) {
        let rng = &mut seeded(seed);
        let mut text = random_nodes(rng, 6);
        let network = load(&text);
        text += "[controls]\nloss.n5 = { cost = 900, tolerable = 0.3 }\nloss.'n3=no'.cost = 200\n";
        let mut measures = Vec::new();
        for measure in 0..count {
            let cost = f64::from(rng.random_range(0..40));
            let acts: BTreeMap<usize, f64> = (0..rng.random_range(1..3)).map(|_| (rng.random_range(0..6), rng.random())).collect();
            text += &format!("measure.m{measure}.cost = {cost}\n");
            acts.iter().for_each(|(node, share)| text += &format!("measure.m{measure}.reduces.n{node} = {share}\n"));
            measures.push((cost, acts));
        }
        // Cost, residual loss and the chance of the first loss.
        let solve = |taken: &mut dyn Iterator<Item = usize>| {
            let (mut network, mut cost): (Network, f64) = (network.clone(), 0.0);
            for (price, acts) in taken.map(|measure| &measures[measure]) {
                cost += price;
                acts.iter().for_each(|(node, share)| reduce(&mut network.nodes[*node], *share));
            }
            let parts = enumerate(&network, &no_findings(&network)).1;
            (cost, 900.0 * parts[5][0] + 200.0 * parts[3][1], parts[5][0])
        };
        let all: Vec<_> = (0..1 << count).map(|mask| solve(&mut (0..count).filter(|bit| mask >> bit & 1 == 1))).collect();
        let controls = controls(&text, "").unwrap();
        let options = ControlOptions::new(&controls);
        let solved = |option: &Combination| all[options.measures(option).map(|bit| 1 << bit).sum::<usize>()];
        assert_near(options.prior_loss(), all[0].1, 1e-10);
        assert_near(options.of([count - 1]).residual_loss, all[1 << (count - 1)].1, 1e-10);

        for (top, budget, tolerable) in [(2000, None, false), (5, None, false), (3, Some(50.0), true)] {
            let limits = OptionLimits { budget, tolerable };
            let allowed = || all.iter().filter(|it| it.0 <= budget.unwrap_or(1e9) && (!tolerable || it.2 <= 0.3));
            let mut benefits: Vec<f64> = allowed().map(|it| all[0].1 - it.1 - it.0).collect();
            benefits.sort_by(|a, b| b.total_cmp(a));
            let best = options.best(top, limits);
            assert_eq!(best.len(), benefits.len().min(top));
            for (option, benefit) in best.iter().zip(benefits) {
                assert_near(options.benefit(option), benefit, 1e-10);
                assert_near(option.residual_loss, solved(option).1, 1e-10);
            }
            let front = options.front(limits);
            assert!(front.is_sorted_by(|a, b| a.cost < b.cost && a.residual_loss > b.residual_loss));
            assert!(front.iter().all(|option| allowed().any(|it| *it == solved(option))));
            assert!(allowed().all(|it| front.iter().any(|on| on.cost <= it.0 && on.residual_loss <= it.1 + 1e-8)));
        }
    }
}

#[test]
fn measures_may_set_decisions_and_move_states_in_a_network_of_another_format() {
    let diagram = format!(
        r#"{NET} decision guard {{ states = ("on" "off"); }} utility harm {{ }}
        potential (harm | guard parts) {{ data = ((-100 0) (-1000 0)); }}"#
    );
    let text = "[controls]\nnetwork = 'other.net'\nloss.harm = {}
        measure.guard = { cost = 5, sets = 'guard=on' }
        measure.shelter = { cost = 1, reduces = { 'sea=high -> calm' = 0.5 } }";
    let controls = controls(text, &diagram).unwrap();
    let options = ControlOptions::new(&controls);
    // The hawser parts with 0.01, 0.075 and 0.105 in the three seas.
    assert_near(options.prior_loss(), 48.5, 1e-12);
    assert_near(options.of([1]).residual_loss, 39.0, 1e-12);
    assert_near(
        options.benefit(&options.best(1, OptionLimits::default())[0]),
        48.5 - 4.85 - 5.0,
        1e-12,
    );
}

#[test]
fn bad_controls_are_refused_with_line_and_name() {
    for (lines, expected) in [
        (
            "measure.a = { cost = 1, reduces.wrn = 0.5 }",
            "m:16: `a`: there is no node `wrn`; did you mean `worn`?",
        ),
        (
            "measure.a = { cost = 1, reduces.worn = 70 }",
            "m:16: controls.measure.a.reduces.worn: 70 is not a probability",
        ),
        (
            "measure.a = { cost = 1, reduces.'sea=high' = 0.5 }",
            "m:16: `a`: say what happens instead",
        ),
        ("measure.a = { cost = 1 }", "m:16: `a`: does nothing"),
        ("measure.a = { cost = 1, sets = 'worn' }", "m:16: `a`: cannot set `worn`"),
        (
            "measure.a = { cost = 1, reduces.worn = 1 }\nratings = { x = [1, 2], y = [1] }",
            "m:17: `ratings`: give two",
        ),
        (
            "measure.a = { cost = 1, reduces.worn = 1 }\nnetwork = 'other.net'",
            "unknown field `node`",
        ),
        ("", "has no [controls] with a measure and a loss"),
    ] {
        let error =
            controls(&format!("{TOML}[controls]\nloss.parts.cost = 9\n{lines}"), NET).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
    assert!(controls(NET, "").unwrap_err().message.contains("write them in a TOML file"));
}

#[test]
fn kendalls_w_is_corrected_for_ties() {
    // SciPy's `friedmanchisquare` over experts x (items - 1).
    let tied = concordance(&[
        &[70.0, 90.0, 70.0, 50.0, 90.0],
        &[70.0, 90.0, 90.0, 30.0, 90.0],
        &[50.0, 70.0, 50.0, 50.0, 90.0],
    ]);
    assert_near(tied.unwrap().kendall_w, 0.853333333333333, 1e-14);
    let same = concordance(&[&[1.0, 1.0, 2.0], &[5.0, 5.0, 9.0]]).unwrap();
    let opposed = concordance(&[&[1.0, 2.0, 3.0], &[3.0, 2.0, 1.0]]).unwrap();
    assert_eq!(
        [(same.kendall_w, same.level), (opposed.kendall_w, opposed.level)],
        [(1.0, "good"), (0.0, "poor")]
    );
    assert!(concordance(&[&[1.0, 1.0], &[2.0, 2.0]]).is_err());
}

#[test]
fn the_manuals_example_works_as_written() {
    let blocks = include_str!("../../docs/networks.md").split("```toml").skip(1);
    let text: String = blocks.map(|block| block.split_once("```").unwrap().0).collect();
    let controls = controls(&text, "").unwrap();
    let worn = 1.0 - (-0.2_f64).exp();
    let no_spill_in_high_sea = 0.98 * (1.0 - 0.7 * (0.6 * worn + 0.05 * (1.0 - worn)));
    let no_spill = 0.999 * (0.1 * no_spill_in_high_sea + 0.3 * (1.0 - 0.7 * 0.05) + 0.6);
    assert_near(ControlOptions::new(&controls).prior_loss(), 500.0 * (1.0 - no_spill), 1e-11);
}
