//! A restart on a clock that reads differently. Stored times move with it, so that ages and timers hold.

use leadtime_base::Time;
use leadtime_base::units::HOUR_S;

use crate::alert::Alert;
use crate::stored::{StoredAlerts, StoredResponse};

/// The furthest that a time zone lies from UTC. A clock that is put right seldom moves more.
pub const LARGEST_CORRECTION_S: f64 = 14.0 * HOUR_S;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClockStep {
    /// When the state was saved, by the old clock.
    pub stopped: Time,
    /// By the new clock.
    pub now: Time,
    /// How far the new clock is ahead of the old.
    pub by_s: f64,
    /// The part of that by which the clock fell back while the computer was off. It is zero or negative.
    /// The old clock was then probably the right one, and the downtime is not known.
    pub doubted_s: f64,
}

impl ClockStep {
    pub fn shift(&self, time: &mut Time) {
        *time = time.plus(self.by_s);
    }

    pub fn shift_all<'a>(&self, times: impl IntoIterator<Item = &'a mut Time>) {
        times.into_iter().for_each(|time| self.shift(time));
    }
}

/// Stored data that holds times.
pub trait FollowsClock {
    fn follow_clock(&mut self, step: &ClockStep);
}

impl<T: FollowsClock> FollowsClock for Vec<T> {
    fn follow_clock(&mut self, step: &ClockStep) {
        self.iter_mut().for_each(|item| item.follow_clock(step));
    }
}

impl FollowsClock for StoredResponse {
    fn follow_clock(&mut self, step: &ClockStep) {
        step.shift_all(self.actions.iter_mut().map(|action| &mut action.time));
    }
}

impl FollowsClock for Alert {
    fn follow_clock(&mut self, step: &ClockStep) {
        step.shift_all([&mut self.raised, &mut self.changed]);
        step.shift_all(&mut self.deadline);
        step.shift_all(&mut self.until);
    }
}

impl FollowsClock for StoredAlerts {
    fn follow_clock(&mut self, step: &ClockStep) {
        for standing in &mut self.standing {
            standing.alert.follow_clock(step);
            step.shift(&mut standing.unanswered_since);
        }
        step.shift_all(self.shelvings.iter_mut().map(|shelving| &mut shelving.until));
    }
}
