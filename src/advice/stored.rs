//! What is stored of alerts and of the response to a threat. These names are a released format: add
//! fields, and never rename one.

use leadtime_base::{Id, Time, Word};
use leadtime_feed::ActionStatus;
use serde::{Deserialize, Serialize};

use crate::alert::{Alert, Priority};

/// What has been advised about one threat, and what the crew has told of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredResponse {
    pub urgency: Option<Priority>,
    /// The action that was advised.
    pub order: Option<Word>,
    pub acknowledged: bool,
    pub actions: Vec<StoredAction>,
}

/// The latest report on one action.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredAction {
    pub action: Word,
    pub status: ActionStatus,
    pub time: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredAlerts {
    pub standing: Vec<StoredAlert>,
    /// Of alerts that have ended, and would come back shelved.
    pub shelvings: Vec<StoredShelving>,
    pub last_revision: u64,
    pub last_panel_instance: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredAlert {
    /// As it is published and journalled.
    pub alert: Alert,
    pub called_for: Priority,
    pub unanswered_since: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredShelving {
    pub id: Id,
    pub priority: Priority,
    pub until: Time,
}
