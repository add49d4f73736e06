//! What each feed has sent, and how much of it could not be used.

use std::collections::BTreeMap;

use leadtime_base::Name;
use leadtime_feed::{Input, Rejects, Skipped};

use crate::status::InputStatus;

const MOST_FEEDS: usize = 64;

struct FeedTally {
    feed: Name,
    messages: u64,
    rejected: Rejects,
    skipped: Skipped,
}

pub struct Tallies {
    feeds: Vec<FeedTally>,
    /// The engine's count before the message in hand.
    skipped: Skipped,
}

impl Tallies {
    pub fn new() -> Tallies {
        Tallies { feeds: Vec::with_capacity(MOST_FEEDS), skipped: Skipped::default() }
    }

    /// `skipped` is the engine's count over all feeds, after this message.
    pub fn note(&mut self, topic: &str, rejected: Rejects, skipped: Option<&Skipped>) {
        let skipped = skipped.filter(|now| now.total() != self.skipped.total());
        if let Some((_, feed)) =
            Input::of(topic).filter(|(input, _)| !input.is_request() || *input == Input::Plant)
            && let Some(index) = self.index_of(Name::new(feed))
        {
            let tally = &mut self.feeds[index];
            tally.messages += 1;
            tally.rejected = tally.rejected + rejected;
            skipped.iter().for_each(|now| tally.skipped.add_gain(&self.skipped, now));
        }
        skipped.into_iter().for_each(|now| self.skipped.clone_from(now));
    }

    /// The engine has taken on another's count.
    pub fn start_from(&mut self, skipped: Option<&Skipped>) {
        self.skipped = skipped.cloned().unwrap_or_default();
    }

    fn index_of(&mut self, feed: Name) -> Option<usize> {
        self.feeds.iter().position(|tally| tally.feed == feed).or_else(|| {
            (self.feeds.len() < MOST_FEEDS).then(|| {
                let rejected = Rejects::default();
                self.feeds.push(FeedTally {
                    feed,
                    messages: 0,
                    rejected,
                    skipped: Skipped::default(),
                });
                self.feeds.len() - 1
            })
        })
    }

    pub fn statuses(&self) -> BTreeMap<String, InputStatus> {
        let status = |FeedTally { feed, messages, rejected, skipped }: &FeedTally| {
            let status = InputStatus {
                messages: *messages,
                rejected: *rejected,
                skipped: skipped.by_type(),
            };
            (feed.to_string(), status)
        };
        self.feeds.iter().map(status).collect()
    }
}
