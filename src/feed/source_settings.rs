//! `[source.<name>]`: one sensor.

use leadtime_base::Span;
use leadtime_base::number::{Metres, Offset};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SourceSettings {
    /// Metres that the antenna lies ahead of the unit's reference point.
    pub antenna_forward_m: Offset,
    /// Metres that the antenna lies to starboard of it.
    pub antenna_starboard_m: Offset,
    /// One standard deviation of its positions, in place of what it reports itself.
    pub accuracy_m: Option<Metres>,
    /// The source is expected: silence for this long, from the start too, raises an alert.
    pub expected_every: Option<Span>,
    /// Accept NMEA sentences that have no checksum. A wrong one is still refused.
    pub allow_missing_checksum: bool,
}

impl Default for SourceSettings {
    fn default() -> Self {
        SourceSettings {
            antenna_forward_m: Offset(0.0),
            antenna_starboard_m: Offset(0.0),
            accuracy_m: None,
            expected_every: None,
            allow_missing_checksum: false,
        }
    }
}
