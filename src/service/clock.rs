//! Engine time: monotonic, and anchored to UTC once.

use std::time::{Duration, Instant};

use leadtime_base::Time;
use leadtime_engine::{Boot, ClockReading};

/// A clock without a battery starts at 1970, before which no `Time` lies. From 1971 the stored past fits.
const EARLIEST_START_MS: i64 = 365 * 86_400_000;

pub trait Clock: Send + Sync {
    /// Never goes backwards.
    fn now(&self) -> Time;

    /// Engine seconds to a real one.
    fn speed(&self) -> f64 {
        1.0
    }

    /// What the computer's own clock says, steps and all.
    fn system_time(&self) -> Time {
        system_time()
    }

    /// The real time until `time`; zero if it has passed.
    fn until(&self, time: Time) -> Duration {
        let seconds = (time.since(self.now()) / self.speed()).max(0.0);
        Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SteadyClock {
    origin: Instant,
    start: Time,
    speed: f64,
}

impl SteadyClock {
    pub fn live() -> SteadyClock {
        SteadyClock::starting_at(system_time().max(Time::from_millis(EARLIEST_START_MS)), 1.0)
    }

    pub fn starting_at(start: Time, speed: f64) -> SteadyClock {
        SteadyClock { origin: Instant::now(), start, speed }
    }
}

impl Clock for SteadyClock {
    fn now(&self) -> Time {
        self.start.plus(self.origin.elapsed().as_secs_f64() * self.speed)
    }

    fn speed(&self) -> f64 {
        self.speed
    }
}

pub fn read_clocks(clock: &dyn Clock) -> ClockReading {
    ClockReading { boot: boot(), engine: clock.now(), system: clock.system_time() }
}

fn boot() -> Option<Boot> {
    let id = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    let uptime = std::fs::read_to_string("/proc/uptime").ok()?;
    Some(Boot { id: id.trim().into(), uptime_s: uptime.split(' ').next()?.parse().ok()? })
}

fn system_time() -> Time {
    Time::from_millis(jiff::Timestamp::now().as_millisecond())
}
