//! What each GNSS receiver says of itself: its accuracy, its clock, and which of its sentences are one fix.

use arrayvec::ArrayVec;
use leadtime_base::{Name, Time};
use leadtime_feed::Fix;
use serde::{Deserialize, Serialize};

/// One standard deviation, for a receiver and a transponder that state none.
const USUAL_ACCURACY_M: f64 = 3.0;
const TRANSPONDER_ACCURACY_M: f64 = 10.0;
/// How long a stated accuracy, or a clock's error, is taken to hold.
const HOLDS_FOR_S: f64 = 30.0;
/// A clock further off than this is wrong, not late.
const CLOCK_TOLERANCE_S: f64 = 30.0;
const CLOCK_PERSISTS_S: f64 = 5.0;
/// GGA, RMC and GLL of one fix arrive within this long of one another.
const ONE_FIX_S: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Receiver {
    source: Name,
    heard: Time,
    /// From GST, and from a fix's kind and dilution.
    measured_accuracy: Option<(Time, f64)>,
    implied_accuracy: Option<(Time, f64)>,
    /// The latest fix's time of day, and when it first arrived.
    epoch: Option<(f64, Time)>,
    /// Since when its clock has been wrong, when it last was, and by how many seconds.
    clock_error: Option<(Time, Time, f64)>,
    /// When it last stated the time, and the seconds that it was ahead.
    clock: Option<(Time, f64)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Receivers(ArrayVec<Receiver, 16>);

impl Receivers {
    pub fn note_accuracy(&mut self, source: &str, time: Time, accuracy_m: f64) {
        self.named(source, time).measured_accuracy = Some((time, accuracy_m));
    }

    pub fn note_clock(&mut self, source: &str, now: Time, claimed: Time) {
        let (receiver, error_s) = (self.named(source, now), claimed.since(now));
        receiver.clock = Some((now, error_s));
        let since = receiver.clock_error.map_or(now, |(since, ..)| since);
        receiver.clock_error = (error_s.abs() > CLOCK_TOLERANCE_S).then_some((since, now, error_s));
    }

    /// One standard deviation of this fix, or `None` if it only repeats the last in another sentence.
    pub fn accuracy_of_new_fix(&mut self, source: &str, time: Time, fix: &Fix) -> Option<f64> {
        if fix.from_transponder {
            return Some(fix.accuracy_m.unwrap_or(TRANSPONDER_ACCURACY_M));
        }
        let receiver = self.named(source, time);
        receiver.implied_accuracy =
            fix.accuracy_m.map(|accuracy_m| (time, accuracy_m)).or(receiver.implied_accuracy);
        match (receiver.epoch, fix.time_of_day_s) {
            (Some((epoch, since)), Some(this))
                if epoch == this && time.since(since) < ONE_FIX_S =>
            {
                return None;
            }
            // A time of day that has stuck says nothing, so the position itself is left to be judged.
            (Some((epoch, _)), Some(this)) if epoch == this => {}
            (_, this) => receiver.epoch = this.map(|this| (this, time)).or(receiver.epoch),
        }
        let mut stated =
            [receiver.measured_accuracy, receiver.implied_accuracy].into_iter().flatten();
        let holding = stated.find(|(then, _)| time.since(*then) <= HOLDS_FOR_S);
        Some(holding.map_or(USUAL_ACCURACY_M, |(_, metres)| metres))
    }

    /// A receiver whose clock has gone on disagreeing with ours, and the seconds that it is ahead.
    pub fn wrong_clock(&self, now: Time) -> Option<(&Name, f64)> {
        self.0.iter().find_map(|receiver| {
            let (since, last, error_s) = receiver.clock_error?;
            (now.since(since) >= CLOCK_PERSISTS_S && now.since(last) <= HOLDS_FOR_S)
                .then_some((&receiver.source, error_s))
        })
    }

    /// Seconds that this receiver's clock is ahead of ours.
    pub fn clock_offset_s(&self, source: &Name, now: Time) -> Option<f64> {
        let (then, ahead_s) = self.0.iter().find(|receiver| receiver.source == *source)?.clock?;
        (now.since(then) <= HOLDS_FOR_S).then_some(ahead_s)
    }

    fn named(&mut self, source: &str, now: Time) -> &mut Receiver {
        let source = Name::new(source);
        let known = self.0.iter().position(|receiver| receiver.source == source);
        let index = known.unwrap_or_else(|| {
            if self.0.is_full()
                && let Some(quietest) = (0..self.0.len()).min_by_key(|index| self.0[*index].heard)
            {
                self.0.remove(quietest);
            }
            self.0.push(Receiver { source, ..Receiver::default() });
            self.0.len() - 1
        });
        self.0[index].heard = now;
        &mut self.0[index]
    }
}
