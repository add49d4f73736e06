//! Engine time for a demo: it keeps its pace if it can, but never runs ahead of the simulated feeds.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use leadtime_base::Time;

use crate::{Clock, SteadyClock};

/// A delay of up to this many real seconds is made up for. After a longer one the pace counts afresh, since
/// nobody can follow a demo that hurries.
const MOST_MADE_UP_S: f64 = 0.25;
const SHORTEST_SLEEP: Duration = Duration::from_micros(50);

pub struct FeedClock(Mutex<Run>);

struct Run {
    pace: SteadyClock,
    stops_at: Time,
}

impl FeedClock {
    /// It stands at `start` until it is told to run.
    pub fn standing_at(start: Time, speed: f64) -> FeedClock {
        FeedClock(Mutex::new(Run { pace: SteadyClock::starting_at(start, speed), stops_at: start }))
    }

    /// Lets the clock run on to `time`, and returns when it stands there.
    pub fn run_to(&self, time: Time) {
        let pace = {
            let mut run = self.run();
            let speed = run.pace.speed();
            if run.pace.now().since(run.stops_at) > MOST_MADE_UP_S * speed {
                run.pace = SteadyClock::starting_at(run.stops_at, speed);
            }
            run.stops_at = run.stops_at.max(time);
            run.pace
        };
        while pace.now() < time {
            std::thread::sleep(pace.until(time).max(SHORTEST_SLEEP));
        }
    }

    fn run(&self) -> MutexGuard<'_, Run> {
        // No change to a run can be left half made.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clock for FeedClock {
    fn now(&self) -> Time {
        let run = self.run();
        run.pace.now().min(run.stops_at)
    }

    fn speed(&self) -> f64 {
        self.run().pace.speed()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_waits_for_a_late_feed_and_never_goes_back() {
        let start = Time::from_millis(1_000_000);
        let clock = FeedClock::standing_at(start, 100_000.0);
        for seconds in [0.0, 1.0, 60.0] {
            clock.run_to(start.plus(seconds));
            // At this pace, 200 s or more.
            std::thread::sleep(Duration::from_millis(2));
            assert_eq!(clock.now(), start.plus(seconds));
        }
        clock.run_to(start);
        assert_eq!(clock.now(), start.plus(60.0));
    }
}
