//! How far the advice on a ship has risen.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ShipLevel {
    #[default]
    Ignore,
    /// Waiting pays, but the chance is too small to trouble anyone with.
    Wait,
    Caution,
    Act,
    Urgent,
}

impl ShipLevel {
    pub fn priority(self) -> Option<Priority> {
        match self {
            ShipLevel::Ignore | ShipLevel::Wait => None,
            ShipLevel::Caution => Some(Priority::Caution),
            ShipLevel::Act => Some(Priority::Warning),
            ShipLevel::Urgent => Some(Priority::Alarm),
        }
    }

    pub(super) fn stance(self) -> Stance {
        match self {
            ShipLevel::Ignore => Stance::Ignore,
            ShipLevel::Wait | ShipLevel::Caution => Stance::Wait,
            ShipLevel::Act | ShipLevel::Urgent => Stance::Act,
        }
    }
}
