//! `[ship]`: what counts as a threat from one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::number::Metres;
use super::{Conflict, require};
use crate::base::Span;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ShipSettings {
    /// Radius of the zone to keep clear.
    pub zone_m: Metres,
    /// How far ahead to look.
    pub horizon: Span,
}

impl Default for ShipSettings {
    fn default() -> Self {
        ShipSettings { zone_m: Metres(500.0), horizon: Span::from_seconds(1800.0) }
    }
}

impl ShipSettings {
    pub(super) fn check(&self) -> Result<(), Conflict> {
        require(self.horizon.seconds() >= 60.0, "ship.horizon", "must be at least 1min")
    }
}
