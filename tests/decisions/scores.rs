//! Hindcast scores on cases that can be counted by hand.

use leadtime::hindcast::score::{
    Blur, ChanceScore, DetectionScore, Scorecard, StraightPass, TrackScore, skill_file,
};
use leadtime_advice::response::{Rates, ResponseModel};
use leadtime_base::Files;
use leadtime_test_support::assert_near;

#[test]
fn errors_and_coverage_are_kept_by_horizon() {
    let mut tracks = TrackScore::new(&["stays put"]);
    tracks.add(7200.0, 900.0, 1000.0, &[50.0]);
    tracks.add(3600.0, 100.0, 200.0, &[400.0]);
    tracks.add(3600.0, 300.0, 200.0, &[600.0]);
    let rows = tracks.rows();
    let got: Vec<_> = rows
        .iter()
        .map(|row| {
            (
                row.horizon_s,
                row.cases,
                row.mean_error_m,
                row.coverage90,
                row.baselines[0].mean_error_m,
            )
        })
        .collect();
    assert_eq!(got, [(3600.0, 2, 200.0, 0.5, 500.0), (7200.0, 1, 900.0, 1.0, 50.0)]);
}

#[test]
fn brier_score_skill_and_reliability() {
    let mut chances = ChanceScore::new("straight line");
    assert_eq!(chances.summary(), None);
    // The line is sure of each, by so far that no blur changes it.
    let pass = |miss_m| StraightPass { zone_m: 1e6, miss_m, run_m: 0.0 };
    for (chance, miss_m, happened) in
        [(0.0, 2e6, false), (0.7, 0.0, true), (0.7, 0.0, false), (1.0, 0.0, true)]
    {
        chances.add(chance, pass(miss_m), happened);
    }
    let summary = chances.summary().unwrap();
    assert_near(summary.brier, (0.09 + 0.49) / 4.0, 1e-12);
    assert_near(summary.skill.unwrap(), 1.0 - 0.58, 1e-12);
    let bins: Vec<_> = summary
        .reliability
        .iter()
        .map(|bin| (bin.cases, bin.mean_forecast, bin.observed))
        .collect();
    assert_eq!(bins, [(1, 0.0, 0.0), (2, 0.7, 0.5), (1, 1.0, 1.0)]);
}

#[test]
fn the_straight_line_is_given_the_blur_that_suits_the_cases() {
    // A line that misses a zone of 500 m by one deviation of 160 m is wrong 15.9 % of the time.
    let mut chances = ChanceScore::new("straight line");
    for case in 0..1000 {
        let run_m = [1000.0, 9000.0][case % 2];
        chances.add(0.159, StraightPass { zone_m: 500.0, miss_m: 660.0, run_m }, case < 159);
    }
    let summary = chances.summary().unwrap();
    assert_eq!(summary.baseline_blur, Blur::Metres(160.0));
    assert_near(summary.unblurred_brier, 0.159, 1e-12);
    assert_near(summary.baseline_brier, 0.159 * 0.841, 1e-6);
    assert_near(summary.skill.unwrap(), 0.0, 1e-5);
}

#[test]
fn measured_skill_loads_into_a_response_model() {
    let mut detection = DetectionScore::new(0.3, &[3600.0, 10_800.0, 36_000.0]);
    let near = [(0.9, true), (0.3, true), (0.0, false), (0.1, false), (0.2, false), (0.5, false)];
    let far = [(0.4, true), (0.1, true), (0.4, false), (0.1, false)];
    for (ahead_s, cases) in [(4000.0, &near[..]), (10_000.0, &far), (40_000.0, &[(0.1, false)])] {
        cases.iter().for_each(|&(chance, happened)| detection.add(ahead_s, chance, happened));
    }
    let card =
        Scorecard::new("iceberg", "", &TrackScore::default(), &ChanceScore::default(), &detection);
    assert_eq!(
        (card.detection[0].likelihood_ratio, card.detection[0].accuracy),
        (Some(4.0), 5.0 / 6.0)
    );
    assert_eq!(card.detection[2].true_positive_rate, None);

    let model = r#"
        accident_cost = 10
        horizons = { from = "1h", to = "3h", step = "1h" }
        skill.measured = { file = "skill.toml", threat = "iceberg" }
        action = [{ name = "tow", cost = 1, failure.table = [["1h", 0.1]] }]"#;
    let texts = [
        ("site/model.toml".into(), model.into()),
        ("site/skill.toml".into(), skill_file(&[card]).unwrap()),
    ];
    let model =
        ResponseModel::load("site/model.toml", &mut Files::from_texts(texts.into())).unwrap();
    let rates = |true_positive, false_positive| Rates { true_positive, false_positive };
    let expected =
        [(10_800.0, rates(0.5, 0.5)), (7200.0, rates(0.75, 0.375)), (3600.0, rates(1.0, 0.25))];
    assert_eq!(model.horizons_within(1e9), expected);
}
