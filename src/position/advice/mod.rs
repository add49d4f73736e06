//! Advice on a loss of position: try to recover or disconnect now, and the latest time to start.

mod adviser;
mod progress;
mod rules;
mod weighing;
mod wording;

pub use adviser::{PositionAdvice, PositionAdviser};
pub use progress::PositionAction;
pub use rules::{HOLDING, REPORTED_FAILURE, RULES};

use leadtime_base::{Ne, Time};
use leadtime_picture::plant::PlantCondition;
use leadtime_risk::sequence::{Odds, Sequence};

use crate::forecast::{Circles, Diagnosis, PositionForecast};

/// A disconnect system whose chance of working is below this is dead.
pub const DEAD_BELOW: f64 = 0.05;

/// What the site and its risk model lay down.
#[derive(Clone, Debug)]
pub struct SiteLimits {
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
    pub diagnosis: Diagnosis,
    pub offset: Ne,
    /// How far the offset may be wrong for want of a heading.
    pub doubt_m: f64,
    pub velocity: Ne,
    /// The time of the last fix, if they have stopped.
    pub stale_since: Option<Time>,
    /// Of the loss in progress, or else of one that began now.
    pub outlook: &'a PositionForecast,
    /// How long ago the outlook's times began to run.
    pub age_s: f64,
    /// Whether the weather's push on the unit is measured.
    pub weather_known: bool,
}
