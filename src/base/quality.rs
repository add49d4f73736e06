//! How far a number can be trusted.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How far a number can be trusted. Only `Good` lets a missing time available mean "not reached".
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    Good,
    Stale,
    #[default]
    Unknown,
}
