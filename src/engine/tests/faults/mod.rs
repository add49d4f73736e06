//! A ship that hits and a rig that holds, under random combinations of the faults of real networks.
//!
//! Either she is warned of in time, or a warning says that we are blind. The rig is never told to
//! disconnect. LEADTIME_FAULT_SCENES sets the number of scenes, and LEADTIME_FAULT_SEED the first.

mod own_feeds;
mod scene;
mod traffic_feeds;

use std::sync::Arc;

use leadtime_advice::alert::{Alert, Priority, Subject};
use leadtime_base::Time;
use leadtime_engine::{Boot, ClockReading, Engine, Event, Output, Restart, Setup, stored};
use leadtime_feed::Message;

use crate::site::setup;
use scene::{ANTENNA_M, HITS_S, PROFILES, Scene};

/// She must be warned of from this long before she hits, until it is too late to matter.
const WARNED_S: std::ops::Range<f64> = HITS_S - 300.0..HITS_S - 30.0;

/// Scenes that each showed a fault of its own kind. They are always played.
const ONCE_FAILED: [u64; 11] = [485, 632, 1112, 1198, 1281, 2626, 4334, 4362, 4622, 6274, 7982];

struct Unread;

impl Output for Unread {
    fn emit(&mut self, _: Time, _: Event<'_>) {}
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Warned,
    /// For some of the time, only a warning on the feeds stood.
    Blind,
}

fn play(scene: &Scene, setup: &Arc<Setup>) -> Result<Outcome, String> {
    let start: Time = "2026-03-29T02:00:00Z".parse().unwrap();
    let mut engine = Engine::new(setup.clone(), start);
    let mut outcome = Outcome::Warned;
    let mut clock_step_s = 0.0;
    for second in (0..WARNED_S.end as u32).map(f64::from) {
        if let Some(restart) = scene.restart {
            if (restart.at_s..restart.at_s + restart.down_s).contains(&second) {
                continue;
            }
            if second == restart.at_s + restart.down_s {
                clock_step_s = restart.clock_step_s;
                let state =
                    stored::from_json(stored::to_json(engine.state()).as_bytes()).unwrap().state;
                // The daemon reads these clocks as it saves its state, and as it starts.
                let clocks = |second: f64, step_s: f64| ClockReading {
                    engine: start.plus(second + step_s),
                    system: start.plus(second + step_s),
                    boot: Some(Boot { id: "one".into(), uptime_s: second }),
                };
                let restart = Restart::between(
                    &clocks(restart.at_s - 1.0, 0.0),
                    &clocks(second, clock_step_s),
                );
                engine = Engine::resume(setup.clone(), Some(state), [], restart, &mut Unread);
            }
        }
        let time = start.plus(second + clock_step_s);
        engine.advance(time, &mut Unread);
        let mut send = |topic: &str, payload: String| {
            let message = Message { time, topic, payload: payload.as_bytes(), retained: false };
            engine.handle(&message, &mut Unread);
        };
        own_feeds::send(scene, start.plus(second), second, &mut send);
        traffic_feeds::send(scene, start.plus(second), second, &mut send);

        let standing = || {
            engine.alerts().filter(|alert| alert.is_active() && alert.priority > Priority::Caution)
        };
        if let Some(alert) = standing().find(|alert| alert.subject == Subject::Position) {
            return Err(format!("at {second} s the rig is told: {}", alert.text));
        }
        if WARNED_S.contains(&second) && !standing().any(|alert| alert.subject == Subject::Ship) {
            if !standing().any(|alert| is_blind_to_ships(alert, scene)) {
                return Err(format!("at {second} s nothing warns of her"));
            }
            outcome = Outcome::Blind;
        }
    }
    Ok(outcome)
}

/// An installation knows where it is, so its own position is no excuse for missing a ship.
fn is_blind_to_ships(alert: &Alert, scene: &Scene) -> bool {
    alert.subject == Subject::Feed && (scene.is_under_way() || alert.id != "own-position")
}

#[test]
fn under_any_faults_she_is_warned_of_or_we_say_that_we_are_blind() {
    let number = |name: &str, default: u64| {
        std::env::var(name).map_or(default, |text| text.parse().unwrap())
    };
    let first = number("LEADTIME_FAULT_SEED", 0);
    let count = number("LEADTIME_FAULT_SCENES", 200);
    let more = format!(
        "[position]\nvessel = 'drillship'\nriser_limit_m = 90\n[source.gps]\nantenna_forward_m = {ANTENNA_M}"
    );
    let setups = PROFILES.map(|profile| setup(profile, &more));
    let (mut blind, mut failures) = (0, Vec::new());
    for seed in (first..first + count).chain(ONCE_FAILED) {
        let scene = Scene::draw(seed);
        match play(&scene, &setups[scene.profile]) {
            Ok(outcome) => blind += u64::from(outcome == Outcome::Blind),
            Err(what) => failures.push(format!("seed {seed}: {what}\n    {scene}")),
        }
    }
    println!("{count} scenes: {} failed, {blind} passed by a warning of blindness", failures.len());
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(blind <= 1 + count / 5, "to say that we are blind must stay the exception");
}
