//! Excursions that control arrests: groups of swells, and a change of reference.

use leadtime_advice::alert::Priority;
use leadtime_feed::Thrust;
use leadtime_position::PositionThreat;
use std::f64::consts::TAU;

use leadtime_base::{Ne, seeded};
use leadtime_test_support::assert_near;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::bridge::Bridge;
use super::cases::{Case, bridges};
use super::score::Told;

/// From 0 to 1 as `share` is, starting and ending at rest.
pub fn eased(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

fn told(fresh: &Bridge, seed: u64, noise_m: f64, place: impl Fn(f64) -> f64) -> Told {
    let (mut bridge, mut random, mut told) = (fresh.clone(), seeded(seed), Told::default());
    let way = Ne::toward(random.random_range(0.0..360.0), 1.0);
    let mut has_deadline = vec![false];
    for second in (0..800).map(f64::from) {
        let noise = Ne::new(random.sample(StandardNormal), random.sample(StandardNormal));
        bridge.pass(1.0);
        bridge.fix(way * place(second) + noise * noise_m, seed.is_multiple_of(2).then_some(270.0));
        let threat = bridge.tick();
        told.note(&threat);
        has_deadline.push(threat.advice.deadline.is_some());
    }
    // Each change is new advice, so a countdown comes and goes once at most.
    has_deadline.dedup();
    assert!(has_deadline.len() <= 3, "seed {seed}");
    assert_eq!(bridge.tick().urgency, None, "seed {seed}");
    told
}

fn drillship() -> Bridge {
    Bridge::new("vessel = 'drillship'\nriser_limit_m = 90")
}

#[test]
fn a_group_of_swells_never_brings_an_order_to_disconnect() {
    let (fresh, mut all) = (drillship(), Vec::new());
    for seed in 0..60 {
        let random = &mut seeded(!seed);
        let [set_m, lasts_s, period_s, usual_m, growth] =
            [8.0..16.0, 18.0..40.0, 8.0..16.0, 0.7..1.6, 1.0..3.0]
                .map(|range| random.random_range(range));
        let place = |second: f64| {
            let group = (-((second - 500.0) / lasts_s).powi(2) / 2.0).exp();
            set_m * group + usual_m * (1.0 + growth * group) * (TAU * second / period_s).sin()
        };
        all.push(told(&fresh, seed, 0.1, place));
    }
    check(&all, 30, 0.8);
}

#[test]
fn nor_does_a_reference_that_is_blended_in() {
    let (fresh, mut all) = (drillship(), Vec::new());
    for seed in 0..60 {
        let random = &mut seeded(!seed);
        let [size_m, takes_s, noise_m] =
            [4.0..11.0, 12.0..40.0, 0.05..0.5].map(|range| random.random_range(range));
        let shape = if seed % 3 == 0 { eased } else { |share: f64| share.clamp(0.0, 1.0) };
        all.push(told(&fresh, seed, noise_m, |second| size_m * shape((second - 600.0) / takes_s)));
    }
    check(&all, 60, 0.25);
}

#[test]
fn nor_do_ten_hours_in_a_simulated_swell() {
    let bridges = bridges("riser_limit_m = 90");
    let mut farthest_m: f64 = 0.0;
    let spell = |seed| {
        let (mut voyage, mut told) =
            (Case::holding(seed).in_swell().start(&bridges), Told::default());
        while voyage.second < 1200 {
            voyage.step();
            told.note(&voyage.bridge.tick());
            farthest_m = farthest_m.max(voyage.unit.offset().length());
        }
        told
    };
    let all: Vec<Told> = (0..30).map(spell).collect();
    println!("set off by up to {farthest_m:.0} m");
    check(&all, 15, 0.5);
    assert!(farthest_m > 10.0);
}

/// A drillship that holds against a steady wind, and whose thrust is then said to change by `push_mps2`.
/// Gives the threat at each second from then on.
fn pushed(push_mps2: f64, north_m: impl Fn(f64) -> f64) -> Vec<PositionThreat> {
    let (mut bridge, mut random) = (drillship(), seeded(7));
    let mass_kg = bridge.model.mass_kg();
    let seconds = (-300..40).map(f64::from).map(|second| {
        let noise = Ne::new(random.sample(StandardNormal), random.sample(StandardNormal));
        let surge_n = mass_kg * (0.004 + push_mps2 * f64::from(second > 0.0));
        bridge.pass(1.0);
        bridge.watch.handle_dp(bridge.now, Some(Thrust { surge_n, ..Thrust::default() }), None);
        bridge.fix(Ne::new(north_m(second.max(0.0)), 0.0) + noise * 0.3, Some(0.0));
        bridge.tick()
    });
    seconds.collect::<Vec<_>>().split_off(300)
}

#[test]
fn thrust_that_runs_away_hard_is_warned_of_within_a_metre() {
    for push_mps2 in [0.03, 0.05, -0.08] {
        let north_m = |second: f64| push_mps2 * second * second / 2.0;
        let threats = pushed(push_mps2, north_m);
        let warned_s = threats.iter().position(|threat| threat.urgency >= Some(Priority::Warning));
        assert!(north_m(warned_s.unwrap() as f64).abs() < 1.0, "{push_mps2}: {warned_s:?}");
    }
}

#[test]
fn thrust_that_moves_nothing_brings_no_order() {
    for push_mps2 in [0.02, 0.05, 0.1, -0.2, 0.4] {
        let mut told = Told::default();
        pushed(push_mps2, |_| 0.0).iter().for_each(|threat| told.note(threat));
        assert_eq!((told.disconnect_s, told.alarm_s), (0, 0), "{push_mps2}");
    }
}

#[test]
fn nor_does_a_move_that_nobody_announced_with_the_thrust_measured() {
    let bridges = bridges("riser_limit_m = 90");
    for seed in (3..80).step_by(4) {
        let mut case = Case::holding(seed).moving(200.0);
        assert!(case.plan.sensors.thrust);
        case.plan.sensors.setpoint = false;
        let (mut voyage, mut told) = (case.start(&bridges), Told::default());
        while voyage.second < 260 {
            voyage.step();
            told.note(&voyage.bridge.tick());
        }
        assert_eq!((told.disconnect_s, told.alarm_s), (0, 0), "seed {seed}");
    }
}

#[test]
fn thrust_that_passes_through_zero_in_a_swell_is_no_blackout() {
    let mut voyage = Case::holding(800_095).in_swell().start(&bridges("riser_limit_m = 90"));
    let mut least_share: f64 = 1.0;
    let mut most_n: f64 = 0.0;
    while voyage.second < 170 {
        if let Some(thrust) = voyage.step().and_then(|fix| fix.thrust) {
            let force_n = thrust.surge_n.hypot(thrust.sway_n);
            most_n = most_n.max(force_n);
            least_share = least_share.min(force_n / most_n);
        }
        assert!(voyage.bridge.tick().urgency < Some(Priority::Warning), "{} s", voyage.second);
    }
    assert!(least_share < 0.02);
}

#[test]
fn a_weak_plant_makes_the_same_excursion_likelier_to_be_a_loss() {
    let [sound, weak] = [0.3, 5.0].map(|drift_offs_per_year| {
        let mut bridge = drillship();
        bridge.plant.drift_offs_per_year = drift_offs_per_year;
        bridge.hold(120, Ne::ZERO);
        let offsets = (1..=45).map(|second| Ne::new(0.0025 * f64::from(second * second), 0.0));
        offsets.map(|offset| bridge.hold(1, offset)).last().unwrap().detail.p_control_lost.unwrap()
    });
    // With 0.22 drive-offs a year besides, the odds are ten times as high.
    assert_near(weak / (1.0 - weak) * (1.0 - sound) / sound, 10.0, 0.5);
}

#[track_caller]
fn check(all: &[Told], most_warnings: u32, most_p_limit: f64) {
    let warnings: u32 = all.iter().map(|told| told.warnings).sum();
    let highest = all.iter().map(|told| told.highest_p_limit).fold(0.0, f64::max);
    let ordered = all.iter().enumerate().filter(|(_, told)| told.disconnect_s + told.alarm_s > 0);
    let ordered: Vec<usize> = ordered.map(|(seed, _)| seed).collect();
    println!(
        "{warnings} warnings in {}; p_limit up to {highest:.3}; orders {ordered:?}",
        all.len()
    );
    assert!(ordered.is_empty() && warnings <= most_warnings && highest < most_p_limit);
}
