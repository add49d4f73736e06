//! When each source last gave each kind of data, and how often it usually does.

use leadtime_base::{Name, Time};
use leadtime_feed::source_settings::{feed_of, is_part_of};
use leadtime_feed::{Observation, Provenance};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::lateness::Lateness;
use crate::unusable::UnusableFeeds;

const MOST_FEEDS: usize = 256;
/// A feed that nobody declared is forgotten after this much silence: it may have been a visitor.
const FORGOTTEN_AFTER_S: f64 = 86_400.0;
/// It takes this many reports to know that a feed is a regular one.
const REGULAR_AFTER: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum FeedKind {
    Position,
    Heading,
    Wind,
    Weather,
    Ais,
    Radar,
    Iceberg,
    Plant,
}

impl FeedKind {
    pub fn of(observation: &Observation) -> Option<FeedKind> {
        Some(match observation {
            Observation::Fix(fix) if fix.from_transponder => FeedKind::Ais,
            Observation::Fix(_) | Observation::Dp(_) | Observation::Acoustic { .. } => {
                FeedKind::Position
            }
            Observation::Heading { .. } => FeedKind::Heading,
            Observation::Wind(_) => FeedKind::Wind,
            Observation::Weather(_) => FeedKind::Weather,
            Observation::Ship(_) | Observation::ShipDetails(_) | Observation::Station(_) => {
                FeedKind::Ais
            }
            Observation::Radar(_) => FeedKind::Radar,
            Observation::Iceberg(_) => FeedKind::Iceberg,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            FeedKind::Position => "position",
            FeedKind::Heading => "heading",
            FeedKind::Wind => "wind",
            FeedKind::Weather => "weather",
            FeedKind::Ais => "ais",
            FeedKind::Radar => "radar",
            FeedKind::Iceberg => "iceberg",
            FeedKind::Plant => "plant",
        }
    }

    /// The least silence that means a fault. An empty sea silences radar and ice reports with none,
    /// and a plant may report only its changes.
    fn least_silence_s(self) -> Option<f64> {
        match self {
            FeedKind::Position | FeedKind::Heading => Some(30.0),
            FeedKind::Wind => Some(120.0),
            FeedKind::Ais => Some(600.0),
            FeedKind::Weather => Some(4.0 * 3600.0),
            FeedKind::Radar | FeedKind::Iceberg | FeedKind::Plant => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Feed {
    pub source: Name,
    pub kind: FeedKind,
    pub last: Time,
    pub count: u64,
    pub longest_gap_s: f64,
    /// The usual time between reports.
    interval_s: f64,
    /// For AIS: whether the silence cannot be put down to the last ship having sailed out of range.
    hears_fixed_station: bool,
    /// How often another device on its feed gave the same kind of data between two of its reports.
    interleaved: u64,
    /// It passes on what another measures, and is heard only while that one is not.
    stands_in: bool,
    pub lateness: Lateness,
}

impl Feed {
    fn is_beside(&self, other: &Feed) -> bool {
        self.kind == other.kind
            && self.source != other.source
            && feed_of(&self.source) == feed_of(&other.source)
    }

    pub fn is_regular(&self) -> bool {
        self.count >= REGULAR_AFTER
    }

    pub fn is_stale(&self, now: Time) -> bool {
        let busy = self.kind != FeedKind::Ais || self.hears_fixed_station || self.interval_s < 1.0;
        let silent_too_long =
            |least_s: f64| now.since(self.last) > least_s.max(5.0 * self.interval_s);
        self.is_regular() && busy && self.kind.least_silence_s().is_some_and(silent_too_long)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FeedHealth {
    feeds: Vec<Feed>,
    pub unusable: UnusableFeeds,
}

impl FeedHealth {
    /// `dated` is the time that the observation was given.
    pub fn note(
        &mut self,
        now: Time,
        dated: Time,
        source: &str,
        provenance: &Provenance,
        observation: &Observation,
    ) {
        self.unusable.note_usable(source);
        let Some(kind) = FeedKind::of(observation) else { return };
        // A forecast is one report, however many steps it has.
        if provenance.is_forecast && self.last_heard(source) == Some(now) {
            return;
        }
        let fixed_station = matches!(observation, Observation::Station(_) | Observation::Fix(_));
        let feed = self.count(now, source, kind, fixed_station);
        feed.stands_in = provenance.is_relayed && kind == FeedKind::Heading;
        // A sighting, a forecast or a ship's name may rightly be dated far from its arrival.
        let is_of_now = !matches!(
            observation,
            Observation::Iceberg(_) | Observation::Weather(_) | Observation::ShipDetails(_)
        );
        if is_of_now {
            feed.lateness.note(provenance, dated, now);
        }
    }

    pub fn note_plant(&mut self, now: Time, source: &str) {
        self.unusable.note_usable(source);
        self.count(now, source, FeedKind::Plant, false);
    }

    fn count(&mut self, now: Time, source: &str, kind: FeedKind, fixed_station: bool) -> &mut Feed {
        let source = Name::new(source);
        if let Some(index) =
            self.feeds.iter().position(|feed| feed.kind == kind && feed.source == source)
        {
            let feed = &self.feeds[index];
            let gap_s = now.since(feed.last);
            let interleaved = kind != FeedKind::Ais
                && feed.interleaved < REGULAR_AFTER
                && kind.least_silence_s().is_some_and(|least_s| gap_s < least_s)
                && self.feeds.iter().any(|other| other.last >= feed.last && other.is_beside(feed));
            let feed = &mut self.feeds[index];
            feed.interleaved += u64::from(interleaved);
            feed.interval_s += (gap_s - feed.interval_s) / feed.count.min(50) as f64;
            feed.longest_gap_s = feed.longest_gap_s.max(gap_s);
            feed.hears_fixed_station |= fixed_station;
            feed.last = now;
            feed.count += 1;
            return feed;
        }
        if self.feeds.len() == MOST_FEEDS
            && let Some(rarest) = (0..MOST_FEEDS).min_by_key(|index| self.feeds[*index].count)
        {
            self.feeds.remove(rarest);
        }

        self.feeds.push(Feed {
            source,
            kind,
            last: now,
            count: 1,
            longest_gap_s: 0.0,
            interval_s: 0.0,
            hears_fixed_station: fixed_station,
            interleaved: 0,
            stands_in: false,
            lateness: Lateness::default(),
        });
        self.feeds.last_mut().expect("one was just added")
    }

    pub fn forget_silent(&mut self, now: Time, is_declared: impl Fn(&str) -> bool) {
        self.feeds
            .retain(|feed| now.since(feed.last) < FORGOTTEN_AFTER_S || is_declared(&feed.source));
    }

    pub fn feeds(&self) -> &[Feed] {
        &self.feeds
    }

    /// Those whose silence is a fault. It is none where another device on the feed has taken over, as when a
    /// receiver changes its talker, or a ship passes from one shore station to the next.
    pub fn stopped(&self, now: Time) -> impl Iterator<Item = &Feed> {
        let is_relieved = |feed: &Feed| {
            let mut later = self.feeds.iter().filter(|other| other.last > feed.last);
            later.any(|other| {
                (feed.stands_in && other.kind == feed.kind)
                    || (feed.interleaved < REGULAR_AFTER && other.is_beside(feed))
            })
        };
        self.feeds.iter().filter(move |feed| feed.is_stale(now) && !is_relieved(feed))
    }

    /// When this source, or any device on it, was last heard.
    pub fn last_heard(&self, source: &str) -> Option<Time> {
        let source = Name::new(source);
        let parts = self.feeds.iter().filter(|feed| is_part_of(&feed.source, &source));
        parts.map(|feed| feed.last).max()
    }
}
