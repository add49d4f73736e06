//! What a scenario file says of an iceberg, its sea and its observers.

use leadtime_base::number::{Metres, Probability, Speed};
use leadtime_base::{Name, Span, checked_number};
use serde::Deserialize;

use crate::Degrees;

checked_number!(Miss(f64), -1e5, 1e5, "a distance from -100,000 to 100,000 m");
checked_number!(Length(f64), 1, 5000, "a length from 1 to 5,000 m");

/// One `[[iceberg]]` of a scenario. The seed changes the weather and the track, but not the outcome.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct IcebergPlan {
    pub name: Name,
    /// At the waterline. Observers misjudge it by about a fifth.
    pub length_m: Length,
    /// From the start of the scenario to when it is abreast of the site: at most 240h.
    pub arrives_after: Span,
    /// Its closest approach: 0 hits, and a positive one passes to the right of the site, looking down its course.
    pub miss_m: Miss,
    /// The mean current. Wind, tide and eddies add to it.
    pub current_mps: Speed,
    pub current_to_deg: Degrees,
    /// The mean wind, about which it gusts and veers.
    pub wind_mps: Speed,
    pub wind_from_deg: Degrees,
    /// The peak of the main tidal stream.
    pub tide_mps: Speed,
    /// The root mean square of the eddies.
    pub eddy_mps: Speed,
    /// Fixes from this long before the start are sent at the start: at most 240h.
    pub history: Span,
    /// At least 1s.
    pub fix_every: Span,
    /// One standard deviation of a fix, north and east.
    pub accuracy_m: Metres,
    /// The share of fixes that are lost, in runs.
    pub dropout: Probability,
    /// Whether to send measured and forecast wind and waves.
    pub weather: bool,
}

impl Default for IcebergPlan {
    fn default() -> IcebergPlan {
        IcebergPlan {
            name: Name::new("A17"),
            length_m: Length(90.0),
            arrives_after: Span::from_seconds(18.0 * 3600.0),
            miss_m: Miss(0.0),
            current_mps: Speed(0.25),
            current_to_deg: Degrees(170.0),
            wind_mps: Speed(8.0),
            wind_from_deg: Degrees(315.0),
            tide_mps: Speed(0.1),
            eddy_mps: Speed(0.06),
            history: Span::from_seconds(24.0 * 3600.0),
            fix_every: Span::from_seconds(1800.0),
            accuracy_m: Metres(40.0),
            dropout: Probability(0.05),
            weather: true,
        }
    }
}
