//! What the active daemon does so that another could take over.

use std::sync::Arc;

use bytes::Bytes;
use leadtime_advice::alert::Change;
use leadtime_engine::State;

use super::Pair;
use crate::Publication;
use crate::pair::wire::{self, encode};
use crate::pipeline::{Destinations, LocalCommand, Order, Receipt};
use crate::storage::Obeyed;

impl Pair {
    pub(super) fn allow_sharing(&mut self) {
        if !std::mem::replace(&mut self.may_share, true) {
            self.intake.order(Order::SaveAndReport);
        }
    }

    /// Our engine has published these.
    pub fn note_published(&mut self, messages: &[Publication], change: Option<&Change>) {
        change.into_iter().for_each(|change| self.unshared.note_change(change));
        for message in messages {
            self.inherited.0.remove(&message.topic);
        }
    }

    pub fn note_local_command(&mut self, command: LocalCommand) {
        // A daemon that can share nothing has no standby to be replaced by.
        if self.may_share || !self.is_speaking() {
            self.unshared.keep(self.last_mark, command);
        }
        if self.stands_by {
            self.forward_unshared();
        }
    }

    pub fn share_journal(&self, obeyed: &Obeyed, to: &mut Destinations) {
        if self.is_speaking() && self.standby.present().is_some() {
            let payload = encode(obeyed).into();
            to.outbox.push(Publication {
                topic: wire::JOURNAL_TOPIC.into(),
                payload,
                retained: false,
            });
        }
    }

    pub fn share_state(&mut self, state: Arc<State>, receipts: Vec<Receipt>, mark: u64) {
        self.last_mark = mark;
        if self.is_speaking() && self.may_share {
            self.sharing.offer(state, receipts, mark);
            self.sharing.start_next(&self.name, self.standby.present().is_some());
        }
    }

    /// Waits for a state to publish.
    pub async fn encoded_state(&mut self) -> Publication {
        let payload = self.sharing.encoded().await;
        Publication { topic: wire::STATE_TOPIC.into(), payload, retained: true }
    }

    pub fn handle_state_delivered(&mut self) {
        if let Some(mark) = self.sharing.delivered() {
            self.unshared.forget_up_to(mark);
        }
        self.sharing.start_next(&self.name, self.standby.present().is_some());
    }

    /// Confirmations under a higher mark wait for the broker to have their state.
    pub fn passed_mark(&self) -> u64 {
        self.sharing.passed_mark()
    }

    /// A lone daemon that stops cleanly leaves its state on its disk alone. One of a pair shares it.
    pub async fn leave(&mut self, to: &mut Destinations) {
        if !self.is_speaking() || !self.may_share {
            return;
        }
        let is_alone = !self.has_had_partner && !self.expects_standby;
        let payload =
            if is_alone { Some(Bytes::new()) } else { self.sharing.last(&self.name).await };
        if let Some(payload) = payload {
            to.outbox.push(Publication {
                topic: wire::STATE_TOPIC.into(),
                payload,
                retained: true,
            });
        }
    }
}
