//! Feeds that go on sending, while none of it can be used.

use arrayvec::ArrayVec;
use leadtime_base::{Name, Time};
use leadtime_feed::Cause;
use leadtime_feed::source_settings::is_part_of;
use serde::{Deserialize, Serialize};

/// A feed has failed after this many rejects, over this long, with nothing usable between.
const FAILS_AFTER: (u32, f64) = (5, 60.0);
/// After this much silence it is no longer sending.
const LAPSES_S: f64 = 600.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Rejected {
    pub feed: Name,
    pub since: Time,
    /// The cause of most of them.
    pub cause: Cause,
    /// How far that cause leads the others.
    lead: u32,
    count: u32,
    last: Time,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct UnusableFeeds(ArrayVec<Rejected, 32>);

impl UnusableFeeds {
    pub fn note_rejected(&mut self, feed: &str, cause: Cause, now: Time) {
        let feed = Name::new(feed);
        self.0.retain(|run| now.since(run.last) <= LAPSES_S);
        let Some(run) = self.0.iter_mut().find(|run| run.feed == feed) else {
            if self.0.is_full()
                && let Some(rarest) = (0..self.0.len()).min_by_key(|index| self.0[*index].count)
            {
                self.0.remove(rarest);
            }
            return self.0.push(Rejected { feed, since: now, cause, lead: 1, count: 1, last: now });
        };
        // Boyer and Moore's vote finds a majority without a count for each cause.
        if run.lead == 0 {
            run.cause = cause;
        }
        run.lead = if run.cause == cause { run.lead.saturating_add(1) } else { run.lead - 1 };
        run.count = run.count.saturating_add(1);
        run.last = now;
    }

    pub fn note_usable(&mut self, source: &str) {
        if !self.0.is_empty() {
            let source = Name::new(source);
            self.0.retain(|run| !is_part_of(&source, &run.feed));
        }
    }

    /// A sound sentence that we have no use for shows that the line works, though some on it are damaged.
    pub fn note_sound(&mut self, feed: &str) {
        let is_damage =
            |cause| matches!(cause, Cause::BadChecksum | Cause::MissingChecksum | Cause::NotNmea);
        self.0.retain(|run| !(is_damage(run.cause) && run.feed == Name::new(feed)));
    }

    pub fn failed(&self, now: Time) -> impl Iterator<Item = &Rejected> {
        let (count, span_s) = FAILS_AFTER;
        self.0.iter().filter(move |run| {
            run.count >= count
                && run.last.since(run.since) >= span_s
                && now.since(run.last) <= LAPSES_S
        })
    }
}
