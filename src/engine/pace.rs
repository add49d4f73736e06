//! When the watches' backlog is worked off.
//!
//! Slices fall on the engine's own time, like ticks. So inputs get their turn between two of them, and
//! a replay repeats the order exactly.

use leadtime_base::Time;
use serde::{Deserialize, Serialize};

/// About ten times the longest slice, so that a slow computer keeps up too.
const BETWEEN_SLICES_S: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Pace {
    next: Option<Time>,
    /// No slice comes sooner.
    rested: Time,
}

impl Pace {
    pub fn next_slice(&self) -> Option<Time> {
        self.next
    }

    /// An input has left work, which may begin at once.
    pub fn after_input(&mut self, now: Time) {
        self.next.get_or_insert(now.max(self.rested));
    }

    /// A tick has left work. It has taken time itself, so inputs come first.
    pub fn after_tick(&mut self, now: Time) {
        self.next.get_or_insert(now.plus(BETWEEN_SLICES_S));
    }

    pub fn after_slice(&mut self, now: Time, has_backlog: bool) {
        self.rested = now.plus(BETWEEN_SLICES_S);
        self.next = has_backlog.then_some(self.rested);
    }
}
