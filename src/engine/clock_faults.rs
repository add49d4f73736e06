//! When a source's stamps call for an alert, and what it says.

use std::fmt::{self, Display};

use leadtime_advice::alert::Priority;
use leadtime_base::Time;
use leadtime_base::units::{DAY_S, duration};
use leadtime_feed::clocks::{Dating, ON_TIME_S, SLOWEST_LINK_S, is_week_rollover};
use leadtime_feed::source_settings::Lag;
use leadtime_picture::health::Feed;

/// A fault stands for this long after the source's last report, since ships may be heard minutes apart.
const STANDS_FOR_S: f64 = 600.0;
/// A smaller lag of own position is corrected without a word.
const WORTH_TELLING_S: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ClockFault {
    /// Seconds that the clock is ahead.
    Wrong(f64),
    /// Stamps lag by this much, and that is taken for a wrong clock.
    TakenForClock(f64),
    /// The same, taken for a slow link.
    TakenForLink(f64),
    /// The link is known to be slow, but this is too slow to be of use.
    TooLate(f64),
}

impl ClockFault {
    /// `set` is what the settings say that a lag is.
    pub fn of(feed: &Feed, set: Option<Lag>, now: Time) -> Option<ClockFault> {
        if now.since(feed.last) > STANDS_FOR_S {
            return None;
        }
        let offset_s = feed.lateness.clock_offset_s.unwrap_or(0.0);
        match (feed.lateness.delay_s(), feed.lateness.dating) {
            (Some(delay_s), Dating::AsStamped) if set.is_none() => {
                Some(ClockFault::TakenForLink(delay_s))
            }
            (Some(delay_s), _) if set != Some(Lag::Link) || delay_s > SLOWEST_LINK_S => {
                Some(ClockFault::TooLate(delay_s))
            }
            (_, Dating::Corrected) if set != Some(Lag::Clock) => Some(ClockFault::Wrong(offset_s)),
            (_, Dating::CorrectedInDoubt) if -offset_s >= WORTH_TELLING_S => {
                Some(ClockFault::TakenForClock(-offset_s))
            }
            _ => None,
        }
    }

    /// A warning means that what we show may be far from the truth.
    pub fn priority(self) -> Priority {
        match self {
            ClockFault::Wrong(_) | ClockFault::TakenForClock(..ON_TIME_S) => Priority::Caution,
            _ => Priority::Warning,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            ClockFault::Wrong(_) => "Clocks disagree",
            _ => "Reports are late",
        }
    }

    pub fn text(self, source: &str) -> impl Display {
        fmt::from_fn(move |f| match self {
            ClockFault::Wrong(ahead_s) => {
                let way = if ahead_s > 0.0 { "ahead of" } else { "behind" };
                write!(
                    f,
                    "The clock of {source} is {} {way} ours. Its reports are used as they arrive. Check both clocks.",
                    amount(ahead_s.abs())
                )
            }
            ClockFault::TakenForClock(lag_s) => write!(
                f,
                "Reports from {source} are stamped {} ago: a wrong clock or a slow link. They are used as new, but may be that old. Check its clock.",
                amount(lag_s)
            ),
            ClockFault::TakenForLink(lag_s) => write!(
                f,
                "Reports from {source} are stamped {} ago: a slow link or a wrong clock. They are used as that old, but may be new. Check its clock.",
                amount(lag_s)
            ),
            ClockFault::TooLate(delay_s) => write!(
                f,
                "Reports from {source} arrive {} late, too late to rely on. Check the link and its clock.",
                amount(delay_s)
            ),
        })
    }
}

/// To the nearest unit, so that a lag that wavers around a round figure keeps one text.
fn amount(seconds: f64) -> impl Display {
    fmt::from_fn(move |f| match seconds {
        _ if is_week_rollover(seconds) => write!(f, "{:.0} weeks", seconds / (7.0 * DAY_S)),
        _ if seconds >= 2.0 * DAY_S => write!(f, "{:.0} days", seconds / DAY_S),
        ..115.0 => duration(seconds.round()).fmt(f),
        _ => duration((seconds / 60.0).round() * 60.0).fmt(f),
    })
}
