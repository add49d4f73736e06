//! Keeps the advice on one threat steady: quick to rise, slow to fall, and never back a step.

use leadtime_base::{Steady, Time, Word};
use serde::{Deserialize, Serialize};

use super::deadline::ORDER_STANDS_S;
use super::step::find;
use super::{Basis, Level, Persistence, Policy, PolicyInputs, Proposal, Ruling};

const ORDER_STANDS: Basis = Basis::new("order-stands", "the order is still worth carrying out");
const NO_RETURN: Basis = Basis::new("no-return", "the time for earlier steps is over");
pub const NO_NEWS: Basis = Basis::new("no-news", "nothing new has shown it to be safe");
const PERSISTENCE: Basis = Basis::new("persistence", "a change must last before it is advised");
/// What can overrule any threat's own rules, in order.
pub const STEADINESS: [Basis; 4] = [ORDER_STANDS, NO_RETURN, NO_NEWS, PERSISTENCE];

/// A threat that is put off to this many times as far, and a minute more, makes a new approach.
const PUT_OFF_FACTOR: f64 = 2.0;

/// A level that only new evidence can lower.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Evidenced {
    pub(super) steady: Steady<Level>,
    borne_out_by: Time,
}

impl Evidenced {
    pub(super) fn at(level: Level, borne_out_by: Time) -> Evidenced {
        Evidenced { steady: Steady::at(level), borne_out_by }
    }

    pub(super) fn is_unconfirmed(&self, wanted: Level, seen: Time) -> bool {
        let level = self.steady.level();
        wanted < level && level >= Level::Caution && seen <= self.borne_out_by
    }

    pub(super) fn follow(
        &mut self,
        wanted: Level,
        inputs: &PolicyInputs<'_>,
        persistence: Persistence,
    ) {
        let wanted =
            if self.is_unconfirmed(wanted, inputs.seen) { self.steady.level() } else { wanted };
        if wanted >= self.steady.level() {
            self.borne_out_by = self.borne_out_by.max(inputs.seen);
        }
        self.steady.update(inputs.now, wanted, persistence.rise_s, persistence.fall_s);
    }
}

impl Policy {
    /// Whether the threat has been put off so far that its earlier steps are of use again.
    pub(super) fn follow_approach(&mut self, inputs: &PolicyInputs<'_>) -> bool {
        let Some((action, then_s)) = self.furthest else { return false };
        let put_off = inputs.accident_in_s > PUT_OFF_FACTOR * then_s + 60.0
            && inputs.now.since(self.told_since) >= ORDER_STANDS_S;
        if put_off || find(inputs.steps, Some(action)).is_none() {
            self.start_afresh();
        }
        put_off
    }

    pub(super) fn keep_to_the_plan(&self, ruling: &mut Ruling, inputs: &PolicyInputs<'_>) {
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
    pub(super) fn follow_level(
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
            // Protecting people is ordered or not: it is nothing to decide on.
            let fits = |step: &usize| match level {
                Level::Ignore => false,
                Level::Watch | Level::Caution => step + 1 < inputs.steps.len(),
                Level::Act | Level::Urgent => true,
            };
            let step = told.or(ruling.proposal.step).filter(fits);

            Proposal::new(level, step)
        };
        ruling.overrule(held_by, proposal);
    }

    pub(super) fn note_progress(
        &mut self,
        level: Level,
        step: Option<usize>,
        inputs: &PolicyInputs<'_>,
    ) {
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
}
