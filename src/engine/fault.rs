//! The service's own faults. They arrive as messages, so they are recorded and replay.

use leadtime_advice::alert::{Condition, Priority, Subject, Title};
use leadtime_base::Id;
use serde::{Deserialize, Serialize};

use crate::notifier::Notifier;

/// The payload of `sys/fault`. It is recorded: add fields with a default, and never rename one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FaultReport {
    /// Of its alert.
    pub id: Id,
    /// `None` when it is over.
    pub text: Option<String>,
    /// A caution unless it is given.
    pub priority: Option<Priority>,
    pub title: Option<Title>,
}

pub(crate) fn handle(payload: &[u8], mut notifier: Notifier<'_>) {
    let Ok(FaultReport { id, text, priority, title }) = serde_json::from_slice(payload) else {
        return;
    };
    let Some(text) = text else { return notifier.end(&id) };
    let priority = priority.unwrap_or(Priority::Caution);
    let title = title.as_deref().unwrap_or("System fault");
    notifier.hold(&Condition::new(id, Subject::System, priority, title, text));
}
