//! The watch against the simulator, whose hulls, sea and sensors it does not share. `--nocapture` shows the figures.

use std::ops::Range;

use leadtime_advice::alert::Priority;
use leadtime_position::forecast::Diagnosis;
use leadtime_simulators::unit::FailureKind;

use super::cases::{Case, Fitted, HULLS, bridges};
use super::score::{RED_M, Score, Summary, late};

/// A loss that takes longer than this to reach red is left out: it is mostly beyond the horizon.
const LONGEST_LOSS_S: u32 = 900;

fn losses(seeds: Range<u64>) -> Vec<(Case, Score)> {
    let bridges = bridges("");
    let scored = seeds.map(Case::failing).filter_map(|case| {
        let mut voyage = case.start(&bridges);
        while f64::from(voyage.second) < case.failure().at.seconds() {
            voyage.step();
        }
        let ranges_m = voyage.future_m(LONGEST_LOSS_S, RED_M);
        let score = Score::of(format!("seed {}", case.seed), &ranges_m, |assess| {
            voyage.step();
            assess.then(|| voyage.bridge.tick())
        })?;
        Some((case, score))
    });
    scored.collect()
}

fn check_losses(seeds: Range<u64>) {
    let scored = losses(seeds);
    let show = |name: &str, chosen: &dyn Fn(&Case) -> bool| {
        let chosen: Vec<_> = scored.iter().filter(|(case, _)| chosen(case)).collect();
        let told = chosen.iter().filter(|(case, score)| {
            (score.diagnosis == Some(Diagnosis::DriveOff))
                == (case.failure().kind == FailureKind::DriveOff)
        });
        let told = told.count() as f64 / chosen.len() as f64;
        let summary = Summary::of(chosen.iter().map(|(_, score)| score));
        println!("{name:17}{summary}; cause told {:.0} %", 100.0 * told);
        (summary, told)
    };
    for (hull, (_, name)) in HULLS.iter().enumerate() {
        show(name, &|case| case.hull == hull);
    }
    for kind in [FailureKind::Blackout, FailureKind::DriveOff] {
        show(&format!("{kind:?}"), &|case| case.failure().kind == kind);
    }
    for fitted in [Fitted::Position, Fitted::Heading, Fitted::Weather, Fitted::Thrust] {
        show(&format!("{fitted:?}"), &|case| case.fitted == fitted);
    }
    show("Beaufort 6 and 7", &|case| case.plan.wind_mps.0 > 13.0);
    show("noise over 0.5 m", &|case| case.plan.sensors.noise_m.0 > 0.5);
    let (all, told) = show("all", &|_| true);
    assert_eq!(late(scored.iter().map(|(_, score)| score)), []);
    for way in [0, 1] {
        assert!(all.median_error[way] < 0.15 && (0.85..=0.97).contains(&all.covered[way]));
    }
    assert!(told > 0.85);
}

/// Each seed is 100 min.
fn check_station_keeping(seeds: Range<u64>) {
    let (bridges, mut thin_margins) = (bridges(""), 0);
    for case in seeds.clone().map(Case::holding) {
        let (mut voyage, mut thin_margin) = (case.start(&bridges), false);
        while voyage.second < 6000 {
            voyage.step();
            let threat = voyage.bridge.tick();
            let holding = threat.detail.diagnosis.is_none_or(|is| is == Diagnosis::Holding);
            assert!(holding && threat.urgency < Some(Priority::Warning), "{case:?} {threat:?}");
            thin_margin |= threat.urgency.is_some();
        }
        assert!(!thin_margin || case.plan.wind_mps.0 > 10.0, "{case:?}");
        thin_margins += u32::from(thin_margin);
    }
    println!("no warning; a caution on the margin in {thin_margins} of {} spells", seeds.count());
}

// Nothing was tuned or mended on the seeds from 30,000 up.

#[test]
fn losses_are_warned_of_early_with_an_honest_time_available() {
    check_losses(10_000..10_180);
}

#[test]
fn a_hundred_hours_of_station_keeping_raise_no_warning() {
    check_station_keeping(10_000..10_060);
}

#[test]
#[ignore = "needs half a minute"]
fn so_it_is_over_600_more_losses() {
    check_losses(30_000..30_600);
}

#[test]
#[ignore = "needs half a minute"]
fn so_it_is_over_300_more_hours() {
    check_station_keeping(30_000..30_180);
}

#[test]
fn a_group_of_high_waves_is_not_a_drive_off() {
    check_station_keeping(20_004..20_005);
}

#[test]
fn a_hard_drive_off_in_a_high_sea_is_warned_of_within_five_metres() {
    let (case, bridges) = (Case::failing(3_000_239), bridges(""));
    assert!(case.failure().kind == FailureKind::DriveOff && case.plan.wind_mps.0 > 17.0);
    let mut voyage = case.start(&bridges);
    while voyage.bridge.tick().urgency < Some(Priority::Warning) {
        voyage.step();
        assert!(voyage.unit.offset().length() < 5.0, "no warning at {} s", voyage.second);
    }
    assert!(f64::from(voyage.second) > case.failure().at.seconds());
}
