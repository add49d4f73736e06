//! `[iceberg]`: what counts as a threat from one.

use leadtime_base::number::{Metres, Probability};
use leadtime_base::{Conflict, Span, checked_number, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const LONGEST_HORIZON_H: usize = 168;
/// A threat that is never sighted again is given up after this long, and says so beforehand.
pub const LOST_THREAT_KEPT_S: f64 = 7.0 * 86_400.0;

checked_number!(Positive(f64), 1e-9, 1e15, "a number above zero");

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct IcebergSettings {
    /// Radius of the zone to keep clear, in metres. An iceberg reaches it with its edge.
    pub zone_m: Metres,
    /// Radius of own hull, in metres: an iceberg that touches this circle is an accident.
    pub unit_radius_m: Metres,
    /// How far ahead to look: 1min to 168h.
    pub horizon: Span,
    /// The actions of a unit on station: a shipped response model, or a file.
    pub response: String,
    /// The actions of a vessel under way, and of a unit that has disconnected.
    pub response_under_way: String,
    /// From this chance of an accident, an action is advised in time whatever it costs: above 0, up to 1.
    pub never_tolerated: Probability,
    /// A fix older than this makes the threat `stale`: 1min up to `forget_after`.
    pub stale_after: Span,
    /// An iceberg that raises no alert is dropped once its fix is this old: at most 168h.
    pub forget_after: Span,
    /// The cost of an accident by its energy, interpolated between these three.
    pub severity: Severities,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Severities {
    pub light: Impact,
    pub medium: Impact,
    pub severe: Impact,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Impact {
    /// Kinetic energy in joules, added mass included.
    pub energy_j: Positive,
    /// Its cost, as a multiple of the response model's `accident_cost`.
    pub cost_factor: Positive,
}

impl Default for Severities {
    /// The costs stand as 10, 300 and 4000, as in Zhu et al. (2023). The energies are illustrative:
    /// at half a knot, those of icebergs about 35, 100 and 250 m long.
    fn default() -> Severities {
        let impact = |energy_j, cost: f64| Impact {
            energy_j: Positive(energy_j),
            cost_factor: Positive(cost / 300.0),
        };
        Severities {
            light: impact(1e6, 10.0),
            medium: impact(2e7, 300.0),
            severe: impact(3e8, 4000.0),
        }
    }
}

impl Default for IcebergSettings {
    fn default() -> Self {
        IcebergSettings {
            zone_m: Metres(500.0),
            unit_radius_m: Metres(75.0),
            horizon: Span::from_seconds(86_400.0),
            response: "iceberg".into(),
            response_under_way: "iceberg-under-way".into(),
            never_tolerated: Probability(0.1),
            stale_after: Span::from_seconds(3.0 * 3600.0),
            forget_after: Span::from_seconds(48.0 * 3600.0),
            severity: Severities::default(),
        }
    }
}

impl IcebergSettings {
    pub fn check(&self) -> Result<(), Conflict> {
        let horizons_s = 60.0..=LONGEST_HORIZON_H as f64 * 3600.0;
        require(
            horizons_s.contains(&self.horizon.seconds()),
            "iceberg.horizon",
            "use 1min to 168h",
        )?;
        require(
            self.never_tolerated.0 > 0.0,
            "iceberg.never_tolerated",
            "must be above 0: no iceberg is ever quite harmless",
        )?;
        require(
            self.forget_after.seconds() <= LOST_THREAT_KEPT_S,
            "iceberg.forget_after",
            "use at most 168h",
        )?;
        require(
            (60.0..=self.forget_after.seconds()).contains(&self.stale_after.seconds()),
            "iceberg.stale_after",
            format_args!("use 1min up to `forget_after`, which is {}", self.forget_after),
        )?;
        let Severities { light, medium, severe } = self.severity;
        require(
            [light, medium, severe]
                .is_sorted_by(|a, b| a.energy_j < b.energy_j && a.cost_factor <= b.cost_factor),
            "iceberg.severity",
            "energy and cost must rise from light to medium to severe",
        )
    }
}
