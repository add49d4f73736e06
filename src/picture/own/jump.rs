//! Under way: a jump of own position that no ship could have made, as spoofing causes.

use leadtime_base::{Frame, Ne, Quality, Time};
use serde::{Deserialize, Serialize};

use super::OwnState;
use super::sensor::free_reach_m;
use crate::stored::StoredJump;

/// A shorter step is a change of receiver or datum.
pub(super) const FAR_M: f64 = 500.0;
/// Dead reckoning is preferred to the new position for this long. No collision warning comes earlier
/// than this before the closest approach, so one that stood is reckoned to its end.
pub(super) const RECKONED_S: f64 = 900.0;
/// A turn or a stop takes a ship at most twice her run from where she was reckoned to be. She may also
/// gather this much more speed.
const SPEEDING_UP_MPS: f64 = 3.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct OwnJump {
    /// The last position before it.
    before: OwnState,
    pub length_m: f64,
}

impl OwnJump {
    /// `None` if the ship could have sailed from `before` to `place`.
    pub fn between(before: &OwnState, place: &Frame, time: Time) -> Option<OwnJump> {
        let length_m = miss_m(before, place, time);
        let reach_m = FAR_M + free_reach_m(time.since(before.time).abs());
        (length_m > reach_m).then_some(OwnJump { before: *before, length_m })
    }

    pub fn store(&self) -> StoredJump {
        let OwnState { time, frame, velocity, .. } = self.before;
        StoredJump {
            time,
            position: frame.origin(),
            velocity_mps: [velocity.north, velocity.east],
            length_m: self.length_m,
        }
    }

    pub fn restore(stored: StoredJump) -> OwnJump {
        let [north, east] = stored.velocity_mps;
        let before = OwnState::fixed(Frame::at(stored.position), stored.time);
        OwnJump {
            before: OwnState { velocity: Ne::new(north, east), ..before },
            length_m: stored.length_m,
        }
    }

    pub fn time(&self) -> Time {
        self.before.time
    }

    /// Whether a second jump, or the first fix after a restart, brings the ship back to where she can be.
    pub fn is_undone(&self, from: Option<&Frame>, to: &Frame, time: Time) -> bool {
        let away_m = from.map_or(self.length_m / 2.0, |from| miss_m(&self.before, from, time));
        let run_s = time.since(self.before.time);
        let reach_m = FAR_M + (2.0 * self.before.velocity.length() + SPEEDING_UP_MPS) * run_s;
        miss_m(&self.before, to, time) < reach_m.min(away_m)
    }

    /// The position to reckon from, while that is better than the fixes.
    pub fn reckoning(&self, now: Time) -> Option<OwnState> {
        (now.since(self.before.time) <= RECKONED_S)
            .then_some(OwnState { quality: Quality::Stale, ..self.before })
    }
}

fn miss_m(before: &OwnState, place: &Frame, time: Time) -> f64 {
    (before.frame.offset_of(place) - before.offset_at(time)).length()
}
