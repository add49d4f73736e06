//! One encounter: the crew's times and luck, drawn apart from the product's model, and how it ends.

use leadtime_base::{Span, seeded};
use leadtime_risk::sequence::EndStates;
use leadtime_simulators::unit::SensorReading;
use rand::RngExt;
use rand_distr::LogNormal;

use super::bridge::Bridge;
use super::cases::{Case, reaches_s};
use crate::tally::Outcome;

pub const RISER_LIMIT_M: f64 = 90.0;
pub const DISCONNECT_S: f64 = 40.0;
/// Equipment and operator together.
const DISCONNECTION_WORKS: f64 = 0.93;
const SHARE_FAILING: f64 = 0.85;
/// At sea, the shares that fail, have a swell and make a move; and of the failures, those that clear.
const SHARES_AT_SEA: [f64; 4] = [0.5, 0.3, 0.25, 0.25];
/// The other failures show only in the position.
const SHARE_OBVIOUS: f64 = 0.5;
const SHARE_RECOVERABLE: f64 = 0.8;
/// To notice, to get thrust back, and to start the disconnection. Each is lognormal with this spread.
const MEDIAN_TIMES_S: [f64; 3] = [18.0, 30.0, 3.0];
const TIME_SPREAD: f64 = 0.6;
const QUIET_ENCOUNTER_S: u32 = 600;
const LONGEST_LOSS_S: u32 = 900;
/// After this long a recovery has either stopped the unit or failed to.
const SETTLED_S: f64 = 120.0;

/// A warning when nothing has failed stops the work for a while. A disconnection costs 1.
const FALSE_WARNING_COST: f64 = 0.02;
/// A warning that comes back within this long is the same one.
const SAME_WARNING_S: f64 = 120.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Mix {
    /// Nearly every unit fails, in a wind sea, and stays failed until the crew acts.
    Failures,
    /// Half fail. There is swell, there are planned moves, and some failures clear by themselves.
    AtSea,
}

#[derive(Clone, Copy, Default)]
pub struct Orders {
    pub warn: bool,
    pub disconnect: bool,
}

pub trait Policy {
    const NEEDS_WATCH: bool = false;

    fn orders(&mut self, second: u32, fix: Option<SensorReading>, bridge: &mut Bridge) -> Orders;
    fn noticed(&mut self, _: &mut Bridge) {}
    fn recovering(&mut self, _: &mut Bridge) {}
}

/// All that is drawn for an encounter. Every policy meets the same.
pub struct Script {
    pub case: Case,
    pub obvious: bool,
    recoverable: bool,
    times_s: [f64; 3],
}

/// In seconds from the start of the encounter.
#[derive(Clone, Copy, Default)]
pub struct Played {
    pub ordered_s: Option<f64>,
    pub limit_s: Option<f64>,
    noticed_s: Option<f64>,
    /// A crew that finds that it cannot recover disconnects, whatever the policy.
    gave_up_s: Option<f64>,
    starting_s: f64,
    pub false_warnings: FalseWarnings,
}

#[derive(Clone, Copy, Default)]
pub struct FalseWarnings {
    pub count: u32,
    last_s: Option<f64>,
}

impl FalseWarnings {
    pub fn note(&mut self, now_s: f64) {
        self.count += u32::from(self.last_s.is_none_or(|last_s| now_s - last_s > SAME_WARNING_S));
        self.last_s = Some(now_s);
    }
}

fn at_sea(seed: u64) -> Case {
    let mut random = seeded(seed ^ 0xa75ea);
    let [fails, has_swell, moves, clears] = SHARES_AT_SEA.map(|share| random.random_bool(share));
    let mut case = if fails { Case::failing(seed) } else { Case::holding(seed) };
    if let Some(failure) = case.plan.failure.as_mut().filter(|_| clears) {
        failure.lasts = Some(Span::from_seconds(random.random_range(5.0..30.0)));
    }
    if has_swell {
        case = case.in_swell();
    }
    // A failure may come in the middle of the move.
    let latest_s = case.plan.failure.map_or(300.0, |failure| failure.at.seconds());
    if moves { case.moving((latest_s - random.random_range(0.0..240.0)).max(30.0)) } else { case }
}

impl Script {
    pub fn new(seed: u64, mix: Mix) -> Script {
        let mut random = seeded(seed ^ 0x5c21);
        let fails = random.random_bool(SHARE_FAILING);
        let spread = LogNormal::new(0.0, TIME_SPREAD).expect("the spread is positive");
        Script {
            case: match mix {
                Mix::AtSea => at_sea(seed),
                Mix::Failures if fails => Case::failing(seed),
                Mix::Failures => Case::holding(seed),
            },
            obvious: random.random_bool(SHARE_OBVIOUS),
            recoverable: random.random_bool(SHARE_RECOVERABLE),
            times_s: MEDIAN_TIMES_S.map(|median_s| median_s * random.sample(spread)),
        }
    }

    pub fn failure_s(&self) -> Option<f64> {
        self.case.plan.failure.map(|failure| failure.at.seconds())
    }

    pub fn ends_badly_alone(&self, bridges: &[Bridge; 3]) -> bool {
        let ranges_m = self.case.start(bridges).future_m(self.length_s(), RISER_LIMIT_M);
        reaches_s(&ranges_m, RISER_LIMIT_M).is_some()
    }

    pub fn play<P: Policy>(&self, bridges: &[Bridge; 3], policy: &mut P) -> Played {
        let [noticing_s, recovering_s, starting_s] = self.times_s;
        let failure_s = self.failure_s();
        let mut played = Played {
            noticed_s: failure_s.filter(|_| self.obvious).map(|failure_s| failure_s + noticing_s),
            starting_s,
            ..Played::default()
        };
        let (mut voyage, mut tried_s) = (self.case.start(bridges), None);
        let cleared_s = self
            .case
            .plan
            .failure
            .and_then(|failure| Some(failure.at.seconds() + failure.lasts?.seconds()));

        while voyage.second < self.length_s() {
            // Once a disconnection is certain, only the unit's motion still matters.
            let open = played.ordered_s.or(played.gave_up_s).is_none();
            voyage.watched = P::NEEDS_WATCH && open;
            let fix = voyage.step();
            let now_s = f64::from(voyage.second);
            if voyage.unit.offset().length() >= RISER_LIMIT_M {
                played.limit_s = Some(now_s);
                break;
            }
            if open {
                let orders = policy.orders(voyage.second, fix, &mut voyage.bridge);
                played.ordered_s = orders.disconnect.then_some(now_s);
                let has_failed = failure_s.is_some_and(|failure_s| now_s >= failure_s);
                if orders.warn && has_failed {
                    played.noticed_s.get_or_insert(now_s + noticing_s);
                } else if orders.warn {
                    played.false_warnings.note(now_s);
                }
            }
            if tried_s.is_none() && cleared_s.is_some_and(|cleared_s| now_s > cleared_s + SETTLED_S)
            {
                break;
            }
            let Some(noticed_s) = played.noticed_s.filter(|noticed_s| now_s >= *noticed_s) else {
                continue;
            };
            policy.noticed(&mut voyage.bridge);
            let failed_s = failure_s.filter(|failure_s| now_s >= *failure_s);
            let due =
                failed_s.is_some_and(|failed_s| now_s >= noticed_s.max(failed_s) + recovering_s);
            if due && tried_s.is_none() && cleared_s.is_none_or(|cleared_s| now_s < cleared_s) {
                tried_s = Some(now_s);
                if self.recoverable {
                    voyage.unit.recover();
                    policy.recovering(&mut voyage.bridge);
                } else {
                    played.gave_up_s = tried_s;
                }
            }
            if self.recoverable && tried_s.is_some_and(|tried_s| now_s > tried_s + SETTLED_S) {
                break;
            }
        }
        played
    }

    fn length_s(&self) -> u32 {
        self.case
            .plan
            .failure
            .map_or(QUIET_ENCOUNTER_S, |failure| failure.at.seconds() as u32 + LONGEST_LOSS_S)
    }
}

impl Played {
    pub fn with(self, false_warnings: FalseWarnings) -> Played {
        Played { false_warnings, ..self }
    }

    pub fn without_waiting_for_the_crew(self) -> Played {
        Played { noticed_s: Some(0.0), gave_up_s: None, ..self }
    }

    /// If the order to disconnect comes at this time. A needless action is a disconnection in an
    /// encounter in which the riser's limit is not reached.
    pub fn outcome(&self, ordered_s: Option<f64>, costs: EndStates) -> Outcome {
        // An order comes with a warning, so even one without a failure is heard.
        let heard_s = ordered_s.map(|ordered_s| ordered_s.max(self.noticed_s.unwrap_or(ordered_s)));
        let turned_s = heard_s.into_iter().chain(self.gave_up_s).reduce(f64::min);
        let ends_s = turned_s.map(|turned_s| turned_s + self.starting_s + DISCONNECT_S);
        let in_time =
            ends_s.is_some_and(|ends_s| self.limit_s.is_none_or(|limit_s| ends_s <= limit_s));
        let disconnect = if in_time { DISCONNECTION_WORKS } else { 0.0 };
        let damage = if self.limit_s.is_some() { 1.0 - disconnect } else { 0.0 };
        Outcome {
            cost: EndStates { ok: 1.0 - disconnect - damage, disconnect, damage }.expected(costs)
                + FALSE_WARNING_COST * costs.disconnect * f64::from(self.false_warnings.count),
            accidents: damage,
            needless_actions: f64::from(self.limit_s.is_none() && in_time),
        }
    }
}
