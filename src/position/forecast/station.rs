//! Tells a loss of position from ordinary station keeping.
//!
//! The unit keeps to a footprint around some station, which need not be the well. It is losing position
//! when it has left that footprint, is moving away from the well, and will soon have used up a good
//! part of its room to the yellow circle.

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::blend_share;

const LOOK_AHEAD_S: f64 = 10.0;
/// How far the unit must have gone, and how far it must be about to go.
const GONE: Allowance = Allowance { quiet: 0.13, lively: 0.31, wildest: 0.6, wild_footprints: 3.5 };
const GOING: Allowance =
    Allowance { quiet: 0.33, lively: 0.45, wildest: 0.7, wild_footprints: 4.5 };
/// A unit that is about to go this many times its allowance is running away, however lively it has been.
const RUNNING: f64 = 1.35;
/// Station keeping does not reach this speed, and so many times its usual speed, this far out.
const FAST_MPS: f64 = 0.25;
const FAST_SPEEDS: f64 = 7.0;
const FAST_FROM_M: f64 = 2.0;
/// A group of high waves can look like a quick move of this many times the usual rocking.
const SHOVE_PER_ROCKING: f64 = 13.0;
/// But it does not look like this speed, in m/s for each metre of rocking and in usual speeds.
const SUDDEN_PER_ROCKING: f64 = 1.5;
const SUDDEN_SPEEDS: f64 = 5.0;
const SURE_DEVIATIONS: f64 = 2.0;
const FIRST_SPEED_MPS: f64 = 0.1;
/// A unit that returns to the well may overshoot by this share of the room.
const OVERSHOOT_SHARE: f64 = 0.25;
/// Wide circles are no reason to wait: a quiet unit's allowances stop growing at this room.
const QUIET_ROOM_M: f64 = 35.0;
/// In root-mean-square departures: what a lively unit is allowed, and the edge of the footprint.
const LIVELY_FOOTPRINTS: f64 = 8.0;
const FOOTPRINT_EDGE: f64 = 4.0;
/// Near or beyond yellow, the room counts as this share of its radius.
const LEAST_ROOM_SHARE: f64 = 0.4;
const FIRST_FOOTPRINT_M: f64 = 1.8;
/// What the first footprint counts for, against larger and smaller departures.
const WIDENING_S: f64 = 400.0;
const NARROWING_S: f64 = 20.0;
/// One departure counts as no more than this many mean squares.
const LARGEST_SQUARE: f64 = 6.0;
const LEAST_SQUARE: f64 = 0.01;
const MEMORY_S: f64 = 1200.0;
/// The first station is the mean over this long.
const FIRST_STATION_S: f64 = 5.0;
/// A single sign of a loss must show for this long, unless fixes come further apart than that.
const PERSISTENCE_S: f64 = 0.8;
/// A loss is over when the unit has come back this far from its farthest, or gone no farther for so long.
const TURNED_BACK_M: f64 = 2.0;
const STOPPED_S: f64 = 60.0;
const FARTHER_M: f64 = 0.3;
/// After a loss, the unit is back to normal once it has held for this long.
const RECOVERY_S: f64 = 60.0;

/// A departure that is still station keeping, in shares of the room to yellow. It grows with the
/// footprint from `quiet` to `lively`, and beyond that only as far as it must.
struct Allowance {
    quiet: f64,
    lively: f64,
    wildest: f64,
    wild_footprints: f64,
}

impl Allowance {
    fn metres(&self, footprint_m: f64, room_m: f64) -> f64 {
        let lively_m = (LIVELY_FOOTPRINTS * footprint_m).min(self.lively * room_m);
        let wild_m = (self.wild_footprints * footprint_m).min(self.wildest * room_m);
        (self.quiet * room_m.min(QUIET_ROOM_M)).max(lively_m).max(wild_m)
    }
}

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
    /// One standard deviation along either axis.
    pub offset_error: f64,
    pub velocity_error: f64,
    pub rocking_m: f64,
    /// Whether measured thrust is pushing the unit on, where station keeping would brake it.
    pub pushed_on: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StationKeeping {
    pub phase: Phase,
    pub centre: Ne,
    /// Mean squares of the departure and of the speed: up to now, and up to when the unit was last close
    /// to its station. Only the second is judged by, or a slow drift would widen its own allowance.
    learning: [f64; 2],
    learnt: [f64; 2],
    watched_s: f64,
    leaving_since: Option<Time>,
}

impl StationKeeping {
    pub fn at(centre: Ne) -> StationKeeping {
        let first = [FIRST_FOOTPRINT_M, FIRST_SPEED_MPS].map(|rms| rms * rms);
        StationKeeping {
            phase: Phase::Holding,
            centre,
            learning: first,
            learnt: first,
            watched_s: 0.0,
            leaving_since: None,
        }
    }

    /// The root-mean-square departure while holding.
    pub fn footprint_m(&self) -> f64 {
        self.learnt[0].sqrt()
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

    /// Fixes that cannot be believed neither start a loss nor end one.
    pub fn doubt(&mut self, movement: &Movement) {
        self.leaving_since = None;
        if let Phase::Lost { farthest_m, .. } = self.phase {
            let farthest_m = farthest_m.min(movement.offset.length());
            self.phase = Phase::Lost { farthest_m, farthest_at: movement.time };
        }
    }

    pub fn follow(&mut self, movement: &Movement, yellow_m: f64) {
        let Movement { time, offset, velocity, .. } = *movement;
        if let Phase::Lost { farthest_m, farthest_at } = self.phase {
            let back_m = farthest_m - offset.length();
            let turned_back = back_m > TURNED_BACK_M.max(self.footprint_m())
                && -velocity.dot(offset) > movement.velocity_error * offset.length();
            if back_m < -FARTHER_M {
                self.declare_lost(time, offset);
            } else if turned_back || time.since(farthest_at) > STOPPED_S {
                (self.phase, self.centre) = (Phase::Recovering { since: time }, offset);
            }
            return;
        }
        let signs = self.signs_of_leaving(movement, yellow_m);
        if signs > 0 {
            let since = *self.leaving_since.get_or_insert(time);
            if signs > 1
                || time.since(since) >= PERSISTENCE_S
                || movement.step_s > 3.0 * PERSISTENCE_S
            {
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

    /// How many signs show: going too far, too fast, faster than waves can seem, and under thrust.
    fn signs_of_leaving(&self, movement: &Movement, yellow_m: f64) -> u8 {
        let Movement { offset, velocity, offset_error, velocity_error, .. } = *movement;
        let (speed, doubt) = (velocity.length(), SURE_DEVIATIONS * velocity_error);
        // A speed that may be noise is not carried ahead.
        let sure_share = (1.0 - doubt * doubt / (speed * speed)).max(0.0);
        let ahead = offset + velocity * (sure_share * LOOK_AHEAD_S);
        let room_m = self.room_m(ahead, yellow_m);
        let returning = self.phase != Phase::Holding && ahead.length() < OVERSHOOT_SHARE * room_m;
        if returning || velocity.dot(offset) <= velocity_error * offset.length() {
            return 0;
        }
        let footprint_m = self.footprint_m().max(offset_error);
        let [gone_m, going_m] = [offset, ahead].map(|place| (place - self.centre).length());
        let allowed_m = GOING.metres(footprint_m, room_m);
        let running = going_m > RUNNING * allowed_m;
        let far = going_m > allowed_m
            && gone_m > GONE.metres(if running { 0.0 } else { footprint_m }, room_m);
        let shove_m = (SHOVE_PER_ROCKING * movement.rocking_m).min(GONE.lively * room_m);
        let (sure_mps, usual_mps) = (speed - doubt, self.learnt[1].sqrt());
        let clear = gone_m > FAST_FROM_M.max(GONE.wild_footprints * footprint_m);
        let fast = clear && gone_m > shove_m && sure_mps > FAST_MPS.max(FAST_SPEEDS * usual_mps);
        let sudden_mps = (SUDDEN_PER_ROCKING * movement.rocking_m).max(SUDDEN_SPEEDS * usual_mps);
        let under_way = self.phase == Phase::Holding && sure_mps > FAST_MPS;
        let sudden = under_way && clear && sure_mps > sudden_mps;
        // Thrust and fixes are two witnesses, so neither needs to wait for the next fix.
        let driven = 2 * u8::from(under_way && movement.pushed_on);
        u8::from(far) + u8::from(fast) + u8::from(sudden) + driven
    }

    /// From the station to the yellow circle, on the side of `toward`.
    fn room_m(&self, toward: Ne, yellow_m: f64) -> f64 {
        let outward_m = self.centre.dot(toward) / toward.length().max(f64::EPSILON);
        (yellow_m - outward_m).clamp(LEAST_ROOM_SHARE * yellow_m, yellow_m)
    }

    fn learn(&mut self, &Movement { step_s, offset, velocity, .. }: &Movement) {
        self.watched_s += step_s;
        let departure = offset - self.centre;
        // Soon after the start the station must settle, but not so fast that it follows a drift.
        let memory_s =
            if self.watched_s < FIRST_STATION_S { self.watched_s } else { 4.0 * self.watched_s };
        self.centre += departure * blend_share(step_s, memory_s.min(MEMORY_S));
        for (mean, vector) in self.learning.iter_mut().zip([departure, velocity]) {
            let square = vector.dot(vector).min(LARGEST_SQUARE * *mean + LEAST_SQUARE);
            let settling_s = if square > *mean { WIDENING_S } else { NARROWING_S };
            *mean +=
                (square - *mean) * blend_share(step_s, (self.watched_s + settling_s).min(MEMORY_S));
        }
        if departure.dot(departure) <= self.learning[0] {
            self.learnt = self.learning;
        }
    }
}
