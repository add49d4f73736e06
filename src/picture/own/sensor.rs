//! One position sensor, judged against its own past: is its fix borne out, does it jump, and has it frozen?
//!
//! A fix is refused only if no hull could have got there in the time. Thrusters give a few tenths of a
//! metre per second squared at most, so a drive-off always passes.

use leadtime_base::{Name, Ne, Time};
use serde::{Deserialize, Serialize};

use super::jump::{FAR_M, RECKONED_S};
use super::reading::{Reading, agreement_m};

/// A sensor is stale after three missed fixes, but no sooner and no later than this.
const STALE_AFTER_S: (f64, f64) = (5.0, 60.0);
/// Fixes that never bear one another out are rougher than they claim, and after this many are used as they are.
const MOST_UNCONFIRMED: u8 = 5;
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
/// Under way, a jump that stays put is believed after a time that grows with its length.
const JUMP_BELIEVED_S: (f64, f64) = (3.0, 30.0);
const JUMP_METRES_PER_S: f64 = 10.0;
/// Under way, a step of less than a ship's length turns no hit into a miss.
const HARMLESS_STEP_M: f64 = 100.0;
/// A fault is reported once it has gone on this long, and forgotten this long after it stops.
const FAULT_PERSISTS_S: f64 = 5.0;
const FAULT_LINGERS_S: f64 = 30.0;
const SCATTER_KNOWN_AFTER: u32 = 40;
const LIVELY_AFTER_CHANGES: u32 = 10;
const FROZEN_UNDER_WAY_S: f64 = 10.0;
const FROZEN_ON_STATION_S: f64 = 30.0;
const UNDER_WAY_MPS: f64 = 1.0;

/// How far a hull can get from its dead reckoning in this time.
pub(super) fn free_reach_m(seconds: f64) -> f64 {
    let reach_m = SPEED_DOUBT_MPS * seconds + 0.5 * TOP_ACCELERATION_MPS2 * seconds * seconds;
    reach_m.min(2.0 * TOP_SPEED_MPS * seconds)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SensorFault {
    Jumping,
    Frozen,
    /// The other sensors agree with one another and not with this one.
    Outvoted,
    /// It lies steadily this far from the track, which is allowed for.
    Offset {
        metres: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReadingCheck {
    Accepted,
    /// It waits for the next fix to bear it out.
    Unconfirmed,
    Refused,
    /// Refused so far, but it has stayed at its new place for long enough to be believed.
    Settled,
}

/// Refused fixes in a row.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Stray {
    since: Time,
    /// The first and the last of those that have kept to one track.
    first: Reading,
    last: Reading,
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
    /// On station: what it differed from the track when it joined or last stepped. Taken off its fixes.
    pub offset: Ne,
    /// Under way, a step is taken off only until then.
    pub carried_until: Time,
    /// What it has lately differed from the track beyond that. Taken off too, but not before the vote.
    pub wander: Ne,
    /// Its last fix that was accepted, and how many since have waited to be borne out.
    accepted: Option<Time>,
    unconfirmed: u8,
    /// The scatter of its fixes about their track, which may be worse than it claims.
    scatter_m: f64,
    stray: Option<Stray>,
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
            offset: Ne::ZERO,
            carried_until: Time::default(),
            wander: Ne::ZERO,
            accepted: None,
            unconfirmed: 1,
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

    pub fn fresh_for_s(&self) -> f64 {
        (3.5 * self.interval_s).clamp(STALE_AFTER_S.0, STALE_AFTER_S.1)
    }

    pub fn is_fresh(&self, now: Time) -> bool {
        now.since(self.last.time) <= self.fresh_for_s()
    }

    /// Whether it has a part in the position.
    pub fn serves(&self, now: Time) -> bool {
        self.unconfirmed == 0 && !self.frozen && self.is_fresh(now)
    }

    /// Whether it serves, and its latest fix was accepted.
    pub fn holds(&self, now: Time) -> bool {
        self.serves(now) && self.stray.is_none()
    }

    /// Whether none of its fixes has been used yet.
    pub fn is_new(&self) -> bool {
        self.accepted.is_none()
    }

    /// When its last accepted fix was taken.
    pub fn served_until(&self) -> Time {
        self.accepted.unwrap_or_default()
    }

    pub fn take_offset(&mut self, offset: Ne) {
        self.offset = offset;
        self.wander = Ne::ZERO;
    }

    /// A fix that is not `believable` is refused however well it fits.
    pub fn judge(&mut self, reading: Reading, on_station: bool, believable: bool) -> ReadingCheck {
        if self.last.lacks_heading() && !reading.lacks_heading() {
            // The heading has come back, and what that changes is no motion.
            self.last = self.last.with_heading_of(&reading);
        }
        if believable && self.unconfirmed > 0 {
            return self.confirm(reading);
        }
        if !believable
            || !self.could_follow(&self.last, &reading, self.velocity.filter(|_| !self.frozen))
        {
            return self.refuse(reading, on_station, believable);
        }
        // Silence opens the gate wide enough for a wild fix.
        let surprising = self.miss_m(&self.last, &reading, self.velocity) > self.agreement_m();
        if on_station && surprising && !self.is_fresh(reading.time) {
            self.interval_s +=
                (reading.time.since(self.last.time).min(60.0) - self.interval_s) * 0.2;
            self.last = reading;
            self.stray = None;
            self.unconfirmed = 1;
            return ReadingCheck::Unconfirmed;
        }
        self.accept(reading);
        ReadingCheck::Accepted
    }

    /// Goes on from a place that it jumped to, moving as before. The jump is reported however briefly it was refused.
    pub fn step_to(&mut self, reading: Reading) {
        self.fault =
            Some((SensorFault::Jumping, reading.time.plus(-FAULT_PERSISTS_S), reading.time));
        self.last = reading;
        self.accepted = Some(reading.time);
        self.changed = reading.time;
        self.stray = None;
        self.unconfirmed = 0;
    }

    /// Under way: starts afresh at a place that it jumped to. If it `may_carry`, a step like that of a new
    /// datum is taken off for as long as a collision warning can last, so that it ends none.
    pub fn start_at(&mut self, reading: Reading, may_carry: bool) {
        let prompt = self
            .stray
            .map(|stray| stray.first)
            .filter(|first| may_carry && self.is_fresh(first.time));
        let offset = prompt.map(|first| {
            let run = self.velocity.unwrap_or(Ne::ZERO) * first.time.since(self.last.time);
            self.offset + self.last.place.offset_of(&first.place) - run
        });
        let fresh = PositionSensor::new(self.source, self.from_transponder, reading);
        *self = PositionSensor { interval_s: self.interval_s, ..fresh };
        self.step_to(reading);
        if let Some(offset) =
            offset.filter(|offset| (HARMLESS_STEP_M..=FAR_M).contains(&offset.length()))
        {
            self.offset = offset;
            self.carried_until = reading.time.plus(RECKONED_S);
        }
    }

    /// How far its fixes lie from its track, if they have been refused for some time and still come.
    pub fn lasting_jump_m(&self, now: Time) -> Option<f64> {
        let Stray { since, last, .. } = self.stray?;
        let lasts = last.time.since(since) >= FAULT_PERSISTS_S
            && now.since(last.time) <= self.fresh_for_s();
        lasts.then(|| self.miss_m(&self.last, &last, self.velocity))
    }

    /// A fix is borne out by a second at the same place, or by a third on the line of the two.
    fn confirm(&mut self, reading: Reading) -> ReadingCheck {
        let elapsed = reading.time.since(self.last.time);
        if self.runs_on(&self.last, &reading) || self.unconfirmed >= MOST_UNCONFIRMED {
            self.velocity = self.velocity.filter(|_| !self.is_new());
            self.unconfirmed = 0;
            self.accept(reading);
            return ReadingCheck::Accepted;
        }
        let velocity = self.last.place.offset_of(&reading.place) / elapsed;
        self.velocity = Some(velocity).filter(|velocity| velocity.length() <= TOP_SPEED_MPS);
        self.last = reading;
        self.unconfirmed += 1;
        ReadingCheck::Unconfirmed
    }

    fn refuse(&mut self, reading: Reading, on_station: bool, believable: bool) -> ReadingCheck {
        self.note_fault(SensorFault::Jumping, reading.time);
        // On station a step is carried at once, so it must show that it brings no motion of its own.
        let kept_track = |stray: &Stray| match on_station {
            true => self.runs_on(&stray.first, &reading),
            false => self.could_follow(&stray.last, &reading, None),
        };
        let since = self.stray.map_or(reading.time, |stray| stray.since);
        let first = self.stray.filter(kept_track).map_or(reading, |stray| stray.first);
        self.stray = Some(Stray { since, first, last: reading });
        let jump_m =
            if on_station { 0.0 } else { self.last.place.offset_of(&reading.place).length() };
        let wait_s = (jump_m / JUMP_METRES_PER_S).clamp(JUMP_BELIEVED_S.0, JUMP_BELIEVED_S.1);
        if believable && reading.time.since(first.time) >= wait_s {
            ReadingCheck::Settled
        } else {
            ReadingCheck::Refused
        }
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
            .filter(|known| goes_on(known) || self.recent_fault(now).is_some())
            .map_or(now, |(_, first, _)| first);
        self.fault = Some((fault, first, now));
    }

    pub fn fault(&self, now: Time) -> Option<SensorFault> {
        let offset_m = self.offset.length();
        let is_offset = self.serves(now) && offset_m > agreement_m(self.last.accuracy_m, 0.0);
        let offset = is_offset.then_some(SensorFault::Offset { metres: offset_m.round() as u32 });
        match self.recent_fault(now) {
            None | Some(SensorFault::Jumping) if is_offset => offset,
            fault => fault,
        }
    }

    fn recent_fault(&self, now: Time) -> Option<SensorFault> {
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

    fn agreement_m(&self) -> f64 {
        agreement_m(self.noise_m(), self.noise_m())
    }

    fn miss_m(&self, from: &Reading, to: &Reading, velocity: Option<Ne>) -> f64 {
        let run = velocity.unwrap_or(Ne::ZERO) * to.time.since(from.time).max(0.0);
        (from.place.offset_of(&to.place) - run).length()
    }

    /// A stricter test than `could_follow`: the unit has lain still, or gone on as it was going.
    fn runs_on(&self, from: &Reading, to: &Reading) -> bool {
        let elapsed = to.time.since(from.time);
        let allowed_m = self.agreement_m() + 0.5 * TOP_ACCELERATION_MPS2 * elapsed * elapsed;
        let dating_m = self.velocity.map_or(0.0, Ne::length) * DATING_DOUBT_S / 2.0;
        self.miss_m(from, to, None) <= allowed_m
            || self.miss_m(from, to, self.velocity) <= allowed_m + dating_m
    }

    fn could_follow(&self, from: &Reading, to: &Reading, velocity: Option<Ne>) -> bool {
        let elapsed = to.time.since(from.time).max(0.0);
        let motion_m = match velocity {
            Some(velocity) => {
                // Silence widens the gate. Refused fixes must not, or any jump would pass in the end.
                let free_s =
                    self.stray.map_or(elapsed, |_| elapsed.min(DATING_DOUBT_S * self.interval_s));
                // A hard turn leaves the averaged velocity pointing anywhere.
                free_reach_m(free_s) + velocity.length() * (DATING_DOUBT_S + free_s)
            }
            None => TOP_SPEED_MPS * (elapsed + DATING_DOUBT_S),
        };
        self.miss_m(from, to, velocity) <= GATE_FLOOR_M + GATE_SIGMAS * self.noise_m() + motion_m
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
        self.last = reading;
        self.accepted = Some(reading.time);
        self.stray = None;
    }
}
