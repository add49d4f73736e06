//! Planned moves and turns, by the DP system's set point or announced.

use leadtime_advice::alert::Priority;
use leadtime_advice::watch::Watch;
use leadtime_base::{Ne, Rng, seeded};
use leadtime_feed::{MoveEnd, PlannedMove};
use leadtime_position::{PositionThreat, PositionWatch};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::bridge::Bridge;
use super::cases::{Case, bridges};
use super::excursions::eased;

const START_S: f64 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Known {
    Gliding,
    /// The set point goes to the end at once.
    Jumping,
    Announced,
}

const WAYS: [Known; 3] = [Known::Gliding, Known::Jumping, Known::Announced];

struct Passage {
    bridge: Bridge,
    random: Rng,
    known: Known,
    end: Ne,
    takes_s: f64,
    /// The unit is this far behind her set point.
    lag_s: f64,
    second: f64,
}

impl Passage {
    fn new(fresh: &Bridge, seed: u64, distance_m: f64) -> Passage {
        let mut random = seeded(seed);
        Passage {
            bridge: fresh.clone(),
            known: WAYS[seed as usize % 3],
            end: Ne::toward(random.random_range(0.0..360.0), distance_m),
            takes_s: distance_m / random.random_range(0.08..0.3),
            lag_s: random.random_range(0.0..10.0),
            second: 0.0,
            random,
        }
    }

    fn planned(&self, second: f64) -> Ne {
        self.end * eased((second - START_S) / self.takes_s)
    }

    fn place(&self) -> Ne {
        self.planned(self.second - self.lag_s)
    }

    fn step(&mut self, added: Ne) -> PositionThreat {
        self.second += 1.0;
        self.bridge.pass(1.0);
        let set_point = match self.known {
            Known::Gliding => Some(self.planned(self.second)),
            Known::Jumping => Some(self.end * f64::from(self.second >= START_S)),
            Known::Announced => None,
        };
        if let Some(set_point) = set_point {
            self.bridge.watch.handle_set_point(self.bridge.now, set_point);
        } else if self.second == START_S - 20.0 {
            let end = Some(MoveEnd::FromSite(self.end));
            let plan = PlannedMove { end, heading_deg: None, speed_mps: None };
            self.bridge.announce(Some(&plan)).unwrap();
        }
        let noise = Ne::new(self.random.sample(StandardNormal), self.random.sample(StandardNormal));
        self.bridge.fix(self.place() + added + noise * 0.3, Some(270.0));
        self.bridge.tick()
    }
}

fn drillship() -> Bridge {
    Bridge::new("vessel = 'drillship'\nriser_limit_m = 90")
}

#[test]
fn a_move_inside_yellow_raises_nothing() {
    let fresh = drillship();
    for seed in 0..45 {
        let mut passage = Passage::new(&fresh, seed, 10.0 + 0.27 * seed as f64);
        while passage.second < 1300.0 {
            let threat = passage.step(Ne::ZERO);
            assert_eq!(threat.urgency, None, "seed {seed} at {} s: {threat:?}", passage.second);
        }
    }
}

#[test]
fn a_blackout_in_a_move_is_warned_of_within_twelve_metres_of_the_plan() {
    let fresh = drillship();
    for seed in 0..45 {
        let mut passage = Passage::new(&fresh, seed, 20.0);
        // Across her way, or back along it.
        let push = passage.end.turned(90.0 + 4.0 * seed as f64) * (0.006 / 20.0);
        let fails_s = START_S + passage.takes_s * passage.random.random_range(0.2..0.9);
        while passage.second < fails_s {
            assert_eq!(passage.step(Ne::ZERO).urgency, None);
        }
        let (place, way) = (
            passage.place(),
            passage.place() - passage.planned(passage.second - passage.lag_s - 1.0),
        );
        for after_s in (1..).map(f64::from) {
            let adrift = place + way * after_s + push * (after_s * after_s / 2.0);
            let added = adrift - passage.planned(passage.second + 1.0 - passage.lag_s);
            if passage.step(added).urgency >= Some(Priority::Warning) {
                break;
            }
            assert!(
                push.length() * after_s * after_s / 2.0 < 12.0 + way.length() * after_s,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_move_that_ends_outside_yellow_is_said_to_once_before_it_gets_there() {
    let fresh = drillship();
    for seed in 0..12 {
        let mut passage = Passage::new(&fresh, seed, 30.0 + seed as f64);
        let mut said = Vec::new();
        while passage.place().length() < 24.0 {
            let threat = passage.step(Ne::ZERO);
            said.push(threat.urgency.map(|urgency| (urgency, threat.advice.basis.name)));
        }
        said.dedup();
        assert_eq!(said, [None, Some((Priority::Caution, "move-outside"))], "seed {seed}");
        // The circles stay on the well.
        let later = (0..300).map(|_| passage.step(Ne::ZERO)).last().unwrap();
        assert_eq!(later.advice.basis.name, "yellow-circle");
    }
}

#[test]
fn an_announced_move_outlives_a_restart_and_a_withdrawn_one_explains_nothing() {
    for withdrawn in [false, true] {
        let mut passage = Passage::new(&drillship(), 2, 20.0);
        (0..290).for_each(|_| _ = passage.step(Ne::ZERO));
        passage.bridge.watch = PositionWatch::restore(passage.bridge.watch.store());
        if withdrawn {
            passage.bridge.announce(None).unwrap();
        }
        let warned = (0..400).any(|_| passage.step(Ne::ZERO).urgency.is_some());
        assert_eq!(warned, withdrawn);
    }
}

#[test]
fn a_set_point_that_follows_a_unit_adrift_hides_nothing_for_long() {
    let mut bridge = drillship();
    bridge.hold(120, Ne::ZERO);
    for second in (1..).map(f64::from) {
        let place = Ne::new(0.02 * second * second / 2.0, 0.0);
        bridge.watch.handle_set_point(bridge.now.plus(1.0), place);
        if bridge.hold(1, place).urgency >= Some(Priority::Warning) {
            break;
        }
        assert!(place.length() < 28.0);
    }
}

#[test]
fn simulated_moves_and_turns_raise_no_warning() {
    let bridges = bridges("riser_limit_m = 90");
    for case in (0..36).map(|seed| Case::holding(seed).moving(200.0)) {
        let mut voyage = case.start(&bridges);
        while voyage.second < 700 {
            voyage.step();
            let threat = voyage.bridge.tick();
            assert!(threat.urgency < Some(Priority::Warning), "seed {}: {threat:?}", case.seed);
        }
        assert!(voyage.unit.offset().length() > 4.0);
    }
}
