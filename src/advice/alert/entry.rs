//! The life cycle of one alert, after IMO MSC.302(87). Each step says what kind of change it was, if any.

use leadtime_base::Time;
use leadtime_feed::AlertVerb;
use serde::{Deserialize, Serialize};

use super::{Alert, AlertState, ChangeKind, Condition, PanelCounters, Priority, Subject};
use crate::alert::settings::AlertSettings;

const SILENCE_S: f64 = 30.0;
/// A new revision refuses commands that name the last one, so wording alone changes no more often than this.
const REWORD_SOONEST_S: f64 = 15.0;
const CORRECT_SOONEST_S: f64 = 3.0;
const REWORD_ROUTINE_S: f64 = 60.0;
const REWORD_LATEST_S: f64 = 600.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct TrackedAlert {
    /// Its text and deadline are the latest, and go out with the next change.
    pub alert: Alert,
    pub called_for: Priority,
    pub published_deadline: Option<Time>,
    pub reworded: bool,
    pub unanswered_since: Time,
    /// Set while it is back from a restart and nothing has confirmed it yet.
    pub restored: Option<Time>,
}

impl TrackedAlert {
    pub fn raise(now: Time, condition: &Condition, instance: u32) -> TrackedAlert {
        let &Condition { id, subject, priority, title, text, action, deadline, deadline_for } =
            condition;
        let alert = Alert {
            id,
            subject,
            priority,
            state: fresh_state(priority),
            title,
            text,
            action,
            deadline,
            deadline_for,
            raised: now,
            changed: now,
            revision: 0,
            until: None,
            group: None,
            panel: PanelCounters { instance, ..PanelCounters::default() },
        };
        TrackedAlert::of(alert, priority, now)
    }

    pub fn of(alert: Alert, called_for: Priority, now: Time) -> TrackedAlert {
        TrackedAlert {
            alert,
            called_for,
            published_deadline: None,
            reworded: false,
            unanswered_since: now,
            restored: None,
        }
    }

    pub fn follow(&mut self, now: Time, condition: &Condition) -> Option<ChangeKind> {
        let before = self.called_for;
        let new_action = condition.action != self.alert.action;
        let new_text = condition.text != self.alert.text;
        // A system fault is told once and holds no countdown, so its every rewording is news.
        let news = condition.title != self.alert.title
            || (new_text && condition.subject == Subject::System);
        self.reworded |= new_text;
        self.called_for = condition.priority;
        (self.alert.title, self.alert.text) = (condition.title, condition.text);
        self.alert.action = condition.action;
        (self.alert.deadline, self.alert.deadline_for) =
            (condition.deadline, condition.deadline_for);

        if self.alert.state == AlertState::Rectified {
            self.alert.priority = condition.priority;
            self.demand_attention(now);
            return Some(ChangeKind::Raised);
        }
        if condition.priority > before {
            self.alert.priority = self.alert.priority.max(condition.priority);
            self.demand_attention(now);
            return Some(ChangeKind::Escalated);
        }
        if condition.priority < before {
            self.alert.priority = condition.priority;
            self.unanswered_since = now;
            if condition.priority == Priority::Caution && self.alert.state != AlertState::Shelved {
                self.enter(AlertState::Acknowledged, None);
            }
            return Some(ChangeKind::Lowered);
        }
        // What was acknowledged was the old advice.
        if new_action && condition.action.is_some() && self.alert.state == AlertState::Acknowledged
        {
            self.demand_attention(now);
        }
        (new_action || news || self.wording_is_due(now)).then_some(ChangeKind::Updated)
    }

    pub fn end(&mut self) -> Option<ChangeKind> {
        match self.alert.state {
            AlertState::Rectified => None,
            AlertState::Acknowledged | AlertState::Shelved => Some(ChangeKind::Cleared),
            AlertState::Unacknowledged | AlertState::Silenced => {
                self.enter(AlertState::Rectified, None);
                (self.alert.action, self.alert.deadline, self.alert.deadline_for) =
                    (None, None, None);
                Some(ChangeKind::Rectified)
            }
        }
    }

    pub fn run_timers(&mut self, now: Time, settings: &AlertSettings) -> Option<ChangeKind> {
        let unanswered =
            matches!(self.alert.state, AlertState::Unacknowledged | AlertState::Silenced);
        if unanswered
            && self.alert.priority == Priority::Warning
            && now.since(self.unanswered_since) >= settings.escalate_after.seconds()
        {
            self.alert.priority = Priority::Alarm;
            self.demand_attention(now);
            return Some(ChangeKind::Escalated);
        }
        self.alert.until.filter(|until| now >= *until)?;
        match self.alert.state {
            AlertState::Silenced => self.enter(AlertState::Unacknowledged, None),
            _ => self.demand_attention(now),
        }
        Some(ChangeKind::Resumed)
    }

    /// `Ok(None)` if what was asked for already holds. A refusal says why.
    pub fn obey(
        &mut self,
        now: Time,
        verb: AlertVerb,
        settings: &AlertSettings,
    ) -> Result<Option<ChangeKind>, &'static str> {
        use AlertState::*;
        let change = match (verb, self.alert.state) {
            (AlertVerb::Ack | AlertVerb::Silence, _)
                if self.alert.priority == Priority::Caution =>
            {
                return Err("a caution makes no sound and is not acknowledged");
            }
            (AlertVerb::Ack, Rectified) => ChangeKind::Cleared,
            (AlertVerb::Ack, Acknowledged) | (AlertVerb::Silence, Silenced) => return Ok(None),
            (AlertVerb::Ack, _) => {
                self.enter(Acknowledged, None);
                ChangeKind::Acknowledged
            }
            (AlertVerb::Silence, Unacknowledged) => {
                self.enter(Silenced, Some(now.plus(SILENCE_S)));
                ChangeKind::Silenced
            }
            (AlertVerb::Silence, _) => return Err("it is not sounding"),
            (AlertVerb::Shelve(_), _) if self.alert.priority >= Priority::Alarm => {
                return Err("an alarm is never shelved");
            }
            (AlertVerb::Shelve(_), Rectified) => return Err("it is over: acknowledge it instead"),
            (AlertVerb::Shelve(span), _)
                if span.seconds() < 1.0 || span > settings.longest_shelve =>
            {
                return Err("`for` must lie between 1s and alerts.longest_shelve");
            }
            (AlertVerb::Shelve(span), _) => {
                self.enter(Shelved, Some(now.plus(span.seconds())));
                ChangeKind::Shelved
            }
            (AlertVerb::Unshelve, Shelved) => {
                self.demand_attention(now);
                ChangeKind::Resumed
            }
            (AlertVerb::Unshelve, _) => return Err("it is not shelved"),
        };
        Ok(Some(change))
    }

    pub fn enter(&mut self, state: AlertState, until: Option<Time>) {
        (self.alert.state, self.alert.until) = (state, until);
    }

    fn demand_attention(&mut self, now: Time) {
        self.enter(fresh_state(self.alert.priority), None);
        self.unanswered_since = now;
    }

    /// Whether the published text has aged, or its deadline has moved, enough to mislead.
    fn wording_is_due(&self, now: Time) -> bool {
        let left = self.alert.deadline.map(|deadline| deadline.since(now).max(0.0));
        let moved = match (self.published_deadline, self.alert.deadline, left) {
            (Some(was), Some(is), Some(left)) => {
                is.max(now).since(was.max(now)).abs() > (0.2 * left).max(REWORD_SOONEST_S)
            }
            (was, is, _) => was.is_some() != is.is_some(),
        };
        // A deadline that is shown later than it is does harm, so that is mended soonest.
        let came_forward = self
            .published_deadline
            .zip(left)
            .is_some_and(|(was, left)| was.since(now) - left > (0.1 * left).max(CORRECT_SOONEST_S));
        if came_forward && self.reworded && now.since(self.alert.changed) >= CORRECT_SOONEST_S {
            return true;
        }
        let routine = left
            .map_or(REWORD_ROUTINE_S, |left| (left / 2.0).clamp(REWORD_ROUTINE_S, REWORD_LATEST_S));
        self.reworded
            && now.since(self.alert.changed) >= if moved { REWORD_SOONEST_S } else { routine }
    }
}

fn fresh_state(priority: Priority) -> AlertState {
    if priority == Priority::Caution {
        AlertState::Acknowledged
    } else {
        AlertState::Unacknowledged
    }
}
