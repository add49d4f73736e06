//! Random networks against enumeration.

use leadtime_base::seeded;
use leadtime_risk::network::{CompiledNetwork, Network};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::{any, proptest};

use crate::random::{Findings, enumerate, no_findings, random_findings, random_network};

proptest! {
    #![proptest_config(seeded_cases(150))]

    #[test]
    fn beliefs_and_conflicts_agree_with_enumeration(seed in any::<u64>(), nodes in 1..9_usize) {
        let rng = &mut seeded(seed);
        let compiled = CompiledNetwork::new(random_network(rng, nodes, 4)).unwrap();
        let (network, mut workspace) = (compiled.network(), compiled.workspace());
        for _ in 0..3 {
            let findings = random_findings(rng, network, &mut workspace, |_| true);
            let (total, parts) = enumerate(network, &findings);
            assert_near(compiled.probability(&mut workspace), total, 1e-11 * total);
            assert_eq!(compiled.update(&mut workspace).is_ok(), total > 0.0);
            if total == 0.0 {
                check_minimal(network, &findings, workspace.at_odds());
                continue;
            }
            assert_near(workspace.evidence_probability(), total, 1e-11 * total);
            for (node, parts) in parts.iter().enumerate() {
                for (got, part) in workspace.marginal(node).iter().zip(parts) {
                    assert_near(*got, part / total, 1e-11);
                }
            }
        }
    }

    /// Likelihoods scaled far down send the same sums through logarithms.
    #[test]
    fn faint_findings_give_the_same_beliefs(seed in any::<u64>()) {
        let rng = &mut seeded(seed);
        let compiled = CompiledNetwork::new(random_network(rng, 7, 4)).unwrap();
        let mut plain = compiled.workspace();
        let findings = random_findings(rng, compiled.network(), &mut plain, |_| true);
        let mut faint = plain.clone();
        for (node, weights) in findings.iter().enumerate() {
            faint.weigh(node, &weights.iter().map(|it| it * 1e-90).collect::<Vec<_>>()).unwrap();
        }
        assert_eq!(compiled.update(&mut faint), compiled.update(&mut plain));
        for node in 0..findings.len() {
            faint.marginal(node).iter().zip(plain.marginal(node)).for_each(|(a, b)| assert_near(*a, *b, 1e-11));
        }
    }
}

fn check_minimal(network: &Network, findings: &Findings, at_odds: &[usize]) {
    let chance_without = |left_out: Option<usize>| {
        let mut kept = no_findings(network);
        for &node in at_odds.iter().filter(|node| Some(**node) != left_out) {
            kept[node] = findings[node].clone();
        }
        enumerate(network, &kept).0
    };
    assert_eq!(chance_without(None), 0.0);
    assert!(at_odds.iter().all(|node| chance_without(Some(*node)) > 0.0));
}
