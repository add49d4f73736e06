//! When to take the voice. It knows no socket and no clock.
//!
//! Time is counted in ticks, so a daemon that was itself frozen does not take that for the other's silence.

use std::time::Duration;

pub const TICK: Duration = Duration::from_millis(250);
/// A status comes every second. The active daemon is given up when the third would soon be due.
pub const SILENCE_TICKS: u32 = 10;
/// A standby that cannot even reach the broker by then keeps watch alone: two horns are better than none.
const ALONE_TICKS: u32 = 14;
/// Whoever has taken the voice from us has published its status by then.
const YIELD_TICKS: u32 = 8;
/// Some brokers send what they retain a moment after they have answered.
const BRIEF_TICKS: u32 = 1;
/// A voice that is lost sooner was probably taken by a daemon that started with us.
const SETTLED_TICKS: u32 = 40;

/// Whose status the broker retains.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Retained {
    Nothing,
    Own,
    OtherOnline,
    OtherOffline,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Offline,
    /// Reading what the broker retains.
    Syncing,
    /// For another's status, for this many more ticks.
    Listening(u32),
    /// A round trip shows whether the silence was the other's, or that of our own link.
    Confirming,
    /// Connecting the voice.
    Claiming,
    /// The other is cut off. A round trip brings the last that it published.
    Draining,
    /// Waiting for our engine.
    TakingOver,
    Speaking,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NextStep {
    RoundTrip,
    ConnectVoice,
    TakeOver,
    KeepWatchAlone,
}

#[derive(Default)]
pub struct Election {
    pub phase: Phase,
    /// Since the last status of another daemon.
    silent_ticks: u32,
    /// How long we had the voice, if nobody has been heard since.
    spoken_ticks: Option<u32>,
}

impl Election {
    pub fn synced(&mut self, retained: Retained, has_partner: bool) {
        let is_contested =
            has_partner || self.spoken_ticks.is_some_and(|ticks| ticks < SETTLED_TICKS);
        self.phase = Phase::Listening(match retained {
            Retained::OtherOnline => SILENCE_TICKS,
            Retained::OtherOffline => 0,
            // After a restart of the broker, the one that was active goes first.
            Retained::Nothing if self.spoken_ticks.is_none() && has_partner => SILENCE_TICKS,
            Retained::Nothing if has_partner => BRIEF_TICKS,
            Retained::Own | Retained::Nothing if is_contested => YIELD_TICKS,
            Retained::Own | Retained::Nothing => BRIEF_TICKS,
        });
    }

    /// Another daemon has just published that it is online. Whether we are to stand by for it.
    pub fn heard_online(&mut self) -> bool {
        let yields = matches!(self.phase, Phase::Listening(_) | Phase::Confirming);
        self.silent_ticks = 0;
        if yields {
            self.phase = Phase::Listening(SILENCE_TICKS);
            self.spoken_ticks = None;
        }
        yields
    }

    pub fn heard_offline(&mut self) {
        if let Phase::Listening(_) = self.phase {
            self.phase = Phase::Listening(0);
        }
    }

    pub fn tick(&mut self, stands_by: bool) -> Option<NextStep> {
        self.silent_ticks = self.silent_ticks.saturating_add(1);
        match &mut self.phase {
            Phase::Listening(left) => *left = left.saturating_sub(1),
            Phase::Speaking => {
                self.spoken_ticks = Some(self.spoken_ticks.unwrap_or(0).saturating_add(1))
            }
            _ => {}
        }
        let is_under_way = matches!(self.phase, Phase::Draining | Phase::TakingOver);
        let is_alone = stands_by && !is_under_way && self.silent_ticks >= ALONE_TICKS;
        self.confirm_if_due().or(is_alone.then_some(NextStep::KeepWatchAlone))
    }

    pub fn confirm_if_due(&mut self) -> Option<NextStep> {
        (self.phase == Phase::Listening(0)).then(|| {
            self.phase = Phase::Confirming;
            NextStep::RoundTrip
        })
    }

    pub fn voice_connected(&mut self) -> NextStep {
        self.phase = Phase::Draining;
        self.spoken_ticks = Some(0);
        NextStep::RoundTrip
    }

    pub fn round_trip_ended(&mut self) -> Option<NextStep> {
        let (phase, step) = match self.phase {
            Phase::Confirming => (Phase::Claiming, NextStep::ConnectVoice),
            Phase::Draining => (Phase::TakingOver, NextStep::TakeOver),
            _ => return None,
        };
        self.phase = phase;
        Some(step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn standby() -> Election {
        let mut election = Election::default();
        election.synced(Retained::OtherOnline, false);
        assert!(election.heard_online());
        election
    }

    fn seconds_to_next_step(election: &mut Election) -> (f64, NextStep) {
        let mut ticks = 1..100;
        ticks.find_map(|tick| Some(((TICK * tick).as_secs_f64(), election.tick(true)?))).unwrap()
    }

    #[test]
    fn silence_is_confirmed_and_the_other_is_cut_off_before_we_take_over() {
        let mut election = standby();
        assert_eq!(seconds_to_next_step(&mut election), (2.5, NextStep::RoundTrip));
        assert_eq!(election.round_trip_ended(), Some(NextStep::ConnectVoice));
        assert_eq!(election.voice_connected(), NextStep::RoundTrip);
        assert!(!election.heard_online(), "that status was on its way before the cut");
        assert_eq!(election.round_trip_ended(), Some(NextStep::TakeOver));
    }

    #[test]
    fn a_status_that_comes_ahead_of_the_round_trip_calls_the_claim_off() {
        let mut election = standby();
        seconds_to_next_step(&mut election);
        assert!(election.heard_online());
        assert_eq!(election.round_trip_ended(), None);
    }

    #[test]
    fn a_standby_whose_round_trip_never_ends_keeps_watch_alone_without_the_voice() {
        let mut election = standby();
        seconds_to_next_step(&mut election);
        assert_eq!(seconds_to_next_step(&mut election), (1.0, NextStep::KeepWatchAlone));
        assert_eq!(election.phase, Phase::Confirming);
    }

    #[test]
    fn a_last_will_is_acted_on_at_once() {
        let mut election = standby();
        election.heard_offline();
        assert_eq!(election.confirm_if_due(), Some(NextStep::RoundTrip));
    }

    #[test]
    fn after_a_restart_of_the_broker_the_active_daemon_goes_first() {
        let mut active = Election::default();
        active.voice_connected();
        let mut standby = standby();
        active.synced(Retained::Nothing, true);
        standby.synced(Retained::Nothing, true);
        assert!(seconds_to_next_step(&mut active).0 + 2.0 < seconds_to_next_step(&mut standby).0);
    }
}
