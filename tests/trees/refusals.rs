//! A bad model is refused with its file, line and name.

use crate::event_trees::event_tree;
use crate::{basic_event, fault_tree, load_beside, mef};

#[track_caller]
fn check(text: &str, line: usize, expected: &str) {
    let error = load_beside("", &[text]).unwrap_err();
    assert_eq!((error.file.as_str(), error.line), ("model0", Some(line)), "{error}");
    assert!(error.message.contains(expected), "{error}");
}

/// The formula stands on line 3.
fn gate(formula: &str) -> String {
    fault_tree(&format!(
        "{}\n<define-gate name='top'>{formula}</define-gate>",
        basic_event("pump", 0.1)
    ))
}

/// The expression stands on line 3.
fn event(expression: &str) -> String {
    fault_tree(&format!(
        "<define-gate name='top'><event name='e'/></define-gate>
         <define-basic-event name='e'>{expression}</define-basic-event>"
    ))
}

#[test]
fn bad_formulas() {
    let pump = "<event name='pump'/>";
    check(&gate("<event name='pumpp'/>"), 3, "`pumpp` is not defined; did you mean `pump`?");
    check(&gate("<gate name='pump'/>"), 3, "`pump` is a basic-event, not a gate");
    check(&gate(&format!("<or>{pump}<not><gate name='top'/></not></or>")), 3, "cycle: top -> top");
    check(&gate(&format!("<pand>{pump}</pand>")), 3, "in `top`: <pand> is not supported");
    check(&gate("<and/>"), 3, "`top` has no inputs");
    check(&gate(&pump.repeat(2)), 3, "<event> is a second");
    check(&gate(&format!("<atleast min='2'>{pump}</atleast>")), 3, "needs at least 2 inputs");
    check(&gate(&format!("<atleast min='2'>{pump}{pump}</atleast>")), 3, "counts `pump` twice");
    check(&gate(&format!("<atleast min='-1'>{pump}</atleast>")), 3, "is not a whole number");
    check(&gate(pump).replace("'top'", "'pump'"), 3, "`pump` is already defined at model0:2");
}

#[test]
fn bad_numbers() {
    check(&event(""), 3, "`e` has no probability");
    check(&event("<float value='1.5'/>"), 3, "in `e`: 1.5 is not a probability");
    check(&event("<float value='0,5'/>"), 3, "is not a number");
    check(&event("<float value='NaN'/>"), 3, "gives NaN");
    check(&event("<div><int value='1'/><int value='0'/></div>"), 3, "gives inf");
    check(
        &event("<exponential><float value='-1'/><int value='1'/></exponential>"),
        3,
        "<exponential>",
    );
    check(&event("<parameter name='rate'/>"), 3, "`rate` is not a parameter");
    let cycle = "<define-parameter name='p'><neg><parameter name='p'/></neg></define-parameter>";
    check(&fault_tree(cycle), 2, "`p` is in a cycle");
}

#[test]
fn nothing_unsupported_is_skipped() {
    for tag in ["define-substitution", "define-alignment", "define-extern-library", "include"] {
        check(&mef(&format!("<{tag} name='x'/>")), 2, &format!("<{tag}> is not supported"));
    }
    check("<smile/>", 1, "<opsa-mef>");
}

#[test]
fn nesting_and_expansion_are_bounded() {
    let deep =
        gate(&format!("{}<event name='pump'/>{}", "<not>".repeat(50_000), "</not>".repeat(50_000)));
    assert!(load_beside("", &[&deep]).is_err());
    let chain = (0..5000).map(|at| {
        format!("<define-parameter name='p{at}'><parameter name='p{}'/></define-parameter>", at + 1)
    });
    check(&fault_tree(&chain.collect::<String>()), 2, "nest over 200 deep");

    let endless = "<define-branch name='b'><branch name='b'/></define-branch>";
    check(&event_tree("<branch name='b'/>", endless), 4, "remove the cycle");
    let doubling = (0..60).map(|at| {
        let next = if at < 59 { format!("<branch name='b{}'/>", at + 1) } else { "<sequence name='safe'/>".into() };
        let paths = format!("<path state='a'>{next}</path><path state='b'>{next}</path>");
        format!("<define-branch name='b{at}'><fork functional-event='first'>{paths}</fork></define-branch>")
    });
    check(&event_tree("<branch name='b0'/>", &doubling.collect::<String>()), 4, "too many paths");
}

#[test]
fn a_vote_too_large_for_memory_is_refused_before_it_is_built() {
    let inputs: String = (0..4000).map(|at| format!("<event name='e{at}'/>")).collect();
    let events: String = (0..4000).map(|at| basic_event(&format!("e{at}"), 0.5)).collect();
    let vote =
        format!("<define-gate name='top'><atleast min='2000'>{inputs}</atleast></define-gate>");
    check(&fault_tree(&(vote + &events)), 2, "`top` is too large");
}

#[test]
fn bad_toml() {
    let model = |line: &str| format!("gate.top = {{ or = ['a'] }}\nevent.a = 0.1\n{line}");
    for (line, expected) in [
        ("event.b = 2", "event.b: 2 is not a probability"),
        ("event.b = { rate = 2 }", "unknown field `rate`"),
        ("event.b = { probability = 0.1, rate_per_hour = 1 }", "`b` needs exactly one of"),
        ("event.b = { probability = 0.1, time = '1h' }", "times go with a rate"),
        ("event.b = { rate_per_hour = 1, test_interval = '0s' }", "above 0s"),
        ("gate.g = { or = ['a'], and = ['a'] }", "`g` needs exactly one of"),
        ("gate.g = { of = ['a'] }", "`g` needs exactly one of"),
        ("gate.g = { or = ['x'] }", "`x` is not defined"),
        ("gate.g = { or = ['h'] }\ngate.h = { not = 'g' }", "cycle: g -> h -> g"),
        ("common_cause.c = { members = ['x'], each = 0.1, beta = 0.1 }", "two members"),
        ("common_cause.c = { members = ['x', 'y'], each = 0.1, phi = [0.5, 0.4] }", "sum to 1"),
        (
            "common_cause.c = { members = ['x', 'y'], each = 0.1, mgl = [0.5, 0.4] }",
            "has 2 factors",
        ),
    ] {
        check(&model(line), 3, expected);
    }
}
