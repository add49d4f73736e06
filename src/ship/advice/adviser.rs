//! One steady line of advice through an encounter: what the common policy must be told of a ship.

use leadtime_advice::policy::ladder::{Ladder, Prospect};
use leadtime_advice::policy::{
    DeadlineSlack, Level, Persistence, Policy, PolicyInputs, Ruling, Steps,
};
use leadtime_advice::response::{
    ActionConditions, ActionReports, Circumstances, ResponseModel, Verdict,
};
use leadtime_advice::stored::StoredResponse;
use leadtime_advice::{Advice, Stance};
use leadtime_base::{Time, Word};
use leadtime_feed::ActionStatus;
use serde::{Deserialize, Serialize};

use super::conduct::Conduct;
use super::hazard::Hazard;
use super::rules::{RULES, ShipFacts};
use crate::encounter::Window;
use crate::tuning::TUNING;

/// One assessment of a ship.
pub struct EncounterFacts<'a> {
    pub now: Time,
    pub model: &'a ResponseModel,
    pub conditions: ActionConditions,
    pub never_tolerated: f64,
    pub hazard: &'a Hazard,
    pub p_limit: f64,
    /// The median time until she enters the zone, if that is forbidden her.
    pub intrudes_in_s: Option<f64>,
    pub tcpa_s: f64,
    pub closing_mps: f64,
    /// She attends the installation, and closes slowly enough to stop.
    pub is_under_control: bool,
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

    fn has_passed(&self) -> bool {
        self.tcpa_s <= 0.0
    }

    fn is_grave(&self) -> bool {
        self.hazard.p_accident >= TUNING.advice.grave
    }

    fn at_risk_within(&self, within_s: f64) -> bool {
        self.hazard.p_contact >= TUNING.advice.risk_of_collision
            && self.hazard.contact_in_s <= within_s
    }

    fn is_still_coming(&self) -> bool {
        let intruding = self.intrudes_in_s.is_some() && self.p_limit >= TUNING.advice.caution_from;
        let is_clear = self.hazard.p_accident < TUNING.advice.clear_below
            || self.p_limit < TUNING.advice.clear_of_zone_below;
        !self.has_passed() && (intruding || !is_clear)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ShipAdviser {
    pub progress: ActionReports,
    pub conduct: Conduct,
    /// Since the level last rose.
    pub acknowledged: bool,
    policy: Policy,
    /// The reports in a row that have called for action.
    pressing_reports: u8,
}

impl ShipAdviser {
    pub fn store(&self) -> StoredResponse {
        self.policy.store(self.acknowledged, self.progress.store())
    }

    pub fn restore(stored: &StoredResponse) -> ShipAdviser {
        ShipAdviser {
            progress: ActionReports::restore(&stored.actions),
            acknowledged: stored.acknowledged,
            policy: Policy::restore(stored, Time::default()),
            ..ShipAdviser::default()
        }
    }

    pub fn level(&self) -> Level {
        self.policy.level()
    }

    pub fn report(&mut self, action: Word, status: ActionStatus, now: Time) {
        self.progress.report(action, status, now);
        self.policy.note_report();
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
    pub fn advise(&mut self, case: &EncounterFacts<'_>, mut verdict: Verdict) -> Advice {
        let (facts, before) = (self.facts(case, &verdict), self.level());
        let ruling = facts.ladder.by_cost(&verdict.advice).under(&RULES, &facts);
        // A lost ship's warning stays until somebody has seen it and she must have passed.
        let given_up = case.has_passed() && (self.acknowledged || before < Level::Act);
        let inputs = PolicyInputs {
            now: case.now,
            steps: &facts.ladder.steps,
            seen: if case.stale && !given_up { Time::default() } else { case.now },
            still_coming: case.is_still_coming(),
            accident_in_s: case.hazard.contact_in_s,
            slack: DeadlineSlack {
                reserve: TUNING.advice.deadline_reserve,
                put_off_s: f64::INFINITY,
            },
        };
        let persistence = self.persistence(case, ruling);
        self.policy.settle(ruling, &inputs, persistence, &mut verdict.advice);
        self.acknowledged &= self.level() <= before;
        verdict.price_advice();
        verdict.advice
    }

    fn facts(&self, case: &EncounterFacts<'_>, verdict: &Verdict) -> ShipFacts {
        let (hazard, role) = (case.hazard, self.conduct.role);
        // A step that must start before her window has closed cannot wait to see whether she responds.
        let is_untested = !case.is_under_control
            && hazard.contact_in_s > Window::GIVING_WAY.closes_s
            && hazard.p_contact >= TUNING.advice.plan_for_contact_from
            && hazard.p_accident > 0.0;
        let prospect = Prospect {
            if_unchecked: is_untested.then(|| hazard.p_contact / hazard.p_accident),
            early_s: hazard.contact_in_s,
            likely_s: hazard.contact_in_s,
            notice_s: TUNING.advice.notice_s,
            hopeless: verdict.hopeless && case.is_grave(),
            grave: case.is_grave(),
            likely: hazard.p_accident >= TUNING.advice.imminent_from,
            alarm_margin_s: TUNING.advice.alarm_margin_s,
        };
        let mut ladder = Ladder::new(
            case.model,
            verdict,
            &case.circumstances(&self.progress),
            prospect,
            &self.policy,
        );
        self.fit_deadlines(case, &mut ladder.steps);
        let may_come_close = match role {
            _ if self.level() >= Level::Caution => case.p_limit >= TUNING.advice.caution_until,
            Some(role) => case.at_risk_within(role.window().opens_s),
            None => {
                case.p_limit >= TUNING.advice.caution_from
                    && (verdict.advice.stance == Stance::Wait || case.intrudes_in_s.is_some())
            }
        };
        let tried = verdict.advice.options.iter().any(|option| option.status.is_some());
        let enters_soon =
            case.intrudes_in_s.is_some_and(|in_s| in_s <= TUNING.advice.intrudes_within_s);
        let is_unwarned = self.level() < Level::Act;
        ShipFacts {
            is_worth_a_caution: verdict.hopeless || may_come_close && !case.has_passed(),
            // The model's first action is worth a try however late it is.
            first_step: (!tried)
                .then_some(ladder.next.filter(|step| ladder.steps[*step].pays).unwrap_or(0)),
            intrudes: enters_soon
                && case.p_limit >= TUNING.advice.intrudes_from
                && !case.has_passed(),
            window_closes: role.is_some_and(|role| {
                case.at_risk_within(role.window().closes_s + TUNING.advice.rise_s)
            }),
            stands_on: is_unwarned && self.stands_on_for_s(hazard).is_some(),
            is_her_turn: is_unwarned && self.her_turn_for_s(case) > 0.0,
            ladder,
        }
    }

    /// The zone and the rules of the road have their own times for the first step.
    fn fit_deadlines(&self, case: &EncounterFacts<'_>, steps: &mut Steps) {
        let Some(step) = steps.first_mut() else { return };
        let earlier = |own: Option<f64>, other: Option<f64>| {
            let other = other.filter(|in_s| *in_s > 0.0);
            [own, other].into_iter().flatten().reduce(f64::min)
        };
        let window_s =
            self.conduct.role.map(|role| case.hazard.contact_in_s - role.window().closes_s);
        let called_s = case.intrudes_in_s.map(|in_s| in_s - TUNING.advice.intrudes_within_s);
        let not_before_s = step.decide_by_s.map(|in_s| in_s.max(self.her_turn_for_s(case)));
        step.decide_by_s = self
            .stands_on_for_s(case.hazard)
            .or(earlier(earlier(not_before_s, called_s), window_s));
        let ample_s = window_s.filter(|in_s| *in_s > TUNING.advice.notice_s);
        step.start_by_s = earlier(earlier(step.start_by_s, case.intrudes_in_s), ample_s);
    }

    fn persistence(&mut self, case: &EncounterFacts<'_>, ruling: Ruling) -> Persistence {
        if ruling.proposal.level < Level::Act {
            self.pressing_reports = 0;
        } else if case.reported {
            self.pressing_reports = self.pressing_reports.saturating_add(1);
        }
        let rise_s = if case.has_passed() || case.closing_mps < TUNING.advice.slow_mps {
            TUNING.advice.slow_rise_s
        } else if self.pressing_reports >= 2 && case.is_grave() {
            0.0
        } else {
            TUNING.advice.rise_s
        };
        Persistence {
            rise_s,
            fall_s: if case.has_passed() {
                TUNING.advice.passed_fall_s
            } else {
                TUNING.advice.fall_s
            },
        }
    }

    /// Until her watch could have responded, she is not late. Under way the decision window is own
    /// ship's too, and counts from its start. She gets no turn that would leave an action short of time.
    fn her_turn_for_s(&self, case: &EncounterFacts<'_>) -> f64 {
        let grace_s =
            if self.conduct.role.is_none() { case.hazard.quickest_response_s } else { 0.0 };
        let ample_s = case.model.actions.iter().map(|action| 2.0 * action.needs_s(case.conditions));
        case.hazard.contact_in_s - ample_s.fold(Window::GIVING_WAY.opens_s - grace_s, f64::max)
    }

    /// Rule 17(a): the time for which own ship must still keep her course and speed.
    pub(super) fn stands_on_for_s(&self, hazard: &Hazard) -> Option<f64> {
        let role = self.conduct.role.filter(|role| !role.gives_way())?;
        Some(hazard.contact_in_s - role.window().closes_s).filter(|left_s| *left_s > 0.0)
    }
}
