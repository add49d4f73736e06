//! Priorities and the life cycle of alerts. Nothing here knows how a threat is assessed.

mod entry;
mod flood;
mod list;
mod rank;
pub mod settings;
mod subject;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use list::AlertList;

pub use rank::Rank;
pub use settings::Priority;
pub use subject::{PANEL_MNEMONIC, Subject};

use leadtime_base::{Id, Name, Text, Time, Word};
use leadtime_feed::Label;

/// A bridge alert panel shows no more than this.
pub type Title = Text<16>;
pub type Description = Text<576>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum AlertState {
    Unacknowledged,
    /// Unacknowledged, and quiet for 30 s.
    Silenced,
    /// Needs no acknowledgement: it has had one, or it is a caution.
    Acknowledged,
    /// The situation is over, and nobody has acknowledged it yet.
    Rectified,
    Shelved,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Alert {
    /// A threat's alert has the threat's id.
    pub id: Id,
    pub subject: Subject,
    pub priority: Priority,
    pub state: AlertState,
    pub title: Title,
    /// The advice and its reason, as they stood at `changed`.
    pub text: Description,
    pub action: Option<Label>,
    /// When `deadline_for` must be decided on or started.
    pub deadline: Option<Time>,
    /// It is `action`, unless that is being tried in the meantime.
    #[serde(default)]
    pub deadline_for: Option<Word>,
    pub raised: Time,
    pub changed: Time,
    /// Grows with every change, and never repeats for an id.
    pub revision: u64,
    /// When a silence or a shelving ends.
    pub until: Option<Time>,
    /// `flood` while it is folded into a flood of alerts. An alarm never is.
    pub group: Option<Text<16>>,
    pub panel: PanelCounters,
}

/// How a bridge alert panel tells this alert from others, and its versions from one another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct PanelCounters {
    pub instance: u32,
    pub revision: u8,
    pub escalation: u8,
}

/// One step in the life of an alert: what `out/event` and the journal carry.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub time: Time,
    pub kind: ChangeKind,
    pub by: Option<Name>,
    pub alert: Alert,
    /// The priority that the situation itself calls for; the alert's is higher if nobody answered in time.
    pub called_for: Priority,
    /// Why it sounds again at the same priority.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Reminder>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Reminder {
    /// Nobody has acknowledged the warning.
    Unanswered,
    /// Its deadline has passed with nothing done.
    Overdue,
    /// The accident has become imminent.
    Imminent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Raised,
    /// The priority rose, and a new acknowledgement is needed.
    Escalated,
    Lowered,
    /// The advice changed.
    Updated,
    Acknowledged,
    Silenced,
    Shelved,
    /// It sounds again: a silence or a shelving ended, or there is a `cause`.
    Resumed,
    Rectified,
    /// The alert is gone.
    Cleared,
    /// It came back after a restart.
    Restored,
}

/// What holds now, as the engine sees it. The list turns a run of these into an alert's life.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub id: Id,
    pub subject: Subject,
    pub priority: Priority,
    pub title: Title,
    pub text: Description,
    pub action: Option<Label>,
    /// The action is to be taken, and not only decided on.
    pub is_order: bool,
    pub deadline: Option<Time>,
    pub deadline_for: Option<Word>,
    pub imminent: bool,
    /// Minutes are left, or less.
    pub time_is_short: bool,
}

impl Condition {
    pub fn new(
        id: Id,
        subject: Subject,
        priority: Priority,
        title: &str,
        text: impl std::fmt::Display,
    ) -> Condition {
        Condition {
            id,
            subject,
            priority,
            title: Title::new(title),
            text: Description::of(text),
            action: None,
            is_order: false,

            deadline: None,
            deadline_for: None,
            imminent: false,
            time_is_short: false,
        }
    }
}

/// Takes each change as it happens.
pub type Changes<'a> = dyn FnMut(&Change) + 'a;

impl Alert {
    /// Whether its situation still holds.
    pub fn is_active(&self) -> bool {
        self.state != AlertState::Rectified
    }
}
