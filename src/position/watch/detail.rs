//! What the position threat adds to the fields that every threat has.

use leadtime_advice::alert::{Priority, Subject};
use leadtime_advice::forecast::Quantiles;
use leadtime_advice::threat::{Threat, ThreatDetail};
use leadtime_base::{Name, Quality, Time};
use leadtime_risk::sequence::EndStates;
use schemars::JsonSchema;
use serde::Serialize;

use crate::forecast::Diagnosis;

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct PositionDetail {
    /// `null` while it cannot be told.
    pub diagnosis: Option<Diagnosis>,
    /// The chance that control is lost now, as opposed to working and about to arrest the excursion.
    pub p_control_lost: Option<f64>,
    /// Where the planned move in progress ends.
    pub move_end: Option<MoveEnd>,
    /// How the excursion in progress will end if the advice is followed; otherwise, how a loss of power now would.
    pub outcomes: Option<EndStates>,
    /// The time to the red circle if all thrust ended now. 600 stands for 600 or more.
    pub if_power_lost_s: Option<Quantiles>,
    /// Whether that rests on measured wind and heading, or thrust. If not, it is wide and raises no caution.
    pub weather_known: bool,
    /// The time to the riser's limit that the crew needs to notice a loss and finish disconnecting.
    pub time_needed_s: Option<f64>,
    /// In a loss, the time to the yellow circle, given that it is reached.
    pub time_to_yellow_s: Option<Quantiles>,
    /// In a loss, the time to the riser's limit, given that it is reached.
    pub time_to_riser_limit_s: Option<Quantiles>,
    /// The offset at which disconnection must start, in this weather or in this loss.
    pub disconnect_offset_m: Option<f64>,
    /// In a loss, the latest time to start disconnecting.
    pub disconnect_by: Option<Time>,
    /// Over the ground, without the motion of the waves.
    pub speed_mps: Option<f64>,
    pub course_deg: Option<f64>,
    pub heading_deg: Option<f64>,
    /// Only in the profile `alongside`, where contact takes the place of the red circle.
    pub alongside: Option<Alongside>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Alongside {
    /// The name of the nearest charted feature.
    pub structure: Option<Name>,
    /// Between the hull and that feature.
    pub clearance_m: Option<f64>,
    /// `null` while the weather is not known.
    pub side: Option<Side>,
    /// Of the hull, which is taken to be a rectangle around own position.
    pub length_m: f64,
    pub beam_m: f64,
}

/// Where a loss of power would take her.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    /// More likely than not onto the structure.
    BlowOn,
    BlowOff,
}

/// In metres from the site.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct MoveEnd {
    pub north_m: f64,
    pub east_m: f64,
}

pub type PositionThreat = Threat<PositionDetail>;

impl ThreatDetail for PositionDetail {
    fn subject(&self) -> Subject {
        Subject::Position
    }

    fn title(&self, urgency: Priority, _: Quality) -> &'static str {
        match self.diagnosis {
            _ if urgency != Priority::Caution => "Position loss",
            Some(Diagnosis::DriftOff | Diagnosis::DriveOff) => "Leaving position",
            Some(Diagnosis::Recovering) => "Loss has stopped",
            Some(Diagnosis::Holding) | None => "Position margin",
        }
    }
}
