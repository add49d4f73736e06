//! All the alerts that stand: one for each situation.

mod take_over;

use leadtime_base::Id;
use leadtime_base::{Name, Text, Time};
use leadtime_feed::AlertVerb;
use serde::{Deserialize, Serialize};

use super::entry::TrackedAlert;
use super::flood::{self, Flood};
use super::{Alert, AlertState, Change, ChangeKind, Changes, Condition, Priority};
use crate::alert::settings::AlertSettings;
use crate::stored::{StoredAlert, StoredAlerts, StoredShelving};

/// With nobody there to acknowledge them, rectified alerts would pile up for ever.
const MOST_RECTIFIED: usize = 100;
/// After a restart the watches need this long to find their feet: until then no restored alert calms down.
const SETTLING_S: f64 = 30.0;
/// A restored threat that nothing confirms stays this long at least, and until it is acknowledged.
const UNCONFIRMED_S: f64 = 180.0;
const LAST_PANEL_INSTANCE: u32 = 999_999;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct AlertList {
    /// In order of id.
    entries: Vec<TrackedAlert>,
    /// Shelvings that outlive their alerts, so that a chattering one stays shelved.
    shelvings: Vec<StoredShelving>,
    flood: Flood,
    revision: u64,
    instance: u32,
}

impl AlertList {
    pub fn store(&self) -> StoredAlerts {
        let stored = |entry: &TrackedAlert| StoredAlert {
            alert: entry.alert,
            called_for: entry.called_for,
            unanswered_since: entry.unanswered_since,
        };
        StoredAlerts {
            standing: self.entries.iter().map(stored).collect(),
            shelvings: self.shelvings.clone(),
            last_revision: self.revision,
            last_panel_instance: self.instance,
        }
    }

    /// The watches start cold, so each alert waits for them to confirm it.
    pub fn restore(stored: StoredAlerts, now: Time) -> AlertList {
        let entry = |stored: StoredAlert| TrackedAlert {
            restored: Some(now),
            awaits_deadline: stored.alert.deadline > Some(now),
            ..TrackedAlert::of(stored.alert, stored.called_for, stored.unanswered_since)
        };
        let mut entries: Vec<TrackedAlert> = stored.standing.into_iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.alert.id);
        AlertList {
            entries,
            shelvings: stored.shelvings,
            flood: Flood::default(),
            revision: stored.last_revision,
            instance: stored.last_panel_instance,
        }
    }

    pub fn alerts(&self) -> impl Iterator<Item = &Alert> + Clone {
        self.entries.iter().map(|entry| &entry.alert)
    }

    pub fn ids_most_urgent_first(&self) -> Vec<Id> {
        let mut entries: Vec<&TrackedAlert> = self.entries.iter().collect();
        entries.sort_by_key(|entry| entry.rank());
        entries.iter().map(|entry| entry.alert.id).collect()
    }

    /// The same order without allocating, in time that goes with the square of those taken.
    pub fn most_urgent_first(&self) -> impl Iterator<Item = &Alert> {
        let keys = || self.entries.iter().enumerate().map(|(index, entry)| (entry.rank(), index));
        let next = move |last: &_| keys().filter(|key| key > last).min();
        std::iter::successors(keys().min(), next).map(|(_, index)| &self.entries[index].alert)
    }

    pub fn get(&self, id: &str) -> Option<&Alert> {
        self.find(id).ok().map(|index| &self.entries[index].alert)
    }

    /// The situation holds: raises its alert, or keeps it up to date.
    pub fn hold(&mut self, now: Time, condition: &Condition, changes: &mut Changes<'_>) {
        match self.find(&condition.id) {
            Ok(index) => {
                let entry = &mut self.entries[index];
                if condition.priority < entry.called_for && is_settling(entry, now) {
                    return;
                }
                entry.restored = None;
                let change = entry.follow(now, condition);
                self.commit(index, now, change, None, changes);
            }
            Err(index) => {
                self.instance = self.instance % LAST_PANEL_INSTANCE + 1;
                let mut entry = TrackedAlert::raise(now, condition, self.instance);
                let covers = |shelving: &&StoredShelving| {
                    shelving.id == condition.id && shelving.priority >= condition.priority
                };
                if let Some(shelving) = self.shelvings.iter().find(covers) {
                    entry.enter(AlertState::Shelved, Some(shelving.until));
                }
                self.shelvings.retain(|shelving| shelving.id != condition.id);
                self.entries.insert(index, entry);
                self.commit(index, now, Some(ChangeKind::Raised), None, changes);
            }
        }
    }

    /// The situation is known to be over.
    pub fn end(&mut self, now: Time, id: &str, changes: &mut Changes<'_>) {
        if let Ok(index) = self.find(id)
            && !is_settling(&self.entries[index], now)
        {
            let change = self.entries[index].end();
            self.commit(index, now, change, None, changes);
        }
    }

    /// Whatever raised this alert has lost its memory, so the alert is treated as one back from a restart.
    pub fn doubt(&mut self, now: Time, id: &str) {
        if let Ok(index) = self.find(id) {
            self.entries[index].restored = Some(now);
        }
    }

    /// Whether this alert came back from a restart and nothing has confirmed it since.
    pub fn is_unconfirmed(&self, id: &str) -> bool {
        self.find(id).is_ok_and(|index| self.entries[index].restored.is_some())
    }

    pub fn obey(
        &mut self,
        now: Time,
        (id, verb, revision): (&str, AlertVerb, Option<u64>),
        by: Option<Name>,
        settings: &AlertSettings,
        changes: &mut Changes<'_>,
    ) -> Result<(), &'static str> {
        let index = self.find(id).map_err(|_| "there is no such alert")?;
        let entry = &mut self.entries[index];
        if revision.is_some_and(|revision| revision != entry.alert.revision) {
            return Err("the alert has changed since that revision");
        }
        let change = entry.obey(now, verb, settings)?;
        self.commit(index, now, change, by, changes);
        Ok(())
    }

    pub fn handle_tick(&mut self, now: Time, settings: &AlertSettings, changes: &mut Changes<'_>) {
        self.shelvings.retain(|shelving| shelving.until > now);
        // Backwards, because a change can remove its entry.
        for index in (0..self.entries.len()).rev() {
            let entry = &mut self.entries[index];
            let change = if is_abandoned(entry, now) {
                entry.end()
            } else {
                entry.run_timers(now, settings)
            };
            self.commit(index, now, change, None, changes);
        }
        while let Some(index) = self.surplus_rectified() {
            self.commit(index, now, Some(ChangeKind::Cleared), None, changes);
        }
        let grouped = |alert: &Alert| alert.group.is_some() && alert.is_active();
        if self.flood.is_on(now) || self.alerts().any(grouped) {
            self.hold(now, &Flood::condition(), changes);
        } else {
            self.end(now, flood::ID, changes);
        }
    }

    /// While the daemon was down nobody could see or answer an alert, so that time does not count.
    pub fn excuse_downtime(&mut self, downtime_s: f64) {
        for entry in &mut self.entries {
            entry.unanswered_since = entry.unanswered_since.plus(downtime_s);
            entry.reminded = entry.reminded.plus(downtime_s);
        }
    }

    /// Lays the journal, which may be ahead of the saved list, over it, and announces what stands.
    pub fn resume(
        &mut self,
        now: Time,
        journalled: impl IntoIterator<Item = Change>,
        changes: &mut Changes<'_>,
    ) {
        let saved_revision = self.revision;
        for Change { kind, alert, called_for, .. } in journalled {
            if alert.revision <= saved_revision {
                continue;
            }
            self.revision = self.revision.max(alert.revision);
            self.instance = self.instance.max(alert.panel.instance);
            self.entries.retain(|entry| entry.alert.id != alert.id);
            if let (Err(index), false) = (self.find(&alert.id), kind == ChangeKind::Cleared) {
                self.entries.insert(index, TrackedAlert::of(alert, called_for, now));
            }
        }
        for index in 0..self.entries.len() {
            self.entries[index].restored = Some(now);
            self.commit(index, now, Some(ChangeKind::Restored), None, changes);
        }
    }

    fn find(&self, id: &str) -> Result<usize, usize> {
        self.entries.binary_search_by(|entry| entry.alert.id.as_str().cmp(id))
    }

    fn surplus_rectified(&self) -> Option<usize> {
        let rectified =
            self.alerts().enumerate().filter(|(_, alert)| alert.state == AlertState::Rectified);
        let oldest = rectified.clone().min_by_key(|(_, alert)| alert.revision)?.0;
        (rectified.count() > MOST_RECTIFIED).then_some(oldest)
    }

    /// Gives a change its revision and sends it out.
    fn commit(
        &mut self,
        index: usize,
        now: Time,
        kind: Option<ChangeKind>,
        by: Option<Name>,
        changes: &mut Changes<'_>,
    ) {
        let Some(kind) = kind else { return };
        // Tied to the clock, a revision cannot repeat even if a crash took the last ones with it.
        self.revision = (self.revision + 1).max(now.millis().unsigned_abs());
        let entry = &mut self.entries[index];
        let alert = &mut entry.alert;
        (alert.changed, alert.revision) = (now, self.revision);
        alert.panel.revision = alert.panel.revision % 99 + 1;
        let cause = entry.reminder.take();
        if kind == ChangeKind::Escalated || cause.is_some() {
            alert.panel.escalation = alert.panel.escalation % 9 + 1;
        }
        if kind == ChangeKind::Raised && alert.id != flood::ID && alert.state != AlertState::Shelved
        {
            self.flood.note_raised(now);
            alert.group = self.flood.is_on(now).then(|| Text::new(flood::ID));
        }
        if alert.priority >= Priority::Alarm {
            alert.group = None;
        }
        entry.reworded = false;
        changes(&Change {
            time: now,
            kind,
            by,
            alert: *alert,
            called_for: entry.called_for,
            cause,
        });

        if kind == ChangeKind::Cleared {
            let Alert { id, priority, state, until, .. } = self.entries.remove(index).alert;
            if let (AlertState::Shelved, Some(until)) = (state, until) {
                self.shelvings.push(StoredShelving { id, priority, until });
            }
        }
    }
}

fn is_settling(entry: &TrackedAlert, now: Time) -> bool {
    entry.alert.subject.is_threat()
        && entry.restored.is_some_and(|restored| now.since(restored) < SETTLING_S)
}

/// A restored alert whose situation nothing has confirmed, and that can now be let go.
fn is_abandoned(entry: &TrackedAlert, now: Time) -> bool {
    let Some(waited) = entry.restored.map(|restored| now.since(restored)) else { return false };
    if !entry.alert.subject.is_threat() {
        return waited >= SETTLING_S;
    }
    waited >= UNCONFIRMED_S
        && entry.alert.state == AlertState::Acknowledged
        && entry.alert.deadline.is_none_or(|deadline| now > deadline)
}
