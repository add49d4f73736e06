//! The assessment of one threat at one instant.

use schemars::JsonSchema;
use serde::Serialize;

use super::{iceberg, position, ship};
use crate::alert::Priority;
use crate::base::{Id, Name, Quality, Time};
use crate::decide::Advice;
use crate::forecast::{Path, Quantiles};

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Threat {
    /// `position`, `ship-<nine-digit MMSI>`, `radar-<number>` or `iceberg-<id>`.
    pub id: Id,
    pub name: Name,
    /// Every duration counts from here.
    pub time: Time,
    pub quality: Quality,
    /// When its position was last observed.
    pub fix_time: Option<Time>,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    /// From own unit; for `position`, the offset from the site.
    pub range_m: Option<f64>,
    pub bearing_deg: Option<f64>,
    /// Distance at closest approach.
    pub cpa_m: Option<f64>,
    pub tcpa_s: Option<f64>,
    /// The chance of reaching the zone, or the red circle, within the horizon if we do nothing.
    pub p_limit: Option<f64>,
    /// The chance of the collision or damage itself.
    pub p_accident: Option<f64>,
    /// The time until that limit, given that it is reached.
    pub time_available_s: Option<Quantiles>,
    pub forecast: Path,
    pub advice: Advice,
    /// The priority that the advice calls for, after persistence and hysteresis. `null` raises no alert.
    pub urgency: Option<Priority>,
    #[serde(flatten)]
    pub detail: Detail,
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Detail {
    Position(position::PositionDetail),
    Ship(ship::ShipDetail),
    Iceberg(iceberg::IcebergDetail),
}

impl Threat {
    /// A threat of which nothing is known yet.
    pub fn unknown(id: Id, name: Name, time: Time, detail: Detail) -> Threat {
        Threat {
            id,
            name,
            time,
            quality: Quality::Unknown,
            fix_time: None,
            lat: None,
            lon: None,
            range_m: None,
            bearing_deg: None,
            cpa_m: None,
            tcpa_s: None,
            p_limit: None,
            p_accident: None,
            time_available_s: None,
            forecast: Path::new(),
            advice: Advice::default(),
            urgency: None,
            detail,
        }
    }
}
