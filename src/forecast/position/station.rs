//! Tells a loss of position from ordinary station keeping.
//!
//! The unit keeps to a footprint around some station, which need not be the well. It is losing position
//! when it has left that footprint, is moving away from the well, and will soon have used up a good
//! part of its room to the yellow circle.

use serde::{Deserialize, Serialize};

use super::blend_share;
use crate::base::{Ne, Time};

const LOOK_AHEAD_S: f64 = 10.0;
/// The departure, looking ahead, that is a loss: a share of the room to yellow, but no more than this.
const DEPARTURE_SHARE: f64 = 0.36;
const LARGEST_DEPARTURE_M: f64 = 12.0;
/// This share of that departure must be fact, and this share must lie outward of the well.
const TRAVELLED_SHARE: f64 = 0.55;
const OUTWARD_SHARE: f64 = 0.7;
/// The footprint's edge, in root-mean-square departures. However wide, it ends at this share of the room.
const FOOTPRINT_EDGE: f64 = 4.0;
const WIDEST_FOOTPRINT_SHARE: f64 = 0.6;
/// Near or beyond yellow, the room counts as this share of its radius.
const LEAST_ROOM_SHARE: f64 = 0.4;
const FIRST_FOOTPRINT_M: f64 = 1.8;
const FIRST_FOOTPRINT_S: f64 = 30.0;
const MEMORY_S: f64 = 1200.0;
/// The first station is the mean over this long.
const FIRST_STATION_S: f64 = 5.0;
/// A loss must show for this long, unless fixes come further apart than that.
const PERSISTENCE_S: f64 = 0.8;
/// A loss is over when the unit has come back this far from its farthest, or gone no farther for so long.
const TURNED_BACK_M: f64 = 2.0;
const STOPPED_S: f64 = 60.0;
const FARTHER_M: f64 = 0.3;
/// After a loss, the unit is back to normal once it has held for this long.
const RECOVERY_S: f64 = 60.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    Holding,
    Lost {
        farthest_m: f64,
        farthest_at: Time,
    },
    Recovering {
        since: Time,
    },
}

pub struct Movement {
    pub time: Time,
    pub step_s: f64,
    pub offset: Ne,
    pub velocity: Ne,
    pub velocity_error: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Station {
    pub phase: Phase,
    pub centre: Ne,
    mean_square_m2: f64,
    watched_s: f64,
    leaving_since: Option<Time>,
}

impl Station {
    pub fn at(centre: Ne) -> Station {
        Station {
            phase: Phase::Holding,
            centre,
            mean_square_m2: FIRST_FOOTPRINT_M * FIRST_FOOTPRINT_M,
            watched_s: 0.0,
            leaving_since: None,
        }
    }

    /// The root-mean-square departure while holding.
    pub fn footprint_m(&self) -> f64 {
        self.mean_square_m2.sqrt()
    }

    pub fn within_footprint(&self, offset: Ne) -> bool {
        (offset - self.centre).length() <= (FOOTPRINT_EDGE * self.footprint_m()).max(TURNED_BACK_M)
    }

    pub fn is_lost(&self) -> bool {
        matches!(self.phase, Phase::Lost { .. })
    }

    pub fn declare_lost(&mut self, time: Time, offset: Ne) {
        self.phase = Phase::Lost { farthest_m: offset.length(), farthest_at: time };
        self.leaving_since = None;
    }

    pub fn follow(&mut self, movement: &Movement, yellow_m: f64) {
        let Movement { time, offset, velocity, .. } = *movement;
        if let Phase::Lost { farthest_m, farthest_at } = self.phase {
            let back_m = farthest_m - offset.length();
            let turned_back = back_m > TURNED_BACK_M.max(self.footprint_m())
                && velocity.dot(offset) < 0.0
                && time.since(farthest_at) > LOOK_AHEAD_S;
            if back_m < -FARTHER_M {
                self.declare_lost(time, offset);
            } else if turned_back || time.since(farthest_at) > STOPPED_S {
                (self.phase, self.centre) = (Phase::Recovering { since: time }, offset);
            }
            return;
        }
        if self.is_leaving(movement, yellow_m) {
            let since = *self.leaving_since.get_or_insert(time);
            if time.since(since) >= PERSISTENCE_S || movement.step_s > 3.0 * PERSISTENCE_S {
                self.declare_lost(time, offset);
            }
            return;
        }
        self.leaving_since = None;
        let recovering = self.phase != Phase::Holding;
        if offset.length() < self.centre.length() && (recovering || !self.within_footprint(offset))
        {
            // On its way back to the well, the unit takes its station with it.
            self.centre = offset;
        } else if !recovering {
            self.learn(movement);
        }
        if matches!(self.phase, Phase::Recovering { since } if time.since(since) >= RECOVERY_S) {
            self.phase = Phase::Holding;
        }
    }

    fn is_leaving(&self, movement: &Movement, yellow_m: f64) -> bool {
        let Movement { offset, velocity, velocity_error, .. } = *movement;
        let ahead = offset + velocity * LOOK_AHEAD_S;
        let room_m = self.room_m(ahead, yellow_m);
        let edge_m = (FOOTPRINT_EDGE * self.footprint_m()).min(WIDEST_FOOTPRINT_SHARE * room_m);
        let departure_m = (DEPARTURE_SHARE * room_m).min(LARGEST_DEPARTURE_M);
        velocity.dot(offset) > velocity_error * offset.length()
            && (offset - self.centre).length() > edge_m.max(TRAVELLED_SHARE * departure_m)
            && (ahead - self.centre).length() > departure_m
            && ahead.length() > OUTWARD_SHARE * departure_m
    }

    /// From the station to the yellow circle, on the side of `toward`.
    fn room_m(&self, toward: Ne, yellow_m: f64) -> f64 {
        let outward_m = self.centre.dot(toward) / toward.length().max(f64::EPSILON);
        (yellow_m - outward_m).clamp(LEAST_ROOM_SHARE * yellow_m, yellow_m)
    }

    fn learn(&mut self, &Movement { step_s, offset, .. }: &Movement) {
        self.watched_s += step_s;
        let departure = offset - self.centre;
        // Soon after the start the station must settle, but not so fast that it follows a drift.
        let memory_s =
            if self.watched_s < FIRST_STATION_S { self.watched_s } else { 4.0 * self.watched_s };
        self.centre += departure * blend_share(step_s, memory_s.min(MEMORY_S));
        // A departure beyond the edge may be the start of a loss, and must not widen the footprint much.
        let square_m2 =
            departure.dot(departure).min(FOOTPRINT_EDGE * self.mean_square_m2 + FARTHER_M);
        let memory_s = (self.watched_s + FIRST_FOOTPRINT_S).min(MEMORY_S);
        self.mean_square_m2 += (square_m2 - self.mean_square_m2) * blend_share(step_s, memory_s);
    }
}
