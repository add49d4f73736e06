//! The chances, the energy and the cost, against calculations made by hand.

use leadtime_base::Ne;
use leadtime_feed::IcebergSize;
use leadtime_iceberg::advice::Severity;
use leadtime_test_support::assert_near;

use crate::bridge::{Bridge, HOUR, passing};

fn seen(east_m: f64, length_m: f64) -> Bridge {
    let mut bridge = Bridge::platform();
    bridge.berg.length_m = Some(length_m);
    bridge.follow(-24..=0, passing(8.0, east_m));
    bridge
}

/// A straight track hits if its error across the track closes the gap. That error is normal, with
/// 0.7, 1 or 1.8 times the deviation that the published circle implies.
#[test]
fn chances_down_to_one_in_ten_thousand_match_the_error_across_the_track() {
    let deviation_m = seen(0.0, 100.0).forecast(8).1 / 2.146;
    let mut least = 1.0;
    for east_m in [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.5].map(|deviations| deviations * deviation_m) {
        let within = |radius_m: f64| -> f64 {
            let beyond = |metres: f64, scale: f64| {
                0.5 * libm::erfc(metres / (scale * deviation_m * 2f64.sqrt()))
            };
            [(0.7, 0.45), (1.0, 0.45), (1.8, 0.1)]
                .map(|(scale, share)| {
                    share * (beyond(east_m - radius_m, scale) - beyond(east_m + radius_m, scale))
                })
                .iter()
                .sum()
        };
        let bridge = seen(east_m, 100.0);
        let (threat, contact) = (bridge.last(), within(75.0 + 50.0));
        for (ours, expected) in
            [(threat.p_limit, within(500.0 + 50.0)), (threat.p_accident, contact)]
        {
            // Far out, the futures that come late and wide add to the simple sum.
            let most = if expected > 0.01 { 1.5 } else { 5.0 };
            assert!(
                (0.67..most).contains(&(ours.unwrap() / expected)),
                "{east_m} m: {ours:?}, {expected}"
            );
        }
        least = contact;
    }
    assert!(least < 1e-4, "{least}");
}

#[test]
fn energy_sets_severity_and_cost() {
    for (length_m, severity, costs) in [
        (25.0, Severity::Light, 9.9..10.1),
        (100.0, Severity::Medium, 220.0..480.0),
        (400.0, Severity::Severe, 3900.0..4001.0),
    ] {
        let bridge = seen(0.0, length_m);
        let detail = &bridge.last().detail;
        // The mean cube of a length known to a fifth is 1.2 times the cube of its median.
        let energy_j = 0.5 * 1.5 * 0.45 * 910.0 * 1.2 * f64::powi(length_m, 3) * 0.25 * 0.25;
        assert_near(detail.impact_energy_j.unwrap() / energy_j, 1.0, 0.25);
        assert_eq!(detail.severity, Some(severity));
        assert!(costs.contains(&detail.accident_cost.unwrap()), "{detail:?}");
    }
}

#[test]
fn an_unknown_size_costs_what_the_model_says_until_a_class_is_reported() {
    let mut bridge = Bridge::platform();
    bridge.berg.length_m = None;
    bridge.follow(-6..=0, passing(8.0, 0.0));
    assert_eq!(bridge.last().detail.severity, None);
    assert_near(bridge.last().detail.accident_cost.unwrap(), 300.0, 1e-6);
    bridge.berg.size = Some(IcebergSize::VeryLarge);
    bridge.follow(1..=1, passing(8.0, 0.0));
    assert_eq!(bridge.last().detail.severity, Some(Severity::Severe));
}

#[test]
fn an_iceberg_in_the_zone_has_reached_it_and_a_distant_one_cannot() {
    let mut bridge = Bridge::platform();
    bridge.sight(0.0, Ne::new(300.0, 0.0));
    assert_near(bridge.last().p_limit.unwrap(), 1.0, 1e-6);
    assert_eq!(bridge.last().time_available_s.unwrap().p95, 0.0);
    bridge.sight(100.0 * HOUR, Ne::new(400e3, 0.0));
    assert_eq!((bridge.last().p_limit, bridge.last().time_available_s), (Some(0.0), None));
}
