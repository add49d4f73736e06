//! Event trees, against sums done by hand.

use leadtime_risk::tree::TreeAnalysis;
use leadtime_test_support::assert_near;

use crate::{basic_event, load_beside, mef};

/// Both barriers need power; the second is out of service when `bypassed`.
fn barriers() -> String {
    let events =
        [("power", 0.1), ("a", 0.2), ("b", 0.3)].map(|(name, p)| basic_event(name, p)).concat();
    crate::fault_tree(&format!(
        "<define-gate name='first'><or><event name='power'/><event name='a'/></or></define-gate>
         <define-gate name='second'><or><event name='power'/><event name='b'/><event name='bypassed'/></or></define-gate>
         <define-house-event name='bypassed'/>{events}"
    ))
}

fn fork(gate: &str, works: &str, fails: &str) -> String {
    format!(
        "<fork functional-event='{gate}'>
         <path state='works'><collect-formula><not><gate name='{gate}'/></not></collect-formula>{works}</path>
         <path state='fails'><collect-formula><gate name='{gate}'/></collect-formula>{fails}</path></fork>"
    )
}

pub fn event_tree(start: &str, definitions: &str) -> String {
    mef(&format!(
        "<define-initiating-event name='leak' event-tree='main'/><define-event-tree name='main'>
         <define-functional-event name='first'/><define-functional-event name='second'/>
         <define-sequence name='safe'/><define-sequence name='lost'/>{definitions}
         <initial-state>{start}</initial-state></define-event-tree>"
    ))
}

const SAFE: &str = "<sequence name='safe'/>";
const LOST: &str = "<sequence name='lost'/>";
const BOTH_FAIL: f64 = 0.1 + 0.9 * 0.2 * 0.3;

#[track_caller]
fn check(files: &[&str], safe: f64, lost: f64) {
    let trees = load_beside("", &[files, &[&barriers()]].concat()).unwrap();
    let mut analysis = TreeAnalysis::new(&trees, &[]).unwrap();
    for (name, expected) in [("safe", safe), ("lost", lost)] {
        let end = trees.end_states.iter().find(|end| end.name == name).unwrap();
        assert_eq!(end.initiator, "leak");
        assert_near(analysis.end_state(end), expected, 1e-15);
    }
}

#[test]
fn barriers_that_share_an_event_fail_together() {
    let start = fork("first", SAFE, &fork("second", SAFE, LOST));
    check(&[&event_tree(&start, "")], 1.0 - BOTH_FAIL, BOTH_FAIL);
}

#[test]
fn a_house_event_holds_from_where_it_is_set() {
    let bypass = "<set-house-event name='bypassed'><constant value='true'/></set-house-event>";
    let start = fork("first", SAFE, &format!("{bypass}{}", fork("second", SAFE, LOST)));
    check(&[&event_tree(&start, "")], 0.72, 0.28);
}

#[test]
fn branches_links_and_rules_are_followed() {
    let linked = mef(&format!(
        "<define-event-tree name='later'><define-functional-event name='second'/>
         <initial-state>{}</initial-state></define-event-tree>
         <define-rule name='halve'><if><test-functional-event name='first' state='fails'/>
         <collect-expression><float value='0.5'/></collect-expression></if></define-rule>",
        fork("second", SAFE, LOST)
    ));
    let definitions = "<define-sequence name='on'><event-tree name='later'/></define-sequence>
        <define-branch name='rest'><rule name='halve'/><sequence name='on'/></define-branch>";
    let start = fork("first", &format!("<rule name='halve'/>{SAFE}"), "<branch name='rest'/>");
    let safe = 0.72 + 0.5 * (0.28 - BOTH_FAIL);
    check(&[&event_tree(&start, definitions), &linked], safe, 0.5 * BOTH_FAIL);
}

#[test]
fn an_initiating_event_may_have_a_frequency() {
    let tree = event_tree(&fork("first", SAFE, LOST), "").replace(
        "event-tree='main'/>",
        "event-tree='main'><parameter name='often'/></define-initiating-event>
         <model-data><define-parameter name='often'><float value='2'/></define-parameter></model-data>",
    );
    check(&[&tree], 1.44, 0.56);
}
