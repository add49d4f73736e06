//! The tables that run live, against Monte Carlo runs and closed forms.

use leadtime_risk::sequence::{Deadlines, Trial};
use leadtime_test_support::{assert_near, seeded_cases};
use proptest::prelude::*;

use crate::{AMPLE_S, SAMPLED, assert_ends, crew, edited, odds, shipped, within};

proptest! {
    #![proptest_config(seeded_cases(30))]

    #[test]
    fn tables_agree_with_runs_for_any_deadlines_crew_and_steps_done(
        (red_s, beyond_s, disconnect_s) in (20.0..160.0, 0.0..25.0, 25.0..60.0),
        (done, sampled) in (0..4usize, any::<bool>()),
        levels in prop::sample::select(&["", "stress=high experience=low", "workload=heavy"][..]),
    ) {
        let sequence = edited(if sampled { &[SAMPLED] } else { &[] }).unwrap();
        let deadlines = Deadlines { red_s, limit_s: red_s + beyond_s, disconnect_s };
        let runs = sequence.run(&crew(levels), Trial { deadlines, done, runs: 50_000, seed: 3 });
        assert_ends(odds(&sequence, levels).recover_first(done, deadlines), runs.unwrap().mean, 0.008);
    }
}

#[test]
fn disconnecting_now_waits_only_for_detection() {
    let (odds, works) = (odds(&shipped(), ""), 0.9403 * 0.99);
    for done in [0, 1, 99] {
        assert_ends(odds.disconnect_now(done, within(AMPLE_S)), [0.0, works, 1.0 - works], 1e-6);
        assert_ends(odds.disconnect_now(done, within(40.0)), [0.0, 0.0, 1.0], 0.0);
    }
    // With 30 s in hand, detection must end about 1 s early: a gamma of shape 2 and scale 11.5 s.
    let detected = 1.0 - (1.0 + 29.0 / 11.5) * (-29.0f64 / 11.5).exp();
    assert_near(odds.disconnect_now(0, within(70.0)).disconnect, works * detected, 0.002);
    assert_near(odds.disconnect_now(1, within(70.0)).disconnect, works, 1e-4);
}

#[test]
fn giving_up_in_time_trades_recoveries_for_less_damage() {
    let odds = odds(&shipped(), "");
    let (to_the_end, early) =
        (odds.recover_first(1, within(70.0)), odds.recover_until(1, 20.0, within(70.0)));
    assert!(early.ok < to_the_end.ok && early.damage < to_the_end.damage / 3.0);
    assert_ends(
        odds.recover_until(1, 0.0, within(45.0)),
        odds.disconnect_now(1, within(45.0)),
        1e-12,
    );
}

/// The quantiles are SciPy's, for `geninvgauss(0, sqrt(2))` scaled to a mean of 3 s.
#[test]
fn the_time_to_start_is_a_quantile_of_the_steps_left() {
    let odds = odds(&shipped(), "");
    assert_near(odds.time_to_start(1, 0.5), 2.283, 0.1);
    assert_near(odds.time_to_start(1, 0.95), 7.774, 0.15);
    assert!(odds.time_to_start(0, 0.95) > 55.0);
}

#[test]
fn any_deadline_gives_chances_and_an_unknown_one_is_not_safe() {
    let odds = odds(&shipped(), "");
    assert_ends(
        odds.recover_first(0, within(f64::INFINITY)),
        odds.recover_first(0, within(AMPLE_S)),
        1e-12,
    );
    for seconds in [f64::NAN, f64::NEG_INFINITY, -1.0, 0.0] {
        assert_ends(odds.recover_first(0, within(seconds)), [0.0, 0.0, 1.0], 0.0);
    }
}

#[test]
fn a_reloaded_model_remakes_the_tables() {
    let mut odds = odds(&shipped(), "");
    odds.update(&edited(&[("events = 2", "events = 1")]).unwrap(), &crew("")).unwrap();
    assert_near(odds.recover_first(0, within(AMPLE_S)).ok, 0.99f64.powi(4), 1e-9);
}

#[test]
fn neither_a_look_up_nor_a_change_of_crew_allocates() {
    let (sequence, tired) = (shipped(), crew("rest=tired experience=unknown"));
    let mut odds = odds(&sequence, "");
    let allocated = allocation_counter::measure(|| {
        sequence.check_crew("rest", Some("tired")).unwrap();
        odds.update(&sequence, &tired).unwrap();
        assert!(odds.recover_first(0, within(100.0)).ok < 0.7);
        assert!(odds.disconnect_now(0, within(100.0)).disconnect > 0.5);
    });
    assert_eq!(allocated.count_total, 0);
}
