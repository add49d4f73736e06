//! When the state is saved of the engine's own accord. A command's effect is saved at once, besides.

use leadtime_base::Time;
use leadtime_engine::LEAST_STEP_S;

/// Ship tracks and the like are saved this often, even if nothing of note has changed.
const QUIET_EVERY_S: f64 = 60.0;
/// Saving thousands of tracks takes a core for tens of milliseconds. So after a few saves in a row,
/// changes that keep coming are saved only this often.
const BUSY_EVERY_S: f64 = 15.0;
const IN_A_ROW: f64 = 4.0;

#[derive(Default)]
pub struct Saving {
    saved: Time,
    /// When the saves so far would have ended, had they come `BUSY_EVERY_S` apart.
    paid_off: Time,
    changed: bool,
    clock_step_s: f64,
}

impl Saving {
    /// `changed` is remembered until the next save.
    pub fn is_due(&mut self, now: Time, changed: bool) -> bool {
        self.changed |= changed;
        let affordable = self.paid_off.since(now) <= (IN_A_ROW - 1.0) * BUSY_EVERY_S;
        let due = self.changed && affordable || now.since(self.saved) >= QUIET_EVERY_S;
        if due {
            self.paid_off = self.paid_off.max(now).plus(BUSY_EVERY_S);
        }
        due
    }

    /// Whether the system clock has stepped again. After a power loss only the saved state can tell that.
    pub fn note_clock_step(&mut self, step_s: f64) -> bool {
        let is_new = (step_s - self.clock_step_s).abs() >= LEAST_STEP_S;
        if is_new {
            self.clock_step_s = step_s;
        }
        is_new
    }

    pub fn note_saved(&mut self, now: Time) {
        (self.saved, self.changed) = (now, false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn saves(changes: impl Fn(u32) -> bool) -> Vec<u32> {
        let mut saving = Saving::default();
        let saved = |second: &u32| {
            let now = Time::from_millis(1_800_000_000_000).plus(f64::from(*second));
            saving.is_due(now, changes(*second)).then(|| saving.note_saved(now)).is_some()
        };
        (0..100).filter(saved).collect()
    }

    #[test]
    fn a_lone_change_is_saved_at_once_and_a_stream_at_intervals() {
        assert_eq!(saves(|_| false), [0, 60]);
        assert_eq!(saves(|second| second == 20), [0, 20, 80]);
        assert_eq!(saves(|second| second < 35), [0, 1, 2, 3, 15, 30, 45]);
    }
}
