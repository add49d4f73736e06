//! Every ship that has been heard of, up to a stated limit.

use leadtime_advice::policy::Level;
use leadtime_base::{Id, Name, Time};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::advice::ShipAdviser;
use crate::track::{Particulars, ShipTrack, Wake};

/// The most AIS and radar targets that are kept.
pub const MOST_TARGETS: usize = 10_000;
/// At the limit this many go at once, so that choosing them is seldom paid for.
const DROPPED_AT_ONCE: usize = MOST_TARGETS / 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum TargetKey {
    Mmsi(u32),
    Radar(u32),
}

impl TargetKey {
    pub fn id(self) -> Id {
        match self {
            TargetKey::Mmsi(mmsi) => Id::of(format_args!("ship-{mmsi:09}")),
            TargetKey::Radar(number) => Id::of(format_args!("radar-{number}")),
        }
    }

    pub fn from_id(id: &str) -> Option<TargetKey> {
        match id.split_once('-')? {
            ("ship", mmsi) => mmsi.parse().ok().map(TargetKey::Mmsi),
            ("radar", number) => number.parse().ok().map(TargetKey::Radar),
            _ => None,
        }
    }

    /// Tells ships apart among the routes. An MMSI has 30 bits.
    pub fn number(self) -> u32 {
        match self {
            TargetKey::Mmsi(mmsi) => mmsi,
            TargetKey::Radar(number) => number | 1 << 31,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TrackedShip {
    pub key: TargetKey,
    /// When to look at her again if no report comes.
    pub due: Time,
    pub heard: Time,
    /// About the soonest that she could reach the zone, as last screened. `None` if that is not known.
    pub soonest_s: Option<f64>,
    /// `None` while only her particulars have come.
    pub track: Option<ShipTrack>,
    pub wake: Wake,
    /// Her echo, or for an echo the AIS target that it is.
    pub twin: Option<TargetKey>,
    /// When a twin was last looked for.
    pub matched: Time,
    pub particulars: Particulars,
    /// While she is published as a threat.
    pub counsel: Option<ShipAdviser>,
}

impl TrackedShip {
    pub fn name(&self) -> Name {
        self.particulars.name.unwrap_or_else(|| match self.key {
            TargetKey::Mmsi(mmsi) => Name::of(format_args!("MMSI {mmsi:09}")),
            TargetKey::Radar(number) => Name::of(format_args!("radar target {number}")),
        })
    }

    pub fn level(&self) -> Level {
        self.counsel.as_ref().map_or(Level::Ignore, ShipAdviser::level)
    }

    /// An echo that is known to be an AIS target is shown and assessed as that.
    pub fn is_merged(&self) -> bool {
        matches!(self.key, TargetKey::Radar(_)) && self.twin.is_some()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "UnindexedFleet")]
pub(super) struct Fleet {
    pub ships: Vec<TrackedShip>,
    pub dropped: u64,
    /// For look-up only.
    #[serde(skip)]
    places: FxHashMap<TargetKey, usize>,
    #[serde(skip)]
    ranking: Vec<(f64, usize)>,
}

#[derive(Deserialize)]
struct UnindexedFleet {
    ships: Vec<TrackedShip>,
    dropped: u64,
}

impl From<UnindexedFleet> for Fleet {
    fn from(UnindexedFleet { ships, dropped }: UnindexedFleet) -> Fleet {
        let places = ships.iter().enumerate().map(|(place, ship)| (ship.key, place)).collect();
        Fleet { ships, dropped, places, ranking: Vec::new() }
    }
}

impl Fleet {
    pub fn find(&self, key: TargetKey) -> Option<usize> {
        self.places.get(&key).copied()
    }

    /// Finds a ship, or takes her in. `None` only if every target that is kept is a threat.
    pub fn admit(&mut self, key: TargetKey, time: Time) -> Option<usize> {
        if let Some(place) = self.find(key) {
            let heard = &mut self.ships[place].heard;
            *heard = time.max(*heard);
            return Some(place);
        }
        if self.ships.len() >= MOST_TARGETS && !self.drop_least_threatening() {
            self.dropped += 1;
            return None;
        }
        self.places.insert(key, self.ships.len());
        self.ships.push(TrackedShip {
            key,
            due: time,
            heard: time,
            soonest_s: None,
            track: None,
            wake: Wake::default(),
            twin: None,
            matched: Time::default(),
            particulars: Particulars::default(),
            counsel: None,
        });
        Some(self.ships.len() - 1)
    }

    /// The last ship takes her place.
    pub fn remove(&mut self, place: usize) -> TrackedShip {
        self.part(place);
        let ship = self.ships.swap_remove(place);
        self.places.remove(&ship.key);
        if let Some(moved) = self.ships.get(place) {
            self.places.insert(moved.key, place);
        }
        ship
    }

    /// A ship and her twin are two targets again.
    pub fn part(&mut self, place: usize) {
        if let Some(twin) = self.twin_of(place) {
            self.ships[twin].twin = None;
        }
        self.ships[place].twin = None;
    }

    pub fn twin_of(&self, place: usize) -> Option<usize> {
        self.find(self.ships[place].twin?)
    }

    fn drop_least_threatening(&mut self) -> bool {
        let mut ranking = std::mem::take(&mut self.ranking);
        ranking.clear();
        let harmless = self.ships.iter().enumerate().filter(|(_, ship)| ship.counsel.is_none());
        ranking
            .extend(harmless.map(|(place, ship)| (ship.soonest_s.unwrap_or(f64::INFINITY), place)));
        ranking.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        ranking.truncate(DROPPED_AT_ONCE);
        // From the back, so that no removal moves a ship that is still to go.
        ranking.sort_unstable_by_key(|(_, place)| std::cmp::Reverse(*place));
        for (_, place) in &ranking {
            self.remove(*place);
        }
        self.dropped += ranking.len() as u64;
        self.ranking = ranking;
        self.ships.len() < MOST_TARGETS
    }
}
