//! Whether any AIS or radar has been heard. Until then, an empty plot says nothing of the sea.

use leadtime_picture::health::{FeedHealth, FeedKind};
use serde::{Deserialize, Serialize};

pub(crate) const ID: &str = "no-traffic";
/// Every AIS transmitter in range, own one too, reports within 3 min.
const PATIENCE_S: f64 = 300.0;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TrafficWatch {
    /// A daemon hears all that its site has. A log may hold only the part that somebody wants to study.
    is_live: bool,
    is_expected: bool,
    /// It stays set: a receiver that has worked and falls silent may lie in an empty sea.
    was_heard: bool,
}

impl TrafficWatch {
    pub fn live() -> TrafficWatch {
        TrafficWatch { is_live: true, ..TrafficWatch::default() }
    }

    pub fn follow(&mut self, feeds: &FeedHealth, uses_own_position: bool) {
        let has = |kind: FeedKind| feeds.feeds().iter().any(|feed| feed.kind == kind);
        self.was_heard |= has(FeedKind::Ais) || has(FeedKind::Radar);
        let is_a_study = has(FeedKind::Iceberg) || (uses_own_position && has(FeedKind::Position));
        self.is_expected = self.is_live || !(is_a_study || feeds.feeds().is_empty());
    }

    /// An alert that already stands, as from before a restart, does not wait to be earned again.
    pub fn is_missing(&self, listened_s: f64, alert_stands: bool) -> bool {
        self.is_expected && !self.was_heard && (alert_stands || listened_s >= PATIENCE_S)
    }
}
