//! Own ship's part in an encounter under way: her role, kept once it is found, and an alteration that
//! does not change with every yaw.

use arrayvec::ArrayVec;
use leadtime_base::{Ne, Time, wrap_180};
use serde::{Deserialize, Serialize};

use crate::encounter::{
    Alteration, AlterationLimits, Motion, Role, TargetToClear, find_alteration, try_alteration,
};
use crate::tuning::TUNING;

/// The most targets that an alteration is tried against.
pub const MOST_TO_CLEAR: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Conduct {
    pub role: Option<Role>,
    pub alteration: Option<Alteration>,
    searched: Option<Time>,
}

impl Conduct {
    /// Once the encounter is `settled`, by an alert, a change of bearing does not change the role (rule 13(d)).
    pub fn find_role(&mut self, own: Motion, offset: Ne, target: Motion, settled: bool) {
        let found = Role::of(own, offset, target);
        let stopped = |role: Option<Role>| role == Some(Role::StoppedTarget);
        // Rule 14(c): in doubt, take it to be head-on.
        let head_on = found == Some(Role::HeadOn) && self.role == Some(Role::CrossingStandOn);
        if !settled || self.role.is_none() || stopped(found) || stopped(self.role) || head_on {
            self.role = found.or(self.role);
        }
    }

    /// The search goes through every target, so it is rationed.
    pub fn is_review_due(&self, now: Time) -> bool {
        self.searched
            .is_none_or(|searched| now.since(searched) >= TUNING.encounter.alteration_stands_s)
    }

    pub fn drop_alteration(&mut self) {
        (self.alteration, self.searched) = (None, None);
    }

    /// `targets` holds at most [`MOST_TO_CLEAR`].
    pub fn review(
        &mut self,
        now: Time,
        own: Motion,
        targets: &[TargetToClear],
        limits: AlterationLimits,
    ) {
        let limits = AlterationLimits {
            most_turn_deg: TUNING.encounter.boldest_deg.max(limits.least_turn_deg),
            may_turn_to_port: !matches!(
                self.role,
                Some(Role::HeadOn | Role::CrossingGiveWay | Role::CrossingStandOn)
            ),
            // Slowing ahead of a ship that is overtaking brings her on all the sooner.
            may_slacken: self.role != Some(Role::OvertakingStandOn),
            ..limits
        };
        self.searched = Some(now);
        self.alteration = self
            .search(own, targets, &limits)
            .map(|found| self.still_serving(found, own, targets, &limits).unwrap_or(found));
    }

    fn search(
        &self,
        own: Motion,
        targets: &[TargetToClear],
        limits: &AlterationLimits,
    ) -> Option<Alteration> {
        let nearest_to_clearing = find_alteration(own, targets, limits)?;
        // Rule 14 asks for a turn, so head-on even a lesser clearance comes before slowing.
        let may_slacken = limits.may_slacken && self.role != Some(Role::HeadOn);
        let clearing = TUNING.encounter.clearances.into_iter().find_map(|share| {
            let nearer = |target: &TargetToClear| TargetToClear {
                clear_m: share * target.clear_m,
                ..*target
            };
            let targets: ArrayVec<_, MOST_TO_CLEAR> = targets.iter().map(nearer).collect();
            find_alteration(own, &targets, &AlterationLimits { may_slacken, ..*limits })
                .filter(|found| found.clears)
        });
        let Alteration { turn_deg, speed_share, .. } = clearing.unwrap_or(nearest_to_clearing);
        Some(try_alteration(own, targets, limits, turn_deg, speed_share).0)
    }

    /// The alteration already advised, as it would now turn out, unless `found` is clearly better.
    fn still_serving(
        &self,
        found: Alteration,
        own: Motion,
        targets: &[TargetToClear],
        limits: &AlterationLimits,
    ) -> Option<Alteration> {
        let advised = self.alteration?;
        let slackens = advised.speed_share < 1.0;
        let turn_deg = if slackens { 0.0 } else { wrap_180(advised.course_deg - own.heading_deg) };
        let allowed = if slackens {
            limits.may_slacken
        } else {
            turn_deg * advised.turn_deg > 0.0 && (turn_deg > 0.0 || limits.may_turn_to_port)
        };
        let (kept, margin) = try_alteration(own, targets, limits, turn_deg, advised.speed_share);
        let serves = if found.clears {
            kept.clears && turn_deg.abs() - found.turn_deg.abs() < TUNING.encounter.needless_deg
        } else {
            let rival = try_alteration(own, targets, limits, found.turn_deg, found.speed_share);
            margin >= TUNING.encounter.good_enough * rival.1
        };
        // The order keeps its words while own ship yaws, or is carrying it out.
        (allowed && serves).then_some(Alteration {
            cpa_m: kept.cpa_m,
            clears: kept.clears,
            ..advised
        })
    }
}
