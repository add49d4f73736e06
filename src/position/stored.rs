//! What is stored of the position watch. These names are a released format: add fields, and never
//! rename one.

use leadtime_advice::clock_step::{ClockStep, FollowsClock};
use leadtime_advice::stored::StoredResponse;
use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredPosition {
    pub loss: Option<StoredLoss>,
    pub response: StoredResponse,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub planned_move: Option<StoredMove>,
}

/// A move or a turn that somebody announced.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredMove {
    /// Its end, from the site.
    pub north_m: f64,
    pub east_m: f64,
    pub speed_mps: f64,
    pub turn_deg: f64,
    /// When it lapses.
    pub until: Time,
}

impl StoredMove {
    pub fn end(&self) -> Ne {
        Ne::new(self.north_m, self.east_m)
    }
}

/// A loss of position in progress. A cold filter would take the unit to be holding wherever it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredLoss {
    pub fix_time: Time,
    /// A drive-off, as opposed to a drift-off.
    pub driven: bool,
    pub speed_mps: f64,
    pub course_deg: f64,
    /// It may yet prove to be an excursion under control.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_doubt: bool,
}

impl FollowsClock for StoredPosition {
    fn follow_clock(&mut self, step: &ClockStep) {
        step.shift_all(self.loss.as_mut().map(|loss| &mut loss.fix_time));
        step.shift_all(self.planned_move.as_mut().map(|plan| &mut plan.until));
        self.response.follow_clock(step);
    }
}
