//! Learns how far each sender's stamps lie from their arrival, and dates its reports.
//!
//! The lag, arrival less stamp, is the error of the sender's clock plus the delay of the link. Only a steady
//! lag is learnt: a backlog that is flushed, or a stamp that has stuck, has none, and stays old.

use leadtime_base::units::DAY_S;
use leadtime_base::{Name, Time};
use serde::{Deserialize, Serialize};

use crate::source_settings::Lag;

/// GPS counts weeks in ten bits, so an old receiver's date can be this much early.
pub const WEEK_ROLLOVER_S: f64 = 1024.0 * 7.0 * DAY_S;
/// A target's report is on time within this much.
pub const ON_TIME_S: f64 = 30.0;
/// Up to this lag, a target's stamp stands. Beyond it, dead reckoning would soon lose a ship that is
/// really there, so the lag is taken for a wrong clock.
pub const SLOWEST_LINK_S: f64 = 300.0;
/// Own fixes go stale within seconds, and come over own network.
const SLOWEST_OWN_LINK_S: f64 = 3.0;
/// No link holds every report back, steadily, for this long.
const SURELY_A_CLOCK_S: f64 = 1800.0;
/// Stamps are often cut to whole seconds.
const ROUNDING_S: f64 = 2.0;
/// A lag is steady if it changes by less than this share of the time that passes.
const STEADY_SHARE: f64 = 0.25;
/// How long a new lag must hold. A greater one waits longer, since a link may only have stalled.
const SETTLES_S: f64 = 3.0;
const SETTLES_GREATER_S: f64 = 20.0;
/// The least lag may rise this many seconds in a second, which is more than any clock drifts.
const DRIFT: f64 = 0.002;
const MOST_CLOCKS: usize = 256;

/// What a stamp is on. One server may stamp own ship by GNSS, and targets by its own clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stamped {
    OwnShip,
    Target,
}

impl Stamped {
    /// Lags that differ by less than this are the same.
    fn jitter_s(self, lag_s: f64) -> f64 {
        match self {
            Stamped::OwnShip => ROUNDING_S,
            Stamped::Target => (0.1 * lag_s.abs()).clamp(ROUNDING_S, ON_TIME_S),
        }
    }

    fn slowest_link_s(self) -> f64 {
        match self {
            Stamped::OwnShip => SLOWEST_OWN_LINK_S,
            Stamped::Target => SLOWEST_LINK_S,
        }
    }
}

/// What was made of a sender's stamps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dating {
    /// They stand, or there are none.
    #[default]
    AsStamped,
    /// They are moved by the lag, which is a wrong clock.
    Corrected,
    /// They are moved by the lag, though it may be a slow link.
    CorrectedInDoubt,
}

impl Dating {
    pub(super) fn of(lag_s: f64, stamped: Stamped, set: Option<Lag>) -> Dating {
        match set {
            _ if lag_s < -ON_TIME_S => Dating::Corrected,
            Some(Lag::Clock) => Dating::Corrected,
            Some(Lag::Link) => Dating::AsStamped,
            None if lag_s >= SURELY_A_CLOCK_S => Dating::Corrected,
            None if lag_s > stamped.slowest_link_s() => Dating::CorrectedInDoubt,
            None => Dating::AsStamped,
        }
    }
}

/// Whether an offset is a whole number of GPS week rollovers.
pub fn is_week_rollover(offset_s: f64) -> bool {
    let rollovers = (offset_s / WEEK_ROLLOVER_S).round();
    rollovers != 0.0 && (offset_s - rollovers * WEEK_ROLLOVER_S).abs() <= ON_TIME_S
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct LagSample {
    time: Time,
    lag_s: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct SenderClock {
    feed: Name,
    label: Name,
    stamped: Stamped,
    /// The least of the steady lag, and when a report last bore it out.
    known: Option<LagSample>,
    /// The first report with another lag since then.
    rival: Option<LagSample>,
}

impl SenderClock {
    pub fn lag_s(&self) -> Option<f64> {
        self.known.map(|known| known.lag_s)
    }

    pub fn learn(&mut self, now: Time, lag_s: f64) {
        let stamped = self.stamped;
        let is_near =
            |other: &LagSample| (lag_s - other.lag_s).abs() <= stamped.jitter_s(other.lag_s);
        if let Some(known) = self.known.filter(is_near) {
            return self.settle(now, lag_s.min(known.lag_s + DRIFT * now.since(known.time)));
        }
        if self.known.is_none() && is_week_rollover(lag_s) {
            return self.settle(now, lag_s);
        }
        let Some(rival) = self.rival.filter(is_near) else {
            self.rival = Some(LagSample { time: now, lag_s });
            return;
        };
        let is_greater = self.known.is_some_and(|known| lag_s > known.lag_s);
        let held_s = now.since(rival.time);
        if held_s >= if is_greater { SETTLES_GREATER_S } else { SETTLES_S }
            && (lag_s - rival.lag_s).abs() <= STEADY_SHARE * held_s
        {
            self.settle(now, lag_s.min(rival.lag_s));
        }
    }

    fn settle(&mut self, time: Time, lag_s: f64) {
        self.known = Some(LagSample { time, lag_s });
        self.rival = None;
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Clocks(Vec<SenderClock>);

impl Clocks {
    pub fn of(&mut self, feed: &str, label: Name, stamped: Stamped) -> &mut SenderClock {
        let feed = Name::new(feed);
        let is_it =
            |it: &SenderClock| it.stamped == stamped && it.label == label && it.feed == feed;
        let index = self.0.iter().position(is_it).unwrap_or_else(|| {
            let heard = |index: &usize| self.0[*index].rival.or(self.0[*index].known);
            if self.0.len() == MOST_CLOCKS
                && let Some(quietest) =
                    (0..MOST_CLOCKS).min_by_key(|index| heard(index).map(|last| last.time))
            {
                self.0.swap_remove(quietest);
            }
            self.0.push(SenderClock { feed, label, stamped, known: None, rival: None });
            self.0.len() - 1
        });
        &mut self.0[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lag that is learnt from reports that arrive at these seconds with these lags.
    fn learnt(reports: impl IntoIterator<Item = (f64, f64)>) -> Option<f64> {
        let mut clocks = Clocks::default();
        let clock = clocks.of("mast", Name::default(), Stamped::Target);
        for (arrival_s, lag_s) in reports {
            clock.learn(Time::default().plus(arrival_s), lag_s);
        }
        clock.lag_s()
    }

    fn seconds(count: u32) -> impl Iterator<Item = f64> {
        (0..count).map(f64::from)
    }

    #[test]
    fn a_steady_lag_is_learnt_by_its_least() {
        let lag_s = learnt(seconds(60).map(|at| (at, 420.0 + at % 7.0))).unwrap();
        assert!((lag_s - 420.0).abs() < 0.1, "{lag_s}");
    }

    #[test]
    fn a_backlog_and_a_stuck_stamp_are_no_clocks() {
        assert_eq!(learnt(seconds(3000).map(|sent| (sent / 5.0, 4000.0 - sent * 0.8))), None);
        assert_eq!(learnt(seconds(600).map(|at| (at, 4000.0 + at))), None);
    }

    #[test]
    fn old_reports_among_fresh_ones_change_nothing() {
        let lags = seconds(600).map(|at| (at, if at % 10.0 < 5.0 { 0.0 } else { 900.0 }));
        assert_eq!(learnt(lags), Some(0.0));
    }

    #[test]
    fn a_clock_that_is_set_is_followed() {
        for step_s in [-7200.0, 7200.0] {
            let lags = seconds(90).map(|at| (at, if at < 60.0 { 0.0 } else { step_s }));
            assert_eq!(learnt(lags), Some(step_s));
        }
    }
}
