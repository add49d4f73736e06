//! One seeded ship: how she really sails if nothing is done, and what a schedule of actions then costs.

use leadtime_advice::response::{ActionConditions, ResponseModel};
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, LatLon, Ne, Time, seeded};
use leadtime_feed::ShipReport;
use leadtime_simulators::ship::{ShipPlan, Transponder, Voyage};
use rand::RngExt;

use super::traffic::Traffic;
use crate::tally::Outcome;

pub const SITE: LatLon = LatLon { lat: 57.0, lon: 2.0 };
pub const RUNGS: usize = 4;
/// The first two actions stop her. The rest only lessen the loss.
pub const PREVENTING: usize = 2;
/// When each action is started, in seconds, if all before it have failed.
pub type Schedule = [Option<f64>; RUNGS];

pub const APPEARS_AHEAD_S: f64 = 1800.0;
const PLATFORM_RADIUS_M: f64 = 55.0;
/// The share of ships that have nobody on watch. They are drawn this much more often, and weighted.
const UNATTENDED: f64 = 0.02;
const UNATTENDED_DRAWN: f64 = 0.25;
/// Mustering or shutting down does nothing against a craft shorter than this, as every crew knows.
const SMALL_CRAFT_M: f64 = 25.0;
const LARGE_SHIP_M: f64 = 125.0;
const HIGH_SEA_M: f64 = 4.0;
pub const KIND_NAMES: [&str; 6] = [
    "small craft",
    "small craft, high sea",
    "ship",
    "ship, high sea",
    "large ship",
    "large ship, high sea",
];
pub const KINDS: usize = KIND_NAMES.len();
/// The chance that a ship with someone on watch is not reached, by a call or the standby vessel.
const AWAKE_UNREACHED: f64 = 0.2;

/// A plotter takes her velocity as reported, or smoothed over this many seconds.
pub const SMOOTHING_S: [f64; 2] = [0.0, 45.0];

/// What a plotter makes of one report.
pub struct Plot {
    pub at_s: f64,
    pub range_m: f64,
    velocities: [Ne; SMOOTHING_S.len()],
    /// With each of them: the closest approach in metres, and the seconds to it.
    pub closest: [(f64, f64); SMOOTHING_S.len()],
}

pub struct Approach {
    pub plan: ShipPlan,
    pub wave_height_m: Option<f64>,
    /// Each report that is received, with its second.
    pub reports: Vec<(u32, ShipReport)>,
    pub plots: Vec<Plot>,
    /// When she hits, or has passed.
    pub ends_s: u32,
    hits: bool,
    line_hits: bool,
    unattended: bool,
    loss: f64,
}

pub fn time_at(second: u32) -> Time {
    Time::from_millis(1_800_000_000_000).plus(f64::from(second))
}

impl Approach {
    pub fn sail(traffic: Traffic, seed: u64, model: &ResponseModel) -> Approach {
        let mut rng = seeded(seed);
        // By turns, so that their number is not left to chance.
        let unattended = seed.is_multiple_of((1.0 / UNATTENDED_DRAWN) as u64);
        let (plan, wave_height_m) = traffic.draw(seed, unattended, &mut rng);
        let voyage_seed = rng.random();
        let (mut voyage, mut transponder) =
            (Voyage::new(&plan, voyage_seed), Transponder::new(&plan, rng.random()));
        // The model file's scale: the root of her energy, against a ship of 100 m at 12 kn.
        let severity = (plan.length_m.0 / 100.0).powf(1.5) * plan.speed_mps.0 / (12.0 * KNOT_MPS);
        let mut approach = Approach {
            line_hits: hits_if_she_holds_on(&plan, voyage_seed),
            plan,
            wave_height_m,
            reports: Vec::new(),
            plots: Vec::new(),
            ends_s: 0,
            hits: false,
            unattended,
            loss: model.accident_cost * severity.clamp(0.05, 2.0),
        };
        let site = Frame::at(SITE);
        while !approach.hits && voyage.position().dot(voyage.velocity()) < 0.0 {
            approach.ends_s += 1;
            voyage.step();
            approach.hits = touches(&voyage, &approach.plan);
            if let Some(report) = transponder.step(time_at(approach.ends_s), &site, &voyage) {
                approach.receive(&site, report);
            }
        }
        approach
    }

    fn receive(&mut self, site: &Frame, report: ShipReport) {
        let place = Frame::at(report.position.unwrap_or_default());
        let velocity =
            Ne::toward(report.course_deg.unwrap_or(0.0), report.speed_mps.unwrap_or(0.0));
        let (offset, velocity) = (site.offset_of(&place), site.vector_from(&place, velocity));
        let at_s = f64::from(self.ends_s);
        let velocities = std::array::from_fn(|index| {
            self.plots.last().map_or(velocity, |last| {
                let kept = (-(at_s - last.at_s) / SMOOTHING_S[index]).exp();
                velocity + (last.velocities[index] - velocity) * kept
            })
        });
        let closest = velocities.map(|velocity: Ne| {
            let in_s = -offset.dot(velocity) / velocity.dot(velocity);
            ((offset + velocity * in_s).length(), in_s)
        });
        self.plots.push(Plot { at_s, range_m: offset.length(), velocities, closest });
        self.reports.push((self.ends_s, report));
    }

    /// Whether, this long before she arrives, she is still on a line that hits.
    pub fn is_set_to_hit(&self, ahead_s: f64) -> bool {
        let altered = |range: f64| range > ahead_s * self.plan.speed_mps.0;
        self.hits || self.line_hits && !self.plan.wakes_at_m.is_some_and(|range| altered(range.0))
    }

    /// Its place in [`KIND_NAMES`].
    pub fn kind(&self) -> usize {
        let size =
            [SMALL_CRAFT_M, LARGE_SHIP_M].partition_point(|from_m| *from_m <= self.plan.length_m.0);
        2 * size + usize::from(self.wave_height_m > Some(HIGH_SEA_M))
    }

    /// A rival's schedule, without what no crew would do.
    pub fn sensible(&self, mut schedule: Schedule) -> Schedule {
        if self.plan.length_m.0 < SMALL_CRAFT_M {
            schedule[PREVENTING..].fill(None);
        }
        schedule
    }

    pub fn outcome(&self, schedule: &Schedule, model: &ResponseModel) -> Outcome {
        let conditions = ActionConditions {
            wave_height_m: self.wave_height_m,
            length_m: Some(self.plan.length_m.0),
        };
        let failure = |rung: usize| match schedule[rung] {
            None => 1.0,
            Some(_) if rung < PREVENTING && !self.unattended && !self.hits => AWAKE_UNREACHED,
            Some(start_s) => {
                model.actions[rung].failure(f64::from(self.ends_s) - start_s, conditions)
            }
        };
        let mut outcome = Outcome::default();
        for (action, start_s) in model.actions.iter().zip(schedule) {
            let Some(start_s) = *start_s else { continue };
            let known = |rung: &usize| {
                schedule[*rung].is_some_and(|at_s| {
                    at_s + model.actions[*rung].failure_known_after_s <= start_s
                })
            };
            let taken: f64 = (0..PREVENTING).filter(known).map(failure).product();
            outcome.cost += taken * action.cost;
            outcome.needless_actions += if self.hits { 0.0 } else { taken };
        }
        if self.hits {
            outcome.accidents = (0..PREVENTING).map(failure).product();
            outcome.cost += self.loss * (0..RUNGS).map(failure).product::<f64>();
        }
        let weight = if self.unattended {
            UNATTENDED / UNATTENDED_DRAWN
        } else {
            (1.0 - UNATTENDED) / (1.0 - UNATTENDED_DRAWN)
        };
        Outcome {
            cost: weight * outcome.cost,
            accidents: weight * outcome.accidents,
            needless_actions: weight * outcome.needless_actions,
        }
    }
}

fn hits_if_she_holds_on(plan: &ShipPlan, seed: u64) -> bool {
    let mut voyage = Voyage::new(&ShipPlan { wakes_at_m: None, ..plan.clone() }, seed);
    while voyage.position().dot(voyage.velocity()) < 0.0 && !touches(&voyage, plan) {
        voyage.step();
    }
    touches(&voyage, plan)
}

fn touches(voyage: &Voyage, plan: &ShipPlan) -> bool {
    let site = (-voyage.position()).turned(-voyage.heading_deg());
    let outside = |offset_m: f64, size_m: f64| (offset_m.abs() - size_m / 2.0).max(0.0);
    outside(site.north, plan.length_m.0).hypot(outside(site.east, plan.beam_m()))
        <= PLATFORM_RADIUS_M
}
