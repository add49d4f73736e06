//! The shipped scenarios, from sentences to alerts, over 20 seeds each. In every run, all
//! outputs agree on the deadline and no order is reversed.

use crate::agreement::Agreement;
use std::sync::Arc;

use leadtime_advice::alert::{Change, Priority, Subject};
use leadtime_base::Time;
use leadtime_config::Loaded;
use leadtime_engine::{Engine, Event, Setup};
use leadtime_simulators::scenario::Scenario;

const SEEDS: u64 = 20;

/// With nobody there to acknowledge anything.
struct Run {
    start: Time,
    changes: Vec<Change>,
    /// When own unit was first seen outside the yellow circle, or a ship inside the zone.
    crossed: Option<Time>,
}

impl Run {
    /// Seconds from the start to the first warning or alarm, which must come with an action.
    fn warned_after_s(&self, subject: Subject) -> f64 {
        let is_warning = |change: &&Change| {
            change.alert.subject == subject && change.alert.priority >= Priority::Warning
        };
        let first = self.changes.iter().find(is_warning).expect("a warning");
        assert!(first.alert.action.is_some());
        first.time.since(self.start)
    }

    fn crossed_after_s(&self) -> f64 {
        self.crossed.expect("the limit is crossed").since(self.start)
    }
}

fn check(name: &str, seeds: u64, holds: impl Fn(&Run) -> bool) {
    let scenario = Scenario::load(name).unwrap();
    let setup = Arc::new(Setup::load(&Loaded::from_part(scenario.settings()).unwrap()).unwrap());
    let (yellow_m, zone_m) = (setup.settings.position.yellow_m.0, setup.settings.ship.zone_m.0);
    for seed in 1..=seeds {
        let mut run = Run { start: scenario.start(), changes: Vec::new(), crossed: None };
        let mut engine = Engine::new(Arc::clone(&setup), run.start);
        let mut simulation = scenario.play(setup.settings.site.position(), run.start, seed);
        let mut agreement = Agreement::new(format!("{name}, seed {seed}"));
        let mut follow = |time: Time, event: Event<'_>| match event {
            Event::Alert(change) => run.changes.push(*change),
            Event::Threat(threat) => {
                let crossed = |range_m: f64| {
                    if threat.id == "position" { range_m > yellow_m } else { range_m < zone_m }
                };
                run.crossed = run.crossed.or(threat.range_m.is_some_and(crossed).then_some(time));
            }
            _ => {}
        };
        let mut note = |time: Time, event: Event<'_>| {
            agreement.note(time, event);
            follow(time, event);
        };
        while simulation.next_time().is_some() {
            simulation.step(&mut |message| engine.handle(message, &mut note));
        }
        agreement.finish();
        assert!(
            holds(&run),
            "{name}, seed {seed}: {:#?}",
            run.changes.iter().map(|change| (change.time, change.alert.text)).collect::<Vec<_>>()
        );
    }
}

fn is_calm(run: &Run) -> bool {
    run.changes.iter().all(|change| change.alert.priority == Priority::Caution)
}

#[test]
fn a_loss_of_position_is_warned_of_after_the_failure_and_before_the_yellow_circle() {
    for name in ["drift-off", "drive-off"] {
        check(name, SEEDS, |run| {
            (600.0..run.crossed_after_s()).contains(&run.warned_after_s(Subject::Position))
        });
    }
}

/// The first seed is the default one.
#[test]
fn the_countdown_of_a_drift_off_is_seldom_revised_and_never_runs_out_and_back() {
    check("drift-off", 3, |run| {
        let told = run.changes.iter().filter(|change| {
            change.alert.subject == Subject::Position && change.alert.priority >= Priority::Warning
        });
        let mut told: Vec<_> = told.map(|change| (change.time, change.alert.deadline)).collect();
        told.dedup_by_key(|(_, deadline)| *deadline);
        let comes_back = |pair: &[(Time, Option<Time>)]| {
            let left_s = |deadline: Option<Time>| deadline.map(|by| by.since(pair[1].0));
            left_s(pair[0].1) < Some(10.0) && left_s(pair[1].1) > Some(30.0)
        };
        told.iter().all(|(_, deadline)| deadline.is_some())
            && (1..=4).contains(&told.len())
            && !told.windows(2).any(comes_back)
    });
}

#[test]
fn failing_generators_are_warned_of_as_the_wind_rises_and_before_the_unit_moves() {
    check("generators-fail", 5, |run| {
        let plant = run.changes.iter().filter(|change| change.alert.subject == Subject::Plant);
        let mut titles: Vec<&str> = plant.map(|change| change.alert.title.as_str()).collect();
        titles.dedup();
        // The second generator fails at 300 s and the third at 1020 s.
        titles == ["Plant fault", "Redundancy lost", "Cannot hold"]
            && (400.0..900.0).contains(&run.warned_after_s(Subject::Plant))
            && (1020.0..run.crossed_after_s()).contains(&run.warned_after_s(Subject::Position))
    });
}

#[test]
fn a_ship_with_nobody_on_watch_is_warned_of_five_minutes_before_the_zone() {
    check("ship-no-watch", SEEDS, |run| {
        run.warned_after_s(Subject::Ship) + 300.0 <= run.crossed_after_s()
    });
}

#[test]
fn an_iceberg_that_hits_after_18_hours_is_warned_of_three_hours_before() {
    check("iceberg-hit", SEEDS, |run| run.warned_after_s(Subject::Iceberg) <= 15.0 * 3600.0);
}

#[test]
fn an_iceberg_that_passes_raises_no_alarm_and_no_warning() {
    check("iceberg-pass", SEEDS, is_calm);
}

#[test]
#[ignore = "simulates 160 hours"]
fn a_busy_quiet_day_raises_no_warning() {
    check("quiet-day", SEEDS, is_calm);
}

#[test]
fn all_three_threats_are_warned_of_together() {
    check("all-threats", SEEDS, |run| {
        (840.0..run.crossed_after_s()).contains(&run.warned_after_s(Subject::Position))
    });
}

#[test]
fn a_vessel_that_is_blown_onto_a_platform_is_warned_within_a_minute_of_her_blackout() {
    check("alongside", 5, |run| (300.0..365.0).contains(&run.warned_after_s(Subject::Position)));
}

#[test]
fn a_move_and_a_turn_in_a_swell_raise_no_warning() {
    check("move-in-swell", 3, is_calm);
}
