//! Priorities and the life cycle of alerts. Nothing here knows what a threat is.

mod steady;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use steady::Steady;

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
