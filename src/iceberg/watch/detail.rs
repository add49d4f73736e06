//! What an iceberg threat publishes besides the fields of every threat.

use leadtime_advice::alert::{Priority, Subject};
use leadtime_advice::threat::{Threat, ThreatDetail};
use leadtime_base::Quality;
use schemars::JsonSchema;
use serde::Serialize;

use crate::advice::Severity;

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct IcebergDetail {
    /// As reported, or the middle of its reported class.
    pub length_m: Option<f64>,
    /// Its present drift over the ground, once it has two fixes.
    pub drift_mps: Option<f64>,
    pub drift_to_deg: Option<f64>,
    pub grounded: bool,
    /// The mean kinetic energy of an impact, added mass included. It needs a size.
    pub impact_energy_j: Option<f64>,
    pub severity: Option<Severity>,
    /// The mean cost of an impact, in the response model's unit.
    pub accident_cost: Option<f64>,
    /// `p_accident`, less what the reported actions are expected to avert.
    pub p_remaining: Option<f64>,
    /// Seconds until the last effective action is down to half of its chance.
    pub last_action_in_s: Option<f64>,
}

pub type IcebergThreat = Threat<IcebergDetail>;

impl ThreatDetail for IcebergDetail {
    fn subject(&self) -> Subject {
        Subject::Iceberg
    }

    fn title(&self, _: Priority, _: Quality) -> &'static str {
        "Iceberg"
    }
}
