//! The least readily apparent alteration (COLREG rule 8) that clears every target.
//!
//! Each order is flown with own ship's handling, while the targets hold their courses and speeds. One that
//! brings a target inside the least passing distance, or nearer if she would be inside it anyway, is
//! never chosen. Nor is one that leaves the sea room. Tried in order: starboard, port where the rules
//! allow it, half speed, half speed with a turn, stopping, and a turn of more than a right angle.

use arrayvec::ArrayVec;
use leadtime_base::{Ne, wrap_180, wrap_360};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::duty::Duty;
use super::planned_way::{Handling, PlannedWay};
use super::role::{ClosestApproach, Motion};
use crate::tuning::TUNING;

const RIGHT_ANGLE_DEG: f64 = 90.0;
/// Turns at half speed are tried in steps of this.
const COARSE_STEP_DEG: f64 = 30.0;
const MOST_ORDERS: usize = 96;
/// The time at which to resume is looked for in steps of this.
const RESUME_STEP_S: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TargetToClear {
    /// From own ship.
    pub offset: Ne,
    pub velocity: Ne,
    /// The least passing distance, and the one to aim for.
    pub least_m: f64,
    pub aim_m: f64,
    pub duty: Option<Duty>,
    /// The manoeuvre is made for her.
    pub is_cause: bool,
}

/// A course over the ground, and a speed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub course_deg: f64,
    pub speed_mps: f64,
}

impl Order {
    pub fn velocity(self) -> Ne {
        Ne::toward(self.course_deg, self.speed_mps)
    }

    pub fn of(own: Motion) -> Order {
        Order { course_deg: own.course_deg(), speed_mps: own.velocity.length() }
    }
}

/// An order as it is published.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Alteration {
    /// Positive to starboard; zero when only the speed changes.
    pub turn_deg: f64,
    /// The new heading.
    pub course_deg: f64,
    /// Of the speed before the manoeuvre.
    pub speed_share: f64,
    /// To the nearest target that is still to pass, after altering.
    pub cpa_m: f64,
    /// If false, nothing clears every target, and this comes nearest to it.
    pub clears: bool,
}

/// How an order turns out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    /// To the nearest target that is still to pass, or else to the nearest of the causes.
    pub cpa_m: f64,
    /// None that is still to pass comes inside her least distance.
    pub clears: bool,
    /// The sum of the squares of the shares by which they miss the distances aimed for.
    pub lacking: f64,
    /// The largest of those squares among the causes.
    worst_lacking: f64,
    /// It brings a target inside her least distance, or nearer than she would have come.
    pub harms: bool,
    /// Until the last of the causes has passed.
    passed_in_s: f64,
}

pub trait SeaRoom {
    /// Whether own ship can sail this way for so long.
    fn allows(&self, way: &PlannedWay, for_s: f64) -> bool;
}

/// The open sea.
impl SeaRoom for () {
    fn allows(&self, _: &PlannedWay, _: f64) -> bool {
        true
    }
}

pub struct Search<'a> {
    pub own: Motion,
    pub handling: Handling,
    /// What own ship would keep to, were there no targets.
    pub passage: Order,
    pub targets: &'a [TargetToClear],
    pub room: &'a dyn SeaRoom,
    /// The least turn that another ship will notice. A smaller `most_turn_deg` allows none.
    pub least_turn_deg: f64,
    pub most_turn_deg: f64,
    /// What happens later than this does not count.
    pub horizon_s: f64,
}

impl Search<'_> {
    pub fn turn_deg(&self, order: Order) -> f64 {
        wrap_180(order.course_deg - self.own.course_deg())
    }

    pub fn way(&self, order: Order) -> PlannedWay {
        PlannedWay::new(self.own, self.turn_deg(order), order.speed_mps, &self.handling)
    }

    /// If own ship keeps her course and speed.
    pub fn holding_on(&self) -> Outcome {
        self.outcome(&PlannedWay::straight(self.own.velocity))
    }

    pub fn outcome(&self, way: &PlannedWay) -> Outcome {
        let mut outcome = Outcome {
            cpa_m: f64::INFINITY,
            clears: true,
            lacking: 0.0,
            worst_lacking: 0.0,
            harms: false,
            passed_in_s: 0.0,
        };
        for target in self.targets {
            let passing = way.closest(target.offset, target.velocity, self.horizon_s);
            if target.is_cause {
                outcome.passed_in_s = outcome.passed_in_s.max(passing.in_s);
            }
            if target.is_cause || passing.in_s > 0.0 {
                outcome.cpa_m = outcome.cpa_m.min(passing.distance_m);
            }
            if passing.in_s > 0.0 && passing.distance_m < target.aim_m {
                let unaltered_m = TUNING.helm.harm_from * self.unaltered(target).distance_m;
                outcome.clears &= passing.distance_m >= target.least_m;
                let lacking = (1.0 - passing.distance_m / target.aim_m).powi(2);
                outcome.lacking += lacking;
                if target.is_cause {
                    outcome.worst_lacking = outcome.worst_lacking.max(lacking);
                }
                outcome.harms |= passing.distance_m < target.least_m.min(unaltered_m);
            }
        }
        outcome
    }

    fn unaltered(&self, target: &TargetToClear) -> ClosestApproach {
        ClosestApproach::within(target.offset, target.velocity - self.own.velocity, self.horizon_s)
    }

    pub fn has_room(&self, way: &PlannedWay, outcome: &Outcome) -> bool {
        self.room.allows(way, TUNING.helm.off_shore_for_s.max(outcome.passed_in_s + 120.0))
    }

    /// `None` if nothing is much better than holding on.
    pub fn best(&self) -> Option<(Order, Outcome)> {
        let mut tried = ArrayVec::<(Order, Outcome), MOST_ORDERS>::new();
        let mut soonest_over: Option<(f64, (Order, Outcome))> = None;
        for order in self.orders() {
            let way = self.way(order);
            let outcome = self.outcome(&way);
            if outcome.harms || !self.has_room(&way, &outcome) {
                continue;
            }
            tried.push((order, outcome));
            if outcome.lacking == 0.0 {
                let lasts_s = self.resume_in_s(&way).unwrap_or(f64::INFINITY);
                if lasts_s <= TUNING.helm.resumes_within_s.max(outcome.passed_in_s) {
                    return Some((order, outcome));
                }
                if soonest_over.is_none_or(|(least_s, _)| lasts_s < least_s) {
                    soonest_over = Some((lasts_s, (order, outcome)));
                }
            }
        }
        soonest_over.map(|(_, found)| found).or_else(|| self.nearest_to_clearing(&tried))
    }

    fn nearest_to_clearing(&self, tried: &[(Order, Outcome)]) -> Option<(Order, Outcome)> {
        let any_clears = tried.iter().any(|(_, outcome)| outcome.clears);
        let unaltered = self.holding_on();
        // More room from another ship is of no use while the nearest passes as near as before.
        let most_left = (1.0 - TUNING.helm.least_gain) * unaltered.worst_lacking;
        let helps = |outcome: &Outcome| {
            if any_clears { outcome.clears } else { outcome.worst_lacking <= most_left }
        };
        let rivals = || tried.iter().copied().filter(|(_, outcome)| helps(outcome));
        let least = rivals().map(|(_, outcome)| outcome.lacking).reduce(f64::min)?;
        let enough = least + TUNING.helm.needless_gain * (unaltered.lacking - least).max(0.0);
        let is_worthwhile =
            any_clears || least <= (1.0 - TUNING.helm.least_gain) * unaltered.lacking;
        rivals().find(|(_, outcome)| is_worthwhile && outcome.lacking <= enough)
    }

    /// The least bold first.
    fn orders(&self) -> impl Iterator<Item = Order> {
        let threats = || {
            let threatens = |target: &&TargetToClear| {
                let passing = self.unaltered(target);
                passing.in_s > 0.0 && (target.is_cause || passing.distance_m < target.least_m)
            };
            self.targets.iter().filter(threatens).filter_map(|it| Some((it.offset, it.duty?)))
        };
        let sides = [1.0, -1.0].map(|side| {
            let allows =
                |(offset, duty): (Ne, Duty)| duty.allows_turn(self.own, offset, side > 0.0);
            threats().all(allows).then_some(side)
        });
        let turns = move |step_deg: f64| {
            let sizes = (0u8..).map(move |steps| self.least_turn_deg + step_deg * f64::from(steps));
            let sizes = sizes.take_while(|size_deg| *size_deg <= self.most_turn_deg);
            sides.into_iter().flatten().flat_map(move |side| sizes.clone().map(move |it| side * it))
        };
        let [half, none] = TUNING.helm.slackened;
        let may_slow = threats().all(|(_, duty)| duty.allows_slowing());
        let helps = may_slow && threats().all(|(_, duty)| duty.is_helped_by_slowing());
        let is_usual = |turn_deg: &f64| turn_deg.abs() <= RIGHT_ANGLE_DEG;
        let present = Order::of(self.own);
        (turns(TUNING.helm.step_deg).filter(is_usual).map(|turn_deg| (turn_deg, 1.0)))
            .chain(helps.then_some((0.0, half)))
            .chain(
                turns(COARSE_STEP_DEG)
                    .filter(move |it| may_slow && is_usual(it))
                    .map(move |turn_deg| (turn_deg, half)),
            )
            .chain(helps.then_some((0.0, none)))
            .chain(turns(TUNING.helm.step_deg).filter(move |it| !is_usual(it)).map(|it| (it, 1.0)))
            .map(move |(turn_deg, share)| Order {
                course_deg: wrap_360(present.course_deg + turn_deg),
                speed_mps: share * self.passage.speed_mps,
            })
    }

    /// Whether going back to the passage now would keep every target as far off as is aimed for.
    pub fn may_resume(&self) -> bool {
        let way = self.way(self.passage);
        let keeps_off = |target: &TargetToClear| {
            is_kept_off(
                target,
                way.closest(target.offset, target.velocity, self.clear_for_s(target)),
            )
        };
        self.targets.iter().all(keeps_off) && self.room.allows(&way, TUNING.helm.off_shore_for_s)
    }

    /// About when that will be so. The turn back is taken to come all at once, in its middle.
    pub fn resume_in_s(&self, way: &PlannedWay) -> Option<f64> {
        let passage = self.passage.velocity();
        let turn_deg = wrap_180(way.velocity().bearing_deg() - self.passage.course_deg);
        let turn_s = turn_deg.abs() / self.handling.turn_deg_per_s;
        let change_s = (passage.length() - way.velocity().length()) / self.handling.slowing_mps2;
        let lag_s = self.handling.reaction_s + turn_s.max(change_s.abs()) / 2.0;
        let times_s = (1u8..).map(|steps| RESUME_STEP_S * f64::from(steps));
        times_s.take_while(|in_s| *in_s < TUNING.helm.longest_hold_s).find(|in_s| {
            let own = way.at(in_s + lag_s);
            self.targets.iter().all(|target| {
                let offset = target.offset + target.velocity * (in_s + lag_s) - own;
                let relative = target.velocity - passage;
                is_kept_off(
                    target,
                    ClosestApproach::within(offset, relative, self.clear_for_s(target)),
                )
            })
        })
    }

    /// A ship on a slowly converging course would otherwise be met again and again.
    fn clear_for_s(&self, target: &TargetToClear) -> f64 {
        if target.is_cause { TUNING.helm.stays_clear_for_s } else { TUNING.helm.clears_for_s }
    }

    /// `heading_deg` is what to steer for the order's course.
    pub fn alteration(&self, order: Order, outcome: &Outcome, heading_deg: f64) -> Alteration {
        Alteration {
            turn_deg: self.turn_deg(order).round() + 0.0,
            course_deg: wrap_360(heading_deg.round()),
            speed_share: order.speed_mps / self.passage.speed_mps.max(f64::MIN_POSITIVE),
            cpa_m: outcome.cpa_m,
            clears: outcome.clears,
        }
    }
}

fn is_kept_off(target: &TargetToClear, passing: ClosestApproach) -> bool {
    passing.in_s == 0.0 || passing.distance_m >= target.aim_m
}
