//! Weighs trying to recover against disconnecting, and tells the common policy what it must know.

use leadtime_advice::policy::{
    Level, Persistence, Policy, PolicyInputs, Proposal, Ruling, Step, Steps,
};
use leadtime_advice::response::EFFECTIVE;
use leadtime_advice::stored::{StoredAction, StoredResponse};
use leadtime_advice::{ActionOption, Advice, CostAt, Stance};
use leadtime_base::Time;
use leadtime_feed::ActionStatus;
use leadtime_risk::sequence::EndStates;
use serde::{Deserialize, Serialize};

use super::AdviceInputs;
use super::choice::{Choice, ChoiceSolver};
use super::countdown::Countdown;
use super::progress::{CrewProgress, Duty, PositionAction};
use super::rules::{
    ALONGSIDE_RULES, DISCONNECT, HOLDING, MOVE_OUTSIDE, PositionFacts, RECOVER, RULES, THIN_MARGIN,
    TRYING,
};
use super::wording::{self, Standing};
use crate::forecast::{Diagnosis, HORIZON_S};
use crate::tuning::TUNING;

pub struct PositionAdvice {
    pub advice: Advice,
    /// Of the excursion in progress, or else of a loss that began now.
    pub outcomes: EndStates,
    pub level: Level,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PositionAdviser {
    pub(super) progress: CrewProgress,
    duty: Duty,
    policy: Policy,
    /// The chance that the running disconnection ends in time, as last seen before it should have ended.
    in_time: Option<f64>,
    countdown: Countdown,
    /// The excursion in progress is taken to be a loss of control.
    is_sure: bool,
}

impl PositionAdviser {
    pub fn store(&self) -> StoredResponse {
        let stored = |action: PositionAction| {
            let (time, status) = self.progress.report(action)?;
            Some(StoredAction { action: action.word(self.duty), status, time })
        };
        self.policy.store(
            self.progress.acknowledged,
            PositionAction::ALL.into_iter().filter_map(stored).collect(),
        )
    }

    pub fn restore(stored: &StoredResponse) -> PositionAdviser {
        let mut progress = CrewProgress::default();
        progress.acknowledged = stored.acknowledged;
        let pull_off = PositionAction::Disconnect.word(Duty::Alongside);
        let has_pulled_off = stored.actions.iter().any(|report| report.action == pull_off);
        let duty = if has_pulled_off { Duty::Alongside } else { Duty::Well };
        for report in &stored.actions {
            if let Some(action) = PositionAction::named(&report.action, duty) {
                progress.note(report.time, action, report.status);
            }
        }
        PositionAdviser {
            progress,
            duty,
            policy: Policy::restore(stored, Time::default()),
            ..PositionAdviser::default()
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

    /// Whether an excursion is in progress that may yet prove to be under control.
    pub fn is_in_doubt(&self) -> bool {
        !self.is_sure
    }

    pub fn advise(
        &mut self,
        inputs: &AdviceInputs<'_>,
        if_lost_now: EndStates,
        solver: &mut ChoiceSolver,
    ) -> PositionAdvice {
        self.duty = inputs.limits.duty;
        self.follow_disconnection(inputs);
        self.follow_belief(inputs);
        let was_calm = self.is_calm();
        let mut facts = self.facts(inputs);
        let choice = facts.is_losing.then(|| inputs.choice(self.steps_read(inputs), solver));
        let mut due_s = None;
        let verdict = match &choice {
            Some(choice) => {
                let proposal = by_cost(choice, inputs.is_only_nearing_yellow);
                self.is_sure |= proposal.step == DISCONNECT && !facts.is_unlikely;
                due_s = self.count_down(inputs, &mut facts);
                match proposal.step {
                    RECOVER => Ruling { proposal, basis: TRYING },
                    _ => Ruling::by_cost(proposal),
                }
            }
            None => Ruling { proposal: Proposal::default(), basis: HOLDING },
        };
        let ruling = match self.duty {
            Duty::Well => verdict.under(&RULES, &facts),
            Duty::Alongside => verdict.under(&ALONGSIDE_RULES, &facts),
        };
        let has_let_go = self.in_time.is_some() || self.progress.riser_is_free();
        let policy_inputs = PolicyInputs {
            now: inputs.now,
            steps: &steps(self.duty, due_s.filter(|_| !has_let_go)),
            seen: if inputs.stale_since.is_some() && !has_let_go {
                Time::default()
            } else {
                inputs.now
            },
            still_coming: facts.is_losing && !facts.is_riser_free && !facts.is_drifting_clear,
            accident_in_s: if facts.is_losing || facts.is_past_red { 0.0 } else { HORIZON_S },
            slack: self.countdown.slack(inputs.now),
        };
        let option = |action: PositionAction| ActionOption {
            action: action.word(self.duty),
            status: self.progress.status(action),
            ..ActionOption::default()
        };
        let mut advice = Advice {
            options: PositionAction::ALL.into_iter().map(option).collect(),
            ..Advice::default()
        };
        let persistence = self.persistence(inputs.diagnosis, ruling);
        self.policy.settle(ruling, &policy_inputs, persistence, &mut advice);
        self.countdown.note_told(advice.deadline);
        if self.is_calm() {
            self.progress.forget_before(if was_calm {
                inputs.now.plus(-TUNING.advice.report_holds_s)
            } else {
                Time::MAX
            });
            self.progress.acknowledged &= was_calm;
        }
        let standing =
            Standing { is_calm: self.is_calm(), in_doubt: facts.is_losing && !self.is_sure };
        wording::write(&mut advice, &self.progress, inputs, standing);

        let mut outcomes = if_lost_now;
        if advice.stance == Stance::Act && (facts.is_losing || facts.is_past_red) {
            outcomes = self.outcomes(inputs, advice.decide_in_s);
            advice.expected_cost = Some(outcomes.expected(inputs.limits.sequence.costs));
            if let Some(choice) = choice.filter(|_| !has_let_go) {
                advice.currency = inputs.limits.sequence.currency;
                self.price_options(&mut advice, choice);
            }
        }
        PositionAdvice { advice, outcomes, level: self.policy.level() }
    }

    /// No loss is in progress, nor has one just ended.
    fn is_calm(&self) -> bool {
        self.policy.level() == Level::Ignore
            || self.policy.level() == Level::Caution
                && [THIN_MARGIN.name, MOVE_OUTSIDE.name].contains(&self.policy.cause())
    }

    /// All that does not rest on the costs.
    fn facts(&self, inputs: &AdviceInputs<'_>) -> PositionFacts {
        let (circles, level) = (&inputs.limits.circles, self.policy.level());
        // A unit that holds is not called off station for what may only be her antenna's lever.
        let doubt_m = if inputs.diagnosis.is_loss() { 0.0 } else { inputs.doubt_m };
        let beyond = |radius_m: f64, was_outside: bool| {
            let regained_m = (1.0 - TUNING.advice.circle_regained) * radius_m.abs();
            inputs.range_m - doubt_m >= radius_m - if was_outside { regained_m } else { 0.0 }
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
            is_moving_outside: inputs
                .move_end
                .is_some_and(|(_, range_m)| range_m >= circles.yellow_m)
                && !is_losing,
            is_nearing_yellow: is_losing,
            is_unlikely: !self.is_sure && inputs.belief.p_lost < TUNING.advice.sure_of_loss[0],
            is_drifting_clear: is_losing
                && self.duty == Duty::Alongside
                && inputs.outlook.red.chance
                    < TUNING.advice.clear_below[usize::from(level < Level::Act)],
            is_past_yellow: beyond(
                circles.yellow_m,
                level >= Level::Act || self.progress.riser_is_free(),
            ),
            is_past_red,
            an_action_failed: is_losing
                && (self.progress.failed(PositionAction::Recover)
                    || self.progress.failed(PositionAction::Disconnect)),
            is_hopeless: self.is_sure && in_time() < EFFECTIVE,
            is_disconnecting: self.in_time.is_some() && (is_losing || is_past_red),
            is_riser_free: self.progress.riser_is_free() && (is_losing || !self.is_calm()),
            ..PositionFacts::default()
        }
    }

    fn follow_belief(&mut self, inputs: &AdviceInputs<'_>) {
        if !inputs.diagnosis.is_loss() {
            self.countdown = Countdown::default();
        }
        let [stays_from, becomes_from] = TUNING.advice.sure_of_loss;
        let is_likely =
            inputs.belief.p_lost >= if self.is_sure { stays_from } else { becomes_from };
        let is_ordered = self.policy.is_overdue(inputs.now);
        self.is_sure = inputs.diagnosis.is_loss() && (is_likely || is_ordered);
    }

    /// The steps of the recovery that are done, or `None` if it has failed. Whoever reads the advice has
    /// noticed the loss.
    fn steps_read(&self, inputs: &AdviceInputs<'_>) -> Option<usize> {
        let sequence = &inputs.limits.sequence;
        let done = self.progress.steps_done(sequence).max(sequence.detected());
        (!self.progress.failed(PositionAction::Recover)).then_some(done)
    }

    /// Gives the seconds within which to start disconnecting, and the facts that rest on them.
    fn count_down(&mut self, inputs: &AdviceInputs<'_>, facts: &mut PositionFacts) -> Option<f64> {
        let (now, sequence) = (inputs.now, &inputs.limits.sequence);
        let due_s = self.countdown.follow(now, inputs.latest_start_s());
        let (action, slack) =
            (PositionAction::Disconnect.word(self.duty), self.countdown.slack(now));
        let left_s = self.policy.deadline_to_start(action, now, due_s, slack).since(now).max(0.0);
        // Pulling off can be undone, so it does not wait for the doubt to end.
        let runs_out = self.is_sure || self.duty == Duty::Alongside;
        if runs_out {
            let done = self.progress.steps_done(sequence);
            let reading = done.max(sequence.detected());
            let trying = inputs.recovering(reading, left_s);
            let safe_enough = inputs.disconnecting(reading).damage + TUNING.advice.safer_by;
            let noticing_s =
                inputs.odds.time_to_start(done, 0.5) - inputs.odds.time_to_start(reading, 0.5);
            facts.only_disconnecting_is_left =
                trying.ok < EFFECTIVE || self.progress.is_recovering();
            facts.is_too_risky = trying.damage > inputs.limits.never_tolerated.max(safe_enough);
            facts.is_deadline_near = left_s <= TUNING.advice.last_call_s + noticing_s;
            facts.is_deadline_past = left_s <= 0.0;
        }
        self.countdown.is_shown(left_s, !runs_out).then_some(due_s)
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

    /// If the advice is followed, with `left_s` to its deadline.
    fn outcomes(&self, inputs: &AdviceInputs<'_>, left_s: Option<f64>) -> EndStates {
        let disconnected =
            |chance: f64| EndStates { ok: 0.0, disconnect: chance, damage: 1.0 - chance };
        let done = self.progress.steps_done(&inputs.limits.sequence);
        let (if_lost, if_not) = match self.in_time {
            _ if self.progress.riser_is_free() => return disconnected(1.0),
            Some(in_time) => return disconnected(in_time * inputs.odds.equipment_works()),
            None if left_s == Some(0.0) => (inputs.disconnecting(done), disconnected(1.0)),
            None => {
                let trying = inputs.recovering(done, left_s.unwrap_or(0.0));
                (trying, EndStates { ok: 1.0, ..EndStates::default() })
            }
        };
        let p_lost = if inputs.diagnosis.is_loss() { inputs.belief.p_lost } else { 1.0 };
        let mut outcomes = EndStates::default();
        outcomes.add(if_lost, p_lost);
        outcomes.add(if_not, 1.0 - p_lost);
        outcomes
    }

    fn price_options(&self, advice: &mut Advice, choice: Choice) {
        let is_ordered = advice.decide_in_s == Some(0.0);
        advice.expected_cost = Some(if is_ordered { choice.at_once() } else { choice.waiting });
        advice.ignore_cost = Some(choice.doing_nothing);
        advice.value_of_prediction = Some(choice.value_of_prediction());
        if !self.progress.failed(PositionAction::Recover) {
            let trying = CostAt { in_s: 0.0, expected_cost: choice.waiting };
            advice.options[PositionAction::Recover as usize].costs.push(trying);
        }
        advice.options[PositionAction::Disconnect as usize].costs = choice.disconnecting;
    }
}

/// What the costs say in an excursion. Where waiting costs hardly more, the deadline stands.
fn by_cost(choice: &Choice, is_unlikely: bool) -> Proposal {
    if choice.at_once() < (1.0 - TUNING.advice.cheaper_by) * choice.waiting {
        Proposal { at_once: true, ..Proposal::new(Level::Urgent, DISCONNECT) }
    } else if choice.at_once() < choice.waiting {
        Proposal::new(Level::Act, DISCONNECT)
    } else if is_unlikely {
        Proposal::default()
    } else {
        Proposal::new(Level::Act, RECOVER)
    }
}

/// Recovering has no deadline of its own: it is tried until it is time to disconnect.
fn steps(duty: Duty, disconnect_by_s: Option<f64>) -> Steps {
    let [prepare, recover, disconnect] =
        PositionAction::ALL.map(|action| Step::named(action.word(duty)));
    let recover = Step { stopgap_for: DISCONNECT, ..recover };
    [prepare, recover, Step { start_by_s: disconnect_by_s, ..disconnect }, Step::protect_people()]
        .into_iter()
        .collect()
}
