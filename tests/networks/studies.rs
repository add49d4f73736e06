//! Sensitivity and the value of observing.

use leadtime_base::seeded;
use leadtime_risk::network::{CompiledNetwork, Table, study};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::{any, proptest};

use crate::diagrams::SURVEY;
use crate::program::json;
use crate::random::{enumerate, random_findings, random_network};
use crate::{analyze, assert_number, compile};

proptest! {
    #![proptest_config(seeded_cases(60))]

    #[test]
    fn sensitivity_agrees_with_changing_the_table(seed in any::<u64>()) {
        let rng = &mut seeded(seed);
        let compiled = CompiledNetwork::new(random_network(rng, 5, 3)).unwrap();
        let (network, mut workspace) = (compiled.network(), compiled.workspace());
        let findings = random_findings(rng, network, &mut workspace, |_| true);
        let Ok(()) = compiled.update(&mut workspace) else { return Ok(()) };
        for found in study::sensitivity(&compiled, &workspace, (2, 0), 0.2).iter().take(5) {
            let mut changed = network.clone();
            let (node, state) = network.find_state(found.parameter.split(' ').next().unwrap()).unwrap();
            let numbers: Vec<&mut Vec<f64>> = match &mut changed.nodes[node].table {
                Table::Full(table) => vec![table],
                Table::NoisyMax { causes, leak } => causes.iter_mut().chain([leak]).collect(),
            };
            let mut rows = numbers.into_iter().flat_map(|it| it.chunks_mut(findings[node].len()));
            let row = rows.find(|row| row[state] == found.value).unwrap();
            row.iter_mut().for_each(|other| *other *= (1.0 - found.range[0]) / (1.0 - found.value));
            row[state] = found.range[0];
            let (total, parts) = enumerate(&changed, &findings);
            assert_near(found.target[0].unwrap(), parts[2][0] / total, 1e-10);
        }
    }
}

#[test]
fn knowing_the_ice_is_worth_what_a_clairvoyant_would_gain() {
    let compiled = compile(SURVEY);
    // Without a survey, go only in open water: 0.8 x 100, against 56. The report cannot be seen beforehand.
    let [(node, value)] = study::value_of_observing(&compiled, &compiled.workspace())[..] else {
        panic!()
    };
    assert_eq!(compiled.network().nodes[node].name, "ice");
    assert_near(value, 24.0, 1e-12);
}

#[test]
fn a_noisy_copy_of_a_coin_tells_its_channel_capacity() {
    let compiled = compile(
        "node.coin.probability = 0.5\nnode.copy = { parents = ['coin'], given = { yes = 0.9, no = 0.1 } }",
    );
    let bits = study::information(&compiled, &compiled.workspace(), 0)[0].1;
    assert_near(bits, 1.0 + 0.9 * 0.9_f64.log2() + 0.1 * 0.1_f64.log2(), 1e-14);
}

#[test]
fn a_sweep_ends_where_evidence_would_and_keeps_the_papers_best_option() {
    let sweep = &json(&mut analyze("network evacuation --sweep flooding=yes"))["sweep"];
    assert_number(&sweep[10]["marginals"]["evacuation"]["yes"], 0.8566, 5.1e-5);
    assert!((0..=10).all(|step| sweep[step]["decisions"]["survival"]["best"] == "RCO2"));
}
