//! Influence diagrams against their decision trees, rolled back.

use leadtime_base::{Rng, seeded};
use leadtime_risk::network::{CompiledNetwork, Network, NodeKind};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::{any, proptest};
use rand::RngExt;

use crate::compile;
use crate::random::{Findings, add_random, entry, random_findings, weight};

fn random_diagram(rng: &mut Rng) -> Network {
    let (mut network, mut earlier) = (Network::default(), None);
    for _ in 0..rng.random_range(1..=3) {
        for _ in 0..rng.random_range(0..=2) {
            add_random(rng, &mut network, NodeKind::Chance, 2, 0.4);
        }
        let choices = rng.random_range(2..=3);
        let decision = add_random(rng, &mut network, NodeKind::Decision, choices, 0.3);
        let parents = &mut network.nodes[decision].parents;
        parents.extend(earlier.replace(decision).filter(|it| !parents.contains(it)));
        add_random(rng, &mut network, NodeKind::Utility, 0, 0.4);
    }
    add_random(rng, &mut network, NodeKind::Chance, 3, 0.5);
    add_random(rng, &mut network, NodeKind::Utility, 0, 0.5);
    network
}

/// The nodes in the order in which they become known.
fn timeline(network: &Network) -> Vec<usize> {
    let known = network
        .of_kind(NodeKind::Decision)
        .flat_map(|it| [network.nodes[it].parents.clone(), vec![it]].concat());
    let mut order = Vec::new();
    for node in known.chain(network.of_kind(NodeKind::Chance)) {
        if !order.contains(&node) {
            order.push(node);
        }
    }
    order
}

/// The weight of the tree from here on, and its utility times that weight. A finding on a decision forces it.
fn roll_back(
    network: &Network,
    findings: &Findings,
    ahead: &[usize],
    states: &mut [usize],
) -> (f64, f64) {
    let Some((&node, ahead)) = ahead.split_first() else {
        let weight = weight(network, findings, states);
        return (
            weight,
            weight
                * network
                    .of_kind(NodeKind::Utility)
                    .map(|it| entry(network, it, states))
                    .sum::<f64>(),
        );
    };
    let branches =
        (0..findings[node].len()).filter(|state| findings[node][*state] > 0.0).map(|state| {
            states[node] = state;
            roll_back(network, findings, ahead, states)
        });
    match network.nodes[node].kind {
        NodeKind::Decision => branches.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap(),
        _ => branches.fold((0.0, 0.0), |sum, branch| (sum.0 + branch.0, sum.1 + branch.1)),
    }
}

fn best_utility(network: &Network, findings: &Findings) -> Option<f64> {
    let (weight, worth) =
        roll_back(network, findings, &timeline(network), &mut vec![0; findings.len()]);
    (weight > 0.0).then(|| worth / weight)
}

fn force(findings: &mut Findings, decision: usize, choice: usize) {
    findings[decision].fill(0.0);
    findings[decision][choice] = 1.0;
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    /// Some decisions are made at random, so mostly off the best policy. Findings fall on any node that no
    /// open decision can change, whether or not a decision has an arc from it.
    #[test]
    fn expected_utilities_agree_with_the_decision_tree(seed in any::<u64>()) {
        let rng = &mut seeded(seed);
        let compiled = CompiledNetwork::new(random_diagram(rng)).unwrap();
        let (network, mut workspace) = (compiled.network(), compiled.workspace());
        let (made, open): (Vec<usize>, Vec<usize>) = compiled.decisions().iter().partition(|_| rng.random_bool(0.35));
        let settled = |node: usize| open.iter().all(|decision| !network.ancestry([node])[*decision]);
        let mut findings = random_findings(rng, network, &mut workspace, settled);
        for decision in made {
            let choice = rng.random_range(0..findings[decision].len());
            force(&mut findings, decision, choice);
            workspace.observe(decision, choice);
        }
        let expected = best_utility(network, &findings);
        assert_eq!(compiled.update(&mut workspace).is_ok(), expected.is_some());
        let Some(expected) = expected else { return Ok(()) };
        assert_near(workspace.meu().unwrap(), expected, 1e-10);
        let Some(&next) = open.first() else { return Ok(()) };
        for (choice, utility) in workspace.expected_utilities(next).iter().enumerate() {
            force(&mut findings, next, choice);
            assert_near(utility.unwrap(), best_utility(network, &findings).unwrap(), 1e-10);
        }
    }
}

/// A survey costs 10 and is right 9 times in 10. Going on gains 100, or in ice loses 300.
pub const SURVEY: &str = r#"
node.ice.probability = 0.2
decision.survey.choices = ["fly", "skip"]
decision.voyage = { choices = ["go", "stay"], knows = ["report"] }
utility.fee = { parents = ["survey"], given = { fly = -10, skip = 0 } }
utility.gain = { parents = ["voyage", "ice"], given = { "go, yes" = -300, "go, no" = 100, "stay, *" = 0 } }
[node.report]
states = ["ice", "clear", "none"]
parents = ["survey", "ice"]
given = { "fly, yes" = [0.9, 0.1, 0], "fly, no" = [0.1, 0.9, 0], "skip, *" = "none" }
"#;

#[test]
fn beliefs_follow_the_best_policy_and_then_the_choice_that_was_made() {
    let compiled = compile(SURVEY);
    let [survey, voyage] = compiled.decisions().try_into().unwrap();
    let mut workspace = compiled.workspace();
    // Fly, and go on a clear report: 0.72 x 100 - 0.02 x 300 - 10.
    assert_near(workspace.meu().unwrap(), 56.0, 1e-12);
    assert_near(workspace.marginal(voyage)[0], 0.74, 1e-12);

    workspace.observe(survey, 1);
    compiled.update(&mut workspace).unwrap();
    assert_near(workspace.meu().unwrap(), 20.0, 1e-12);
    assert_eq!((workspace.best(survey), workspace.marginal(voyage)), (Some(0), &[1.0, 0.0][..]));
    assert_near(workspace.expected_utilities(survey)[0].unwrap(), 56.0, 1e-12);
}

#[test]
fn a_finding_rules_out_the_choices_that_could_not_have_led_to_it() {
    let compiled = compile(SURVEY);
    let [survey, voyage] = compiled.decisions().try_into().unwrap();
    let (mut workspace, report) =
        (compiled.workspace(), compiled.network().find("report").unwrap());
    workspace.observe(report, 0);
    compiled.update(&mut workspace).unwrap();
    assert_eq!((workspace.expected_utilities(survey)[1], workspace.best(voyage)), (None, Some(1)));

    workspace.observe(survey, 1);
    compiled.update(&mut workspace).unwrap_err();
    assert_eq!(
        compiled.conflict(&workspace).to_string(),
        "survey=skip and report=ice cannot hold together"
    );
}

#[test]
fn a_long_run_of_decisions_needs_only_the_latest_state() {
    let mut text = "node.s0.probability = 0.5\n".to_owned();
    for (now, next) in (0..30).zip(1..) {
        text += &format!(
            "decision.d{now} = {{ choices = ['yes', 'no'], knows = ['s{now}'] }}
             utility.u{now} = {{ parents = ['d{now}', 's{now}'], given = {{ 'yes,yes' = 1, 'no,no' = 1, otherwise = 0 }} }}
             node.s{next} = {{ parents = ['d{now}', 's{now}'], given = {{ 'yes,*' = 0.3, 'no,*' = 0.6 }} }}\n"
        );
    }
    assert_near(compile(&text).workspace().meu().unwrap(), 30.0, 1e-11);
}

#[test]
fn a_rare_vast_loss_does_not_drown_a_small_cost() {
    let compiled = compile(
        "node.blowout.probability = 1e-15
         decision.act.choices = ['test', 'skip']
         utility.u = { parents = ['act', 'blowout'], given = { 'test,*' = -0.0011, 'skip,yes' = -1e12, 'skip,no' = 0 } }",
    );
    assert_near(compiled.workspace().meu().unwrap(), -0.001, 1e-17);
}
