//! What the position threat adds to the fields that every threat has.

use leadtime_advice::alert::{Priority, Subject};
use leadtime_advice::forecast::Quantiles;
use leadtime_advice::threat::{Threat, ThreatDetail};
use leadtime_base::{Quality, Time};
use leadtime_risk::sequence::EndStates;
use schemars::JsonSchema;
use serde::Serialize;

use crate::forecast::Diagnosis;

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct PositionDetail {
    /// `null` while it cannot be told.
    pub diagnosis: Option<Diagnosis>,
    /// How the loss in progress will end if the advice is followed; otherwise, how a loss of power now would.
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
}

pub type PositionThreat = Threat<PositionDetail>;

impl ThreatDetail for PositionDetail {
    fn subject(&self) -> Subject {
        Subject::Position
    }

    fn title(&self, urgency: Priority, _: Quality) -> &'static str {
        if urgency == Priority::Caution { "Position margin" } else { "Position loss" }
    }
}
