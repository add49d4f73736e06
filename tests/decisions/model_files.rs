//! Response models: every kind of curve, and what a bad file is told.

use leadtime_advice::response::{ActionConditions, ResponseModel};
use leadtime_base::files::shipped;
use leadtime_base::{Files, Source};
use leadtime_test_support::assert_near;

use crate::worlds::model;

fn one_action(failure: &str) -> String {
    format!("accident_cost = 10\n[[action]]\nname = \"call\"\ncost = 1\nfailure.{failure}")
}

#[track_caller]
fn check(failure: &str, expected: &[(f64, f64)]) {
    let model = model(&one_action(failure));
    for &(left_s, chance) in expected {
        assert_near(model.actions[0].failure(left_s, ActionConditions::default()), chance, 1e-8);
    }
}

#[test]
fn a_gamma_curve_is_the_erlang_tail_for_a_whole_shape() {
    let tail = |x: f64| (1.0 + x) * (-x).exp();
    let expected = [(59.0, 1.0), (60.0, 1.0), (180.0, tail(3.0)), (1e9, 0.0)];
    check("gamma = { from = \"1min\", shape = 2, scale = \"40s\" }", &expected);
    check("gamma = { shape = 2, scale = \"40s\", floor = 0.2 }", &[(40.0, 0.2 + 0.8 * tail(1.0))]);
}

#[test]
fn a_table_is_joined_by_straight_lines() {
    let expected = [(119.0, 1.0), (120.0, 0.9), (360.0, 0.5), (1e6, 0.1)];
    check("table = [[\"2min\", 0.9], [\"10min\", 0.1]]", &expected);
    check("table = [[\"2min\", 0.3]]", &[(119.0, 1.0), (121.0, 0.3)]);
}

#[test]
fn a_logarithmic_curve_has_its_own_unit_and_stops_at_zero() {
    let curve = "logarithmic = { from = \"1min\", to = \"1h\", start = 1, fall = 1, base = 4, unit = \"1min\" }";
    check(curve, &[(120.0, 0.5), (240.0, 0.0), (600.0, 0.0)]);
}

#[test]
fn a_bad_file_is_told_the_key_and_the_mend() {
    let good = shipped("iceberg").unwrap().text;
    let changed = |from: &str, to: &str| good.replace(from, to);
    for (text, expected) in [
        (changed("cost = 50", "cost = -1"), "action[1].cost: -1 is not"),
        (changed("cost = 50", "cost = nan"), "action[1].cost: NaN is not"),
        (changed("cost = 50", "price = 50"), "unknown field `price`"),
        (changed("\"disconnect\"", "\"tow\""), "action[1].name: `tow` is used twice"),
        (changed("from = \"4h\"", "from = \"13h\""), "action[0].failure: `to` must be after"),
        (changed("step = \"30min\"", "step = \"0s\""), "horizons: `from`, `to` and `step`"),
        (changed("step = \"30min\"", "step = \"1s\""), "from 1 to 100 horizons"),
        (changed("horizons = {", "# {"), "give both `horizons` and `skill`"),
        (changed("height_m = 5", "height_m = 2"), "action[0].waves: the metres must rise"),
        (one_action("table = []"), "give a row"),
        (
            one_action("table = [[\"2min\", 0.1], [\"3min\", 0.9]]"),
            "the chance of failure must not",
        ),
        (one_action("gamma = { shape = 2, scale = \"0s\" }"), "longer than zero"),
        ("accident_cost = 1\naction = []".into(), "give from 1 to 6"),
    ] {
        let error = ResponseModel::parse(&Source::new("m.toml", text), &mut Files::here())
            .unwrap_err()
            .to_string();
        assert!(error.starts_with("m.toml:") && error.contains(expected), "{error}");
    }
}
