//! Keeps the advice on one threat steady, and tells it: quick to rise, slow to fall, never back a step.

use leadtime_base::{Steady, Time, Word};
use serde::{Deserialize, Serialize};

use super::deadline::{self, DeadlineSlack, ORDER_STANDS_S};
use super::rules::{Basis, Level, Proposal, Ruling};
use super::step::Step;
use crate::alert::Priority;
use crate::stored::{StoredAction, StoredResponse};
use crate::{Advice, PlanStep};

const ORDER_STANDS: Basis = Basis::new("order-stands", "the order is still worth carrying out");
const NO_RETURN: Basis = Basis::new("no-return", "the time for earlier steps is over");
pub const NO_NEWS: Basis = Basis::new("no-news", "nothing new has shown it to be safe");
const PERSISTENCE: Basis = Basis::new("persistence", "a change must last before it is advised");
/// What can overrule any threat's own rules, in order.
pub const STEADINESS: [Basis; 4] = [ORDER_STANDS, NO_RETURN, NO_NEWS, PERSISTENCE];

/// A threat that is put off to this many times as far, and a minute more, makes a new approach.
const PUT_OFF_FACTOR: f64 = 2.0;

pub struct PolicyInputs<'a> {
    pub now: Time,
    pub steps: &'a [Step],
    /// Of the latest evidence. Nothing eases until this is newer than the evidence that raised it.
    pub seen: Time,
    /// By its track, whatever has been reported.
    pub still_coming: bool,
    pub accident_in_s: f64,
    pub slack: DeadlineSlack,
}

/// How long a higher level must last before it is told, and a lower one.
#[derive(Clone, Copy, Debug)]
pub struct Persistence {
    pub rise_s: f64,
    pub fall_s: f64,
}

/// All that has been told of one threat.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Policy {
    level: Evidenced,
    /// It stays above `level` while an action is under way against a threat that is still coming.
    alert: Evidenced,
    /// Kept by name, so that another model or a reload cannot mix steps up.
    action: Option<Word>,
    told_since: Time,
    /// The furthest step of this approach, and how far off the accident then was.
    furthest: Option<(Word, f64)>,
    /// One bit for each step that has been ordered.
    advised: u8,
    deadline: Option<(Time, Word)>,
    imminent: bool,
    /// The rule that last called for the stance that is told.
    cause: Word,
    reported: bool,
}

/// A level that only new evidence can lower.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Evidenced {
    steady: Steady<Level>,
    borne_out_by: Time,
}

impl Evidenced {
    fn at(level: Level, borne_out_by: Time) -> Evidenced {
        Evidenced { steady: Steady::at(level), borne_out_by }
    }

    fn is_unconfirmed(&self, wanted: Level, seen: Time) -> bool {
        let level = self.steady.level();
        wanted < level && level >= Level::Caution && seen <= self.borne_out_by
    }

    fn follow(&mut self, wanted: Level, inputs: &PolicyInputs<'_>, persistence: Persistence) {
        let wanted =
            if self.is_unconfirmed(wanted, inputs.seen) { self.steady.level() } else { wanted };
        if wanted >= self.steady.level() {
            self.borne_out_by = self.borne_out_by.max(inputs.seen);
        }
        self.steady.update(inputs.now, wanted, persistence.rise_s, persistence.fall_s);
    }
}

impl Policy {
    /// Of the alert.
    pub fn level(&self) -> Level {
        self.alert.steady.level()
    }

    pub fn urgency(&self) -> Option<Priority> {
        self.level().priority()
    }

    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The step that is being ordered, and for how long it has been.
    pub fn order(&self, steps: &[Step], now: Time) -> Option<(usize, f64)> {
        let step = find(steps, self.action).filter(|_| self.level.steady.level() >= Level::Act)?;
        Some((step, now.since(self.told_since)))
    }

    /// The first step that may still be advised.
    pub fn floor(&self, steps: &[Step]) -> usize {
        find(steps, self.furthest.map(|(action, _)| action)).unwrap_or(0)
    }

    pub fn has_advised(&self, step: usize) -> bool {
        self.advised & 1 << step != 0
    }

    /// Whether the deadline that was told has come.
    pub fn is_overdue(&self, now: Time) -> bool {
        self.deadline.is_some_and(|(time, _)| time <= now)
    }

    /// The deadline that an order would now be given, if `action` must start within `due_s`.
    pub fn deadline_to_start(
        &self,
        action: Word,
        now: Time,
        due_s: f64,
        slack: DeadlineSlack,
    ) -> Time {
        let told = self
            .deadline
            .filter(|(_, of)| *of == action && self.level.steady.level() >= Level::Act);
        deadline::to_start(told.map(|(time, _)| time), now, due_s, slack)
    }

    /// A report of an action overtakes all earlier advice, so the next is given without delay.
    pub fn note_report(&mut self) {
        self.reported = true;
    }

    /// Every step may be advised again.
    pub fn start_afresh(&mut self) {
        self.furthest = None;
        self.advised = 0;
    }

    /// Steadies a ruling, and writes it into the advice: all but the sentences and the costs.
    pub fn settle(
        &mut self,
        mut ruling: Ruling,
        inputs: &PolicyInputs<'_>,
        persistence: Persistence,
        advice: &mut Advice,
    ) {
        let stance_before = self.level.steady.level().stance();
        let is_new_approach = self.follow_approach(inputs);
        self.keep_to_the_plan(&mut ruling, inputs);
        let (reported, wanted) = (std::mem::take(&mut self.reported), ruling.proposal.level);
        self.follow_level(&mut ruling, inputs, persistence, reported);

        let Proposal { level, step, .. } = ruling.proposal;
        let holds =
            inputs.still_coming && !is_new_approach && (self.level() >= Level::Act || reported);
        if reported && !holds {
            self.alert = self.level;
        }
        let wanted = if holds { self.level() } else { wanted.min(self.level()) };
        self.alert.follow(wanted, inputs, persistence);
        if level >= self.level() {
            self.alert = self.level;
        }

        let action = step.map(|step| inputs.steps[step].action);
        if level.stance() != stance_before || reported && level < Level::Act {
            self.deadline = None;
        }
        let is_same = action == self.action && level.stance() == stance_before;
        if !is_same {
            self.told_since = inputs.now;
        }
        self.action = action;
        self.imminent =
            level >= Level::Act && (ruling.proposal.imminent || self.imminent && is_same);
        self.follow_deadline(ruling.proposal, inputs, is_same);
        self.note_progress(level, step, inputs);
        self.tell(ruling, inputs, advice);
    }

    /// Whether the threat has been put off so far that its earlier steps are of use again.
    fn follow_approach(&mut self, inputs: &PolicyInputs<'_>) -> bool {
        let Some((action, then_s)) = self.furthest else { return false };
        let put_off = inputs.accident_in_s > PUT_OFF_FACTOR * then_s + 60.0
            && inputs.now.since(self.told_since) >= ORDER_STANDS_S;
        if put_off || find(inputs.steps, Some(action)).is_none() {
            self.start_afresh();
        }
        put_off
    }

    fn keep_to_the_plan(&self, ruling: &mut Ruling, inputs: &PolicyInputs<'_>) {
        let (steps, floor) = (inputs.steps, self.floor(inputs.steps));
        if let Some((order, _)) = self.order(steps, inputs.now)
            && inputs.still_coming
            && steps[order].is_open
            && steps[order].pays
            && let Some(standing) = ruling.proposal.raised_to(Level::Act, Some(order))
        {
            ruling.overrule(ORDER_STANDS, standing);
        }
        if ruling.proposal.level >= Level::Act && ruling.proposal.step < Some(floor) {
            let is_ordered = steps[floor].is_open
                && (self.has_advised(floor) || self.order(steps, inputs.now).is_some());
            let onward = (floor..steps.len() - 1).find(|step| steps[*step].is_open);
            let proposal = if is_ordered {
                Proposal { step: Some(floor), ..ruling.proposal }
            } else {
                Proposal::new(Level::Caution, onward)
            };
            ruling.overrule(NO_RETURN, proposal);
        }
    }

    /// Brings the ruling to the level that is to be told.
    fn follow_level(
        &mut self,
        ruling: &mut Ruling,
        inputs: &PolicyInputs<'_>,
        persistence: Persistence,
        reported: bool,
    ) {
        let (wanted, order) = (ruling.proposal.level, self.order(inputs.steps, inputs.now));
        let held_by =
            if self.level.is_unconfirmed(wanted, inputs.seen) { NO_NEWS } else { PERSISTENCE };
        // An order that has been answered, or can no longer work, is not worth holding on to.
        let lapsed = self.level.steady.level() >= Level::Act
            && order.is_none_or(|(step, _)| !inputs.steps[step].is_open);
        if reported || lapsed {
            self.level = Evidenced::at(wanted, self.level.borne_out_by.max(inputs.seen));
        } else if wanted >= Level::Act || order.is_none_or(|(_, told_s)| told_s >= ORDER_STANDS_S) {
            self.level.follow(wanted, inputs, persistence);
        }
        // While a rise is being timed, "no action is needed" would be wrong.
        let has_decision =
            ruling.proposal.step.is_some_and(|step| inputs.steps[step].decide_by_s.is_some());
        if has_decision && wanted > Level::Ignore {
            self.level.steady.raise_to(Level::Watch);
        }
        let level = self.level.steady.level();
        let proposal = if level.stance() == wanted.stance() {
            self.cause = Word::new(ruling.basis.name);
            Proposal { level, ..ruling.proposal }
        } else {
            let told = find(inputs.steps, self.action).filter(|step| inputs.steps[*step].is_open);
            let step = told.or(ruling.proposal.step).filter(|_| level > Level::Ignore);
            Proposal::new(level, step)
        };
        ruling.overrule(held_by, proposal);
    }

    fn follow_deadline(&mut self, proposal: Proposal, inputs: &PolicyInputs<'_>, is_same: bool) {
        let Some(step) = proposal.step.map(|step| &inputs.steps[step]) else {
            self.deadline = None;
            return;
        };
        let step = step.stopgap_for.map_or(step, |later| &inputs.steps[later]);
        let time = if proposal.level >= Level::Act {
            let due_s = if proposal.at_once { Some(0.0) } else { step.start_by_s };
            due_s.map(|due_s| self.deadline_to_start(step.action, inputs.now, due_s, inputs.slack))
        } else {
            let told = self.deadline.filter(|(_, of)| *of == step.action).map(|(time, _)| time);
            step.decide_by_s
                .map(|due_s| deadline::to_decide(told, inputs.now, due_s, step.start_by_s))
        };
        // A countdown whose reason has gone must not run out, but an order that has come due stays so.
        let passed = self.deadline.filter(|(told, _)| is_same && *told < inputs.now);
        self.deadline = time.map(|time| (time, step.action)).or(passed);
    }

    fn note_progress(&mut self, level: Level, step: Option<usize>, inputs: &PolicyInputs<'_>) {
        if self.level() < Level::Act {
            return self.start_afresh();
        }
        let Some(step) = step else { return };
        if self.furthest.is_none() && level >= Level::Act
            || self.furthest.is_some() && step > self.floor(inputs.steps)
        {
            self.furthest = Some((inputs.steps[step].action, inputs.accident_in_s));
        }
        self.advised |= u8::from(level >= Level::Act) << step;
    }

    fn tell(&self, ruling: Ruling, inputs: &PolicyInputs<'_>, advice: &mut Advice) {
        let (now, deadline) = (inputs.now, self.deadline.map(|(time, _)| time));
        let left_s = |time: Time| time.since(now).max(0.0);
        advice.stance = ruling.proposal.level.stance();
        advice.basis = ruling.basis;
        advice.action = self.action;
        advice.imminent = self.imminent;
        advice.deadline = deadline;
        advice.deadline_for = self.deadline.map(|(_, action)| action);
        advice.decide_in_s = deadline.map(left_s);
        for (step, option) in advice.options.iter_mut().enumerate() {
            option.advised = self.has_advised(step);
        }
        let (first, mut earliest) = (ruling.proposal.step.unwrap_or(inputs.steps.len()), None);
        for (index, step) in inputs.steps.iter().enumerate().skip(first) {
            let deadline = match step.start_by_s {
                _ if advice.deadline_for == Some(step.action) => deadline,
                _ if index == first => None,
                Some(due_s) if step.is_open => {
                    let own = deadline::rounded(now, due_s * (1.0 - inputs.slack.reserve));
                    earliest.max(Some(own.floor(10)))
                }
                _ => continue,
            };
            earliest = deadline;
            advice.plan.push(PlanStep {
                action: step.action,
                label: step.label(),
                deadline,
                decide_in_s: deadline.map_or(0.0, left_s),
            });
        }
    }

    pub fn store(&self, acknowledged: bool, actions: Vec<StoredAction>) -> StoredResponse {
        let order = self.action.filter(|_| self.level.steady.level() >= Level::Act);
        StoredResponse { urgency: self.urgency(), order, acknowledged, actions }
    }

    /// `seen` is the time of the evidence that the stored advice rested on.
    pub fn restore(stored: &StoredResponse, seen: Time) -> Policy {
        let levels = [Level::Caution, Level::Act, Level::Urgent];
        let alert =
            levels.into_iter().find(|level| level.priority() == stored.urgency).unwrap_or_default();
        let order = stored.order.filter(|_| alert >= Level::Act);
        Policy {
            level: Evidenced::at(
                if order.is_some() { alert } else { alert.min(Level::Caution) },
                seen,
            ),
            alert: Evidenced::at(alert, seen),
            action: order,
            furthest: order.map(|action| (action, f64::INFINITY)),
            ..Policy::default()
        }
    }
}

fn find(steps: &[Step], action: Option<Word>) -> Option<usize> {
    steps.iter().position(|step| Some(step.action) == action)
}
