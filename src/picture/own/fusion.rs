//! Joins the position sensors into one track.
//!
//! The position is the mean of the fresh sensors, weighted by the inverse of their variances. A sensor
//! that jumps, freezes or is outvoted is left out. When two disagree and nothing says which is right,
//! both stay in and the accuracy widens to cover them.

use arrayvec::ArrayVec;
use leadtime_base::{Frame, Name, Ne, Quality, Time};
use serde::{Deserialize, Serialize};

use super::OwnState;
use super::heading::Compasses;
use super::sensor::{PositionSensor, Reading, ReadingCheck, SensorFault};

const MOST_SENSORS: usize = 16;
/// The track is stale after three missed fixes, but no sooner and no later than this.
const STALE_AFTER_S: (f64, f64) = (5.0, 60.0);
/// Two sensors agree within this many standard deviations, plus a floor.
const AGREEMENT_SIGMAS: f64 = 3.0;
const AGREEMENT_FLOOR_M: f64 = 3.0;
const MOTION_FRESH_S: f64 = 10.0;
const MOTION_SMOOTHING_S: f64 = 3.0;
/// Below this speed a receiver's missing course does not matter.
const STOPPED_MPS: f64 = 0.3;
/// No riser reaches this far: a sensor that jumps here from the site is wrong, however long it insists.
const BEYOND_ANY_RISER_M: f64 = 2000.0;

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
    sensors: ArrayVec<PositionSensor, MOST_SENSORS>,
    compasses: Compasses,
    /// Speed and course as a receiver reports them.
    motion: Option<(Time, Ne)>,
    fused: Option<OwnState>,
    fresh_for_s: f64,
    disagreement_m: Option<f64>,
}

/// A fresh sensor's position at one instant, in metres from the newest reading.
#[derive(Clone, Copy)]
struct Vote {
    sensor: usize,
    offset: Ne,
    accuracy_m: f64,
    /// How far the unit may have moved between the true and the noted time of the fix.
    slack_m: f64,
}

impl Vote {
    fn agrees_with(&self, other: &Vote) -> bool {
        let noise_m = (self.accuracy_m.powi(2) + other.accuracy_m.powi(2)).sqrt();
        (self.offset - other.offset).length()
            <= AGREEMENT_FLOOR_M + AGREEMENT_SIGMAS * noise_m + self.slack_m + other.slack_m
    }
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
        let others = || {
            self.sensors
                .iter()
                .enumerate()
                .filter(move |(other, sensor)| *other != index && is_fresh(sensor, reading.time))
        };
        let alone = others().all(|(_, sensor)| sensor.from_transponder && !from_transponder);
        let others_move =
            self.disagreement_m.is_some() && others().any(|(_, sensor)| sensor.is_lively());

        let sensor = &mut self.sensors[index];
        if reading.time < sensor.last.time {
            return TrackChange::Unchanged;
        }
        match sensor.judge(reading) {
            ReadingCheck::Accepted => sensor.check_frozen(station.is_some(), others_move),
            ReadingCheck::Settled
                if is_believable(&sensor.last, &reading, station)
                    && (alone || self.is_near_track(&reading)) =>
            {
                self.sensors[index].believe(reading);
                self.fuse(index);
                return if alone { TrackChange::Restarted } else { TrackChange::Moved };
            }
            ReadingCheck::Settled | ReadingCheck::Refused => return TrackChange::Unchanged,
        }
        self.fuse(index)
    }

    pub fn handle_heading(&mut self, source: &str, time: Time, heading_deg: f64, magnetic: bool) {
        self.compasses.note(source, time, heading_deg, magnetic);
    }

    pub fn handle_motion(&mut self, time: Time, speed_mps: f64, course_deg: Option<f64>) {
        let reported = match course_deg {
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

    pub fn state(&self, now: Time) -> Option<OwnState> {
        let fused = self.fused?;
        let reported = self.motion.filter(|(time, _)| fused.time.since(*time) <= MOTION_FRESH_S);
        Some(OwnState {
            velocity: reported.map_or(fused.velocity, |(_, velocity)| velocity),
            heading_deg: self.heading_deg(now),
            quality: if now.since(fused.time) <= self.fresh_for_s {
                Quality::Good
            } else {
                Quality::Stale
            },
            ..fused
        })
    }

    pub fn sensor_faults(&self, now: Time) -> impl Iterator<Item = (&Name, SensorFault)> {
        let receivers = self.sensors.iter().filter(|sensor| !sensor.from_transponder);
        receivers.filter_map(move |sensor| Some((&sensor.source, sensor.fault(now)?)))
    }

    /// How far apart the sensors are, if they disagree with no majority among them.
    pub fn disagreement_m(&self, now: Time) -> Option<f64> {
        self.disagreement_m
            .filter(|_| self.state(now).is_some_and(|own| own.quality == Quality::Good))
    }

    pub fn compasses_at_odds(&self, now: Time) -> Option<(Name, Name)> {
        self.compasses.at_odds(now)
    }

    fn add_sensor(&mut self, sensor: PositionSensor) -> TrackChange {
        let now = sensor.last.time;
        if self.sensors.is_full() {
            self.sensors.retain(|known| is_fresh(known, now));
        }
        let track_is_live = self.state(now).is_some_and(|own| own.quality == Quality::Good);
        // Beside a live track a newcomer's first fix, which nothing has checked, waits for its second.
        if self.sensors.try_push(sensor).is_err() || track_is_live {
            return TrackChange::Unchanged;
        }
        self.fuse(self.sensors.len() - 1)
    }

    fn is_near_track(&self, reading: &Reading) -> bool {
        self.state(reading.time).is_some_and(|own| {
            let miss = own.frame.offset_of(&reading.place) - own.offset_at(reading.time);
            miss.length()
                <= AGREEMENT_FLOOR_M
                    + AGREEMENT_SIGMAS * (own.accuracy_m + reading.accuracy_m)
                    + own.velocity.length()
        })
    }

    fn fuse(&mut self, newest: usize) -> TrackChange {
        let Reading { time, place, .. } = self.sensors[newest].last;
        if self.fused.is_some_and(|fused| time < fused.time) {
            return TrackChange::Unchanged;
        }
        let votes = self.without_outvoted(self.votes(time, &place), time);
        if !votes.iter().any(|vote| vote.sensor == newest) {
            return TrackChange::Unchanged;
        }
        let weight = |vote: &Vote| vote.accuracy_m.powi(-2);
        let total: f64 = votes.iter().map(weight).sum();
        let mean = |value: &dyn Fn(&Vote) -> Ne| {
            votes.iter().fold(Ne::ZERO, |sum, vote| sum + value(vote) * (weight(vote) / total))
        };
        let offset = mean(&|vote| vote.offset);
        let gaps = votes.iter().flat_map(|a| {
            votes.iter().filter(|b| !a.agrees_with(b)).map(|b| (a.offset - b.offset).length())
        });
        self.disagreement_m = gaps.reduce(f64::max);
        self.fresh_for_s = fresh_for_s(&self.sensors[newest]);
        self.fused = Some(OwnState {
            velocity: mean(&|vote| self.sensors[vote.sensor].velocity.unwrap_or(Ne::ZERO)),
            accuracy_m: total.recip().sqrt().max(self.disagreement_m.unwrap_or(0.0) / 2.0),
            ..OwnState::fixed(
                if votes.len() == 1 { place } else { Frame::at(place.point(offset)) },
                time,
            )
        });
        TrackChange::Moved
    }

    fn votes(&self, now: Time, around: &Frame) -> ArrayVec<Vote, MOST_SENSORS> {
        // A transponder only repeats a receiver's fix, late, so it serves when there is nothing else.
        let has_receiver =
            self.sensors.iter().any(|sensor| is_fresh(sensor, now) && !sensor.from_transponder);
        let serves = |sensor: &PositionSensor| {
            is_fresh(sensor, now) && sensor.from_transponder != has_receiver
        };
        let vote = |(index, sensor): (usize, &PositionSensor)| {
            let (velocity, age_s) =
                (sensor.velocity.unwrap_or(Ne::ZERO), now.since(sensor.last.time));
            Vote {
                sensor: index,
                offset: around.offset_of(&sensor.last.place) + velocity * age_s,
                accuracy_m: sensor.accuracy_m() * (1.0 + 0.1 * age_s.abs()),
                slack_m: velocity.length(),
            }
        };
        self.sensors.iter().enumerate().filter(|(_, sensor)| serves(sensor)).map(vote).collect()
    }

    /// Leaves out the sensors that a majority disagrees with, and of two far apart the one that left the track.
    fn without_outvoted(
        &mut self,
        votes: ArrayVec<Vote, MOST_SENSORS>,
        now: Time,
    ) -> ArrayVec<Vote, MOST_SENSORS> {
        let has_majority = |vote: &Vote| {
            2 * votes.iter().filter(|other| vote.agrees_with(other)).count() > votes.len()
        };
        let from_track_m = |vote: &Vote| {
            self.fused.map_or(0.0, |fused| {
                fused.frame.offset_of(&self.sensors[vote.sensor].last.place).length()
            })
        };
        let on_track = |vote: &Vote| from_track_m(vote) < BEYOND_ANY_RISER_M;
        let stays: &dyn Fn(&Vote) -> bool =
            if votes.iter().any(has_majority) { &has_majority } else { &on_track };
        let kept: ArrayVec<Vote, MOST_SENSORS> = votes.iter().copied().filter(stays).collect();
        if kept.is_empty() {
            return votes;
        }
        for vote in votes.iter().filter(|vote| kept.iter().all(|kept| kept.sensor != vote.sensor)) {
            self.sensors[vote.sensor].note_fault(SensorFault::Outvoted, now);
        }
        kept
    }
}

fn fresh_for_s(sensor: &PositionSensor) -> f64 {
    (3.5 * sensor.interval_s).clamp(STALE_AFTER_S.0, STALE_AFTER_S.1)
}

fn is_fresh(sensor: &PositionSensor, now: Time) -> bool {
    !sensor.frozen && now.since(sensor.last.time) <= fresh_for_s(sensor)
}

/// A receiver that has lost its solution may report a latitude of zero for as long as it likes.
fn is_believable(before: &Reading, reading: &Reading, station: Option<&Frame>) -> bool {
    let beyond_riser = |reading: &Reading| {
        station.is_some_and(|site| site.offset_of(&reading.place).length() > BEYOND_ANY_RISER_M)
    };
    reading.place.origin().lat != 0.0 && (!beyond_riser(reading) || beyond_riser(before))
}
