//! `[iceberg]`: what counts as a threat from one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::number::Metres;
use super::{Conflict, require};
use crate::base::Span;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct IcebergSettings {
    /// Radius of the zone to keep clear.
    pub zone_m: Metres,
    /// How far ahead to look.
    pub horizon: Span,
}

impl Default for IcebergSettings {
    fn default() -> Self {
        IcebergSettings { zone_m: Metres(500.0), horizon: Span::from_seconds(86_400.0) }
    }
}

impl IcebergSettings {
    pub(super) fn check(&self) -> Result<(), Conflict> {
        require(self.horizon.seconds() >= 60.0, "iceberg.horizon", "must be at least 1min")
    }
}
