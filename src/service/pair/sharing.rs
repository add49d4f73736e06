//! Brings the active daemon's state to the broker: the latest, and one at a time.

use std::sync::Arc;

use bytes::Bytes;
use leadtime_engine::{State, stored};
use serde_json::value::RawValue;
use tokio::task::JoinHandle;

use super::wire::{SharedState, encode};
use crate::pipeline::Receipt;

/// States are known by the storage's marks, which order them among the confirmations that wait.
#[derive(Clone, Copy)]
struct Marks {
    /// Of the oldest state that this one stands for.
    first: u64,
    last: u64,
}

#[derive(Default)]
pub struct Sharing {
    waiting: Option<(Arc<State>, Vec<Receipt>, Marks)>,
    /// It is being encoded, or is on its way.
    in_hand: Option<Marks>,
    encoding: Option<JoinHandle<Bytes>>,
}

impl Sharing {
    pub fn offer(&mut self, state: Arc<State>, receipts: Vec<Receipt>, mark: u64) {
        let first = self.waiting.as_ref().map_or(mark, |(.., marks)| marks.first);
        self.waiting = Some((state, receipts, Marks { first, last: mark }));
    }

    /// The filters are large, and only of use to a standby that runs.
    pub fn start_next(&mut self, daemon: &str, with_filters: bool) {
        let Some((state, receipts, marks)) = self.waiting.take_if(|_| self.in_hand.is_none())
        else {
            return;
        };
        self.in_hand = Some(marks);
        let daemon = daemon.to_owned();
        self.encoding = Some(tokio::task::spawn_blocking(move || {
            let json =
                if with_filters { stored::to_json(&state) } else { stored::kept_to_json(&state) };
            let json = RawValue::from_string(json).expect("a stored state is JSON");
            encode(&SharedState {
                daemon,
                serial: marks.last,
                time: state.now(),
                receipts,
                state: &json,
            })
            .into()
        }));
    }

    /// Waits for a payload to publish.
    pub async fn encoded(&mut self) -> Bytes {
        let Some(encoding) = &mut self.encoding else { return std::future::pending().await };
        let payload = encoding.await.expect("encoding cannot fail");
        self.encoding = None;
        payload
    }

    /// The latest that has not been published, without waiting for the broker to take the one before.
    pub async fn last(&mut self, daemon: &str) -> Option<Bytes> {
        self.in_hand = None;
        self.start_next(daemon, true);
        self.encoding.as_ref()?;
        Some(self.encoded().await)
    }

    /// The broker has the one that was on its way. Gives its mark.
    pub fn delivered(&mut self) -> Option<u64> {
        self.in_hand.take().map(|marks| marks.last)
    }

    /// What waits under this mark or a lower one need wait no longer.
    pub fn passed_mark(&self) -> u64 {
        let oldest = self.in_hand.or(self.waiting.as_ref().map(|(.., marks)| *marks));
        oldest.map_or(u64::MAX, |marks| marks.first - 1)
    }
}
