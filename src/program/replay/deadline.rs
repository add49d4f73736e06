//! An alert's deadline for the terminal. No published text holds a countdown, so it is added here.

use leadtime_advice::alert::Alert;
use leadtime_base::units::duration;
use leadtime_base::{Time, Word};
use serde::Deserialize;

/// The fields of an alert that give its deadline.
#[derive(Deserialize)]
pub struct Deadline {
    deadline: Time,
    deadline_for: Option<Word>,
}

impl Deadline {
    pub fn of(alert: &Alert) -> Option<Deadline> {
        Some(Deadline { deadline: alert.deadline?, deadline_for: alert.deadline_for })
    }

    /// `disconnect by 02:16:48, 47 s left`.
    pub fn at(&self, now: Time) -> String {
        let action = self.deadline_for.unwrap_or(Word::new("action"));
        let clock = self.deadline.clock_exact();
        match self.deadline.since(now) {
            ..=0.0 => format!("{action} was due by {clock}"),
            left_s => format!("{action} by {clock}, {} left", duration(left_s)),
        }
    }
}
