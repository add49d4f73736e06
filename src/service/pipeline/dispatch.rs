//! Takes what the engine gives out to the journal, the broker and the page.

use std::sync::Arc;
use std::time::{Duration, Instant};

use leadtime_advice::alert::{Change, ChangeKind};
use leadtime_engine::message::STATUS_TOPIC;
use tokio::sync::{mpsc, oneshot};

use super::BrokerWatch;
use super::hold::{AwaitingDisk, DISK_PATIENCE};
use super::outlet::{Content, EngineReport, OutletItem, OutletReceiver};
use super::vitals::Vitals;
use crate::faults::Faults;
use crate::mqtt::{LinkEvent, Outbox};
use crate::storage::{JournalEntry, StorageHandle};
use crate::{Clock, Display, Publication, Status};

/// The connection gets its turn after this many events.
const EVENTS_IN_A_TURN: usize = 32;
/// How long a stop waits for the broker to take the last messages.
const FAREWELL: Duration = Duration::from_secs(2);

pub struct Dispatcher {
    drain: OutletReceiver,
    display: Display,
    outbox: Outbox,
    storage_handle: Option<StorageHandle>,
    hold: AwaitingDisk,
    vitals: Vitals,
    broker: BrokerWatch,
    status: Option<Status>,
    alerts_changed: bool,
}

impl Dispatcher {
    pub fn new(
        drain: OutletReceiver,
        (display, outbox, storage_handle): (Display, Outbox, Option<StorageHandle>),
        clock: Arc<dyn Clock>,
        faults: Faults,
        broker: BrokerWatch,
    ) -> Dispatcher {
        let (hold, vitals) = (AwaitingDisk::default(), Vitals::new(clock, faults));
        Dispatcher {
            drain,
            display,
            outbox,
            storage_handle,
            hold,
            vitals,
            broker,
            status: None,
            alerts_changed: false,
        }
    }

    /// Runs until told to stop, and then until the broker has all that is left, and the status `offline`.
    pub async fn run(
        mut self,
        mut link: mpsc::UnboundedReceiver<LinkEvent>,
        mut stop: oneshot::Receiver<()>,
    ) {
        loop {
            let deadline = self.hold.deadline();
            tokio::select! {
                biased;
                _ = &mut stop => break,
                Some(event) = link.recv() => self.handle_link(event),
                () = stored_or(&mut self.storage_handle, deadline) => {}
                () = self.drain.ready() => {
                    if self.take_events() {
                        self.outbox.flush();
                        tokio::task::yield_now().await;
                    }
                }
            }
            self.release_stored();
        }
        while self.take_events() {}
        if let Some(storage_handle) = &mut self.storage_handle {
            storage_handle.settle(DISK_PATIENCE).await;
        }
        while let Some(messages) = self.hold.release(u64::MAX) {
            self.publish(messages);
        }
        if let Some(Status { time, speed, mode, training, .. }) = self.status {
            self.outbox
                .close(status_message(&Status { time, ..Status::offline(mode, speed, training) }));
        }
        let delivered = async {
            while self.outbox.flush_and_leave()
                && let Some(event) = link.recv().await
            {
                self.outbox.handle(event, self.display.retained());
            }
        };
        // Failing that, the last will speaks for us.
        let _ = tokio::time::timeout(FAREWELL, delivered).await;
    }

    fn handle_link(&mut self, event: LinkEvent) {
        let was_muted = self.broker.is_muted();
        self.broker.handle(&event);
        if was_muted && !self.broker.is_muted() {
            return self.outbox.renew(self.display.retained());
        }
        let connected = matches!(event, LinkEvent::Up(_));
        self.outbox.handle(event, self.display.retained());
        if connected && let Some(status) = &mut self.status {
            status.running.iter_mut().for_each(|running| running.connected = Some(true));
            self.outbox.push(status_message(status));
        }
    }

    /// Whether more may be waiting.
    fn take_events(&mut self) -> bool {
        for _ in 0..EVENTS_IN_A_TURN {
            match self.drain.pop() {
                Some(OutletItem::Event(encoded)) => {
                    let (content, messages) = self.drain.unpack(encoded);
                    self.handle_event(&content, messages);
                }
                Some(OutletItem::Report(report)) => self.handle_report(*report),
                Some(OutletItem::State(state)) => {
                    if let Some(storage_handle) = &mut self.storage_handle {
                        storage_handle.save(state);
                    }
                }
                None => return false,
            }
        }
        true
    }

    fn handle_event(&mut self, content: &Content, messages: Vec<Publication>) {
        if let Content::Change { change, .. } = content {
            log(change);
        }
        let passed = match (content, &mut self.storage_handle) {
            (Content::Change { change, confirms }, Some(storage_handle)) => {
                storage_handle.journal(JournalEntry::Alert(*change));
                if *confirms {
                    return self.hold.keep(storage_handle.mark(), Some(change.alert.id), messages);
                }
                self.hold.pass(change, messages)
            }
            (Content::Answer(obeyed), Some(storage_handle)) => {
                obeyed
                    .iter()
                    .for_each(|obeyed| storage_handle.journal(JournalEntry::Command(*obeyed)));
                return self.hold.keep(storage_handle.mark(), None, messages);
            }
            _ => messages,
        };
        self.publish(passed);
    }

    fn handle_report(&mut self, mut report: EngineReport) {
        if let Some(running) = &mut report.status.running {
            running.overflow.journal = self.storage_handle.as_ref().map_or(0, StorageHandle::lost);
            running.overflow.outbox = self.outbox.lost();
            running.connected = Some(self.outbox.trouble().is_none());
            running.access_denied = self.broker.is_denied();
        }
        let disk_is_silent = self
            .storage_handle
            .as_mut()
            .is_some_and(|storage_handle| storage_handle.poke() > DISK_PATIENCE);
        self.vitals.check(&report, disk_is_silent);
        self.broker.check(self.outbox.trouble());
        self.outbox.push(status_message(&report.status));
        self.status = Some(report.status.clone());
        self.display.show(report.picture, report.status);
    }

    fn release_stored(&mut self) {
        let stored = self.storage_handle.as_ref().map_or(u64::MAX, StorageHandle::stored);
        while let Some(messages) = self.hold.release(stored) {
            self.publish(messages);
        }
        self.outbox.flush();
        if std::mem::take(&mut self.alerts_changed) {
            self.display.refresh();
        }
    }

    fn publish(&mut self, messages: Vec<Publication>) {
        for message in messages {
            self.alerts_changed |= message.topic.starts_with("out/alert/");
            self.outbox.push(message.clone());
            self.display.publish(message);
        }
    }
}

/// Waits for the disk to get further, but not past the deadline; for ever if there is none.
async fn stored_or(storage_handle: &mut Option<StorageHandle>, deadline: Option<Instant>) {
    match (storage_handle, deadline) {
        (Some(storage_handle), Some(deadline)) => {
            let _ = tokio::time::timeout_at(deadline.into(), storage_handle.progress()).await;
        }
        _ => std::future::pending().await,
    }
}

fn status_message(status: &Status) -> Publication {
    Publication { topic: STATUS_TOPIC.into(), payload: status.to_json().into(), retained: true }
}

fn log(Change { kind, alert, by, .. }: &Change) {
    let (id, priority) = (alert.id, alert.priority.name());
    match (kind, by) {
        (ChangeKind::Raised | ChangeKind::Escalated, _) => {
            tracing::warn!("{priority} {id}: {}", alert.text)
        }
        (ChangeKind::Updated, _) if alert.subject.is_threat() => {}
        (ChangeKind::Updated, _) => tracing::warn!("{priority} {id}: {}", alert.text),
        (_, Some(by)) => tracing::info!("{priority} {id}: {kind:?} by {by}"),
        (_, None) => tracing::info!("{priority} {id}: {kind:?}"),
    }
}
