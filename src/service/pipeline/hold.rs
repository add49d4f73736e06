//! Keeps confirmations back until the disk has them, and the broker too if it keeps our state for a standby, and lets everything else pass.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use leadtime_advice::alert::{Change, ChangeKind};
use leadtime_base::Id;

use crate::Publication;

/// A disk that takes longer is given up on: the officer must be able to quiet an alarm without it.
pub const DISK_PATIENCE: Duration = Duration::from_secs(3);
/// Under a flood of commands, the oldest confirmations stop waiting.
const MOST_HELD: usize = 4096;

struct HeldMessages {
    /// Released once the storage thread has passed this mark.
    mark: u64,
    until: Instant,
    /// `None` for an answer.
    alert: Option<Id>,
    messages: Vec<Publication>,
}

#[derive(Default)]
pub struct AwaitingDisk(VecDeque<HeldMessages>);

impl AwaitingDisk {
    pub fn keep(&mut self, mark: u64, alert: Option<Id>, messages: Vec<Publication>) {
        self.0.push_back(HeldMessages {
            mark,
            until: Instant::now() + DISK_PATIENCE,
            alert,
            messages,
        });
    }

    /// What may be published now, given a change that itself confirms nothing. One alert's changes keep
    /// their order: news queues behind a held acknowledgement, but a raise takes it along at once.
    pub fn pass(&mut self, change: &Change, messages: Vec<Publication>) -> Vec<Publication> {
        let alert = Some(change.alert.id);
        let Some(last) = self.0.iter_mut().rfind(|held| held.alert == alert) else {
            return messages;
        };
        if !matches!(change.kind, ChangeKind::Raised | ChangeKind::Escalated) {
            last.messages.extend(messages);
            return Vec::new();
        }
        let (earlier, others): (VecDeque<_>, _) =
            self.0.drain(..).partition(|held| held.alert == alert);
        self.0 = others;
        earlier.into_iter().flat_map(|held| held.messages).chain(messages).collect()
    }

    pub fn release(&mut self, stored_mark: u64) -> Option<Vec<Publication>> {
        let crowded = self.0.len() > MOST_HELD;
        let due = |held: &mut HeldMessages| {
            crowded || held.mark <= stored_mark || held.until <= Instant::now()
        };
        self.0.pop_front_if(due).map(|held| held.messages)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.front().map(|held| held.until)
    }
}
