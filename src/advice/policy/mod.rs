//! One policy from verdict to advice, for every kind of threat.
//!
//! ```text
//! verdict (what the costs say) -> rules, in order -> steadiness -> advice, alert
//! ```
//!
//! A threat supplies the verdict, its [`Step`]s and its [`Rule`]s. docs/rules.md lists every rule.

mod deadline;
pub mod ladder;
mod plan;
mod rules;
mod steadiness;
mod step;

use leadtime_base::{Time, Word};
use serde::{Deserialize, Serialize};

pub use deadline::DeadlineSlack;
pub use rules::{Basis, Level, Proposal, Rule, Ruling};
pub use steadiness::{NO_NEWS, STEADINESS};
pub use step::{Step, Steps};

use self::steadiness::Evidenced;
use self::step::find;
use crate::Advice;
use crate::alert::Priority;
use crate::stored::{StoredAction, StoredResponse};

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

    /// A report of an action overtakes all earlier advice, so the next is given without delay.
    pub fn note_report(&mut self) {
        self.reported = true;
    }

    /// At once, whatever the stance. `seen` is the time of the evidence for it.
    pub fn raise_alert(&mut self, level: Level, seen: Time) {
        if level > self.level() {
            self.alert = Evidenced::at(level, seen);
        }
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
