//! Advice on a loss of position: try to recover or disconnect now, and the latest time to start.

mod adviser;
mod choice;
mod countdown;
mod progress;
mod rules;
mod weighing;
mod wording;

pub use adviser::{PositionAdvice, PositionAdviser};
pub use choice::{ChoiceSolver, response_model};
pub use progress::{Duty, PositionAction};
pub use rules::{ALONGSIDE_RULES, HOLDING, REPORTED_FAILURE, RULES};

use leadtime_advice::response::ResponseModel;
use leadtime_base::{Ne, Time};
use leadtime_picture::plant::PlantCondition;
use leadtime_risk::sequence::{Odds, Sequence};

use crate::forecast::{Belief, Circles, Diagnosis, PositionForecast, Structure};

/// A disconnect system whose chance of working is below this is dead.
pub const DEAD_BELOW: f64 = 0.05;

/// What the site and its risk model lay down.
#[derive(Clone, Debug)]
pub struct SiteLimits {
    pub duty: Duty,
    pub sequence: Sequence,
    pub circles: Circles,
    pub never_tolerated: f64,
}

/// All that the advice rests on, at one instant.
pub struct AdviceInputs<'a> {
    pub now: Time,
    pub limits: &'a SiteLimits,
    pub odds: &'a Odds,
    pub plant: &'a PlantCondition,
    pub response: &'a ResponseModel,
    pub diagnosis: Diagnosis,
    pub belief: Belief,
    /// The excursion is told only because it is about to pass yellow.
    pub is_only_nearing_yellow: bool,
    /// Where the planned move in progress ends, and the range there.
    pub move_end: Option<(Ne, f64)>,
    /// What lies around a unit that works alongside.
    pub structure: Option<&'a Structure>,
    /// As the circles measure it.
    pub range_m: f64,
    pub offset: Ne,
    /// How far the offset may be wrong for want of a heading.
    pub doubt_m: f64,
    pub velocity: Ne,
    /// The time of the last fix, if they have stopped.
    pub stale_since: Option<Time>,
    /// Of the excursion in progress if control is lost, or else of one that began now.
    pub outlook: &'a PositionForecast,
    /// How long ago the outlook's times began to run.
    pub age_s: f64,
    /// Whether the weather's push on the unit is measured.
    pub weather_known: bool,
}
