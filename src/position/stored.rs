//! What is stored of the position watch. These names are a released format: add fields, and never
//! rename one.

use leadtime_advice::clock_step::{ClockStep, FollowsClock};
use leadtime_advice::stored::StoredResponse;
use leadtime_base::Time;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredPosition {
    pub loss: Option<StoredLoss>,
    pub response: StoredResponse,
}

/// A loss of position in progress. A cold filter would take the unit to be holding wherever it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredLoss {
    pub fix_time: Time,
    /// A drive-off, as opposed to a drift-off.
    pub driven: bool,
    pub speed_mps: f64,
    pub course_deg: f64,
}

impl FollowsClock for StoredPosition {
    fn follow_clock(&mut self, step: &ClockStep) {
        step.shift_all(self.loss.as_mut().map(|loss| &mut loss.fix_time));
        self.response.follow_clock(step);
    }
}
