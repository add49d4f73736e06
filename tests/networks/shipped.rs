//! The shipped models against the figures of their papers.

use serde_json::{Value, json};

use crate::program::{json, succeeds};
use crate::{analyze, assert_number};

/// The paper prints three digits. The fourth here was computed independently of this program.
#[track_caller]
fn check_evacuation(evidence: &[&str], expected: &[(&str, f64)]) {
    let flags: String = evidence.iter().map(|node| format!(" --evidence {node}=yes")).collect();
    let got = json(&mut analyze(&format!("network config/models/evacuation.toml{flags}")));
    for (node, chance) in expected {
        assert_number(&got["marginals"][node]["yes"], *chance, 5.1e-5);
    }
}

#[test]
#[allow(clippy::approx_constant, reason = "0.3927 is near an eighth of pi by chance")]
fn evacuation_beliefs_are_the_papers() {
    check_evacuation(&[], &[("evacuation", 0.3554), ("lifeboat", 0.3927), ("rescue_boat", 0.2632)]);
    check_evacuation(&[], &[("fire_alarm", 0.3038), ("flooding_alarm", 0.1900)]);
    check_evacuation(&["lifeboat"], &[("evacuation", 0.8687), ("rescue_boat", 0.5712)]);
    check_evacuation(
        &["evacuation"],
        &[("fire", 0.3888), ("collision", 0.3743), ("flooding", 0.2170)],
    );
    check_evacuation(&["evacuation", "flooding"], &[("fire", 0.2084), ("collision", 0.2001)]);
    check_evacuation(
        &["evacuation", "fire_alarm"],
        &[("fire", 0.8302), ("collision", 0.2590), ("flooding", 0.1443)],
    );
    check_evacuation(
        &["flooding"],
        &[("evacuation", 0.8566), ("lifeboat", 0.8338), ("rescue_boat", 0.5640)],
    );
}

#[test]
fn after_collision_and_flooding_the_second_option_is_best() {
    let got =
        json(&mut analyze("network evacuation --evidence collision=yes --evidence flooding=yes"));
    let decision = &got["decisions"]["survival"];
    for (option, utility) in
        [("RCO1", 0.2195), ("RCO2", 0.2281), ("RCO3", 0.2108), ("RCO4", 0.2020)]
    {
        assert_number(&decision["expected_utility"][option], utility, 5.1e-5);
    }
    assert_eq!(decision["best"], "RCO2");
    assert_number(&got["meu"], 0.2281, 5.1e-5);
}

#[test]
fn a_fifth_more_or_less_fire_moves_evacuation_as_printed() {
    let got = json(&mut analyze("network evacuation --sensitivity evacuation=yes"));
    let fire = got["sensitivity"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["parameter"] == "fire=yes")
        .unwrap();
    assert_number(&fire["target"][0], 0.3386, 5.1e-5);
    assert_number(&fire["target"][1], 0.3721, 5.1e-5);
}

#[test]
fn the_fpso_model_has_the_published_rates() {
    let got = &json(&mut analyze("network fpso-collision"))["marginals"];
    assert_number(&got["support_vessel"]["no"], (-0.0137 * 20_f64).exp(), 1e-14);
    assert_number(&got["shuttle_tanker"]["holding"], (-0.0046 * 20_f64).exp(), 1e-14);
}

fn all_but(left_out: &[u32]) -> Value {
    (1..=19).filter(|it| !left_out.contains(it)).map(|it| format!("RCM{it}")).collect()
}

#[test]
fn the_ten_best_pilotage_options_come_in_the_printed_order() {
    let printed: [(&[u32], f64, f64); 10] = [
        (&[1, 6, 11], 13_800.0, 380_553.0),
        (&[1, 5, 6, 11], 13_800.0, 380_026.0),
        (&[1, 6, 8, 11], 13_800.0, 379_498.0),
        (&[1, 6, 11, 16], 13_750.0, 379_095.0),
        (&[1, 5, 6, 8, 11], 13_800.0, 378_972.0),
        (&[1, 5, 6, 11, 16], 13_750.0, 378_569.0),
        (&[1, 6, 11, 12], 13_800.0, 378_291.0),
        (&[1, 6, 11, 13], 10_800.0, 378_274.0),
        (&[6, 11], 18_800.0, 378_195.0),
        (&[1, 6, 8, 11, 16], 13_750.0, 378_042.0),
    ];
    let got = json(&mut analyze("controls config/models/pilotage.toml --top 10"));
    assert_number(&got["prior_loss"], 453_286.0, 453_286.0 * 1e-4);
    assert_eq!(
        (&got["combinations"], got["options"].as_array().unwrap().len()),
        (&json!(524_288), 10)
    );
    for (option, (left_out, cost, benefit)) in
        got["options"].as_array().unwrap().iter().zip(printed)
    {
        assert_eq!((&option["measures"], &option["tolerable"]), (&all_but(left_out), &json!(true)));
        assert_number(&option["cost"], cost, 0.0);
        assert_number(&option["benefit"], benefit, benefit * 5e-4);
    }
    assert_number(&got["losses"][2]["with_no_measure"], 0.1231, 5e-5);
    assert_number(&got["losses"][2]["with_every_measure"], 0.0126, 5e-5);
    assert_number(&json(&mut analyze("network pilotage"))["marginals"]["H"]["yes"], 0.290793, 5e-7);
}

#[test]
fn a_small_budget_and_the_worst_option_give_the_recomputed_benefits() {
    let within = &json(&mut analyze("controls pilotage --budget 5000"))["options"][0];
    assert_number(&within["cost"], 4_800.0, 0.0);
    assert_number(&within["benefit"], 365_330.0, 5.0);
    assert_eq!(within["tolerable"], false);
    assert_eq!(
        json(&mut analyze("controls pilotage --budget 5000 --tolerable"))["options"],
        json!([])
    );
    let worst = json(&mut analyze("controls pilotage --only RCM6,RCM11"));
    assert_number(&worst["options"][0]["benefit"], -17_735.0, 5.0);
}

#[test]
fn the_plot_has_labelled_axes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("options.svg");
    let text = succeeds(analyze("controls pilotage --front --plot").arg(&path));
    assert!(
        text.contains("524288 options") && text.contains("front of cost against risk"),
        "{text}"
    );
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(svg.contains("total expected benefit (EUR)") && svg.contains("cost (EUR)"));
}
