//! One position sensor, judged against its own past: does it jump, and has it frozen?
//!
//! A fix is refused only if no hull could have got there in the time. Thrusters give a few tenths of a
//! metre per second squared at most, so a drive-off always passes.

use leadtime_base::{Frame, LatLon, Name, Ne, Time};
use serde::{Deserialize, Serialize};

/// The gate around the expected place: its least radius, its standard deviations of noise, and what motion adds.
const GATE_FLOOR_M: f64 = 5.0;
const GATE_SIGMAS: f64 = 6.0;
const SPEED_DOUBT_MPS: f64 = 2.0;
const TOP_SPEED_MPS: f64 = 25.0;
const TOP_ACCELERATION_MPS2: f64 = 0.5;
/// Fixes are dated on arrival, which wanders by this much.
const DATING_DOUBT_S: f64 = 2.0;
/// Velocity and noise are averaged over about this long.
const SMOOTHING_S: f64 = 6.0;
/// A jump that stays put is believed after a time that grows with its length.
const JUMP_BELIEVED_S: (f64, f64) = (3.0, 30.0);
const JUMP_METRES_PER_S: f64 = 10.0;
/// A fault is reported once it has gone on this long, and forgotten this long after it stops.
const FAULT_PERSISTS_S: f64 = 5.0;
const FAULT_LINGERS_S: f64 = 30.0;
const SCATTER_KNOWN_AFTER: u32 = 40;
const LIVELY_AFTER_CHANGES: u32 = 10;
const FROZEN_UNDER_WAY_S: f64 = 10.0;
const FROZEN_ON_STATION_S: f64 = 30.0;
const UNDER_WAY_MPS: f64 = 1.0;

/// A position as one sensor gives it, already moved from the antenna to the unit's reference point.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Reading {
    pub time: Time,
    pub place: Frame,
    /// As the sensor stated it, before the antenna was allowed for: shows a frozen sensor in a turning hull.
    pub stated: LatLon,
    pub accuracy_m: f64,
}

impl Reading {
    /// No sensor is trusted beyond this, so that none can outweigh the others without bound.
    pub const BEST_ACCURACY_M: f64 = 0.05;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SensorFault {
    Jumping,
    Frozen,
    /// The other sensors agree with one another and not with this one.
    Outvoted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReadingCheck {
    Accepted,
    Refused,
    /// Refused so far, but it has stayed at its new place for long enough to be believed.
    Settled,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct PositionSensor {
    pub source: Name,
    pub from_transponder: bool,
    pub last: Reading,
    pub velocity: Option<Ne>,
    /// The usual time between its fixes.
    pub interval_s: f64,
    pub frozen: bool,
    /// The scatter of its fixes about their track, which may be worse than it claims.
    scatter_m: f64,
    /// The latest refused fix, and since when they have kept to one track.
    stray: Option<(Reading, Time)>,
    changed: Time,
    speed_when_changed_mps: f64,
    /// How many of its latest fixes in a row each differed from the one before.
    changes: u32,
    /// The latest fault, with its first and last sighting.
    fault: Option<(SensorFault, Time, Time)>,
}

impl PositionSensor {
    pub fn new(source: Name, from_transponder: bool, first: Reading) -> PositionSensor {
        PositionSensor {
            source,
            from_transponder,
            last: first,
            velocity: None,
            interval_s: 1.0,
            frozen: false,
            scatter_m: 0.0,
            stray: None,
            changed: first.time,
            speed_when_changed_mps: 0.0,
            changes: 0,
            fault: None,
        }
    }

    /// One standard deviation: the worse of what it claims and what it shows.
    pub fn accuracy_m(&self) -> f64 {
        self.last.accuracy_m.max(self.scatter_m)
    }

    pub fn judge(&mut self, reading: Reading) -> ReadingCheck {
        if self.could_follow(&self.last, &reading, self.velocity.filter(|_| !self.frozen)) {
            self.accept(reading);
            return ReadingCheck::Accepted;
        }
        self.note_fault(SensorFault::Jumping, reading.time);
        let kept_track = |(before, _): &(Reading, Time)| self.could_follow(before, &reading, None);
        let since = self.stray.filter(kept_track).map_or(reading.time, |(_, since)| since);
        self.stray = Some((reading, since));
        let jump_m = self.last.place.offset_of(&reading.place).length();
        let wait_s = (jump_m / JUMP_METRES_PER_S).clamp(JUMP_BELIEVED_S.0, JUMP_BELIEVED_S.1);
        if reading.time.since(since) >= wait_s {
            ReadingCheck::Settled
        } else {
            ReadingCheck::Refused
        }
    }

    /// Starts afresh at a place that it jumped to. The jump is reported however briefly it was refused.
    pub fn believe(&mut self, reading: Reading) {
        let fault =
            Some((SensorFault::Jumping, reading.time.plus(-FAULT_PERSISTS_S), reading.time));
        *self = PositionSensor {
            fault,
            interval_s: self.interval_s,
            ..PositionSensor::new(self.source, self.from_transponder, reading)
        };
    }

    /// Repeating one position is natural at a quay. It is not for a unit that is moving or that holds station.
    pub fn check_frozen(&mut self, holds_station: bool, others_move: bool) {
        let still_s = self.last.time.since(self.changed);
        let was_lively = self.changes >= LIVELY_AFTER_CHANGES;
        self.frozen = (others_move && still_s >= JUMP_BELIEVED_S.0)
            || (self.frozen && still_s > 0.0)
            || (was_lively
                && self.speed_when_changed_mps >= UNDER_WAY_MPS
                && still_s >= FROZEN_UNDER_WAY_S)
            || (was_lively && holds_station && still_s >= FROZEN_ON_STATION_S);
        if self.frozen {
            self.fault =
                Some((SensorFault::Frozen, self.changed.plus(-FAULT_PERSISTS_S), self.last.time));
        }
    }

    /// Whether its fixes still change from one to the next.
    pub fn is_lively(&self) -> bool {
        self.changed == self.last.time
    }

    pub fn note_fault(&mut self, fault: SensorFault, now: Time) {
        let goes_on = |(_, _, last): &(SensorFault, Time, Time)| {
            now.since(*last) <= FAULT_PERSISTS_S.max(2.0 * self.interval_s)
        };
        let first = self
            .fault
            .filter(|known| goes_on(known) || self.fault(now).is_some())
            .map_or(now, |(_, first, _)| first);
        self.fault = Some((fault, first, now));
    }

    pub fn fault(&self, now: Time) -> Option<SensorFault> {
        let (fault, first, last) = self.fault?;
        (last.since(first) >= FAULT_PERSISTS_S && now.since(last) <= FAULT_LINGERS_S)
            .then_some(fault)
    }

    /// How far one fix may lie from the next by chance. A stated accuracy also counts errors that last for
    /// minutes, so on station the scatter that was seen is the sharper measure.
    fn noise_m(&self) -> f64 {
        let on_station = self.velocity.is_some_and(|velocity| velocity.length() < UNDER_WAY_MPS);
        if on_station && self.changes >= SCATTER_KNOWN_AFTER {
            self.scatter_m
        } else {
            self.accuracy_m()
        }
    }

    fn could_follow(&self, from: &Reading, to: &Reading, velocity: Option<Ne>) -> bool {
        let elapsed = to.time.since(from.time).max(0.0);
        let miss = from.place.offset_of(&to.place) - velocity.unwrap_or(Ne::ZERO) * elapsed;
        let motion_m = match velocity {
            Some(velocity) => {
                // Silence widens the gate. Refused fixes must not, or any jump would pass in the end.
                let free_s =
                    self.stray.map_or(elapsed, |_| elapsed.min(DATING_DOUBT_S * self.interval_s));
                let reach =
                    SPEED_DOUBT_MPS * free_s + 0.5 * TOP_ACCELERATION_MPS2 * free_s * free_s;
                // A hard turn leaves the averaged velocity pointing anywhere.
                reach.min(2.0 * TOP_SPEED_MPS * free_s)
                    + velocity.length() * (DATING_DOUBT_S + free_s)
            }
            None => TOP_SPEED_MPS * (elapsed + DATING_DOUBT_S),
        };
        miss.length() <= GATE_FLOOR_M + GATE_SIGMAS * self.noise_m() + motion_m
    }

    fn accept(&mut self, reading: Reading) {
        let elapsed = reading.time.since(self.last.time);
        let step = self.last.place.offset_of(&reading.place);
        if self.frozen {
            // It thaws wherever the unit has got to meanwhile, and that step is no velocity.
            self.velocity = None;
        } else if let Some(velocity) = self.velocity {
            let miss = step - velocity * elapsed;
            // Dividing by at least the smoothing time lets fixes that arrive in a burst add up rightly.
            self.velocity = Some(velocity + miss / (SMOOTHING_S + elapsed));
            if velocity.length() < UNDER_WAY_MPS && elapsed <= SMOOTHING_S {
                // The difference of two noisy fixes has a mean length of 1.77 standard deviations.
                self.scatter_m += (miss.length() / 1.77 - self.scatter_m) * 0.05;
            }
        } else if elapsed > 0.0 {
            self.velocity = Some(step / elapsed.max(1.0));
        }
        self.interval_s += (elapsed.min(60.0) - self.interval_s) * 0.2;
        if reading.stated != self.last.stated {
            let was_repeating = self.last.time.since(self.changed) > JUMP_BELIEVED_S.0;
            self.changes = if was_repeating { 0 } else { self.changes.saturating_add(1) };
            self.changed = reading.time;
            self.speed_when_changed_mps = self.velocity.map_or(0.0, Ne::length);
        }
        (self.last, self.stray) = (reading, None);
    }
}
