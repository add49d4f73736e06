//! A standby's list becomes the one that is published.
//!
//! Both daemons have judged the same input, so their lists hold the same alerts under other revisions.
//! What was published stands as it is, unless the standby knows of something later or graver.

use leadtime_base::Time;

use super::{AlertList, LAST_PANEL_INSTANCE};
use crate::alert::entry::TrackedAlert;
use crate::alert::{Alert, AlertState, ChangeKind, Changes, Subject};

impl AlertList {
    /// No revision that `other` has given out is given again.
    pub fn continue_from(&mut self, other: &AlertList) {
        self.revision = self.revision.max(other.revision);
    }

    /// `published` is what the other daemon last showed, and it was last heard at `heard`.
    pub fn take_over(
        &mut self,
        now: Time,
        published: &[Alert],
        last_revision: u64,
        heard: Time,
        changes: &mut Changes<'_>,
    ) {
        self.revision = self.revision.max(last_revision);
        let instances = published.iter().map(|alert| alert.panel.instance);
        self.instance = instances.fold(self.instance, u32::max);
        let theirs = |own: &Alert| published.iter().find(|alert| alert.id == own.id);
        // A fault may have been the other computer's. Ours are told again.
        self.entries.retain(|TrackedAlert { alert, .. }| {
            let is_news = alert.is_active() || alert.changed > heard;
            theirs(alert).is_some() || (is_news && alert.subject != Subject::System)
        });
        for alert in published {
            if let Err(index) = self.find(&alert.id) {
                let entry = TrackedAlert::of(*alert, alert.priority, now);
                self.entries.insert(index, TrackedAlert { restored: Some(now), ..entry });
            }
        }
        for index in 0..self.entries.len() {
            let entry = &mut self.entries[index];
            let change = match theirs(&entry.alert) {
                Some(theirs) => reconcile(entry, theirs, now, heard),
                None => {
                    self.instance = self.instance % LAST_PANEL_INSTANCE + 1;
                    entry.alert.panel.instance = self.instance;
                    let is_active = entry.alert.is_active();
                    Some(if is_active { ChangeKind::Raised } else { ChangeKind::Rectified })
                }
            };
            self.commit(index, now, change, None, changes);
        }
    }
}

/// Gives the change that is to be published, if our own version of the alert stands.
fn reconcile(
    entry: &mut TrackedAlert,
    theirs: &Alert,
    now: Time,
    heard: Time,
) -> Option<ChangeKind> {
    let own = entry.alert;
    let is_later = own.changed > heard.max(theirs.changed);
    let change = match own.state {
        _ if own.subject == Subject::System => None,
        _ if own.is_active() && !theirs.is_active() => Some(ChangeKind::Raised),
        _ if own.is_active() && own.priority > theirs.priority => Some(ChangeKind::Escalated),
        _ if !is_later => None,
        _ if own.priority < theirs.priority => Some(ChangeKind::Lowered),
        state if state == theirs.state => {
            (own.action != theirs.action).then_some(ChangeKind::Updated)
        }
        AlertState::Unacknowledged => Some(ChangeKind::Resumed),
        AlertState::Silenced => Some(ChangeKind::Silenced),
        AlertState::Acknowledged => Some(ChangeKind::Acknowledged),
        AlertState::Rectified => Some(ChangeKind::Rectified),
        AlertState::Shelved => Some(ChangeKind::Shelved),
    };
    if change.is_some() {
        entry.alert = Alert { raised: theirs.raised, panel: theirs.panel, ..own };
        return change;
    }
    entry.alert = *theirs;
    entry.called_for = entry.called_for.min(theirs.priority);
    // Nothing here may ever end it, so it waits to be confirmed, as after a restart.
    if own.subject == Subject::System || (theirs.is_active() && !own.is_active()) {
        entry.restored = Some(now);
    }
    None
}

#[cfg(test)]
mod tests {
    use leadtime_base::Id;
    use leadtime_feed::AlertVerb;

    use super::*;
    use crate::alert::settings::AlertSettings;
    use crate::alert::{Change, Condition, Priority};

    fn at(second: f64) -> Time {
        Time::from_millis(1_800_000_000_000).plus(second)
    }

    fn hold(list: &mut AlertList, second: f64, id: &str, subject: Subject, priority: Priority) {
        list.hold(at(second), &Condition::new(Id::new(id), subject, priority, "", ""), &mut |_| {});
    }

    fn acknowledge(list: &mut AlertList, second: f64, id: &str) {
        let command = (id, AlertVerb::Ack, None);
        list.obey(at(second), command, None, &AlertSettings::default(), &mut |_| {}).unwrap();
    }

    /// The active daemon is last heard at second 10, and the standby takes over at 13.
    fn take_over(standby: &mut AlertList, active: &AlertList) -> Vec<Change> {
        let published: Vec<Alert> = active.alerts().copied().collect();
        let mut changes = Vec::new();
        standby.take_over(at(13.0), &published, active.revision, at(10.0), &mut |change| {
            changes.push(*change)
        });
        changes
    }

    #[test]
    fn what_was_published_stands_unchanged_with_its_acknowledgement() {
        let mut active = AlertList::default();
        let mut standby = AlertList::default();
        hold(&mut active, 1.0, "a", Subject::Ship, Priority::Warning);
        hold(&mut standby, 1.2, "a", Subject::Ship, Priority::Warning);
        hold(&mut active, 2.0, "unseen", Subject::Ship, Priority::Alarm);
        acknowledge(&mut active, 5.0, "a");
        assert_eq!(take_over(&mut standby, &active), []);
        assert!(standby.alerts().eq(active.alerts()));
        assert!(standby.is_unconfirmed("unseen") && !standby.is_unconfirmed("a"));
    }

    #[test]
    fn what_happened_in_the_gap_is_published_above_every_revision_of_a_clock_that_was_ahead() {
        let mut active = AlertList::default();
        for id in ["ended", "graver"] {
            hold(&mut active, 1.0, id, Subject::Ship, Priority::Warning);
        }
        acknowledge(&mut active, 5.0, "graver");
        let mut standby = active.clone();
        active.revision += 3_600_000;
        standby.end(at(11.0), "ended", &mut |_| {});
        hold(&mut standby, 11.0, "graver", Subject::Ship, Priority::Alarm);
        hold(&mut standby, 12.0, "new", Subject::Ship, Priority::Warning);
        let changes = take_over(&mut standby, &active);
        let kinds: Vec<_> = changes.iter().map(|change| change.kind).collect();
        assert_eq!(kinds, [ChangeKind::Rectified, ChangeKind::Escalated, ChangeKind::Raised]);
        assert!(changes.iter().all(|change| change.alert.revision > active.revision));
        assert_eq!(changes[1].alert.state, AlertState::Unacknowledged);
    }

    #[test]
    fn a_fault_of_the_other_computer_ends_unless_it_is_told_again() {
        let mut active = AlertList::default();
        for id in ["ours-too", "theirs"] {
            hold(&mut active, 1.0, id, Subject::System, Priority::Caution);
        }
        let mut standby = active.clone();
        take_over(&mut standby, &active);
        hold(&mut standby, 13.0, "ours-too", Subject::System, Priority::Caution);
        standby.handle_tick(at(50.0), &AlertSettings::default(), &mut |_| {});
        assert!(standby.alerts().map(|alert| alert.id).eq([Id::new("ours-too")]));
    }
}
