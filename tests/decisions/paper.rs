//! `analyze response` against Zhu et al. (2023). The values were recomputed independently of this
//! project, and agree with the printed ones to their rounding unless a test says otherwise.
//! Its thresholds were found by scanning, so they hold to one unit of their last digit.

use leadtime_advice::response::{DecisionProblem, series};
use leadtime_base::files::shipped;
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::program::{json, leadtime, succeeds};
use crate::worlds;

fn analyze(cost: &str, available: &str, more: &[&str]) -> Value {
    let case = ["--accident-cost", cost, "--probability", "0.1", "--time-available", available];
    json(
        leadtime()
            .args(["analyze", "response", "config/models/iceberg.toml"])
            .args(case)
            .args(more),
    )
}

#[track_caller]
fn near(value: &Value, expected: f64, tolerance: f64) {
    assert_near(value.as_f64().unwrap(), expected, tolerance);
}

fn strategy<'a>(analysis: &'a Value, name: &str) -> &'a Value {
    analysis["strategies"].as_array().unwrap().iter().find(|best| best["strategy"] == name).unwrap()
}

fn horizons_h(response: &Value) -> Vec<f64> {
    let steps = response["steps"].as_array().unwrap();
    steps.iter().map(|step| step["horizon_s"].as_f64().unwrap() / 3600.0).collect()
}

#[test]
fn the_best_single_response() {
    for (cost, available, expected, expected_cost) in [
        ("10", "12h", json!(["wait", "tow", 30_600.0]), Some(0.673616)),
        ("300", "12h", json!(["act", "tow", null]), Some(2.372725)),
        ("4000", "12h", json!(["act", "tow", null]), Some(19.302996)),
        ("3", "12h", json!(["ignore", null, null]), Some(0.3)),
        ("300", "7h", json!(["wait", "disconnect", 5400.0]), None),
        ("4000", "10.5h", json!(["act", "tow", null]), None),
        ("4000", "10h", json!(["act", "disconnect", null]), None),
    ] {
        let single = &analyze(cost, available, &[])["single"];
        assert_eq!(json!([single["stance"], single["action"], single["horizon_s"]]), expected);
        if let Some(expected_cost) = expected_cost {
            near(&single["expected_cost"], expected_cost, 1e-6);
        }
    }
}

#[test]
fn the_best_series() {
    near(&analyze("10", "12h", &[])["series"]["expected_cost"], 0.673616, 1e-6);
    // The paper ends the second at 1 h, which costs 2.705356.
    for (cost, horizons, least, both) in [
        ("300", [12.0, 3.0, 1.0], 1.552520, 3.301916),
        ("4000", [12.0, 5.5, 1.5], 2.690911, 3.475093),
    ] {
        let analysis = analyze(cost, "12h", &[]);
        assert_eq!(analysis["series"]["strategy"], "precaution-then-predict");
        assert_eq!(horizons_h(&analysis["series"]), horizons);
        near(&analysis["series"]["expected_cost"], least, 1e-6);
        near(&strategy(&analysis, "both-as-precaution")["expected_cost"], both, 1e-6);
    }
}

/// The printed formulas, written out as they stand and searched by brute force.
#[test]
fn strategies_one_to_four_follow_the_printed_formulas() {
    let (p, loss, ca, cb) = (0.1, 300.0, 1.0, 50.0);
    let tp = |t: f64| 0.3 + 0.6 * (13.0 - t).log(12.0);
    let fp = |t: f64| 0.2 - 0.15 * (13.0 - t).log(12.0);
    let pa = |t: f64| if t < 4.0 { 1.0 } else { 1.0 - (t - 3.0).log10() };
    let pb = |t: f64| if t < 1.0 { 1.0 } else { 0.1 * (1.0 - t.log(13.0)) };
    let last = |t: f64, c: f64, pf: f64| (1.0 - tp(t)) * loss + tp(t) * (c + pf * loss);
    let hours = || (2..=24).map(|half| f64::from(half) / 2.0);
    let mut least = [f64::INFINITY; 4];
    let mut offer = |index: usize, miss: f64, hit: f64| {
        least[index] = least[index].min((1.0 - p) * miss + p * hit)
    };
    for t1 in hours() {
        let missed = (1.0 - tp(t1)) * loss;
        for t2 in hours().filter(|t2| *t2 <= t1 - 2.0) {
            offer(
                0,
                fp(t1) * (ca + pa(t1) * cb),
                missed + tp(t1) * (ca + pa(t1) * (cb + loss * pb(t2))),
            );
            let miss = fp(t1) * (ca + pa(t1) * fp(t2) * cb);
            let hit = tp(t1) * (ca + pa(t1) * last(t2, cb, pb(t2)));
            offer(1, miss, missed + hit);
            for t3 in hours().filter(|t3| *t3 < t1) {
                for (c, pf) in [(ca, pa(t3)), (cb, pb(t3))] {
                    offer(
                        3,
                        (1.0 - fp(t1)) * fp(t3) * c + miss,
                        (1.0 - tp(t1)) * last(t3, c, pf) + hit,
                    );
                }
            }
        }
        for t2 in hours().filter(|t2| *t2 < t1) {
            let hit = (1.0 - tp(t1)) * last(t2, cb, pb(t2)) + tp(t1) * (ca + pa(t1) * loss);
            offer(2, (1.0 - fp(t1)) * fp(t2) * cb + fp(t1) * ca, hit);
        }
    }
    let analysis = analyze("300", "12h", &[]);
    let names = [
        "fall-back",
        "predict-again-after-failure",
        "predict-again-after-no",
        "predict-again-after-either",
    ];
    for (name, least) in names.into_iter().zip(least) {
        near(&strategy(&analysis, name)["expected_cost"], least, 1e-9);
    }
}

#[test]
fn thresholds_and_the_most_to_invest() {
    let analysis = analyze("10", "12h", &[]);
    let (tow, disconnect) = (&analysis["actions"][0], &analysis["actions"][1]);
    near(&analysis["single"]["p_wait_from"], 0.0241, 1e-4);
    near(&analysis["single"]["p_act_from"], 0.1726, 1e-4);
    near(&tow["probability"]["wait_from"], 0.0241, 1e-4);
    near(&tow["probability"]["act_from"], 0.1726, 1e-4);
    near(&tow["accident_cost"]["wait_from"], 3.35, 0.01);
    near(&tow["accident_cost"]["act_from"], 18.08, 0.01);
    near(&disconnect["accident_cost"]["wait_from"], 83.33, 5e-3);
    near(&tow["max_investment"], 0.954, 5e-4);
    near(&tow["max_investment_with_prediction"], 2.983, 5e-4);
    assert!(disconnect["probability"]["wait_from"].is_null());
    // Equations 17, 18 and 15 by hand: ignoring costs 1, and a tow at 12 h succeeds with log10(9).
    near(&analysis["single"]["value_of_prediction"], 1.0 - 0.673616, 1e-6);
    near(&analysis["single"]["effectiveness"], 1.0 / 0.673616, 1e-5);
    near(&analysis["single"]["value_of_perfect_prediction"], 9f64.log10() - 0.1, 1e-9);
}

#[test]
fn the_required_skill_lies_on_the_line_of_equation_19() {
    let analysis = analyze("10", "12h", &[]);
    let at = &analysis["actions"][0]["horizons"][7];
    assert_eq!(at["horizon_s"], 30_600.0);
    let rate = |key: &str| at[key].as_f64().unwrap();
    // Ignoring is the option to beat, so c is 0.
    let (a, b) = (0.9, 0.1 * (1.0 - 5.5f64.log10() * 10.0));
    assert_near(a * rate("false_positive") + b * rate("least_true_positive"), 0.0, 1e-12);
    assert_near(a * rate("most_false_positive") + b * rate("true_positive"), 0.0, 1e-12);
    assert!(analysis["actions"][1]["horizons"][7]["least_true_positive"].is_null());
}

#[test]
fn the_sweeps_give_table_5_and_the_range_of_a_series() {
    let analysis = analyze("10", "12h", &["--sweep", "cost", "--sweep", "probability"]);
    let regions = |sweep: usize, key: &str| analysis["sweeps"][sweep][key].as_array().unwrap();
    let single = regions(0, "single");
    let corners = [(0.0, 0.01), (3.35, 0.01), (12.14, 0.01), (18.08, 0.01), (11_493.0, 1.0)];
    let best: Vec<_> =
        single.iter().map(|region| (horizons_h(region), &region["steps"][0]["action"])).collect();
    assert_eq!(single.len(), corners.len(), "{best:?}");
    for (region, (from, step)) in single.iter().zip(corners) {
        near(&region["from"], from, step);
    }
    assert_eq!(
        json!(best[1..]),
        json!([[[8.5], "tow"], [[9.0], "tow"], [[12.0], "tow"], [[12.0], "disconnect"]])
    );

    let series = regions(0, "series");
    let first =
        |name: &str| &series.iter().find(|region| region["strategy"] == name).unwrap()["from"];
    near(first("precaution-then-predict"), 105.0, 1.0);
    near(first("both-as-precaution"), 7078.0, 1.0);
    near(&regions(1, "single").last().unwrap()["from"], 0.1726, 1e-4);
}

#[test]
fn high_waves_rule_out_a_tow() {
    let analysis = analyze("4000", "12h", &["--wave-height-m", "7"]);
    assert_eq!(analysis["single"]["action"], "disconnect");
    // At 5 m a tow takes 1.25 times as long and succeeds 0.7 times as often.
    let analysis = analyze("4000", "10h", &["--wave-height-m", "5"]);
    near(&analysis["actions"][0]["failure_now"], 1.0 - 0.7 * 5f64.log10(), 1e-12);
}

#[test]
fn people_get_sentences_and_a_labelled_plot() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("cost.svg");
    let text = succeeds(
        leadtime().args(["analyze", "response", "--accident-cost", "10", "--plot"]).arg(&plot),
    );
    assert!(text.contains("tow on the 8.5 h prediction; expected cost 0.6736"), "{text}");
    let svg = std::fs::read_to_string(plot).unwrap();
    assert!(svg.contains("prediction horizon (h)") && svg.contains("expected cost"));
}

#[test]
fn extreme_cases_are_answered() {
    for (cost, probability, available) in
        [("0", "0", "0s"), ("1e15", "1", "100d"), ("300", "1e-300", "1h"), ("300", "0.1", "30min")]
    {
        let case =
            ["--accident-cost", cost, "--probability", probability, "--time-available", available];
        let sweeps = ["--sweep", "cost", "--sweep", "probability", "--horizons"];
        let text = succeeds(leadtime().args(["analyze", "response"]).args(case).args(sweeps));
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    }
}

#[test]
fn the_papers_own_plan_for_a_severe_collision() {
    // This step leaves horizons of 1, 5.5 and 10 h, and so takes away the better last one of 1.5 h.
    let model = worlds::model(
        &shipped("iceberg").unwrap().text.replace("step = \"30min\"", "step = \"4.5h\""),
    );
    let case = DecisionProblem {
        accident_cost: 4000.0,
        probability: 0.1,
        available_s: 43_200.0,
        conditions: Default::default(),
    };
    let best = json!(series::best(&model, &case));
    assert_eq!(horizons_h(&best), [12.0, 5.5, 1.0]);
    near(&best["expected_cost"], 2.705356, 1e-6);
}
