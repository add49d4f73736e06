//! Where the engine's messages go: the journal, the broker, the page, the panels and the horn.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytes::Bytes;
use leadtime_engine::message::{Mode, PANEL_TOPIC};

use super::hold::AwaitingDisk;
use crate::mqtt::Outbox;
use crate::outputs::{HORN_TOPIC, Horn, Outputs};
use crate::storage::{JournalEntry, StorageHandle};
use crate::{Display, Publication};

pub struct Destinations {
    pub display: Display,
    pub outbox: Outbox,
    pub(super) storage_handle: Option<StorageHandle>,
    pub(super) outputs: Outputs,
    pub(super) hold: AwaitingDisk,
    mode: Mode,
    alerts_changed: bool,
}

impl Destinations {
    pub fn new(
        display: Display,
        outbox: Outbox,
        storage_handle: Option<StorageHandle>,
        outputs: Outputs,
        mode: Mode,
    ) -> Destinations {
        let hold = AwaitingDisk::default();
        Destinations { display, outbox, storage_handle, outputs, hold, mode, alerts_changed: true }
    }

    pub fn publish(&mut self, messages: Vec<Publication>) {
        for message in messages {
            if &*message.topic == PANEL_TOPIC {
                self.outputs.send_sentences(message.payload.clone());
            }
            self.outbox.push(message.clone());
            self.show(message);
        }
    }

    /// On the page alone.
    pub fn show(&mut self, message: Publication) {
        self.alerts_changed |= message.topic.starts_with("out/alert/");
        self.display.publish(message);
    }

    /// In place of all that the page shows.
    pub fn show_only(&mut self, retained: BTreeMap<Arc<str>, Bytes>) {
        self.alerts_changed |= self.display.replace(retained);
    }

    pub fn journal(&mut self, entry: JournalEntry) {
        if let Some(storage_handle) = &mut self.storage_handle {
            storage_handle.journal(entry);
        }
    }

    /// Nothing that waits reaches the broker. The page still gets its answers.
    pub fn fall_silent(&mut self) {
        self.release(u64::MAX);
        self.outbox.discard();
    }

    /// Publishes the confirmations that wait for no higher mark.
    pub(super) fn release(&mut self, mark: u64) {
        while let Some(messages) = self.hold.release(mark) {
            self.publish(messages);
        }
    }

    /// Brings the horn and the page in step with the alerts. A standby's horn is the active daemon's.
    pub(super) fn follow_alerts(&mut self, stands_by: bool) {
        if !std::mem::take(&mut self.alerts_changed) {
            return;
        }
        let horn = Horn::of(self.display.retained(), self.mode);
        self.outputs.set_horn(&horn);
        let payload = Bytes::from(horn.to_json());
        if !stands_by && self.display.retained().get(HORN_TOPIC) != Some(&payload) {
            self.publish(vec![Publication { topic: HORN_TOPIC.into(), payload, retained: true }]);
        }
        self.display.refresh();
    }
}
