//! The least readily apparent alteration (COLREG rule 8) that clears every target.
//!
//! Own ship holds on for a delay, which stands for the helm order and the turn, and then follows the
//! new course and speed. Targets hold theirs. Tried in order: starboard, port where the rules allow
//! it, half speed, stopping, and last a turn to starboard of more than a right angle.

use leadtime_base::{Ne, wrap_360};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::role::{ClosestApproach, Motion, Role};
use crate::tuning::TUNING;

const ROUND_TURN_DEG: f64 = 180.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TargetToClear {
    /// From own ship.
    pub offset: Ne,
    pub motion: Motion,
    /// The least distance at which to pass.
    pub clear_m: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AlterationLimits {
    /// The least turn that another ship will notice.
    pub least_turn_deg: f64,
    pub most_turn_deg: f64,
    /// Until a turn takes effect. A change of speed takes `slowing_delay_s`.
    pub turn_delay_s: f64,
    pub slowing_delay_s: f64,
    /// What happens later than this does not count.
    pub horizon_s: f64,
    /// False if a role found earlier forbids it, whatever the targets show at this instant.
    pub may_turn_to_port: bool,
    pub may_slacken: bool,
}

impl Default for AlterationLimits {
    fn default() -> Self {
        AlterationLimits {
            least_turn_deg: 30.0,
            most_turn_deg: ROUND_TURN_DEG,
            turn_delay_s: 30.0,
            slowing_delay_s: 90.0,
            horizon_s: 1800.0,
            may_turn_to_port: true,
            may_slacken: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Alteration {
    /// Positive to starboard; zero when only the speed changes.
    pub turn_deg: f64,
    /// The new heading.
    pub course_deg: f64,
    /// Of the present speed.
    pub speed_share: f64,
    /// To the nearest target, after altering.
    pub cpa_m: f64,
    /// If false, nothing clears every target, and this comes nearest to it.
    pub clears: bool,
}

/// `None` if the present course and speed clear every target, or own ship makes no way.
pub fn find_alteration(
    own: Motion,
    targets: &[TargetToClear],
    limits: &AlterationLimits,
) -> Option<Alteration> {
    let threatens = |target: &&TargetToClear| {
        passing_m(own, target, own.velocity, 0.0, limits.horizon_s) < needed_m(target)
    };
    let mut threats = targets.iter().filter(threatens).peekable();
    if threats.peek().is_none() || own.velocity == Ne::ZERO {
        return None;
    }
    let port_allowed = limits.may_turn_to_port && !threats.any(|target| forbids_port(own, target));

    let least_deg = limits.least_turn_deg.clamp(TUNING.encounter.step_deg, ROUND_TURN_DEG);
    let turns = (0u8..).map(|steps| least_deg + TUNING.encounter.step_deg * f64::from(steps));
    let turns = turns.take_while(|turn_deg| *turn_deg <= limits.most_turn_deg.min(ROUND_TURN_DEG));
    let usual = turns.clone().filter(|turn_deg| *turn_deg <= TUNING.encounter.usual_most_deg);
    let candidates = (usual.clone().map(|turn_deg| (turn_deg, 1.0)))
        .chain(usual.filter(|_| port_allowed).map(|turn_deg| (-turn_deg, 1.0)))
        .chain(
            TUNING
                .encounter
                .slackened
                .into_iter()
                .filter(|_| limits.may_slacken)
                .map(|share| (0.0, share)),
        )
        .chain(
            turns
                .filter(|turn_deg| *turn_deg > TUNING.encounter.usual_most_deg)
                .map(|turn_deg| (turn_deg, 1.0)),
        );

    let (mut best, mut best_margin) = (None, f64::NEG_INFINITY);
    for (turn_deg, speed_share) in candidates {
        let (tried, margin) = try_alteration(own, targets, limits, turn_deg, speed_share);
        if margin > best_margin {
            (best, best_margin) = (Some(tried), margin);
            if tried.clears {
                break;
            }
        }
    }
    best
}

/// How one alteration turns out, and its margin: the least share of its clearance that any target gets.
pub fn try_alteration(
    own: Motion,
    targets: &[TargetToClear],
    limits: &AlterationLimits,
    turn_deg: f64,
    speed_share: f64,
) -> (Alteration, f64) {
    let velocity = own.velocity.turned(turn_deg) * speed_share;
    let delay_s = if speed_share < 1.0 { limits.slowing_delay_s } else { limits.turn_delay_s };
    let (mut cpa_m, mut margin) = (f64::INFINITY, f64::INFINITY);
    for target in targets {
        let distance_m = passing_m(own, target, velocity, delay_s, limits.horizon_s);
        cpa_m = cpa_m.min(distance_m);
        margin = margin.min(distance_m / needed_m(target));
    }
    let (course_deg, clears) = (wrap_360(own.heading_deg + turn_deg), margin >= 1.0);
    (Alteration { turn_deg, course_deg, speed_share, cpa_m, clears }, margin)
}

fn needed_m(target: &TargetToClear) -> f64 {
    target.clear_m.min(TUNING.encounter.kept_range * target.offset.length())
}

fn passing_m(
    own: Motion,
    target: &TargetToClear,
    new_velocity: Ne,
    delay_s: f64,
    horizon_s: f64,
) -> f64 {
    let before = target.motion.velocity - own.velocity;
    let after = target.motion.velocity - new_velocity;
    let first = ClosestApproach::within(target.offset, before, delay_s);
    let second = ClosestApproach::within(
        target.offset + before * delay_s,
        after,
        (horizon_s - delay_s).max(0.0),
    );
    first.distance_m.min(second.distance_m)
}

fn forbids_port(own: Motion, target: &TargetToClear) -> bool {
    match Role::of(own, target.offset, target.motion) {
        // Rule 14 says starboard, and under rule 15 a turn to port would cross ahead of her.
        Some(Role::HeadOn | Role::CrossingGiveWay) => true,
        // Rule 17(c).
        Some(Role::CrossingStandOn | Role::OvertakingStandOn) => {
            own.relative_bearing_deg(target.offset) <= 0.0
        }
        Some(Role::OvertakingGiveWay | Role::StoppedTarget) | None => false,
    }
}
