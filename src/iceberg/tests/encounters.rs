//! Simulated icebergs, whose physics the forecast does not share, over 20 seeds each.

use leadtime_advice::alert::Priority;
use leadtime_feed::WeatherReport;
use leadtime_iceberg::IcebergThreat;
use leadtime_simulators::iceberg::{Drift, IceReport, IcebergPlan, Miss, reports};
use leadtime_test_support::assert_near;

use crate::bridge::{Bridge, GRAND_BANKS, HOUR, time, wind};

/// The first warning, if any, and when the iceberg truly came closest.
fn first_warning(miss_m: f64, seed: u64) -> (Option<IcebergThreat>, f64) {
    let plan = IcebergPlan { miss_m: Miss(miss_m), ..IcebergPlan::default() };
    let drift = Drift::new(&plan, seed, GRAND_BANKS.lat);
    let (closest_s, closest_m) = drift.closest_approach();
    assert_near(closest_m, miss_m, 2.0);
    let mut bridge = Bridge::platform();
    bridge.berg.accuracy_m = Some(plan.accuracy_m.0);
    for report in
        reports(&plan, &drift, seed).into_iter().take_while(|report| report.sent_s() < 24.0 * HOUR)
    {
        bridge.now_s = report.sent_s().max(0.0);
        match report {
            IceReport::Weather { valid_s, wind: toward, wave_height_m, .. } => {
                bridge.weather(
                    valid_s,
                    WeatherReport { wave_height_m: Some(wave_height_m), ..wind(toward) },
                );
            }
            IceReport::Fix { at_s, offset, length_m } => {
                bridge.berg.length_m = Some(length_m);
                bridge.sight(at_s, offset);
                if bridge.last().urgency >= Some(Priority::Warning) {
                    return (bridge.said.threats.pop(), closest_s);
                }
            }
        }
    }
    (None, closest_s)
}

#[test]
fn a_hit_is_warned_of_while_a_tow_still_works_more_often_than_not() {
    for seed in 1..=20 {
        let (warning, hits_s) = first_warning(0.0, seed);
        let warning = warning.unwrap_or_else(|| panic!("seed {seed} gave no warning"));
        let lead_h = time(hits_s).since(warning.time) / HOUR;
        println!("seed {seed}: {lead_h:.1} h, {}", warning.advice.text);
        // Zhu et al. (2023), equation 23: a tow fails half of the time with 6.2 h to go.
        assert!(
            lead_h > 6.2 && warning.advice.action.is_some(),
            "seed {seed}: {lead_h} h, {warning:?}"
        );
    }
}

#[test]
fn one_that_passes_six_miles_off_raises_no_warning() {
    for seed in 1..=20 {
        assert_eq!(first_warning(12_000.0, seed).0, None, "seed {seed}");
    }
}
