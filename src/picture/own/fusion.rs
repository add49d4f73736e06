//! Joins the position sensors into one track.
//!
//! The position is the mean of the fresh sensors of the best rank, weighted by the inverse of their
//! variances. What each usually differs from that mean is learnt and taken off, so that the mean does
//! not step when one pauses. A sensor that jumps, freezes or is outvoted is left out. When two disagree
//! and nothing says which is right, both stay in and the accuracy widens to cover them.

use arrayvec::ArrayVec;
use leadtime_base::{Frame, Name, Ne, Quality, Time};
use serde::{Deserialize, Serialize};

use super::OwnState;
use super::heading::Compasses;
use super::jump::{FAR_M, OwnJump};
use super::reading::{LeverHeading, Reading, agreement_m};
use super::sensor::{PositionSensor, ReadingCheck, SensorFault};
use super::storing::Remembered;
use super::vote::{MOST_SENSORS, Vote, Votes};

const MOTION_FRESH_S: f64 = 10.0;
const MOTION_SMOOTHING_S: f64 = 3.0;
/// Below this speed a receiver's missing course does not matter.
const STOPPED_MPS: f64 = 0.3;
/// Under way, the course stands in for a missing heading above this speed.
const STEERAGE_MPS: f64 = 1.0;
/// The differences between sensors are averaged over the first time. What they have in common, which is
/// left when one has stopped, fades over the second: too slowly to pass for a drift.
const WANDER_MEMORY_S: f64 = 30.0;
const WANDER_FADES_S: f64 = 3600.0;
/// Each second of age lets a fix miss the others by this many more of its standard deviations.
const AGEING_PER_S: f64 = 0.2;
/// A younger track may itself be the error, as when a receiver starts from its last known position.
const ESTABLISHED_S: f64 = 30.0;

/// What a reading did to the track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrackChange {
    Unchanged,
    Moved,
    /// It starts afresh somewhere else: what was learned of its motion no longer holds.
    Restarted,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct OwnTrack {
    pub(super) sensors: ArrayVec<PositionSensor, MOST_SENSORS>,
    pub(super) compasses: Compasses,
    /// Speed and course as a receiver reports them.
    motion: Option<(Time, Ne)>,
    /// The latest fix was refused, so the speed and course that come with it are too.
    refusing: bool,
    fused: Option<OwnState>,
    by_transponder: bool,
    /// When a second fix first bore the position out.
    pub(super) began: Option<Time>,
    pub(super) fresh_for_s: f64,
    disagreement_m: Option<f64>,
    /// On station: the nearest that the track has been to the site.
    pub(super) nearest_m: Option<f64>,
    pub(super) jump: Option<OwnJump>,
    pub(super) remembered: Option<Remembered>,
}

impl OwnTrack {
    /// `station` is the site while the unit is holding position over it.
    pub fn handle_reading(
        &mut self,
        source: &str,
        from_transponder: bool,
        reading: Reading,
        station: Option<&Frame>,
    ) -> TrackChange {
        let source = Name::new(source);
        let known = |sensor: &PositionSensor| {
            sensor.source == source && sensor.from_transponder == from_transponder
        };
        let Some(index) = self.sensors.iter().position(known) else {
            return self.add_sensor(PositionSensor::new(source, from_transponder, reading));
        };
        if station.is_some() && self.gains_heading(index, &reading) {
            self.sensors.clear();
            self.began = None;
            self.nearest_m = None;
            self.add_sensor(PositionSensor::new(source, from_transponder, reading));
            return TrackChange::Restarted;
        }
        let others = || {
            let others = self.sensors.iter().enumerate().filter(move |(other, _)| *other != index);
            others.map(|(_, sensor)| sensor).filter(|sensor| sensor.serves(reading.time))
        };
        let alone = others().all(|sensor| sensor.from_transponder && !from_transponder);
        let others_move = self.disagreement_m.is_some() && others().any(PositionSensor::is_lively);
        // A receiver that has lost its solution may report a latitude of zero for as long as it likes.
        let believable = reading.stated.lat != 0.0
            && !station.is_some_and(|site| self.is_out_of_reach(index, &reading, site));
        let established = self.is_established();

        let sensor = &mut self.sensors[index];
        if reading.time < sensor.last.time {
            return TrackChange::Unchanged;
        }
        let served = sensor.serves(reading.time);
        // A sensor that gave the track's last position has nothing to be compared with after a pause.
        let relieved = self.fused.is_some_and(|fused| fused.time > sensor.served_until());
        let is_new = sensor.is_new();
        let check = sensor.judge(reading, station.is_some(), believable);
        self.refusing = matches!(check, ReadingCheck::Refused | ReadingCheck::Settled);
        let change = match (check, station) {
            (ReadingCheck::Refused, _) => return TrackChange::Unchanged,
            (ReadingCheck::Unconfirmed, _) => return self.follow_unconfirmed(index),
            (ReadingCheck::Accepted, _) => {
                sensor.check_frozen(station.is_some(), others_move);
                match station.filter(|_| !served && (is_new || relieved) && !sensor.frozen) {
                    Some(site) => self.join(index, is_new, site),
                    None => TrackChange::Moved,
                }
            }
            (ReadingCheck::Settled, Some(site)) => {
                sensor.step_to(reading);
                self.carry_step(index, alone, site)
            }
            (ReadingCheck::Settled, None) if alone => {
                sensor.start_at(reading, established);
                TrackChange::Restarted
            }
            (ReadingCheck::Settled, None) if self.is_near_track(&reading) => {
                self.sensors[index].start_at(reading, false);
                TrackChange::Moved
            }
            (ReadingCheck::Settled, None) => return TrackChange::Unchanged,
        };
        self.take_in(index, change, station)
    }

    pub fn handle_heading(&mut self, source: &str, time: Time, heading_deg: f64, magnetic: bool) {
        self.compasses.note(source, time, heading_deg, magnetic);
    }

    pub fn handle_motion(&mut self, time: Time, speed_mps: f64, course_deg: Option<f64>) {
        let reported = match course_deg {
            _ if self.refusing => return,
            Some(course_deg) => Ne::toward(course_deg, speed_mps),
            None if speed_mps < STOPPED_MPS => Ne::ZERO,
            None => return,
        };
        let velocity = match self.motion.filter(|(then, _)| time.since(*then) <= MOTION_FRESH_S) {
            Some((then, before)) => {
                let elapsed = time.since(then).max(0.2);
                before + (reported - before) * (elapsed / (elapsed + MOTION_SMOOTHING_S))
            }
            None => reported,
        };
        self.motion = Some((time, velocity));
    }

    pub fn heading_deg(&self, now: Time) -> Option<f64> {
        self.compasses.heading_deg(now)
    }

    /// A unit on station keeps her heading when her gyro stops, and a ship under way follows her bow.
    pub fn lever_heading(&self, now: Time, on_station: bool) -> LeverHeading {
        if let Some(heading_deg) = self.compasses.true_heading_deg(now) {
            return LeverHeading::Measured(heading_deg);
        }
        let last_deg = self.compasses.last_true_heading_deg();
        let magnetic_deg = self.heading_deg(now).filter(|_| !on_station || last_deg.is_none());
        if let Some(heading_deg) = magnetic_deg {
            return LeverHeading::Measured(heading_deg);
        }
        let velocity = self.measured(now).map(|own| own.velocity);
        let making_way =
            velocity.filter(|velocity| !on_station && velocity.length() > STEERAGE_MPS);
        making_way
            .map(Ne::bearing_deg)
            .or(last_deg)
            .map_or(LeverHeading::Unknown, LeverHeading::Assumed)
    }

    /// A radar's bearings from the bow are still of use after the gyro has stopped.
    pub fn heading_for_bearings(&self, now: Time, on_station: bool) -> Option<f64> {
        self.heading_deg(now).or_else(|| match self.lever_heading(now, on_station) {
            LeverHeading::Assumed(heading_deg) => {
                self.compasses.last_true_heading_deg().and(Some(heading_deg))
            }
            _ => None,
        })
    }

    /// Where the unit is taken to be: where the sensors put it, or after a jump by dead reckoning.
    pub fn state(&self, now: Time) -> Option<OwnState> {
        match self.jump.and_then(|jump| jump.reckoning(now)) {
            Some(reckoned) => Some(OwnState { heading_deg: self.heading_deg(now), ..reckoned }),
            None => self.measured(now),
        }
    }

    pub fn sensor_faults(&self, now: Time) -> impl Iterator<Item = (&Name, SensorFault)> {
        let receivers = self.sensors.iter().filter(|sensor| !sensor.from_transponder);
        receivers.filter_map(move |sensor| Some((&sensor.source, sensor.fault(now)?)))
    }

    /// A sensor in use whose antenna is away from the reference point, with no heading to allow for that.
    pub fn sensor_lacking_heading(&self, now: Time) -> Option<&Name> {
        let lacking = |sensor: &&PositionSensor| sensor.serves(now) && sensor.last.lacks_heading();
        self.sensors.iter().find(lacking).map(|sensor| &sensor.source)
    }

    /// How far apart the sensors are, if they disagree with no majority among them.
    pub fn disagreement_m(&self, now: Time) -> Option<f64> {
        self.disagreement_m.filter(|_| self.is_live(now))
    }

    pub fn compasses_at_odds(&self, now: Time) -> Option<(Name, Name)> {
        self.compasses.at_odds(now)
    }

    /// The length of a far jump that is still being refused, while no receiver gives a better position.
    pub(super) fn refused_jump_m(&self, now: Time) -> Option<f64> {
        let has_receiver =
            self.sensors.iter().any(|sensor| !sensor.from_transponder && sensor.holds(now));
        let jumps = self.sensors.iter().filter_map(|sensor| sensor.lasting_jump_m(now));
        let established = self.is_established() && !has_receiver;
        jumps.reduce(f64::max).filter(|length_m| *length_m > FAR_M && established)
    }

    pub(super) fn true_heading_deg(&self, now: Time) -> Option<f64> {
        self.compasses.true_heading_deg(now)
    }

    pub(super) fn measured(&self, now: Time) -> Option<OwnState> {
        let fused = self.fused?;
        let reported = self.motion.filter(|(time, _)| fused.time.since(*time) <= MOTION_FRESH_S);
        Some(OwnState {
            velocity: reported.map_or(fused.velocity, |(_, velocity)| velocity),
            heading_deg: self.heading_deg(now),
            quality: if self.is_live(now) { Quality::Good } else { Quality::Stale },
            ..fused
        })
    }

    /// The track by its positions alone, once it rests on more than one fix.
    pub(super) fn confirmed(&self) -> Option<OwnState> {
        self.began.and(self.fused)
    }

    fn is_live(&self, now: Time) -> bool {
        self.fused.is_some_and(|fused| now.since(fused.time) <= self.fresh_for_s)
    }

    fn is_established(&self) -> bool {
        self.began
            .zip(self.fused)
            .is_some_and(|(began, own)| own.time.since(began) >= ESTABLISHED_S)
    }

    fn add_sensor(&mut self, sensor: PositionSensor) -> TrackChange {
        let now = sensor.last.time;
        if self.sensors.is_full() {
            self.sensors.retain(|known| known.is_fresh(now));
        }
        if self.sensors.try_push(sensor).is_err() {
            return TrackChange::Unchanged;
        }
        self.follow_unconfirmed(self.sensors.len() - 1)
    }

    /// One fix is better than none to judge ships against, but no loss of position is judged by it.
    fn follow_unconfirmed(&mut self, index: usize) -> TrackChange {
        let sensor = &self.sensors[index];
        if self.began.is_none() {
            self.fresh_for_s = sensor.fresh_for_s();
            self.fused = Some(OwnState {
                velocity: sensor.velocity.unwrap_or(Ne::ZERO),
                accuracy_m: sensor.accuracy_m() + sensor.last.doubt_m(),
                ..OwnState::fixed(sensor.last.place, sensor.last.time)
            });
        }
        TrackChange::Unchanged
    }

    fn is_near_track(&self, reading: &Reading) -> bool {
        self.measured(reading.time).is_some_and(|own| {
            let miss = own.frame.offset_of(&reading.place) - own.offset_at(reading.time);
            miss.length() <= agreement_m(own.accuracy_m, reading.accuracy_m) + own.velocity.length()
        })
    }

    /// Moves the track by a sensor's new fix, and notes what that step says of the track.
    fn take_in(
        &mut self,
        index: usize,
        change: TrackChange,
        station: Option<&Frame>,
    ) -> TrackChange {
        let now = self.sensors[index].last.time;
        if station.is_none() {
            let expired = self.sensors.iter_mut().filter(|sensor| now > sensor.carried_until);
            expired.for_each(|sensor| sensor.offset = Ne::ZERO);
        }
        let before = self.began.and(self.measured(now));
        // A transponder that was taken for our own may be another ship's: a receiver overrules it.
        let overruled = self.by_transponder && !self.sensors[index].from_transponder;
        let reliable = self.is_established() && !overruled;
        let Some(after) = self.fuse(index) else {
            return if change == TrackChange::Restarted { change } else { TrackChange::Unchanged };
        };
        self.began.get_or_insert(now);
        let range_m = station.map(|site| site.offset_of(&after.frame).length() + after.doubt_m);
        self.nearest_m = range_m.map(|range_m| self.nearest_m.map_or(range_m, |m| m.min(range_m)));
        let Some(before) = before else {
            self.jump.take_if(|jump| station.is_some() || jump.is_undone(None, &after.frame, now));
            return change;
        };
        match (OwnJump::between(&before, &after.frame, now), self.jump) {
            _ if station.is_some() => self.jump = None,
            (Some(_), Some(first)) if first.is_undone(Some(&before.frame), &after.frame, now) => {
                self.jump = None
            }
            (Some(jump), None) if reliable => self.jump = Some(jump),
            (Some(_), None) => self.began = Some(now),
            _ => {}
        }
        change
    }

    /// `None` if this sensor has no part in the position.
    fn fuse(&mut self, newest: usize) -> Option<OwnState> {
        let Reading { time, place, .. } = self.sensors[newest].last;
        if self.confirmed().is_some_and(|fused| time < fused.time) {
            return None;
        }
        let all = self.votes(time, &place);
        let votes = self.without_outvoted(&all, time);
        let used = votes.first_choice();
        let has_frozen = self.sensors.iter().any(|sensor| sensor.frozen && sensor.is_fresh(time));
        let has_faulty = has_frozen || votes.0.len() < all.0.len();
        if has_faulty {
            // The differences were learnt from a mean that it had a part in.
            self.sensors.iter_mut().for_each(|sensor| sensor.wander = Ne::ZERO);
        }
        if !used.has(newest) {
            return None;
        }
        let offset = used.mean(|vote| vote.place - self.sensors[vote.sensor].wander);
        if !has_faulty {
            self.learn_wander(&votes, &used, offset, time);
        }
        let doubts = used.0.iter().map(|vote| self.sensors[vote.sensor].last.doubt_m());
        self.disagreement_m = votes.disagreement_m();
        self.fresh_for_s = self.sensors[newest].fresh_for_s();
        self.by_transponder = self.sensors[newest].from_transponder;
        let frame = if offset == Ne::ZERO { place } else { Frame::at(place.point(offset)) };
        self.fused = Some(OwnState {
            velocity: used.mean(|vote| self.sensors[vote.sensor].velocity.unwrap_or(Ne::ZERO)),
            accuracy_m: used.accuracy_m().max(self.disagreement_m.unwrap_or(0.0) / 2.0),
            doubt_m: doubts.fold(0.0, f64::max),
            ..OwnState::fixed(frame, time)
        });
        self.fused
    }

    fn learn_wander(&mut self, votes: &Votes, used: &Votes, mean: Ne, now: Time) {
        let step_s = self.confirmed().map_or(0.0, |fused| now.since(fused.time));
        let common = used.mean(|vote| self.sensors[vote.sensor].wander);
        let share = |memory_s: f64| step_s / (step_s + memory_s);
        for vote in &votes.0 {
            let wander = &mut self.sensors[vote.sensor].wander;
            *wander += (vote.place - mean - *wander) * share(WANDER_MEMORY_S)
                - common * share(WANDER_FADES_S);
        }
    }

    pub(super) fn votes(&self, now: Time, around: &Frame) -> Votes {
        // A transponder only repeats a receiver's fix, late, so it serves when there is nothing else.
        let has_receiver =
            self.sensors.iter().any(|sensor| sensor.serves(now) && !sensor.from_transponder);
        let serves = |(_, sensor): &(usize, &PositionSensor)| {
            sensor.serves(now) && sensor.from_transponder != has_receiver
        };
        let vote = |(index, sensor): (usize, &PositionSensor)| {
            let velocity = sensor.velocity.unwrap_or(Ne::ZERO);
            let age_s = now.since(sensor.last.time);
            Vote {
                sensor: index,
                place: around.offset_of(&sensor.last.place) + velocity * age_s - sensor.offset,
                accuracy_m: sensor.accuracy_m() + sensor.last.doubt_m(),
                slack_m: velocity.length() + AGEING_PER_S * sensor.accuracy_m() * age_s.abs(),
                rank: sensor.last.rank,
            }
        };
        Votes(self.sensors.iter().enumerate().filter(serves).map(vote).collect())
    }

    /// Leaves out the sensors that a majority disagrees with, and of two far apart the one that left the track.
    fn without_outvoted(&mut self, votes: &Votes, now: Time) -> Votes {
        let on_track = |vote: &Vote| {
            let sensor = &self.sensors[vote.sensor];
            let far = |fused: OwnState| OwnJump::between(&fused, &sensor.last.place, now).is_some();
            sensor.offset != Ne::ZERO || !self.confirmed().is_some_and(far)
        };
        let kept =
            votes.majority().or_else(|| votes.only(on_track)).unwrap_or_else(|| votes.clone());
        for vote in votes.0.iter().filter(|vote| !kept.has(vote.sensor)) {
            self.sensors[vote.sensor].note_fault(SensorFault::Outvoted, now);
        }
        kept
    }
}
