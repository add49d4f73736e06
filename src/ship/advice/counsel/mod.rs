//! One steady line of advice through an encounter.
//!
//! The costs give a verdict afresh at every report. Duties are laid over it: a ship may not enter an
//! installation's zone, a stand-on vessel holds her course while the other still has time to give
//! way, and no vessel lets the decision window close on a risk of collision.
//!
//! Advice then rises once it has persisted, and a call to act stands until it is answered
//! or the ship is clear, so that an encounter makes one alert.

mod level;
mod told;

use leadtime_advice::stored::StoredResponse;
use serde::{Deserialize, Serialize};

pub use level::ShipLevel;

use leadtime_advice::response::{
    ActionConditions, ActionReports, LastAdvice, ResponseModel, Verdict,
};
use leadtime_advice::{Advice, Stance};
use leadtime_base::{Steady, Time, Word};
use leadtime_feed::ActionStatus;

use super::conduct::Conduct;
use super::hazard::Hazard;
use crate::encounter::Window;

/// Waiting is worth a caution from this chance of the zone, and until it has fallen to the second.
const CAUTION_FROM: f64 = 0.5;
const CAUTION_UNTIL: f64 = 0.2;
/// A ship this sure to enter an installation's zone, this soon, is called whether or not she would hit.
const INTRUDES_FROM: f64 = 0.8;
const INTRUDES_WITHIN_S: f64 = 240.0;
/// Under way, from this chance of contact a risk of collision exists (rule 7): it is worth a caution
/// once the decision window opens, and action by the time that the window closes (rules 16 and 17).
const RISK_OF_COLLISION: f64 = 0.03;
/// A warning becomes an alarm this long before the last effective action runs out.
const RUNNING_OUT_S: f64 = 90.0;
/// Only from this chance is there an alarm, or are two reports proof enough.
const GRAVE: f64 = 0.02;
/// Only from this chance is a collision called imminent.
const IMMINENT_FROM: f64 = 0.1;
/// She is clear once the chance of an accident is below this.
const CLEAR_BELOW: f64 = 1e-4;
const RISE_S: f64 = 15.0;
/// A slow closing may be the noise of two receivers at rest.
const SLOW_MPS: f64 = 1.0;
const SLOW_RISE_S: f64 = 45.0;
const FALL_S: f64 = 30.0;
const PASSED_FALL_S: f64 = 10.0;

/// One assessment of a ship.
pub struct EncounterFacts<'a> {
    pub now: Time,
    pub model: &'a ResponseModel,
    pub conditions: ActionConditions,
    pub hazard: &'a Hazard,
    pub p_limit: f64,
    /// The median time until she enters the zone, if that is forbidden her.
    pub intrudes_in_s: Option<f64>,
    pub tcpa_s: f64,
    pub closing_mps: f64,
    /// Her reports or own fixes have stopped, so nothing shows that she is clear.
    pub stale: bool,
    /// A report of her has just come.
    pub reported: bool,
}

impl EncounterFacts<'_> {
    fn intrudes(&self) -> bool {
        let soon = self.intrudes_in_s.is_some_and(|in_s| in_s <= INTRUDES_WITHIN_S);
        soon && self.p_limit >= INTRUDES_FROM && self.tcpa_s > 0.0
    }

    fn at_risk_within(&self, within_s: f64) -> bool {
        self.hazard.p_contact >= RISK_OF_COLLISION && self.hazard.contact_in_s <= within_s
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ShipAdviser {
    pub progress: ActionReports,
    pub conduct: Conduct,
    /// Since the level last rose.
    pub acknowledged: bool,
    level: Steady<ShipLevel>,
    standing: LastAdvice,
    /// The time by which to decide or to start, as last told.
    deadline: Option<Time>,
    /// The reports in a row that have called for action.
    pressing_reports: u8,
    /// An action has been reported since the last advice.
    answered: bool,
    imminent: bool,
}

impl ShipAdviser {
    pub fn store(&self) -> StoredResponse {
        StoredResponse {
            urgency: self.level().priority(),
            order: self.standing.action,
            acknowledged: self.acknowledged,
            actions: self.progress.store(),
        }
    }

    pub fn restore(stored: &StoredResponse) -> ShipAdviser {
        let levels = [ShipLevel::Caution, ShipLevel::Act, ShipLevel::Urgent];
        let level =
            levels.into_iter().find(|level| level.priority() == stored.urgency).unwrap_or_default();
        ShipAdviser {
            progress: ActionReports::restore(&stored.actions),
            acknowledged: stored.acknowledged,
            level: Steady::at(level),
            standing: LastAdvice { stance: level.stance(), action: stored.order },
            ..ShipAdviser::default()
        }
    }

    pub fn level(&self) -> ShipLevel {
        self.level.level()
    }

    pub fn standing(&self) -> LastAdvice {
        self.standing
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.deadline
    }

    /// No action can still succeed.
    pub(super) fn is_imminent(&self) -> bool {
        self.imminent
    }

    pub fn report(&mut self, action: Word, status: ActionStatus, now: Time) {
        self.progress.report(action, status, now);
        self.answered = true;
    }

    /// Whether the model's first action, which is to get her attention or to clear her, has come to nothing.
    pub fn first_action_failed(&self, model: &ResponseModel, now: Time) -> bool {
        let first = &model.actions[0];
        self.progress.of(&first.name).is_some_and(|(status, time)| match status {
            ActionStatus::Failed => true,
            ActionStatus::Started => now.since(time) >= first.failure_known_after_s,
            ActionStatus::Succeeded => now.since(time) >= first.protects_for_s,
        })
    }

    /// The verdict as it is to be told, all but its sentences.
    pub fn advise(&mut self, case: &EncounterFacts<'_>, verdict: Verdict) -> Advice {
        let before = self.level();
        let wanted = self.wanted(case, &verdict);
        if case.reported || wanted < ShipLevel::Act {
            self.pressing_reports =
                if wanted >= ShipLevel::Act { self.pressing_reports.saturating_add(1) } else { 0 };
        }
        let proven = self.pressing_reports >= 2 && case.hazard.p_accident >= GRAVE;
        let (rise_s, fall_s) = match () {
            () if self.answered => (0.0, 0.0),
            () if case.tcpa_s <= 0.0 => (SLOW_RISE_S, PASSED_FALL_S),
            () if wanted == ShipLevel::Wait => (0.0, FALL_S),
            () if case.closing_mps < SLOW_MPS => (SLOW_RISE_S, FALL_S),
            () if proven => (0.0, FALL_S),
            () => (RISE_S, FALL_S),
        };
        let level =
            self.level.update(case.now, wanted, rise_s, fall_s).max(wanted.min(ShipLevel::Wait));
        self.acknowledged &= level <= before;
        self.answered = false;
        self.tell(case, verdict, level)
    }

    fn wanted(&self, case: &EncounterFacts<'_>, verdict: &Verdict) -> ShipLevel {
        let level = self.level();
        let (grave, passed) = (case.hazard.p_accident >= GRAVE, case.tcpa_s <= 0.0);
        let mut wanted = match verdict.advice.stance {
            Stance::Act if verdict.imminent => {
                if grave {
                    ShipLevel::Urgent
                } else {
                    ShipLevel::Caution
                }
            }
            Stance::Act
                if grave && verdict.last_action_in_s.is_some_and(|in_s| in_s <= RUNNING_OUT_S) =>
            {
                ShipLevel::Urgent
            }
            Stance::Act => ShipLevel::Act,
            Stance::Wait | Stance::Unknown => ShipLevel::Wait,
            Stance::Ignore => ShipLevel::Ignore,
        };
        let tried = verdict.advice.options.iter().any(|option| option.status.is_some());
        let worth_a_caution = match self.conduct.role {
            _ if level >= ShipLevel::Caution => case.p_limit >= CAUTION_UNTIL,
            Some(role) => case.at_risk_within(role.window().opens_s),
            None => {
                case.p_limit >= CAUTION_FROM
                    && (wanted == ShipLevel::Wait || case.intrudes_in_s.is_some())
            }
        };
        if worth_a_caution && !passed {
            wanted = wanted.max(ShipLevel::Caution);
        }
        let closes_s = self.conduct.role.map(|role| role.window().closes_s + RISE_S);
        let duty =
            case.intrudes() || closes_s.is_some_and(|closes_s| case.at_risk_within(closes_s));
        if duty && !tried {
            wanted = wanted.max(ShipLevel::Act);
        }
        if self.is_too_soon(case) && level < ShipLevel::Act {
            wanted = wanted.min(if worth_a_caution { ShipLevel::Caution } else { ShipLevel::Wait });
        }

        let intruding = case.intrudes_in_s.is_some() && case.p_limit >= CAUTION_FROM;
        let clear = passed || (case.hazard.p_accident < CLEAR_BELOW && !intruding);
        let holds = match level {
            ShipLevel::Ignore | ShipLevel::Wait => false,
            _ if self.answered => false,
            ShipLevel::Caution => case.stale && !passed,
            ShipLevel::Act | ShipLevel::Urgent if case.stale => !(passed && self.acknowledged),
            ShipLevel::Act | ShipLevel::Urgent => !clear,
        };
        if holds { wanted.max(level) } else { wanted }
    }

    fn is_too_soon(&self, case: &EncounterFacts<'_>) -> bool {
        self.stands_on_for_s(case.hazard).or(self.too_soon_by_s(case)).is_some()
    }

    /// Until her watch could have responded she is not late, and a warning would be one for every ship
    /// that heads this way. Under way the decision window is own ship's too, and counts from its start.
    /// All this holds only while the slowest action has twice the time it needs.
    fn too_soon_by_s(&self, case: &EncounterFacts<'_>) -> Option<f64> {
        let grace_s =
            if self.conduct.role.is_none() { case.hazard.quickest_response_s } else { 0.0 };
        let needs_s = case.model.actions.iter().map(|action| 2.0 * action.needs_s(case.conditions));
        let from_s = needs_s.fold(Window::GIVING_WAY.opens_s - grace_s, f64::max);
        Some(case.hazard.contact_in_s - from_s).filter(|by_s| *by_s > 0.0)
    }

    /// Rule 17(a): the time for which own ship must still keep her course and speed.
    pub(super) fn stands_on_for_s(&self, hazard: &Hazard) -> Option<f64> {
        let role = self.conduct.role.filter(|role| !role.gives_way())?;
        Some(hazard.contact_in_s - role.window().closes_s).filter(|left_s| *left_s > 0.0)
    }
}
