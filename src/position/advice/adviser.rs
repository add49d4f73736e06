//! Weighs trying to recover against disconnecting, and tells the common policy what it must know.

use leadtime_advice::policy::{
    DeadlineSlack, Level, Persistence, Policy, PolicyInputs, Proposal, Ruling, Step, Steps,
};
use leadtime_advice::response::EFFECTIVE;
use leadtime_advice::stored::{StoredAction, StoredResponse};
use leadtime_advice::{ActionOption, Advice, CostAt, Stance};
use leadtime_base::Time;
use leadtime_feed::ActionStatus;
use leadtime_risk::sequence::EndStates;
use serde::{Deserialize, Serialize};

use super::progress::{CrewProgress, PositionAction};
use super::rules::{DISCONNECT, HOLDING, PositionFacts, RECOVER, RULES, THIN_MARGIN};
use super::{AdviceInputs, wording};
use crate::forecast::{Diagnosis, HORIZON_S};
use crate::tuning::TUNING;

const SLACK: DeadlineSlack =
    DeadlineSlack { reserve: TUNING.advice.deadline_reserve, put_off_s: TUNING.advice.put_off_s };
const COSTED_WAITS: u8 = 4;

pub struct PositionAdvice {
    pub advice: Advice,
    /// Of the loss in progress, or else of one that began now.
    pub outcomes: EndStates,
    pub level: Level,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PositionAdviser {
    pub(super) progress: CrewProgress,
    policy: Policy,
    /// The chance that the running disconnection ends in time, as last seen before it should have ended.
    in_time: Option<f64>,
}

impl PositionAdviser {
    pub fn store(&self) -> StoredResponse {
        let stored = |action: PositionAction| {
            let (time, status) = self.progress.report(action)?;
            Some(StoredAction { action: action.word(), status, time })
        };
        self.policy.store(
            self.progress.acknowledged,
            PositionAction::ALL.into_iter().filter_map(stored).collect(),
        )
    }

    pub fn restore(stored: &StoredResponse) -> PositionAdviser {
        let mut progress = CrewProgress::default();
        progress.acknowledged = stored.acknowledged;
        for report in &stored.actions {
            if let Some(action) = PositionAction::named(&report.action) {
                progress.note(report.time, action, report.status);
            }
        }
        PositionAdviser {
            progress,
            policy: Policy::restore(stored, Time::default()),
            in_time: None,
        }
    }

    pub fn acknowledge(&mut self) {
        // Acknowledging some earlier alert is not noticing a loss.
        self.progress.acknowledged |= self.policy.level() >= Level::Act;
    }

    pub fn note(&mut self, now: Time, action: PositionAction, status: ActionStatus) {
        self.progress.note(now, action, status);
        if action == PositionAction::Disconnect {
            self.policy.note_report();
            // A disconnection that has ended, well or badly, leaves a new situation.
            if status != ActionStatus::Started {
                self.policy.start_afresh();
            }
        }
    }

    pub fn advise(&mut self, inputs: &AdviceInputs<'_>, if_lost_now: EndStates) -> PositionAdvice {
        self.follow_disconnection(inputs);
        let (mut facts, was_calm) = (self.facts(inputs), self.is_calm());
        let due_s = facts.is_losing.then(|| inputs.latest_start_s());
        let verdict = match due_s {
            Some(due_s) => Ruling::by_cost(self.weigh(inputs, due_s, &mut facts)),
            None => Ruling { proposal: Proposal::default(), basis: HOLDING },
        };
        let ruling = verdict.under(&RULES, &facts);
        let has_let_go = self.in_time.is_some() || self.progress.riser_is_free();
        let policy_inputs = PolicyInputs {
            now: inputs.now,
            steps: &steps(due_s.filter(|_| !has_let_go)),
            seen: if inputs.stale_since.is_some() && !has_let_go {
                Time::default()
            } else {
                inputs.now
            },
            still_coming: facts.is_losing && !facts.is_riser_free,
            accident_in_s: if facts.is_losing || facts.is_past_red { 0.0 } else { HORIZON_S },
            slack: SLACK,
        };
        let option = |action: PositionAction| ActionOption {
            action: action.word(),
            status: self.progress.status(action),
            ..ActionOption::default()
        };
        let mut advice = Advice {
            options: PositionAction::ALL.into_iter().map(option).collect(),
            ..Advice::default()
        };
        let persistence = self.persistence(inputs.diagnosis, ruling);
        self.policy.settle(ruling, &policy_inputs, persistence, &mut advice);
        if self.is_calm() {
            self.progress.forget_before(if was_calm {
                inputs.now.plus(-TUNING.advice.report_holds_s)
            } else {
                Time::MAX
            });
            self.progress.acknowledged &= was_calm;
        }
        wording::write(&mut advice, &self.progress, inputs, self.is_calm());

        let mut outcomes = if_lost_now;
        if advice.stance == Stance::Act && (facts.is_losing || facts.is_past_red) {
            outcomes = self.outcomes(inputs, advice.decide_in_s.unwrap_or(0.0));
            advice.expected_cost = Some(outcomes.expected(inputs.limits.sequence.costs));
            if !has_let_go {
                self.price_options(&mut advice, inputs);
            }
        }
        PositionAdvice { advice, outcomes, level: self.policy.level() }
    }

    /// No loss is in progress, nor has one just ended.
    fn is_calm(&self) -> bool {
        self.policy.level() == Level::Ignore
            || self.policy.level() == Level::Caution && self.policy.cause() == THIN_MARGIN.name
    }

    /// All that does not rest on the costs.
    fn facts(&self, inputs: &AdviceInputs<'_>) -> PositionFacts {
        let (circles, level) = (&inputs.limits.circles, self.policy.level());
        // A unit that holds is not called off station for what may only be her antenna's lever.
        let doubt_m = if inputs.diagnosis.is_loss() { 0.0 } else { inputs.doubt_m };
        let beyond = |radius_m: f64, was_outside: bool| {
            inputs.offset.length() - doubt_m
                >= radius_m * if was_outside { TUNING.advice.circle_regained } else { 1.0 }
        };
        let is_losing = inputs.diagnosis.is_loss();
        let is_past_red = beyond(circles.red_m, self.policy.is_overdue(inputs.now));
        let has_just_stopped = inputs.diagnosis == Diagnosis::Recovering;
        let needed_s = inputs.time_to_start_s(0)
            * if level > Level::Ignore { TUNING.advice.margin_regained } else { 1.0 };
        let in_time =
            || self.in_time.unwrap_or_else(|| inputs.chance_of_having(circles.disconnect_s));
        PositionFacts {
            is_losing,
            has_thin_margin: !has_just_stopped
                && inputs.weather_known
                && inputs.usual_start_s() < needed_s,
            has_just_stopped,
            is_past_yellow: beyond(
                circles.yellow_m,
                level >= Level::Act || self.progress.riser_is_free(),
            ),
            is_past_red,
            an_action_failed: is_losing
                && (self.progress.failed(PositionAction::Recover)
                    || self.progress.failed(PositionAction::Disconnect)),
            is_hopeless: is_losing && in_time() < EFFECTIVE,
            is_disconnecting: self.in_time.is_some() && (is_losing || is_past_red),
            is_riser_free: self.progress.riser_is_free() && (is_losing || !self.is_calm()),
            ..PositionFacts::default()
        }
    }

    /// What the costs say in a loss: try to recover until the deadline, or disconnect now.
    fn weigh(&self, inputs: &AdviceInputs<'_>, due_s: f64, facts: &mut PositionFacts) -> Proposal {
        let sequence = &inputs.limits.sequence;
        let deadline = self.policy.deadline_to_start(
            PositionAction::Disconnect.word(),
            inputs.now,
            due_s,
            SLACK,
        );
        let left_s = deadline.since(inputs.now).max(0.0);
        let done = self.progress.steps_done(sequence);
        // Whoever reads the advice has noticed the loss.
        let reading = done.max(sequence.detected());
        let (trying, at_once) =
            (inputs.recovering(reading, left_s), inputs.disconnecting(reading, 0.0));
        let noticing_s =
            inputs.odds.time_to_start(done, 0.5) - inputs.odds.time_to_start(reading, 0.5);
        facts.only_disconnecting_is_left = trying.ok < EFFECTIVE || self.progress.is_recovering();
        facts.is_too_risky = trying.damage
            > inputs.limits.never_tolerated.max(at_once.damage + TUNING.advice.safer_by);
        facts.is_deadline_near = left_s <= TUNING.advice.last_call_s + noticing_s;
        facts.is_deadline_past = left_s <= 0.0;
        if at_once.expected(sequence.costs)
            < (1.0 - TUNING.advice.cheaper_by) * trying.expected(sequence.costs)
        {
            Proposal { at_once: true, ..Proposal::new(Level::Urgent, DISCONNECT) }
        } else {
            Proposal::new(Level::Act, RECOVER)
        }
    }

    fn persistence(&self, diagnosis: Diagnosis, ruling: Ruling) -> Persistence {
        let is_margin =
            |level: Level, cause: &str| level == Level::Caution && cause == THIN_MARGIN.name;
        Persistence {
            rise_s: match diagnosis {
                Diagnosis::DriftOff | Diagnosis::DriveOff => 0.0,
                _ if is_margin(ruling.proposal.level, ruling.basis.name) => {
                    TUNING.advice.margin_rise_s
                }
                _ => TUNING.advice.offset_rise_s,
            },
            fall_s: match diagnosis {
                _ if is_margin(self.policy.level(), self.policy.cause()) => {
                    TUNING.advice.margin_fall_s
                }
                // The unit has been seen to turn back, and a countdown must not run on after that.
                Diagnosis::Recovering if self.policy.level() >= Level::Act => 0.0,
                _ => TUNING.advice.fall_s,
            },
        }
    }

    fn follow_disconnection(&mut self, inputs: &AdviceInputs<'_>) {
        self.in_time = self.progress.disconnecting_since().map(|since| {
            let to_go_s = inputs.limits.circles.disconnect_s - inputs.now.since(since);
            let settled = self.in_time.filter(|_| to_go_s <= 0.0);
            settled.unwrap_or_else(|| inputs.chance_of_having(to_go_s))
        });
    }

    fn outcomes(&self, inputs: &AdviceInputs<'_>, left_s: f64) -> EndStates {
        let disconnected =
            |chance: f64| EndStates { ok: 0.0, disconnect: chance, damage: 1.0 - chance };
        let done = self.progress.steps_done(&inputs.limits.sequence);
        match self.in_time {
            _ if self.progress.riser_is_free() => disconnected(1.0),
            Some(in_time) => disconnected(in_time * inputs.odds.equipment_works()),
            None if left_s > 0.0 => inputs.recovering(done, left_s),
            None => inputs.disconnecting(done, 0.0),
        }
    }

    fn price_options(&self, advice: &mut Advice, inputs: &AdviceInputs<'_>) {
        let (sequence, left_s) = (&inputs.limits.sequence, advice.decide_in_s.unwrap_or(0.0));
        advice.currency = sequence.currency;
        advice.ignore_cost = Some(inputs.outlook.riser_limit.chance * sequence.costs.damage);
        let done = self.progress.steps_done(sequence);
        let cost =
            |in_s, ends: EndStates| CostAt { in_s, expected_cost: ends.expected(sequence.costs) };
        if !self.progress.failed(PositionAction::Recover) {
            let trying = cost(0.0, inputs.recovering(done, left_s));
            advice.options[PositionAction::Recover as usize].costs.push(trying);
        }
        let waits = (0..=if left_s > 0.0 { COSTED_WAITS } else { 0 })
            .map(|wait| left_s * f64::from(wait) / f64::from(COSTED_WAITS));
        let costs = waits.map(|wait_s| cost(wait_s, inputs.disconnecting(done, wait_s)));
        advice.options[PositionAction::Disconnect as usize].costs.extend(costs);
    }
}

/// Recovering has no deadline of its own: it is tried until it is time to disconnect.
fn steps(disconnect_by_s: Option<f64>) -> Steps {
    let [prepare, recover, disconnect] =
        PositionAction::ALL.map(|action| Step::named(action.word()));
    let recover = Step { stopgap_for: DISCONNECT, ..recover };
    [prepare, recover, Step { start_by_s: disconnect_by_s, ..disconnect }, Step::protect_people()]
        .into_iter()
        .collect()
}
