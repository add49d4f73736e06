//! One steady line of advice through an encounter: what the common policy must be told of a ship.

use leadtime_advice::policy::ladder::{Ladder, Prospect};
use leadtime_advice::policy::{
    DeadlineSlack, Level, Persistence, Policy, PolicyInputs, Ruling, Steps,
};
use leadtime_advice::response::{Action, ActionReports, ResponseModel, Verdict};
use leadtime_advice::stored::StoredResponse;
use leadtime_advice::{Advice, Stance};
use leadtime_base::{Steady, Time, Word};
use leadtime_feed::ActionStatus;
use serde::{Deserialize, Serialize};

use super::facts::{EncounterFacts, Passing};
use super::rules::{RULES, ShipFacts};
use crate::encounter::Window;
use crate::helm::Phase;
use crate::tuning::TUNING;

/// The action once the old course is clear again. It is in no model, because it averts nothing.
pub const RESUME: &str = "resume";

/// What a ship asks of the helm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum HelmNeed {
    #[default]
    None,
    StandOn,
    Manoeuvre,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ShipAdviser {
    pub progress: ActionReports,
    pub helm_need: HelmNeed,
    /// Since the level last rose.
    pub acknowledged: bool,
    policy: Policy,
    /// The reports in a row that have called for action.
    pressing_reports: u8,
    /// Something has been ordered since the warning began, so own ship no longer stands on.
    has_ordered: bool,
    breaches_orders: Steady<bool>,
    aimed_since: Option<Time>,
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
            has_ordered: stored.order.is_some(),
            ..ShipAdviser::default()
        }
    }

    pub fn level(&self) -> Level {
        self.policy.level()
    }

    /// For how long the hulls have been on course to touch, if they are. A warning that stands was earned.
    pub fn aimed_for_s(&mut self, now: Time, is_aimed: bool) -> Option<f64> {
        let first = if self.level() >= Level::Act { Time::default() } else { now };
        self.aimed_since = is_aimed.then(|| self.aimed_since.unwrap_or(first));
        self.aimed_since.map(|since| now.since(since))
    }

    /// For a distress beacon, on which there is nothing to weigh.
    pub fn sound_alarm(&mut self, now: Time) {
        self.policy.raise_alert(Level::Urgent, now);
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
        // A drift lasts hours. The last call for a tow is not yet the time to shut down.
        let has_time = |action: &Action| {
            case.hazard.contact_in_s - action.needs_s(case.conditions) > 2.0 * case.notice_s()
        };
        verdict
            .forced
            .take_if(|name| !case.has_watch && case.model.action(name).is_some_and(has_time));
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
        // The master is to be told, even while the rules keep own ship from acting.
        let breaches =
            self.breaches_orders.update(case.now, case.breaches_orders(), persistence.rise_s, 0.0);
        if breaches && self.stands_on(case) {
            self.policy.raise_alert(Level::Act, inputs.seen);
        }
        let is_warned = self.level() >= Level::Act;
        self.has_ordered = is_warned && (self.has_ordered || verdict.advice.stance == Stance::Act);
        self.helm_need = match case.passing {
            Passing::Close if self.level() >= Level::Caution && self.stands_on(case) => {
                HelmNeed::StandOn
            }
            Passing::Close if self.has_ordered => HelmNeed::Manoeuvre,
            _ => HelmNeed::None,
        };
        if case.phase == Some(Phase::Resume) && verdict.advice.stance != Stance::Act {
            verdict.advice.action = Some(Word::new(RESUME));
        }
        self.acknowledged &= self.level() <= before;
        verdict.price_advice();
        verdict.advice
    }

    fn facts(&self, case: &EncounterFacts<'_>, verdict: &Verdict) -> ShipFacts {
        let (hazard, window) = (case.hazard, case.window());
        // A step that must start before her window has closed cannot wait to see whether she responds.
        let is_untested = !case.is_under_control
            && hazard.contact_in_s > case.pace * Window::GIVING_WAY.closes_s
            && hazard.p_contact >= TUNING.advice.plan_for_contact_from
            && hazard.p_accident > 0.0;
        let is_a_bump = case.duty.is_some() && case.closing_mps < TUNING.advice.bump_mps;
        let prospect = Prospect {
            if_unchecked: is_untested.then(|| hazard.p_contact / hazard.p_accident),
            early_s: hazard.contact_in_s,
            likely_s: hazard.contact_in_s,
            notice_s: case.notice_s(),
            hopeless: verdict.hopeless && case.is_grave(),
            grave: case.is_grave(),
            likely: hazard.p_accident >= TUNING.advice.imminent_from && !is_a_bump,
            alarm_margin_s: TUNING.advice.alarm_margin_s,
        };
        let mut ladder = Ladder::new(
            case.model,
            verdict,
            &case.circumstances(&self.progress),
            prospect,
            &self.policy,
        );
        fit_deadlines(case, &mut ladder.steps);
        let may_come_close = match window {
            _ if self.level() >= Level::Caution => {
                case.p_limit >= TUNING.advice.caution_until || case.intrusion.is_some()
            }
            Some(window) => case.at_risk_within(window.opens_s),
            None => {
                case.intrusion.is_some()
                    || case.p_limit >= TUNING.advice.caution_from
                        && verdict.advice.stance == Stance::Wait
            }
        };
        let tried = verdict.advice.options.iter().any(|option| option.status.is_some());
        ShipFacts {
            is_worth_a_caution: verdict.hopeless || may_come_close && !case.has_passed(),
            // The model's first action is worth a try however late it is.
            first_step: (!tried)
                .then_some(ladder.next.filter(|step| ladder.steps[*step].pays).unwrap_or(0)),
            breaches_orders: case.breaches_orders(),
            window_closes: window
                .is_some_and(|window| case.at_risk_within(window.closes_s + TUNING.advice.rise_s)),
            stands_on: self.stands_on(case),
            is_her_turn: self.level() < Level::Act && case.has_watch && case.her_turn_for_s() > 0.0,
            passing: if case.is_clear() { case.passing } else { Passing::Close },
            phase: case.phase,
            ladder,
        }
    }

    pub(super) fn stands_on(&self, case: &EncounterFacts<'_>) -> bool {
        !self.has_ordered && case.stands_on_for_s().is_some()
    }

    fn persistence(&mut self, case: &EncounterFacts<'_>, ruling: Ruling) -> Persistence {
        // A boat that has long been steering for our side needs no second report to show that she has not slowed.
        let is_aimed = case.passing == Passing::Alongside && case.hazard.p_contact >= 0.5;
        if ruling.proposal.level < Level::Act && !is_aimed && !case.breaches_orders() {
            self.pressing_reports = 0;
        } else if case.reported {
            self.pressing_reports = self.pressing_reports.saturating_add(1);
        }
        // The warning has lasted already.
        let ends_standing_on = self.level() >= Level::Act && !self.has_ordered;
        let rise_s = if ends_standing_on {
            0.0
        } else if case.has_passed() || case.closing_mps < TUNING.advice.slow_mps {
            TUNING.advice.slow_rise_s
        } else if self.pressing_reports >= 2 && (case.is_grave() || case.intrudes_shortly()) {
            0.0
        } else if self.pressing_reports < 2
            && case.tcpa_s > TUNING.advice.awaits_report_beyond_s
            && self.level() < Level::Act
        {
            TUNING.advice.awaits_report_s
        } else {
            TUNING.advice.rise_s
        };
        Persistence {
            rise_s,
            fall_s: if case.is_clear() && case.phase.is_some() {
                // The helm has already seen own ship steady on a course that clears.
                0.0
            } else if case.has_passed() {
                TUNING.advice.passed_fall_s
            } else {
                TUNING.advice.fall_s
            },
        }
    }
}

/// The standing orders and the rules of the road have their own times for the first step.
fn fit_deadlines(case: &EncounterFacts<'_>, steps: &mut Steps) {
    let Some(step) = steps.first_mut() else { return };
    let earlier = |own: Option<f64>, other: Option<f64>| {
        let other = other.filter(|in_s| *in_s > 0.0);
        [own, other].into_iter().flatten().reduce(f64::min)
    };
    let window_s = case.window().map(|window| case.hazard.contact_in_s - window.closes_s);
    let warned_s = case.intrusion.map(|intrusion| intrusion.warn_in_s);
    let her_turn_s = if case.has_watch { case.her_turn_for_s() } else { f64::NEG_INFINITY };
    let not_before_s = step.decide_by_s.map(|in_s| in_s.max(her_turn_s));
    step.decide_by_s =
        case.stands_on_for_s().or(earlier(earlier(not_before_s, warned_s), window_s));
    let ample_s = window_s.filter(|in_s| *in_s > TUNING.advice.notice_s);
    // Under way, the ship must have answered her helm before the other is that near.
    let turning_s = case.duty.map_or(0.0, |_| case.pace * TUNING.encounter.turns_away_s / 2.0);
    let intrudes_s = case.intrusion.map(|intrusion| intrusion.in_s - turning_s);
    step.start_by_s = earlier(earlier(step.start_by_s, intrudes_s), ample_s);
}
