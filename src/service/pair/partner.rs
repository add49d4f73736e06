//! What one daemon knows of the other.

use leadtime_base::units::duration;
use leadtime_base::{Name, Time};

use super::wire::{Beat, HeardStatus};

/// A standby is lost after 5 s of silence, and anything else is told once it has lasted as long.
const LOST_TICKS: u32 = 20;
const CLOCKS_AGREE_S: f64 = 2.0;
/// Lets the estimate of the other's clock follow a drift, by this much for each status.
const DRIFT_S: f64 = 0.01;
/// A status that is this late shows that we have fallen behind, and have judged on old input.
const LATE_S: f64 = 2.0;

/// The standby, as the active daemon sees it.
#[derive(Default)]
pub struct StandbyWatch {
    beat: Option<Beat>,
    silent_ticks: u32,
    troubled_ticks: u32,
}

impl StandbyWatch {
    pub fn note_beat(&mut self, beat: Beat) {
        self.silent_ticks = 0;
        if complaint(&beat).is_none()
            || self.beat.as_ref().is_none_or(|last| last.daemon != beat.daemon)
        {
            self.troubled_ticks = 0;
        }
        self.beat = Some(beat);
    }

    pub fn tick(&mut self) {
        self.silent_ticks = self.silent_ticks.saturating_add(1);
        self.troubled_ticks = self.troubled_ticks.saturating_add(1);
    }

    pub fn present(&self) -> Option<&Beat> {
        self.beat.as_ref().filter(|_| self.silent_ticks < LOST_TICKS)
    }

    /// The name of a standby that could take over.
    pub fn ready(&self) -> Option<String> {
        self.present().filter(|beat| beat.has_state).map(|beat| beat.daemon.clone())
    }

    /// The text of the caution. `None` while it is too early to tell.
    pub fn trouble(&self, is_expected: bool) -> Option<Option<String>> {
        let Some(beat) = self.present() else {
            let text = "There is no standby: if this computer fails, nothing keeps watch. Check the other computer, and that the broker lets it write pair/#.";
            return (!is_expected || self.silent_ticks >= LOST_TICKS)
                .then(|| is_expected.then(|| text.into()));
        };
        let complaint = complaint(beat);
        (complaint.is_none() || self.troubled_ticks >= LOST_TICKS).then_some(complaint)
    }
}

fn complaint(beat: &Beat) -> Option<String> {
    let name = Name::new(&beat.daemon);
    if !beat.has_state {
        return Some(format!(
            "The standby {name} does not get our state, and would not know what has been reported. Check the broker's access list and size limit for pair/state, and that both run the same release."
        ));
    }
    if beat.clock_ahead_s.abs() >= CLOCKS_AGREE_S {
        let apart = duration(beat.clock_ahead_s.abs().round());
        return Some(format!(
            "The clock of the standby {name} is {apart} from ours. Give both one time source, and restart the one that is wrong."
        ));
    }
    beat.faults.values().next().map(|fault| format!("The standby {name} has a fault. {fault}"))
}

/// The active daemon, as a standby sees it.
pub struct ActiveWatch {
    pub daemon: Option<String>,
    /// By our clock.
    pub heard: Time,
    /// How far its clock is ahead of ours. A status can only be late, so the highest reading is the best.
    pub clock_ahead_s: f64,
    pub has_state: bool,
    pub wants_state: bool,
}

impl ActiveWatch {
    pub fn new(status: &HeardStatus, now: Time) -> ActiveWatch {
        ActiveWatch {
            daemon: status.daemon.clone(),
            heard: now,
            clock_ahead_s: status.time.map_or(0.0, |time| time.since(now)),
            has_state: false,
            wants_state: true,
        }
    }

    pub fn note_status(&mut self, status: &HeardStatus, now: Time) {
        self.heard = now;
        let Some(ahead_s) = status.time.map(|time| time.since(now)) else { return };
        self.wants_state |= self.clock_ahead_s - ahead_s > LATE_S;
        self.clock_ahead_s = ahead_s.max(self.clock_ahead_s - DRIFT_S);
    }

    pub fn note_state(&mut self, saved: Time, now: Time) {
        self.wants_state = now.since(saved) + self.clock_ahead_s > LATE_S;
    }
}
