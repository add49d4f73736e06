//! `[alerts]`: priorities, and the timers of the life cycle.

use leadtime_base::{Conflict, Span, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Priority {
    /// Needs awareness, and is not acknowledged.
    Caution,
    /// Needs attention now.
    Warning,
    /// Needs action now.
    Alarm,
    /// Danger to life, now.
    Emergency,
}

impl Priority {
    pub fn name(self) -> &'static str {
        match self {
            Priority::Caution => "caution",
            Priority::Warning => "warning",
            Priority::Alarm => "alarm",
            Priority::Emergency => "emergency",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct AlertSettings {
    /// If set, every unacknowledged warning becomes an alarm after this long: 10s to 5min. Without it, one
    /// sounds again every 2 min, and becomes an alarm only when its time is short.
    pub escalate_after: Option<Span>,
    /// The longest that an alert can be shelved for: 1min to 24h.
    pub longest_shelve: Span,
}

impl Default for AlertSettings {
    fn default() -> Self {
        AlertSettings { escalate_after: None, longest_shelve: Span::from_seconds(12.0 * 3600.0) }
    }
}

impl AlertSettings {
    pub fn check(&self) -> Result<(), Conflict> {
        require(
            self.escalate_after.is_none_or(|after| (10.0..=300.0).contains(&after.seconds())),
            "alerts.escalate_after",
            "use 10s to 5min",
        )?;
        require(
            (60.0..=86_400.0).contains(&self.longest_shelve.seconds()),
            "alerts.longest_shelve",
            "use 1min to 24h",
        )
    }
}
