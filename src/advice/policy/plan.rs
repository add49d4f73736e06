//! Tells the advice: its one deadline, and the steps that follow.

use leadtime_base::{Time, Word};

use super::{DeadlineSlack, Level, Policy, PolicyInputs, Proposal, Ruling, deadline};
use crate::{Advice, PlanStep};

impl Policy {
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

    pub(super) fn follow_deadline(
        &mut self,
        proposal: Proposal,
        inputs: &PolicyInputs<'_>,
        is_same: bool,
    ) {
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

    pub(super) fn tell(&self, ruling: Ruling, inputs: &PolicyInputs<'_>, advice: &mut Advice) {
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
}
