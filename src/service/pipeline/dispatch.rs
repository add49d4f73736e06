//! Takes what the engine gives out to the journal, the broker and the page.

use std::sync::Arc;
use std::time::{Duration, Instant};

use leadtime_advice::alert::{Change, ChangeKind};
use leadtime_engine::message::STATUS_TOPIC;
use rumqttc::AsyncClient;
use tokio::sync::{mpsc, oneshot};
use tokio::time::MissedTickBehavior;

use super::hold::DISK_PATIENCE;
use super::outlet::{Content, EngineReport, OutletItem, OutletReceiver};
use super::test_alert::{TEST_ALERT_TOPIC, TestAlert};
use super::vitals::Vitals;
use super::{BrokerWatch, Destinations, Diverted};
use crate::faults::Faults;
use crate::mqtt::LinkEvent;
use crate::pair::{self, Pair};
use crate::status::Role;
use crate::storage::{JournalEntry, StorageHandle};
use crate::{Clock, Publication, Status};

/// The connection gets its turn after this many events.
const EVENTS_IN_A_TURN: usize = 32;
/// How long a stop waits for the broker to take the last messages.
const FAREWELL: Duration = Duration::from_secs(2);

pub struct Dispatcher {
    drain: OutletReceiver,
    diverted: mpsc::Receiver<Diverted>,
    to: Destinations,
    /// `None` on the embedded broker.
    pair: Option<Pair>,
    name: String,
    clock: Arc<dyn Clock>,
    faults: Faults,
    vitals: Vitals,
    broker: BrokerWatch,
    test_alert: TestAlert,
    status: Option<Status>,
}

impl Dispatcher {
    pub fn new(
        (drain, diverted): (OutletReceiver, mpsc::Receiver<Diverted>),
        to: Destinations,
        (name, pair): (String, Option<Pair>),
        clock: Arc<dyn Clock>,
        faults: Faults,
        broker: BrokerWatch,
    ) -> Dispatcher {
        Dispatcher {
            drain,
            diverted,
            to,
            pair,
            name,
            vitals: Vitals::new(Arc::clone(&clock), faults.clone()),
            clock,
            faults,
            broker,
            test_alert: TestAlert::default(),
            status: None,
        }
    }

    /// Runs until told to stop, and then until the broker has all that is left, and the status `offline`.
    pub async fn run(
        mut self,
        mut link: mpsc::UnboundedReceiver<LinkEvent>,
        mut stop: oneshot::Receiver<()>,
    ) {
        let mut ticks = tokio::time::interval(Pair::TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        loop {
            let deadline = self.to.hold.deadline();
            tokio::select! {
                biased;
                _ = &mut stop => break,
                _ = ticks.tick(), if self.pair.is_some() => {
                    self.pair.iter_mut().for_each(|pair| pair.tick(&mut self.to));
                }
                // A command is kept before its answer, which came later, is looked for.
                Some(command) = self.diverted.recv() => self.handle_command(command),
                Some(event) = link.recv() => self.handle_link(event),
                state = encoded_state(&mut self.pair) => self.to.outbox.push(state),
                () = stored_or(&mut self.to.storage_handle, deadline) => {}
                () = self.drain.ready() => {
                    if self.take_events() {
                        self.to.outbox.flush();
                        tokio::task::yield_now().await;
                    }
                }
            }
            if let Some(voice) = self.pair.as_mut().and_then(|pair| pair.take_voice(&mut self.to)) {
                self.speak(voice);
            }
            self.release_stored();
        }
        self.finish(link).await;
    }

    async fn finish(mut self, mut link: mpsc::UnboundedReceiver<LinkEvent>) {
        while self.take_events() {}
        if let Some(storage_handle) = &mut self.to.storage_handle {
            storage_handle.settle(DISK_PATIENCE).await;
        }
        if let Some(pair) = &mut self.pair {
            pair.leave(&mut self.to).await;
        }
        self.to.release(u64::MAX);
        if let Some(Status { time, speed, mode, training, daemon, .. }) = self.status {
            let offline = Status { time, daemon, ..Status::offline(mode, speed, training) };
            self.to.outbox.close(status_message(&offline));
        }
        let delivered = async {
            while self.to.outbox.flush_and_leave()
                && let Some(event) = link.recv().await
            {
                self.to.outbox.handle(event, self.to.display.retained());
            }
        };
        // Failing that, the last will speaks for us.
        let _ = tokio::time::timeout(FAREWELL, delivered).await;
    }

    fn stands_by(&self) -> bool {
        self.pair.as_ref().is_some_and(Pair::stands_by)
    }

    fn role(&self) -> Option<Role> {
        self.pair.as_ref().map_or(Some(Role::Active), Pair::role)
    }

    fn handle_link(&mut self, event: LinkEvent) {
        if let Some(pair) = &mut self.pair {
            pair.handle_link(&event, &mut self.to);
            let is_of_state = self.to.outbox.oldest_in_flight() == Some(pair::STATE_TOPIC);
            if is_of_state && matches!(event, LinkEvent::Delivered) {
                pair.handle_state_delivered();
            }
        }
        let was_muted = self.broker.is_muted();
        self.broker.handle(&event);
        match event {
            _ if was_muted && !self.broker.is_muted() => {
                self.to.outbox.renew(self.to.display.retained())
            }
            LinkEvent::Up(client) => self.speak(client),
            event => self.to.outbox.handle(event, self.to.display.retained()),
        }
    }

    fn speak(&mut self, client: AsyncClient) {
        self.to.outbox.handle(LinkEvent::Up(client), self.to.display.retained());
        if let Some(status) = &mut self.status {
            status.role = Role::Active;
            if let Some(running) = &mut status.running {
                running.connected = Some(true);
                running.standby = None;
            }
            self.to.outbox.push(status_message(status));
        }
    }

    fn handle_command(&mut self, command: Diverted) {
        let is_test = command.topic == TEST_ALERT_TOPIC && !self.stands_by();
        match (&mut self.pair, &self.status) {
            (_, Some(status)) if is_test => {
                let answer =
                    self.test_alert.obey(&command, &self.faults, self.clock.now(), status.mode);
                self.to.publish(vec![answer]);
            }
            (Some(pair), _) => pair.handle_command(command),
            _ => {}
        }
    }

    /// Whether more may be waiting.
    fn take_events(&mut self) -> bool {
        for _ in 0..EVENTS_IN_A_TURN {
            let Some(item) = self.drain.pop() else { return false };
            match (item, &mut self.pair) {
                (OutletItem::Event(encoded), _) => {
                    let (content, messages) = self.drain.unpack(encoded);
                    self.handle_event(&content, messages);
                }
                (OutletItem::Report(report), _) => self.handle_report(*report),
                (OutletItem::State(state, receipts), pair) => {
                    if let Some(storage_handle) = &mut self.to.storage_handle {
                        let mark = storage_handle.save(Arc::clone(&state));
                        if let Some(pair) = pair {
                            pair.share_state(state, receipts, mark);
                        }
                    }
                }
                (OutletItem::Local(command), Some(pair)) => pair.note_local_command(*command),
                (OutletItem::Adopted { is_read }, Some(pair)) => pair.handle_adopted(is_read),
                (OutletItem::TakingOver, Some(pair)) => pair.handle_taking_over(&mut self.to),
                (_, None) => {}
            }
        }
        true
    }

    fn handle_event(&mut self, content: &Content, messages: Vec<Publication>) {
        if let Some(pair) = self.pair.as_mut().filter(|pair| pair.stands_by()) {
            return pair.hold_back(messages);
        }
        let change = if let Content::Change { change, .. } = content { Some(change) } else { None };
        change.into_iter().for_each(log);
        if let Some(pair) = &mut self.pair {
            pair.note_published(&messages, change);
            if let Content::Answer(Some(obeyed)) = content {
                pair.share_journal(obeyed, &mut self.to);
            }
        }
        let Destinations { storage_handle, hold, .. } = &mut self.to;
        let passed = match (content, storage_handle) {
            (Content::Change { change, confirms }, Some(storage_handle)) => {
                storage_handle.journal(JournalEntry::Alert(*change));
                if *confirms {
                    return hold.keep(storage_handle.mark(), Some(change.alert.id), messages);
                }
                hold.pass(change, messages)
            }
            (Content::Answer(obeyed), Some(storage_handle)) => {
                obeyed
                    .iter()
                    .for_each(|obeyed| storage_handle.journal(JournalEntry::Command(*obeyed)));
                return hold.keep(storage_handle.mark(), None, messages);
            }
            _ => messages,
        };
        self.to.publish(passed);
    }

    fn handle_report(&mut self, mut report: EngineReport) {
        // A standby has no use for the voice.
        let is_listening = self.pair.as_ref().is_some_and(Pair::is_listening);
        let stands_by = self.stands_by();
        let Destinations { storage_handle, outbox, outputs, .. } = &mut self.to;
        let trouble = outbox.trouble().filter(|_| !(is_listening && stands_by));
        report.status.daemon = Some(self.name.clone());
        if let Some(running) = &mut report.status.running {
            running.overflow.journal = storage_handle.as_ref().map_or(0, StorageHandle::lost);
            running.overflow.outbox = outbox.lost();
            running.connected = Some(trouble.is_none());
            running.access_denied = self.broker.is_denied();
            running.outputs = outputs.statuses();
            running.storage = storage_handle.as_ref().map(StorageHandle::status);
        }
        let disk_is_silent = storage_handle
            .as_mut()
            .is_some_and(|storage_handle| storage_handle.poke() > DISK_PATIENCE);
        self.vitals.check(&report, disk_is_silent);
        // Waiting for our turn to speak is no fault of the broker.
        if trouble.is_none() || !is_listening {
            self.broker.check(trouble);
        }
        self.test_alert.end_if_due(&self.faults);
        self.pair.iter_mut().for_each(|pair| pair.handle_report(&mut report.status));
        if !report.is_extra {
            outputs.beat();
            outbox.push(status_message(&report.status));
        }
        self.status = Some(report.status.clone());
        if self.role().is_some() {
            self.to.display.show(report.picture, report.status);
        }
    }

    fn release_stored(&mut self) {
        let stored = self.to.storage_handle.as_ref().map_or(u64::MAX, StorageHandle::stored);
        let shared = self.pair.as_ref().map_or(u64::MAX, Pair::passed_mark);
        self.to.release(stored.min(shared));
        self.to.follow_alerts(self.stands_by());
        self.to.outputs.set_active(self.role() == Some(Role::Active));
        self.to.outbox.flush();
    }
}

async fn encoded_state(pair: &mut Option<Pair>) -> Publication {
    match pair {
        Some(pair) => pair.encoded_state().await,
        None => std::future::pending().await,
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
