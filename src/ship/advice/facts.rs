//! One assessment of a ship, as the adviser is told it.

use leadtime_advice::response::{ActionConditions, ActionReports, Circumstances, ResponseModel};
use leadtime_base::Time;

use super::hazard::Hazard;
use crate::encounter::{Duty, Window};
use crate::helm::Phase;
use crate::tuning::TUNING;

/// She is more likely than not to pass nearer than the standing orders allow.
#[derive(Clone, Copy, Debug)]
pub struct Intrusion {
    /// The median time until she is that near, and until the orders call for a warning.
    pub in_s: f64,
    pub warn_in_s: f64,
}

/// How she passes if neither alters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// Too near; or own unit is an installation, for which the costs weigh every ship.
    Close,
    /// Outside the least passing distance.
    Clear,
    /// She lies still, and own way does not touch her.
    Still,
    /// She comes close on purpose, and can stop.
    Alongside,
}

pub struct EncounterFacts<'a> {
    pub now: Time,
    pub model: &'a ResponseModel,
    pub conditions: ActionConditions,
    pub never_tolerated: f64,
    pub hazard: &'a Hazard,
    pub p_limit: f64,
    pub intrusion: Option<Intrusion>,
    pub passing: Passing,
    pub tcpa_s: f64,
    pub closing_mps: f64,
    /// While own ship makes way.
    pub duty: Option<Duty>,
    /// The share of the open sea's times in which navigators decide here.
    pub pace: f64,
    /// Of the manoeuvre, if it is made for her.
    pub phase: Option<Phase>,
    /// Own ship has left her course and speed, for whichever ship.
    pub is_manoeuvring: bool,
    /// She closes slowly enough to stop, and means to.
    pub is_under_control: bool,
    pub has_watch: bool,
    /// Her reports or own fixes have stopped, so nothing shows that she is clear.
    pub stale: bool,
    /// A report of her has just come.
    pub reported: bool,
}

impl EncounterFacts<'_> {
    pub fn circumstances<'a>(&self, progress: &'a ActionReports) -> Circumstances<'a> {
        Circumstances {
            now: self.now,
            progress,
            conditions: self.conditions,
            never_tolerated: self.never_tolerated,
        }
    }

    /// Own ship's, while she makes way.
    pub fn window(&self) -> Option<Window> {
        self.duty.map(|duty| duty.role.window().at_pace(self.pace))
    }

    /// Half a turn may open the range, and is not the end of it.
    pub(super) fn has_passed(&self) -> bool {
        self.tcpa_s <= 0.0 && self.phase != Some(Phase::Act)
    }

    pub(super) fn is_grave(&self) -> bool {
        self.hazard.p_accident >= TUNING.advice.grave
    }

    /// An order that is being carried out stands until the helm has seen it done.
    pub(super) fn is_clear(&self) -> bool {
        self.passing != Passing::Close && self.phase != Some(Phase::Act)
    }

    pub(super) fn breaches_orders(&self) -> bool {
        self.intrusion.is_some_and(|intrusion| intrusion.warn_in_s <= 0.0) && !self.is_clear()
    }

    /// Half of the time that the orders ask for is gone already.
    pub(super) fn intrudes_shortly(&self) -> bool {
        self.intrusion.is_some_and(|intrusion| intrusion.in_s <= -intrusion.warn_in_s)
    }

    /// A step is ordered this long before its deadline.
    pub(super) fn notice_s(&self) -> f64 {
        let share = if self.has_watch { 0.0 } else { TUNING.drift.notice };
        TUNING.advice.notice_s.max(share * self.hazard.contact_in_s)
    }

    pub(super) fn at_risk_within(&self, within_s: f64) -> bool {
        self.hazard.p_contact >= TUNING.advice.risk_of_collision
            && self.hazard.contact_in_s <= within_s
    }

    pub(super) fn is_still_coming(&self) -> bool {
        let is_harmless = self.hazard.p_accident < TUNING.advice.clear_below
            || self.p_limit < TUNING.advice.clear_of_zone_below;
        let is_acted_on = self.phase == Some(Phase::Act);
        !self.has_passed()
            && !self.is_clear()
            && (is_acted_on || self.intrusion.is_some() || !is_harmless)
    }

    /// Until her watch could have responded, she is not late. Under way the decision window is own
    /// ship's too, and counts from its start. She gets no turn that would leave an action short of time.
    pub(super) fn her_turn_for_s(&self) -> f64 {
        let grace_s = if self.duty.is_none() { self.hazard.quickest_response_s } else { 0.0 };
        let ample_s = self.model.actions.iter().map(|action| 2.0 * action.needs_s(self.conditions));
        let late_s = self.pace * (Window::GIVING_WAY.opens_s - grace_s);
        self.hazard.contact_in_s - ample_s.map(|it| self.pace * it).fold(late_s, f64::max)
    }

    /// Rule 17(a): the time for which own ship must still keep her course and speed. That ends with
    /// her decision window, or when she could no longer keep the passing distance by her own action.
    pub(super) fn stands_on_for_s(&self) -> Option<f64> {
        self.duty.filter(|duty| !duty.role.gives_way() && !self.is_manoeuvring)?;
        let turns_away_s = self.pace * TUNING.encounter.turns_away_s;
        let keeps_off_s = self.intrusion.map_or(f64::INFINITY, |it| it.in_s - turns_away_s);
        let left_s = (self.hazard.contact_in_s - self.window()?.closes_s).min(keeps_off_s);
        (left_s > 0.0).then_some(left_s)
    }
}
