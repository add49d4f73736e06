//! `analyze encounter`.

use leadtime_test_support::assert_near;
use serde_json::json;

use crate::program::{fails, json, leadtime, succeeds};

/// The paper's trial: crossing at right angles, at 16 and 16.6 knots.
const CROSSING: [&str; 6] =
    ["analyze", "encounter", "--own", "0,16", "--target", "46.05,6,270,16.6"];

const TABLE: &str = r#"
states = ["a", "b", "c"]
probabilities = [0.1, 0.8, 0.1]
options = [
    { name = "bold", payoffs = [20, -9, -9] },
    { name = "timid", payoffs = [3, 3, 3] },
    { name = "even", payoffs = [12, 5, -1] },
    { name = "hopeful", payoffs = [19, -2, -3] },
    { name = "likely", payoffs = [-5, 11, -5] },
]
"#;

#[test]
fn each_criterion_picks_its_own_option() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("payoffs.toml");
    let text = format!("optimism = 0.5\n[give_way]{TABLE}[stand_on]{TABLE}");
    std::fs::write(&path, &text).unwrap();
    let analysis = json(leadtime().args(CROSSING).arg(&path));
    let expected =
        [("bold", 20.0), ("timid", 3.0), ("even", 8.0), ("hopeful", 8.0), ("likely", 7.8)];
    for (index, (choice, value)) in expected.into_iter().enumerate() {
        let got = &analysis["targets"][0]["criteria"][index];
        assert_eq!(got["choice"], choice, "{got}");
        assert_near(got["value"].as_f64().unwrap(), value, 1e-9);
    }
    std::fs::write(&path, text.replace("[3, 3, 3]", "[3, 3]")).unwrap();
    assert!(
        fails(leadtime().args(CROSSING).arg(&path)).contains("give_way.options: give one or more")
    );
}

#[test]
fn the_papers_crossing() {
    let analysis = json(leadtime().args(CROSSING).args(["--factor", "experience=beginner"]));
    let met = &analysis["targets"][0];
    assert_eq!(met["role"], "crossing-give-way");
    assert_near(met["tcpa_s"].as_f64().unwrap(), 3600.0 * 6.0 / 16f64.hypot(16.6), 0.1);
    let window_s = (0.2406 - 0.1375) * 3600.0_f64;
    let late = (-((window_s / (60.0 * 1.44) - 0.6) / 0.601).powf(0.9)).exp();
    let correct = 0.97 / (1.0 + (-5f64).exp()) + 0.03 * 0.5;
    assert_near(met["p_correct"].as_f64().unwrap(), correct * (1.0 - late), 1e-9);
    assert_eq!(analysis["alteration"]["turn_deg"], 30.0);
    let text = succeeds(leadtime().args(CROSSING));
    assert!(
        text.contains("we give way") && text.contains("power-driven vessels in sight"),
        "{text}"
    );
}

#[test]
fn several_targets_come_in_the_order_in_which_to_attend_to_them() {
    let analysis =
        json(leadtime().args(CROSSING).args(["--target", "180,2,180,5", "--target", "0,5,180,12"]));
    let order: Vec<_> = analysis["targets"]
        .as_array()
        .unwrap()
        .iter()
        .map(|met| [&met["target"], &met["role"]])
        .collect();
    assert_eq!(json!(order), json!([[3, "head-on"], [1, "crossing-give-way"], [2, null]]));
}
