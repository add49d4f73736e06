//! Tells a loss of position from ordinary station keeping.
//!
//! The unit keeps to a footprint around some station, which need not be the well. It is losing position
//! when it has left that footprint, is moving away from the well, and will soon have used up a good
//! part of its room to the yellow circle.

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::blend_share;
use crate::tuning::{Allowance, TUNING};

impl Allowance {
    fn metres(&self, footprint_m: f64, room_m: f64) -> f64 {
        let lively_m = (TUNING.station.lively_footprints * footprint_m).min(self.lively * room_m);
        let wild_m = (self.wild_footprints * footprint_m).min(self.wildest * room_m);
        (self.quiet * room_m.min(TUNING.station.quiet_room_m)).max(lively_m).max(wild_m)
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
        let first =
            [TUNING.station.first_footprint_m, TUNING.station.first_speed_mps].map(|rms| rms * rms);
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
        (offset - self.centre).length()
            <= (TUNING.station.footprint_edge * self.footprint_m())
                .max(TUNING.station.turned_back_m)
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
            let turned_back = back_m > TUNING.station.turned_back_m.max(self.footprint_m())
                && -velocity.dot(offset) > movement.velocity_error * offset.length();
            if back_m < -TUNING.station.farther_m {
                self.declare_lost(time, offset);
            } else if turned_back || time.since(farthest_at) > TUNING.station.stopped_s {
                (self.phase, self.centre) = (Phase::Recovering { since: time }, offset);
            }
            return;
        }
        let signs = self.signs_of_leaving(movement, yellow_m);
        if signs > 0 {
            let since = *self.leaving_since.get_or_insert(time);
            if signs > 1
                || time.since(since) >= TUNING.station.persistence_s
                || movement.step_s > 3.0 * TUNING.station.persistence_s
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
        if matches!(self.phase, Phase::Recovering { since } if time.since(since) >= TUNING.station.recovery_s)
        {
            self.phase = Phase::Holding;
        }
    }

    /// How many signs show: going too far, too fast, faster than waves can seem, and under thrust.
    fn signs_of_leaving(&self, movement: &Movement, yellow_m: f64) -> u8 {
        let Movement { offset, velocity, offset_error, velocity_error, .. } = *movement;
        let (speed, doubt) = (velocity.length(), TUNING.station.sure_deviations * velocity_error);
        // A speed that may be noise is not carried ahead.
        let sure_share = (1.0 - doubt * doubt / (speed * speed)).max(0.0);
        let ahead = offset + velocity * (sure_share * TUNING.station.look_ahead_s);
        let room_m = self.room_m(ahead, yellow_m);
        let returning = self.phase != Phase::Holding
            && ahead.length() < TUNING.station.overshoot_share * room_m;
        if returning || velocity.dot(offset) <= velocity_error * offset.length() {
            return 0;
        }
        let footprint_m = self.footprint_m().max(offset_error);
        let [gone_m, going_m] = [offset, ahead].map(|place| (place - self.centre).length());
        let allowed_m = TUNING.station.going.metres(footprint_m, room_m);
        let running = going_m > TUNING.station.running * allowed_m;
        let far = going_m > allowed_m
            && gone_m > TUNING.station.gone.metres(if running { 0.0 } else { footprint_m }, room_m);
        let shove_m = (TUNING.station.shove_per_rocking * movement.rocking_m)
            .min(TUNING.station.gone.lively * room_m);
        let (sure_mps, usual_mps) = (speed - doubt, self.learnt[1].sqrt());
        let clear = gone_m
            > TUNING.station.fast_from_m.max(TUNING.station.gone.wild_footprints * footprint_m);
        let fast = clear
            && gone_m > shove_m
            && sure_mps > TUNING.station.fast_mps.max(TUNING.station.fast_speeds * usual_mps);
        let sudden_mps = (TUNING.station.sudden_per_rocking * movement.rocking_m)
            .max(TUNING.station.sudden_speeds * usual_mps);
        let under_way = self.phase == Phase::Holding && sure_mps > TUNING.station.fast_mps;
        let sudden = under_way && clear && sure_mps > sudden_mps;
        // Thrust and fixes are two witnesses, so neither needs to wait for the next fix.
        let driven = 2 * u8::from(under_way && movement.pushed_on);
        u8::from(far) + u8::from(fast) + u8::from(sudden) + driven
    }

    /// From the station to the yellow circle, on the side of `toward`.
    fn room_m(&self, toward: Ne, yellow_m: f64) -> f64 {
        let outward_m = self.centre.dot(toward) / toward.length().max(f64::EPSILON);
        (yellow_m - outward_m).clamp(TUNING.station.least_room_share * yellow_m, yellow_m)
    }

    fn learn(&mut self, &Movement { step_s, offset, velocity, .. }: &Movement) {
        self.watched_s += step_s;
        let departure = offset - self.centre;
        // Soon after the start the station must settle, but not so fast that it follows a drift.
        let memory_s = if self.watched_s < TUNING.station.first_station_s {
            self.watched_s
        } else {
            4.0 * self.watched_s
        };
        self.centre += departure * blend_share(step_s, memory_s.min(TUNING.station.memory_s));
        for (mean, vector) in self.learning.iter_mut().zip([departure, velocity]) {
            let square = vector
                .dot(vector)
                .min(TUNING.station.largest_square * *mean + TUNING.station.least_square);
            let settling_s =
                if square > *mean { TUNING.station.widening_s } else { TUNING.station.narrowing_s };
            *mean += (square - *mean)
                * blend_share(step_s, (self.watched_s + settling_s).min(TUNING.station.memory_s));
        }
        if departure.dot(departure) <= self.learning[0] {
            self.learnt = self.learning;
        }
    }
}
