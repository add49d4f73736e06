//! What COLREG asks of own ship towards one target.

use leadtime_base::Ne;
use leadtime_feed::Visibility;
use serde::{Deserialize, Serialize};

use super::role::{Motion, Role};

/// Rule 18: a vessel keeps out of the way of any that stands later in this list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Privilege {
    #[default]
    Power,
    Sail,
    Fishing,
    Restricted,
    NotUnderCommand,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Duty {
    pub role: Role,
    /// The role by the bearings alone.
    meeting: Role,
    /// Where rule 18 decides: what the privileged one of the two is.
    privileged: Option<Privilege>,
}

impl Duty {
    pub fn of(meeting: Role, own: Privilege, hers: Privilege, visibility: Visibility) -> Duty {
        let by_bearings = Duty::between_equals(meeting);
        let by_rule_18 = |role| Duty { role, meeting, privileged: Some(own.max(hers)) };
        match meeting {
            Role::StoppedTarget => by_bearings,
            _ if visibility == Visibility::Restricted => {
                Duty { role: Role::RestrictedVisibility, ..by_bearings }
            }
            // Rule 13 comes before rule 18, but a ship that is not under command cannot obey it.
            Role::OvertakingGiveWay => by_bearings,
            Role::OvertakingStandOn if hers != Privilege::NotUnderCommand => by_bearings,
            Role::HeadOn if hers > own => by_rule_18(Role::HeadOn),
            _ if hers > own => by_rule_18(Role::CrossingGiveWay),
            _ if hers < own => by_rule_18(Role::CrossingStandOn),
            // Rule 12 goes by the tack, which nothing here tells, and says to keep clear when in doubt.
            Role::CrossingStandOn if own == Privilege::Sail => by_rule_18(Role::CrossingGiveWay),
            _ => by_bearings,
        }
    }

    /// For two power-driven vessels in sight of one another.
    pub fn between_equals(meeting: Role) -> Duty {
        Duty { role: meeting, meeting, privileged: None }
    }

    /// Whether she is to keep her course and speed, and so decides later.
    pub fn she_stands_on(self) -> bool {
        self.role.gives_way() && !matches!(self.role, Role::HeadOn | Role::RestrictedVisibility)
    }

    /// Whether the rules allow a turn to this side for her. `offset` runs from own ship to her.
    pub fn allows_turn(self, own: Motion, offset: Ne, to_starboard: bool) -> bool {
        let bearing_deg = own.relative_bearing_deg(offset);
        let is_towards_her = (bearing_deg > 0.0) == to_starboard;
        match (self.role, self.meeting) {
            (_, Role::OvertakingGiveWay | Role::StoppedTarget) => true,
            // Rule 19(d).
            (Role::RestrictedVisibility, _) if bearing_deg.abs() >= 90.0 => !is_towards_her,
            (Role::RestrictedVisibility, _) => to_starboard,
            // Rule 17(c).
            (Role::CrossingStandOn, Role::CrossingStandOn) | (_, Role::OvertakingStandOn) => {
                to_starboard || !is_towards_her
            }
            // A privileged ship on the port side is passed astern by turning to port.
            (Role::CrossingGiveWay, Role::CrossingStandOn) => true,
            // Rule 14 says starboard, and under rule 15 a turn to port would cross ahead of her.
            _ => to_starboard,
        }
    }

    /// Slowing ahead of a ship that is overtaking brings her on all the sooner.
    pub fn allows_slowing(self) -> bool {
        self.meeting != Role::OvertakingStandOn
    }

    /// Without a turn, it only puts off a ship from right ahead.
    pub fn is_helped_by_slowing(self) -> bool {
        self.meeting != Role::HeadOn
    }

    pub fn in_words(self) -> &'static str {
        match (self.privileged, self.role.gives_way()) {
            (None, _) => self.role.in_words(),
            (Some(_), false) => "she must keep out of our way, we stand on (rule 18)",
            (Some(Privilege::NotUnderCommand), _) => {
                "she is not under command, we keep clear (rule 18)"
            }
            (Some(Privilege::Restricted), _) => "she is restricted, we keep clear (rule 18)",
            (Some(Privilege::Fishing), _) => "she is fishing, we keep clear (rule 18)",
            (Some(_), _) => "she is sailing, we keep clear (rule 18)",
        }
    }
}

#[cfg(test)]
mod tests {
    use Privilege::*;
    use Role::*;

    use super::*;

    #[test]
    fn rule_18_comes_after_rule_13_and_before_rules_14_and_15() {
        for (meeting, own, hers, gives_way) in [
            (CrossingStandOn, Power, Power, false),
            (CrossingStandOn, Power, Sail, true),
            (CrossingStandOn, Fishing, Restricted, true),
            (CrossingStandOn, Sail, Sail, true),
            (CrossingGiveWay, Sail, Power, false),
            (CrossingGiveWay, Fishing, Fishing, true),
            (HeadOn, Restricted, Fishing, false),
            (OvertakingGiveWay, Sail, Power, true),
            (OvertakingStandOn, Power, Fishing, false),
            (OvertakingStandOn, Power, NotUnderCommand, true),
        ] {
            let duty = |visibility| Duty::of(meeting, own, hers, visibility).role;
            assert_eq!(duty(Visibility::Good).gives_way(), gives_way, "{meeting:?} {own:?}");
            assert_eq!(duty(Visibility::Restricted), RestrictedVisibility);
        }
    }

    #[test]
    fn rule_19_forbids_port_for_a_ship_ahead_and_a_turn_towards_one_abaft() {
        let allowed = |meeting, bearing_deg| {
            let duty = Duty::of(meeting, Power, Power, Visibility::Restricted);
            let offset = Ne::toward(bearing_deg, 2000.0);
            [false, true].map(|side| duty.allows_turn(Motion::along(0.0, 5.0), offset, side))
        };
        assert_eq!(allowed(CrossingStandOn, -40.0), [false, true]);
        assert_eq!(allowed(CrossingGiveWay, 100.0), [true, false]);
        assert_eq!(allowed(OvertakingStandOn, -150.0), [false, true]);
        assert_eq!(allowed(OvertakingGiveWay, 5.0), [true, true]);
    }
}
