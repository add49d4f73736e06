//! Closest approach, the roles of COLREG rules 13 to 15, and the time in which navigators decide.

use leadtime_base::{Ne, wrap_180};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

/// Rule 13: more than 22.5 degrees abaft the beam.
pub const ASTERN_FROM_DEG: f64 = 112.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub velocity: Ne,
    /// The rules go by the ship's head. Give the course if that is all that is known.
    pub heading_deg: f64,
}

impl Motion {
    pub fn along(course_deg: f64, speed_mps: f64) -> Motion {
        Motion { velocity: Ne::toward(course_deg, speed_mps), heading_deg: course_deg }
    }

    /// Over the ground. A ship that is stopped will gather way on her heading.
    pub fn course_deg(&self) -> f64 {
        if self.velocity == Ne::ZERO { self.heading_deg } else { self.velocity.bearing_deg() }
    }

    /// From -180 to 180 degrees, positive to starboard.
    pub fn relative_bearing_deg(&self, offset: Ne) -> f64 {
        wrap_180(offset.bearing_deg() - self.heading_deg)
    }
}

/// The closest that a target comes from now on, if nobody alters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClosestApproach {
    pub distance_m: f64,
    pub in_s: f64,
}

impl ClosestApproach {
    /// `offset` and `velocity` are the target's less our own.
    pub fn within(offset: Ne, velocity: Ne, horizon_s: f64) -> ClosestApproach {
        let closing = -offset.dot(velocity);
        let in_s =
            if closing > 0.0 { (closing / velocity.dot(velocity)).min(horizon_s) } else { 0.0 };
        ClosestApproach { distance_m: (offset + velocity * in_s).length(), in_s }
    }
}

/// Own ship's part in an encounter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    HeadOn,
    CrossingGiveWay,
    CrossingStandOn,
    OvertakingGiveWay,
    /// Being overtaken.
    OvertakingStandOn,
    /// The target makes no way, so it cannot be counted on to keep clear.
    StoppedTarget,
    /// Rule 19: there is no stand-on vessel. Only a [`super::Duty`] has this role.
    RestrictedVisibility,
}

impl Role {
    /// `offset` runs from own ship to the target. `None` if the range is not closing.
    ///
    /// Rule 13(d) keeps an overtaking vessel so until she is past and clear: a caller that follows an
    /// encounter should keep the first role that it found.
    pub fn of(own: Motion, offset: Ne, target: Motion) -> Option<Role> {
        let closing = offset.dot(target.velocity - own.velocity) < 0.0;
        let bearing = own.relative_bearing_deg(offset);
        let aspect = target.relative_bearing_deg(-offset);
        closing.then(|| {
            if target.velocity.length() < TUNING.encounter.target_makes_way_mps {
                Role::StoppedTarget
            } else if aspect.abs() > ASTERN_FROM_DEG {
                Role::OvertakingGiveWay
            } else if bearing.abs() > ASTERN_FROM_DEG {
                Role::OvertakingStandOn
            } else if bearing.abs() <= TUNING.encounter.ahead_within_deg
                && aspect.abs() <= TUNING.encounter.ahead_within_deg
            {
                Role::HeadOn
            } else if bearing > 0.0
                || (bearing > -TUNING.encounter.ahead_within_deg && aspect < 0.0)
            {
                // Right ahead, the side she shows decides: her red light means that we give way.
                Role::CrossingGiveWay
            } else {
                Role::CrossingStandOn
            }
        })
    }

    pub fn gives_way(self) -> bool {
        !matches!(self, Role::CrossingStandOn | Role::OvertakingStandOn)
    }

    pub fn window(self) -> Window {
        if self.gives_way() { Window::GIVING_WAY } else { Window::STANDING_ON }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Role::HeadOn => "head-on, both alter to starboard (rule 14)",
            Role::CrossingGiveWay => "crossing, we give way (rule 15)",
            Role::CrossingStandOn => "crossing, we stand on (rule 17)",
            Role::OvertakingGiveWay => "overtaking, we keep clear (rule 13)",
            Role::OvertakingStandOn => "being overtaken, we stand on (rule 17)",
            Role::StoppedTarget => "target stopped, we keep clear",
            Role::RestrictedVisibility => "restricted visibility, both keep clear (rule 19)",
        }
    }
}

/// When navigators begin and finish deciding, in seconds before the closest approach: the medians of
/// 30 in a bridge simulator, crossing at 16 knots (Guze and Smolarek, Table 2).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Window {
    pub opens_s: f64,
    pub closes_s: f64,
}

impl Window {
    pub const STANDING_ON: Window = Window { opens_s: 0.2218 * 3600.0, closes_s: 0.1313 * 3600.0 };
    pub const GIVING_WAY: Window = Window { opens_s: 0.2406 * 3600.0, closes_s: 0.1375 * 3600.0 };

    /// For navigators who take this share of those times.
    #[must_use]
    pub fn at_pace(self, pace: f64) -> Window {
        Window { opens_s: pace * self.opens_s, closes_s: pace * self.closes_s }
    }

    /// The time for deciding that is left with the closest approach this far off.
    pub fn left_s(self, tcpa_s: f64) -> f64 {
        (tcpa_s.min(self.opens_s) - self.closes_s).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closest_approach_is_the_foot_of_the_perpendicular() {
        // A 3-4-5 triangle: she is 5 km off, and has 4 km to run at 5 m/s.
        let closest = ClosestApproach::within(Ne::new(4000.0, 3000.0), Ne::new(-5.0, 0.0), 3600.0);
        assert_eq!(closest, ClosestApproach { distance_m: 3000.0, in_s: 800.0 });
    }

    #[test]
    fn it_is_never_in_the_past_or_beyond_the_horizon() {
        let offset = Ne::new(4000.0, 0.0);
        let now = ClosestApproach { distance_m: 4000.0, in_s: 0.0 };
        assert_eq!(ClosestApproach::within(offset, Ne::new(5.0, 0.0), 600.0), now);
        assert_eq!(ClosestApproach::within(offset, Ne::ZERO, 600.0), now);
        let at_horizon = ClosestApproach { distance_m: 1000.0, in_s: 600.0 };
        assert_eq!(ClosestApproach::within(offset, Ne::new(-5.0, 0.0), 600.0), at_horizon);
    }
}
