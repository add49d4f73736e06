//! Tells how much of the time between two runs was downtime, and how much a step of the clock.

use leadtime_advice::alert::Change;
use leadtime_advice::clock_step::{ClockStep, FollowsClock};
use leadtime_base::Time;
use serde::{Deserialize, Serialize};

/// Less than this is not worth a cold start of the filters.
pub const LEAST_STEP_S: f64 = 5.0;

/// What the clocks read at one instant. It is stored: add fields with a default, and never rename one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ClockReading {
    /// It is set at the start, and then follows no step.
    pub engine: Time,
    pub system: Time,
    /// `None` if the computer does not tell.
    pub boot: Option<Boot>,
}

/// The one clock that nobody can set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Boot {
    pub id: String,
    pub uptime_s: f64,
}

/// The time of a start, and what is known of how its clock differs from that of the last run.
#[derive(Clone, Copy, Debug)]
pub struct Restart {
    pub now: Time,
    /// As in [`ClockStep`].
    by_s: f64,
    doubted_s: f64,
}

/// With nothing known, a later time is downtime and an earlier one is a step.
impl From<Time> for Restart {
    fn from(now: Time) -> Restart {
        Restart { now, by_s: 0.0, doubted_s: 0.0 }
    }
}

impl ClockReading {
    /// The step that the system clock has taken during this run.
    pub fn step_s(&self) -> f64 {
        let step_s = self.system.since(self.engine);
        // The two clocks are not read at quite the same instant.
        if step_s.abs() < LEAST_STEP_S { 0.0 } else { step_s }
    }
}

impl Restart {
    /// For a state from another computer, whose clock ours is `by_s` ahead of.
    pub(crate) fn on_other_clock(now: Time, by_s: f64) -> Restart {
        Restart { now, by_s, doubted_s: 0.0 }
    }

    pub fn between(last: &ClockReading, this: &ClockReading) -> Restart {
        let boots = last.boot.as_ref().zip(this.boot.as_ref());
        let same_boot =
            boots.filter(|(last, this)| last.id == this.id && last.uptime_s <= this.uptime_s);
        let elapsed_s = match same_boot {
            Some((last, this)) => this.uptime_s - last.uptime_s,
            None => this.system.since(last.system),
        };
        let by_s = this.engine.since(last.engine) - elapsed_s.max(0.0);
        let doubted_s = if elapsed_s < 0.0 { (by_s - last.step_s()).min(0.0) } else { 0.0 };
        Restart { now: this.engine, by_s, doubted_s }
    }

    /// For what was saved at `stopped`. That never lands in the future by more than [`LEAST_STEP_S`].
    pub fn step_from(&self, stopped: Time) -> ClockStep {
        let too_late_s = (self.now.since(stopped) - self.by_s).min(0.0);
        let step = ClockStep {
            stopped,
            now: self.now,
            by_s: self.by_s + too_late_s,
            doubted_s: self.doubted_s + too_late_s,
        };
        if step.by_s.abs() < LEAST_STEP_S {
            ClockStep { by_s: 0.0, doubted_s: 0.0, ..step }
        } else {
            step
        }
    }

    /// A journalled change as it reads on the new clock.
    pub(crate) fn redate(&self, mut change: Change) -> Change {
        let step = self.step_from(change.time);
        step.shift(&mut change.time);
        change.alert.follow_clock(&step);
        change
    }
}
