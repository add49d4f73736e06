//! Notices a flood: more than ten alerts in ten minutes (ISA-18.2).

use leadtime_base::{Id, Time};
use serde::{Deserialize, Serialize};

use super::{Condition, Priority, Subject};

pub(super) const ID: &str = "flood";
const WINDOW_S: f64 = 600.0;
const MOST_IN_WINDOW: usize = 10;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Flood {
    /// The latest raisings, oldest first.
    raised: [Option<Time>; MOST_IN_WINDOW + 1],
}

impl Flood {
    pub fn note_raised(&mut self, now: Time) {
        self.raised.rotate_left(1);
        self.raised[MOST_IN_WINDOW] = Some(now);
    }

    pub fn is_on(&self, now: Time) -> bool {
        self.raised[0].is_some_and(|oldest| now.since(oldest) < WINDOW_S)
    }

    pub fn condition() -> Condition {
        let text = "More than ten alerts in 10 min. New cautions and warnings are grouped here; every alarm stands alone.";
        Condition::new(Id::new(ID), Subject::System, Priority::Caution, "Alert flood", text)
    }
}
