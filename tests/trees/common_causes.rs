//! Common-cause groups, against the closed form for three redundant members.

use leadtime_test_support::assert_near;

use crate::{fault_tree, load, top};

/// `one`, `two` and `three` are the chances of each event that fails so many members.
fn all_three_fail([one, two, three]: [f64; 3]) -> f64 {
    let (no_pair, one_pair) = ((1.0 - two).powi(3), 3.0 * two * (1.0 - two).powi(2));
    three + (1.0 - three) * (no_pair * one.powi(3) + one_pair * one + (1.0 - no_pair - one_pair))
}

#[track_caller]
fn check(model: &str, key: &str, factors: &[f64], shares: [f64; 3]) {
    let expected = all_three_fail(shares.map(|share| 0.1 * share));
    let written = if key == "beta" { factors[0].to_string() } else { format!("{factors:?}") };
    let toml = format!(
        "gate.top = {{ and = ['a', 'b', 'c'] }}
         common_cause.pumps = {{ members = ['a', 'b', 'c'], each = 0.1, {key} = {written} }}"
    );
    assert_near(top(&load(&toml)), expected, 1e-15);

    let members = "<basic-event name='a'/><basic-event name='b'/><basic-event name='c'/>";
    let factors: String =
        factors.iter().map(|f| format!("<factor><float value='{f}'/></factor>")).collect();
    let mef = fault_tree(&format!(
        "<define-gate name='top'><and>{members}</and></define-gate>
         <define-CCF-group name='pumps' model='{model}'><members>{members}</members>
         <distribution><float value='0.1'/></distribution><factors>{factors}</factors></define-CCF-group>"
    ));
    assert_near(top(&load(&mef)), expected, 1e-15);
}

#[test]
fn each_model_shares_out_the_total() {
    check("beta-factor", "beta", &[0.2], [0.8, 0.0, 0.2]);
    check("MGL", "mgl", &[0.2, 0.3], [0.8, 0.2 * 0.7 / 2.0, 0.2 * 0.3]);
    check("MGL", "mgl", &[0.2], [0.8, 0.1, 0.0]);
    check("alpha-factor", "alpha", &[0.8, 0.15, 0.05], [0.8 / 1.25, 0.15 / 1.25, 0.15 / 1.25]);
    check("phi-factor", "phi", &[0.8, 0.15, 0.05], [0.8, 0.15, 0.05]);
}
