//! Own ship's part in an encounter under way: her role, kept once it is found, and an alteration that
//! does not change with every yaw.

use serde::{Deserialize, Serialize};

use crate::base::{Ne, Time, wrap_180};
use crate::decide::encounter::{Alteration, Motion, Role};

const ALTERATION_STANDS_S: f64 = 30.0;
/// The alteration already advised stays if it goes the same way as a new one, by up to this much more.
const BOLDER_BY_DEG: f64 = 15.0;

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

    /// Looks for an alteration when one is due. The search goes through every target, so it is rationed.
    pub fn review(
        &mut self,
        now: Time,
        heading_deg: f64,
        search: impl FnOnce() -> Option<Alteration>,
    ) {
        if self.searched.is_some_and(|searched| now.since(searched) < ALTERATION_STANDS_S) {
            return;
        }
        self.searched = Some(now);
        let found = search();
        let stays = self.alteration.zip(found).is_some_and(|(advised, found)| {
            let turn_deg = wrap_180(advised.course_deg - heading_deg);
            let bolder_deg = (turn_deg - found.turn_deg) * found.turn_deg.signum();
            advised.speed_share == found.speed_share
                && advised.clears == found.clears
                && (-1.0..=BOLDER_BY_DEG).contains(&bolder_deg)
        });
        if !stays {
            self.alteration = found;
        }
    }
}
