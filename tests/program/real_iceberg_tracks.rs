//! The forecast against real tracks, with no weather and one set of parameters.

use leadtime::hindcast::HindcastOptions;
use leadtime::hindcast::iceberg::IcebergHindcast;
use leadtime::hindcast::score::Scorecard;
use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_feed::{Decoded, Decoder};
use leadtime_logs::{LogArgs, Logs};
use leadtime_test_support::data;

const ARGOS: &str = "icebergs/cis_1997_12995_argos.csv";

fn score(file: &str, until: Time) -> Scorecard {
    let settings = Settings::default();
    let mut logs = Logs::open(&LogArgs::of([data(file)]), &settings).unwrap();
    let (mut decoder, mut hindcast) =
        (Decoder::default(), IcebergHindcast::new(&settings, &HindcastOptions::default()));
    while let Some(record) = logs.next().unwrap().filter(|record| record.time <= until) {
        decoder.decode(&record.message(), settings.for_decoding(), &mut |decoded| {
            if let Decoded::Observed { time, observation, .. } = decoded {
                hindcast.observe(record.time, time, &observation);
            }
        });
    }
    hindcast.finish().unwrap()
}

/// Each row has a horizon in hours, and the simple rules' errors in km as an independent script found
/// them. Its choice of cases differed a little from ours.
#[track_caller]
fn check(card: &Scorecard, expected: &[(f64, [f64; 3])]) {
    println!("{}", serde_json::to_string(card).unwrap());
    for (hours, errors_km) in expected {
        let row = card.tracks.iter().find(|row| row.horizon_s == hours * 3600.0).unwrap();
        assert!(row.cases >= 100, "{row:?}");
        assert!((0.8..=0.97).contains(&row.coverage90), "{row:?}");
        for (rule, expected_km) in row.baselines.iter().zip(errors_km) {
            assert!(row.mean_error_m <= rule.mean_error_m.min(1000.0 * expected_km), "{row:?}");
            assert!((rule.mean_error_m / (1000.0 * expected_km) - 1.0).abs() < 0.25, "{row:?}");
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn a_drifting_argos_beacon_is_forecast_better_than_by_any_simple_rule() {
    let card = score(ARGOS, "1997-09-28T00:00:00Z".parse().unwrap());
    check(
        &card,
        &[(6.0, [3.55, 5.15, 2.72]), (12.0, [5.47, 8.70, 3.68]), (24.0, [9.84, 16.76, 7.58])],
    );
    assert!(card.chance.unwrap().skill.unwrap() > 0.0);
}

#[test]
#[ignore = "needs the public data"]
fn so_is_the_whole_of_its_track_with_the_grounding_at_the_end() {
    check(
        &score(ARGOS, Time::MAX),
        &[(6.0, [3.55, 5.15, 2.72]), (12.0, [5.47, 8.70, 3.68]), (24.0, [9.84, 16.76, 7.58])],
    );
}

#[test]
#[ignore = "needs the public data"]
fn an_ice_patrol_season_is_forecast_better_than_by_any_simple_rule() {
    let card = score("icebergs/IIP_2021IcebergSeason.csv", Time::MAX);
    check(&card, &[(12.0, [8.23, 7.41, 7.61]), (24.0, [16.30, 15.26, 15.53])]);
}
