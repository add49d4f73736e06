//! How far the advice on a ship has risen.

use serde::{Deserialize, Serialize};

use crate::config::alerts::Priority;
use crate::decide::Stance;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[default]
    Ignore,
    /// Waiting pays, but the chance is too small to trouble anyone with.
    Wait,
    Caution,
    Act,
    Urgent,
}

impl Level {
    pub fn priority(self) -> Option<Priority> {
        match self {
            Level::Ignore | Level::Wait => None,
            Level::Caution => Some(Priority::Caution),
            Level::Act => Some(Priority::Warning),
            Level::Urgent => Some(Priority::Alarm),
        }
    }

    pub(super) fn stance(self) -> Stance {
        match self {
            Level::Ignore => Stance::Ignore,
            Level::Wait | Level::Caution => Stance::Wait,
            Level::Act | Level::Urgent => Stance::Act,
        }
    }
}
