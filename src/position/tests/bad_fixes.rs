//! Faults of the position feed are not losses of position, and do not hide one.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::{Ne, Quality, seeded};
use leadtime_feed::{DpState, Thrust};
use proptest::prelude::*;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::bridge::Bridge;

/// Holds at the well, with `fault(second, noise)` added to the fixes from ten minutes on.
#[track_caller]
fn check_quiet(fresh: &Bridge, noise_m: f64, fault: impl Fn(u32, Ne) -> Ne) {
    for seed in 0..3 {
        let (mut bridge, mut random) = (fresh.clone(), seeded(seed));
        for second in 0..800u32 {
            let noise = Ne::new(random.sample(StandardNormal), random.sample(StandardNormal));
            let error = second.checked_sub(600).map_or(Ne::ZERO, |second| fault(second, noise));
            bridge.pass(1.0);
            bridge.fix(noise * noise_m + error, Some(0.0));
            assert_eq!(bridge.tick().urgency, None, "noise {noise_m} m, {error:?} at {second} s");
        }
    }
}

#[test]
fn wild_fixes_and_slips_of_the_reference_raise_nothing() {
    let fresh = Bridge::new("");
    for noise_m in [0.05, 0.3, 1.0] {
        for size_m in [1.5, 3.0, 5.0, 8.0, 15.0] {
            check_quiet(&fresh, noise_m, |_, _| Ne::new(size_m, 0.0));
        }
        for size_m in [4.0, 60.0, 1e6] {
            check_quiet(&fresh, noise_m, |second, _| {
                Ne::new(0.0, size_m * f64::from(second % 50 < 2))
            });
        }
    }
}

#[test]
fn a_receiver_that_turns_noisy_raises_nothing() {
    check_quiet(&Bridge::new(""), 0.1, |_, noise| noise * 2.5);
}

#[test]
fn without_fixes_nothing_is_called_safe() {
    let mut bridge = Bridge::new("");
    let threat = bridge.tick();
    assert_eq!((threat.quality, threat.advice.stance), (Quality::Unknown, Stance::Unknown));
    bridge.hold(60, Ne::ZERO);
    bridge.pass(20.0);
    let threat = bridge.tick();
    assert_eq!((threat.quality, threat.advice.stance), (Quality::Stale, Stance::Unknown));
    assert_eq!((threat.p_limit, threat.p_accident, threat.detail.diagnosis), (None, None, None));
    assert_eq!(
        threat.advice.text,
        "No position since 02:01:00 UTC: check the position references."
    );
}

#[test]
fn a_loss_runs_on_and_hardens_when_the_fixes_stop() {
    let mut bridge = Bridge::new("riser_limit_m = 90");
    let mut last = bridge.drift_until_sure(0.002);
    assert_eq!(last.urgency, Some(Priority::Warning));
    for _ in 0..3600 {
        bridge.pass(1.0);
        let threat = bridge.tick();
        assert!(threat.urgency >= last.urgency && threat.p_limit >= last.p_limit);
        assert!(threat.p_accident.unwrap() >= last.p_accident.unwrap() - 0.01);
        last = threat;
    }
    assert_eq!((last.quality, last.urgency), (Quality::Stale, Some(Priority::Alarm)));
    assert_eq!(last.time_available_s.unwrap().p95, 0.0);
}

#[test]
fn fixes_that_stop_while_a_loss_is_in_doubt_end_the_doubt_if_they_stay_away() {
    let mut bridge = Bridge::new("riser_limit_m = 90");
    bridge.drift_until_warned(0.002);
    let chances = [15.0, 60.0].map(|seconds| {
        bridge.pass(seconds);
        bridge.tick().detail.p_control_lost.unwrap()
    });
    assert!(chances[0] < 0.1 && chances[1] > 0.99, "{chances:?}");
}

#[test]
fn a_reported_blackout_warns_without_any_fix() {
    let mut bridge = Bridge::new("");
    bridge.watch.handle_dp(bridge.now, None, Some(DpState::Blackout));
    assert_eq!(bridge.tick().urgency, Some(Priority::Warning));
}

proptest! {
    #![proptest_config(leadtime_test_support::seeded_cases(12))]

    #[test]
    fn nonsense_gives_finite_numbers(
        steps in prop::collection::vec((-3.0..50.0f64, -2.0..6.0f64, 0.0..360.0f64, any::<bool>(), -1e10..1e10f64), 60)
    ) {
        static FRESH: std::sync::LazyLock<Bridge> = std::sync::LazyLock::new(|| Bridge::new("vessel = 'supply'"));
        let mut bridge = FRESH.clone();
        for (gap_s, magnitude, angle_deg, headed, surge_n) in steps {
            bridge.pass(gap_s);
            let thrust = Thrust { surge_n: surge_n / 1e3, sway_n: 0.0, yaw_nm: surge_n * 100.0 };
            bridge.watch.handle_dp(bridge.now, Some(thrust), None);
            bridge.fix(Ne::toward(angle_deg, 10f64.powf(magnitude)), headed.then_some(angle_deg));
            let threat = format!("{:?}", bridge.tick());
            prop_assert!(!threat.contains("NaN") && !threat.contains(" inf"), "{}", threat);
        }
    }
}
