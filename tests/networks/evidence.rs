//! What an update does with hard cases of evidence, and what it costs.

use leadtime_risk::network::{BadLikelihood, CompiledNetwork};
use leadtime_test_support::assert_near;

use crate::diagrams::SURVEY;
use crate::program::{fails, json};
use crate::{analyze, assert_number, compile};

const PUMPS: &str = "
node.weather.probability = 0.3
node.pump.probability = 0.1
node.valve.probability = 0.2
node.dry.any = ['pump', 'valve']";

#[test]
fn a_conflict_names_only_the_findings_at_odds_and_keeps_the_last_beliefs() {
    let compiled = compile(PUMPS);
    let mut workspace = compiled.workspace();
    for (node, state) in [(0, 0), (1, 0), (2, 1), (3, 1)] {
        workspace.observe(node, state);
    }
    compiled.update(&mut workspace).unwrap_err();
    assert_eq!(
        compiled.conflict(&workspace).to_string(),
        "pump=yes and dry=no cannot hold together"
    );
    assert_near(workspace.marginal(3)[0], 0.28, 1e-15);

    workspace.withdraw(1);
    compiled.update(&mut workspace).unwrap();
    assert_eq!((workspace.marginal(1), workspace.at_odds()), (&[0.0, 1.0][..], &[][..]));
}

#[test]
fn a_bad_likelihood_is_refused_and_changes_nothing() {
    let compiled = compile(SURVEY);
    let mut workspace = compiled.workspace();
    for bad in [[0.0, 0.0], [-1.0, 2.0], [f64::NAN, 1.0], [f64::INFINITY, 1.0]] {
        assert_eq!(workspace.weigh(0, &bad), Err(BadLikelihood::BadNumber));
    }
    assert_eq!(workspace.weigh(0, &[1.0]), Err(BadLikelihood::WrongLength { states: 2 }));
    assert_eq!(workspace.weigh(1, &[1.0, 2.0]), Err(BadLikelihood::NotAChanceNode));
    assert_near(compiled.probability(&mut workspace), 1.0, 1e-15);
}

#[test]
fn thousands_of_findings_do_not_underflow() {
    let mut text = "node.fault.probability = 0.5\n".to_owned();
    for sensor in 0..2001 {
        text += &format!(
            "node.s{sensor} = {{ parents = ['fault'], given = {{ yes = 0.99, no = 0.01 }} }}\n"
        );
    }
    let compiled = compile(&text);
    let mut workspace = compiled.workspace();
    // A thousand against, and then a thousand and one for: on the way the odds reach 1e-1995.
    (1..=2001).for_each(|sensor| workspace.observe(sensor, usize::from(sensor <= 1000)));
    compiled.update(&mut workspace).unwrap();
    assert_near(workspace.marginal(0)[0], 0.99, 1e-10);
    assert_near(workspace.evidence_logarithm(), 1000.0 * 0.0099_f64.ln() + 0.5_f64.ln(), 1e-8);

    workspace.clear();
    compiled.update(&mut workspace).unwrap();
    assert_near(workspace.marginal(7)[0], 0.5, 1e-13);
}

#[test]
fn a_noisy_or_may_have_hundreds_of_causes() {
    let roots: String = (0..300).map(|at| format!("node.c{at}.probability = 0.01\n")).collect();
    let causes: String = (0..300).map(|at| format!("c{at} = 0.5\n")).collect();
    let compiled = compile(&format!("{roots}[node.effect.causes]\n{causes}"));
    assert_near(compiled.workspace().marginal(300)[1], 0.995_f64.powi(300), 1e-13);
}

#[test]
fn updates_allocate_nothing() {
    fn is_shared<T: Send + Sync>(_: &T) {}
    let compiled: CompiledNetwork = compile(SURVEY);
    is_shared(&compiled);
    let (mut workspace, report) =
        (compiled.workspace().clone(), compiled.network().find("report").unwrap());
    let counted = allocation_counter::measure(|| {
        workspace.weigh(0, &[1e-250, 3e-250]).unwrap();
        compiled.update(&mut workspace).unwrap();
        workspace.observe(1, 1);
        workspace.observe(report, 0);
        compiled.update(&mut workspace).unwrap_err();
        workspace.clear();
        compiled.update(&mut workspace).unwrap();
        assert_eq!(workspace.best(1), Some(0));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn the_command_takes_likelihoods_and_names_what_it_cannot_take() {
    let weighed = json(&mut analyze("network evacuation --likelihood fire=4,1"));
    assert_number(&weighed["marginals"]["fire"]["yes"], 0.5, 1e-15);
    for (flags, expected) in [
        ("--evidence fyre=yes", "did you mean `fire`?"),
        ("--evidence fire=maybe", "use one of: yes, no"),
        ("--evidence life_saving=1", "is a utility"),
        ("--evidence fire=yes --evidence fire=no", "conflicts with fire=yes"),
        ("--likelihood fire=1,2,3", "give 2 numbers"),
        ("--sweep evacuation", "without parents"),
    ] {
        let error = fails(&mut analyze(&format!("network evacuation {flags}")));
        assert!(error.contains(expected), "{error}");
    }
    let error =
        fails(&mut analyze("network pilotage --evidence L1 --evidence SCF2=no --evidence H=no"));
    assert!(error.contains("H=no and L1=yes cannot hold together"), "{error}");
}
