//! Whether a ship is adrift, or dragging her anchor.

use super::{Particulars, ShipTrack, Status};
use crate::tuning::TUNING;

impl ShipTrack {
    /// Call it after each report. She stays adrift until she stops, gathers speed, or is steered.
    pub fn judge_drift(&mut self, particulars: &Particulars) {
        let goes_on = if self.is_adrift {
            self.net.is_slow()
        } else {
            self.net.is_slow_and_steady() && self.has_gone_far(particulars)
        };
        self.is_adrift = goes_on && self.seems_out_of_control(particulars);
    }

    fn has_gone_far(&self, particulars: &Particulars) -> bool {
        let length_m = particulars.hull(self.sensor).length_m;
        match self.status {
            Status::NotUnderCommand => self.net.is_going_somewhere(),
            // She may lie at anchor, whatever she says.
            _ => self.net.has_left_her_berth(length_m, self.heading_deg),
        }
    }

    fn seems_out_of_control(&self, particulars: &Particulars) -> bool {
        let tuning = &TUNING.drift;
        let speed_mps = self.net.velocity.length();
        // Once she is adrift, it takes plainer signs to show that she is not.
        let doubt = if self.is_adrift { 2.0 } else { 1.0 };
        let goes_sideways =
            self.net.leeway_deg.is_some_and(|angle| doubt * angle > tuning.steered_within_deg);
        match self.status {
            Status::NotUnderCommand => true,
            Status::Anchored | Status::Moored => {
                goes_sideways
                    || self.net.leeway_deg.is_none()
                    || speed_mps < doubt * TUNING.track.swinging_mps
            }
            // Their work takes them slowly and sideways.
            Status::Fishing | Status::Restricted | Status::Sailing => false,
            _ if !particulars.keeps_course(self.sensor) => false,
            _ => goes_sideways || speed_mps < doubt * tuning.steerage_mps,
        }
    }
}
