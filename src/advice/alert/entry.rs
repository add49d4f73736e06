//! The life cycle of one alert, after IMO MSC.302(87). Each step says what kind of change it was, if any.

use leadtime_base::Time;
use leadtime_feed::AlertVerb;
use serde::{Deserialize, Serialize};

use super::{
    Alert, AlertState, ChangeKind, Condition, PanelCounters, Priority, Rank, Reminder, Subject,
};
use crate::alert::settings::AlertSettings;

const SILENCE_S: f64 = 30.0;
/// An unanswered warning sounds again this often.
const REMIND_EVERY_S: f64 = 120.0;
/// A new revision refuses commands that name the last one, so wording alone changes no more often than this.
const REWORD_SOONEST_S: f64 = 60.0;
const REWORD_LATEST_S: f64 = 600.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct TrackedAlert {
    /// Its text is the latest, and goes out with the next change.
    pub alert: Alert,
    pub called_for: Priority,
    pub is_order: bool,
    pub imminent: bool,

    pub time_is_short: bool,
    /// Its deadline was still ahead when last looked at.
    pub awaits_deadline: bool,
    /// Why the change in hand sounds it again.
    pub reminder: Option<Reminder>,
    pub reminded: Time,
    pub reworded: bool,
    pub unanswered_since: Time,
    /// Set while it is back from a restart and nothing has confirmed it yet.
    pub restored: Option<Time>,
}

impl TrackedAlert {
    pub fn raise(now: Time, condition: &Condition, instance: u32) -> TrackedAlert {
        let &Condition {
            id, subject, priority, title, text, action, deadline, deadline_for, ..
        } = condition;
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
        TrackedAlert {
            is_order: condition.is_order,
            imminent: condition.imminent,

            time_is_short: condition.time_is_short,
            ..TrackedAlert::of(alert, priority, now)
        }
    }

    pub fn of(alert: Alert, called_for: Priority, now: Time) -> TrackedAlert {
        TrackedAlert {
            alert,
            called_for,
            is_order: alert.action.is_some() && called_for > Priority::Caution,
            imminent: false,

            time_is_short: false,
            awaits_deadline: alert.deadline > Some(now),
            reminder: None,
            reminded: now,
            reworded: false,
            unanswered_since: now,
            restored: None,
        }
    }

    pub fn rank(&self) -> Rank {
        // A blind spot may hide anything, so it cannot wait. A weak plant must not outrank the loss that it led to.
        let may_hide = !self.alert.subject.is_threat() && self.alert.subject != Subject::Plant;
        let time_is_short = self.time_is_short || may_hide;
        Rank::new(
            Some(self.called_for).filter(|_| self.alert.is_active()),
            time_is_short,
            self.alert.deadline,
        )
    }

    pub fn follow(&mut self, now: Time, condition: &Condition) -> Option<ChangeKind> {
        let before = self.called_for;
        let new_action =
            condition.action != self.alert.action || condition.is_order != self.is_order;
        let new_text = condition.text != self.alert.text;
        // A fault of the system or the plant is told once, so its every rewording is news.
        let news = condition.title != self.alert.title
            || condition.deadline != self.alert.deadline
            || condition.deadline_for != self.alert.deadline_for
            || (new_text && matches!(condition.subject, Subject::System | Subject::Plant));
        let turns_imminent = condition.imminent && !self.imminent;
        // A deadline that is brought forward to the present has passed like any other.
        self.awaits_deadline = condition.deadline.is_some()
            && (self.awaits_deadline || condition.deadline > Some(now));
        (self.is_order, self.imminent) = (condition.is_order, condition.imminent);

        self.time_is_short = condition.time_is_short;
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
        if turns_imminent && !new_action {
            return self.remind(now, Reminder::Imminent);
        }
        // What was acknowledged was the old advice.
        if turns_imminent
            || new_action && condition.is_order && self.alert.state == AlertState::Acknowledged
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
            matches!(self.alert.state, AlertState::Unacknowledged | AlertState::Silenced)
                && self.alert.priority == Priority::Warning;
        let waited_s = now.since(self.unanswered_since);
        let escalates = match settings.escalate_after {
            Some(after) => waited_s >= after.seconds(),
            None => waited_s >= REMIND_EVERY_S && self.time_is_short,
        };
        if unanswered && escalates {
            self.alert.priority = Priority::Alarm;
            self.demand_attention(now);
            return Some(ChangeKind::Escalated);
        }
        if self.awaits_deadline && self.alert.deadline.is_none_or(|deadline| deadline <= now) {
            self.awaits_deadline = false;
            if self.alert.deadline.is_some() && self.alert.priority > Priority::Caution {
                return self.remind(now, Reminder::Overdue);
            }
        }
        let reminded_s = now.since(self.reminded.max(self.unanswered_since));
        if unanswered && settings.escalate_after.is_none() && reminded_s >= REMIND_EVERY_S {
            return self.remind(now, Reminder::Unanswered);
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

    /// It sounds again. A warning that nobody has answered goes on counting its time.
    fn remind(&mut self, now: Time, reminder: Reminder) -> Option<ChangeKind> {
        if !matches!(self.alert.state, AlertState::Unacknowledged | AlertState::Silenced) {
            self.unanswered_since = now;
        }
        self.enter(fresh_state(self.alert.priority), None);
        self.reminder = Some(reminder);
        self.reminded = now;
        Some(ChangeKind::Resumed)
    }

    fn demand_attention(&mut self, now: Time) {
        // It sounds for this change, and need not again for a deadline that has come with it.
        self.awaits_deadline = self.alert.deadline > Some(now);
        self.enter(fresh_state(self.alert.priority), None);
        self.unanswered_since = now;
    }

    /// The text holds no countdown, but its ranges and chances age.
    fn wording_is_due(&self, now: Time) -> bool {
        let left_s = self.alert.deadline.map_or(0.0, |deadline| deadline.since(now));
        self.reworded
            && now.since(self.alert.changed)
                >= (left_s / 2.0).clamp(REWORD_SOONEST_S, REWORD_LATEST_S)
    }
}

fn fresh_state(priority: Priority) -> AlertState {
    if priority == Priority::Caution {
        AlertState::Acknowledged
    } else {
        AlertState::Unacknowledged
    }
}
