//! Own ship's role towards one target, kept through the encounter.

use leadtime_base::Ne;
use serde::{Deserialize, Serialize};

use crate::encounter::{ASTERN_FROM_DEG, Motion, Role};
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Conduct {
    /// By the bearings alone.
    pub role: Option<Role>,
    /// One of the two has begun to overtake, and is not yet past and clear.
    is_overtaking: bool,
}

impl Conduct {
    /// A change of bearing does not change the role once the encounter is `settled` by an alert, nor
    /// while one overtakes the other (rule 13(d)).
    pub fn find_role(&mut self, own: Motion, offset: Ne, target: Motion, settled: bool) {
        let found = Role::of(own, offset, target);
        let stopped = |role: Option<Role>| role == Some(Role::StoppedTarget);
        self.is_overtaking &=
            !stopped(found) && !self.is_past_and_clear(own, offset, target, found);
        // Rule 14(c): in doubt, take it to be head-on.
        let head_on = found == Some(Role::HeadOn) && self.role == Some(Role::CrossingStandOn);
        let is_free =
            !settled || self.role.is_none() || stopped(found) || stopped(self.role) || head_on;
        if is_free && !self.is_overtaking {
            self.role = found.or(self.role);
            self.is_overtaking =
                matches!(found, Some(Role::OvertakingGiveWay | Role::OvertakingStandOn))
                    && offset.length() <= TUNING.encounter.overtakes_within_m;
        }
    }

    fn is_past_and_clear(
        &self,
        own: Motion,
        offset: Ne,
        target: Motion,
        found: Option<Role>,
    ) -> bool {
        let overtaker_bears_deg = if self.role == Some(Role::OvertakingGiveWay) {
            target.relative_bearing_deg(-offset)
        } else {
            own.relative_bearing_deg(offset)
        };
        let is_ahead = overtaker_bears_deg.abs() < 180.0 - ASTERN_FROM_DEG;
        let is_far = offset.length() > TUNING.encounter.past_and_clear_m;
        // Ships on opposing courses are in a new meeting, whichever has turned.
        let are_opposed = own.relative_bearing_deg(target.velocity).abs() > ASTERN_FROM_DEG;
        found.is_none() && (is_ahead || is_far) || are_opposed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overtaker_stays_one_until_she_is_past_and_clear() {
        let (mut conduct, slower) = (Conduct::default(), Motion::along(0.0, 3.0));
        let mut role = |course_deg, north_m, east_m| {
            conduct.find_role(
                Motion::along(course_deg, 6.0),
                Ne::new(north_m, east_m),
                slower,
                false,
            );
            conduct.role.unwrap()
        };
        assert_eq!(role(0.0, 2500.0, -1200.0), Role::OvertakingGiveWay);
        // By the bearings alone, she would now be crossing from port.
        assert_eq!(role(310.0, 200.0, -1200.0), Role::OvertakingGiveWay);
        role(0.0, -1500.0, -1200.0);
        assert_eq!(role(260.0, -1500.0, -1200.0), Role::CrossingStandOn);
    }
}
