//! Performance shaping factors, known and uncertain, and their ties to the disconnection's tree.

use leadtime_risk::sequence::{CrewConflict, EndStates, Odds, Sequence};

use crate::{AMPLE_S, assert_ends, crew, edited, odds, run, shipped, within};

const MANUAL: (&str, &str) = (r#"gate = "automatic""#, r#"gate = "manual""#);
/// The shipped network's chance of each level of stress, with its multiplier, when the workload is heavy.
const STRESS_UNDER_LOAD: [(f64, f64); 3] = [(0.53, 1.0), (0.415, 5.0), (0.055, 25.0)];

/// With ample time: four events of diagnosis and one of action, then the start, which is an action.
fn ends(diagnosis_error: f64, action_error: f64, equipment_works: f64) -> EndStates {
    let ok = (1.0 - diagnosis_error).powi(4) * (1.0 - action_error);
    let disconnect = (1.0 - ok) * equipment_works * (1.0 - action_error);
    [ok, disconnect, 1.0 - ok - disconnect].into()
}

#[track_caller]
fn check(sequence: &Sequence, levels: &str, expected: EndStates) {
    assert_ends(run(sequence, levels, within(AMPLE_S), 10).mean, expected, 1e-6);
    assert_ends(odds(sequence, levels).recover_first(0, within(AMPLE_S)), expected, 1e-6);
}

#[test]
fn every_level_has_its_multiplier() {
    let sequence = shipped();
    for (level, diagnosis, action) in [
        ("stress=extreme", 25.0, 25.0),
        ("stress=high", 5.0, 5.0),
        ("complexity=high", 5.0, 5.0),
        ("complexity=moderate", 2.0, 2.0),
        ("experience=low", 10.0, 3.0),
        ("experience=high", 0.5, 0.5),
        ("procedures=none", 50.0, 50.0),
        ("procedures=incomplete", 20.0, 20.0),
        ("procedures=poor", 5.0, 5.0),
        ("ergonomics=misleading", 50.0, 50.0),
        ("ergonomics=poor", 10.0, 10.0),
        ("ergonomics=good", 0.5, 0.5),
        ("fitness=unfit", 100.0, 100.0),
        ("fitness=degraded", 5.0, 5.0),
        ("work_processes=poor", 2.0, 5.0),
        ("work_processes=good", 0.8, 0.5),
    ] {
        check(&sequence, level, ends(0.01 * diagnosis, 0.01 * action, 0.9403));
    }
}

#[test]
fn three_adverse_factors_are_adjusted_and_two_are_capped() {
    for (levels, error) in [
        ("stress=high complexity=high", 0.25),
        ("stress=high complexity=high ergonomics=good", 0.125),
        ("stress=extreme complexity=high", 1.0),
        ("stress=high complexity=high procedures=poor", 1.25 / 2.24),
        ("stress=high complexity=high fitness=unfit", 1.0),
    ] {
        check(&shipped(), levels, ends(error, error, 0.9403));
    }
}

/// The shipped network with stress as the only factor, so that nothing else is uncertain or assumed.
fn stress_alone(edits: &[(&str, &str)]) -> Sequence {
    let others = &crate::SHIPPED[crate::SHIPPED.find("complexity = {").unwrap()..];
    edited(&[edits, &[(others, "")]].concat()).unwrap()
}

fn mixed(each: impl Fn(f64) -> EndStates) -> EndStates {
    let mut sum = EndStates::default();
    STRESS_UNDER_LOAD.iter().for_each(|(chance, times)| sum.add(each(0.01 * times), *chance));
    sum
}

#[test]
fn an_uncertain_factor_is_summed_out_over_all_steps_at_once() {
    let joint = mixed(|error| ends(error, error, 0.9403));
    check(&stress_alone(&[]), "workload=heavy", joint);
    let mean_error: f64 =
        STRESS_UNDER_LOAD.iter().map(|(chance, times)| chance * 0.01 * times).sum();
    assert!(joint.ok - ends(mean_error, mean_error, 0.9403).ok > 0.02);
}

#[test]
fn good_news_leaves_the_crew_nominal() {
    for levels in
        ["rest=rested", "workload=routine", "operator=correct", "rest=rested workload=routine"]
    {
        check(&shipped(), levels, ends(0.01, 0.01, 0.9403));
    }
}

#[test]
fn bad_news_makes_uncertain_only_the_factors_that_it_speaks_against() {
    // The network's rows for a heavy workload and a rested crew. Fitness stays nominal.
    let mut expected = EndStates::default();
    for (of_stress, stress) in [(0.55, 1.0), (0.4, 5.0), (0.05, 25.0)] {
        for (of_complexity, complexity) in [(0.35, 1.0), (0.45, 2.0), (0.2, 5.0)] {
            let error = f64::min(0.01 * stress * complexity, 1.0);
            expected.add(ends(error, error, 0.9403), of_stress * of_complexity);
        }
    }
    check(&shipped(), "workload=heavy rest=rested", expected);
}

#[test]
fn unknown_leaves_a_factor_to_the_network() {
    let mut expected = EndStates::default();
    for (chance, diagnosis, action) in [(0.6, 0.01, 0.01), (0.1, 0.1, 0.03), (0.3, 0.005, 0.005)] {
        expected.add(ends(diagnosis, action, 0.9403), chance);
    }
    check(&shipped(), "experience=unknown", expected);
}

#[test]
fn the_operator_in_the_manual_tree_shares_the_crews_stress() {
    check(&edited(&[MANUAL]).unwrap(), "", ends(0.01, 0.01, 0.9403 * 0.99));
    // Rest is then given, or fitness would say something about it, and so about stress.
    let mut expected = EndStates::default();
    for (chance, error) in [(0.55, 0.01), (0.4, 0.05), (0.05, 0.25)] {
        expected.add(ends(error, error, 0.9403 * (1.0 - error)), chance);
    }
    check(&stress_alone(&[MANUAL]), "workload=heavy rest=rested fitness=nominal", expected);
}

#[test]
fn a_step_can_be_tied_to_a_node() {
    let tie = "name = \"detect\"\nfails = { node = 'rest', given = { rested = 0, tired = 0.5 } }";
    let sequence = stress_alone(&[("name = \"detect\"", tie)]);
    let ok = 0.5 * 0.99f64.powi(5);
    let disconnect = (1.0 - ok) * 0.9403 * 0.99;
    check(&sequence, "rest=tired stress=nominal", [ok, disconnect, 1.0 - ok - disconnect].into());
}

#[test]
fn impossible_levels_are_a_conflict_and_leave_the_usual_odds() {
    let (mut odds, impossible) = (Odds::default(), crew("fitness=unfit operator=correct"));
    for _ in 0..2 {
        assert_eq!(odds.update(&shipped(), &impossible), Err(CrewConflict));
        assert_ends(odds.recover_first(0, within(AMPLE_S)), ends(0.01, 0.01, 0.9403), 1e-6);
    }
}

#[test]
fn a_bad_report_names_the_mend() {
    let sequence = shipped();
    let error = |factor, level| sequence.check_crew(factor, level).unwrap_err();
    assert!(error("stres", None).ends_with("did you mean `stress`?"));
    assert!(error("stress", Some("low")).ends_with("nominal, high, extreme, unknown"));
    assert_eq!(
        sequence.factors().skip(7).map(|(name, _)| name).collect::<Vec<_>>(),
        ["workload", "rest"]
    );
    for (factor, levels) in sequence.factors() {
        levels.iter().for_each(|level| sequence.check_crew(factor, Some(level)).unwrap());
    }
}
