//! Which time a sighting has after a restart on a clock that reads differently.
//!
//! One that we dated keeps its age. One that its sender dated keeps that date, since the step most likely
//! put our clock right. But if the dates make no sense on the new clock, they too keep their age, until a
//! later restart finds that they do.

use leadtime_advice::clock_step::{ClockStep, FollowsClock, LARGEST_CORRECTION_S};

use crate::stored::{StoredIceberg, StoredIcebergs, StoredSighting};

/// The state is saved at least this often.
const SLACK_S: f64 = 60.0;

impl FollowsClock for StoredIcebergs {
    fn follow_clock(&mut self, step: &ClockStep) {
        self.icebergs.follow_clock(step);
        step.shift_all(self.past_weather.iter_mut().map(|hour| &mut hour.start));
    }
}

impl FollowsClock for StoredIceberg {
    fn follow_clock(&mut self, step: &ClockStep) {
        // All or none, or the track would have a false leg.
        let dates_hold = self.sightings.iter().all(|sighting| date_holds(sighting, step));
        for sighting in &mut self.sightings {
            let by_old_clock = sighting.time.plus(step.by_s - step.doubted_s);
            match sighting.dated {
                Some(dated) if dates_hold => sighting.time = dated,
                _ => step.shift(&mut sighting.time),
            }
            if step.doubted_s < 0.0 {
                sighting.dated.get_or_insert(by_old_clock);
            }
        }
        self.sightings.sort_by_key(|sighting| sighting.time);
        self.sightings.dedup_by_key(|sighting| sighting.time);
        self.response.follow_clock(step);
    }
}

fn date_holds(sighting: &StoredSighting, step: &ClockStep) -> bool {
    let Some(dated) = sighting.dated else { return true };
    let aged_s = sighting.time.plus(step.by_s).since(dated);
    // A clock that was behind has been put right only if it jumped, not if it has merely run past the date.
    let jumped_s = step.now.since(step.stopped).max(0.0);
    let has_caught_up = dated.since(sighting.time) <= jumped_s + SLACK_S;
    dated <= step.now && aged_s <= LARGEST_CORRECTION_S && has_caught_up
}
