//! `[position]`: watch circles and disconnection.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::number::Metres;
use super::{Conflict, require};
use crate::base::Span;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PositionSettings {
    /// The hull: `semi-submersible`, `supply`, `drillship`, or a file.
    pub vessel: String,
    /// Offset at which to prepare.
    pub yellow_m: Metres,
    /// Offset at which disconnection must start.
    pub red_m: Metres,
    /// Offset by which disconnection must have ended. Defaults to `red_m`.
    pub riser_limit_m: Option<Metres>,
    /// How long the emergency disconnect sequence takes.
    pub disconnect_time: Span,
}

impl Default for PositionSettings {
    fn default() -> Self {
        PositionSettings {
            vessel: "semi-submersible".into(),
            yellow_m: Metres(25.0),
            red_m: Metres(50.0),
            riser_limit_m: None,
            disconnect_time: Span::from_seconds(40.0),
        }
    }
}

impl PositionSettings {
    pub(super) fn check(&self) -> Result<(), Conflict> {
        require(self.red_m > self.yellow_m, "position.red_m", "must be larger than yellow_m")
    }
}
