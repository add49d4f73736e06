//! Every ship that has been heard of, up to a stated limit.

use arrayvec::ArrayVec;
use leadtime_advice::policy::Level;
use leadtime_base::{Name, Time};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::key::{Claim, MOST_NAMESAKES, TargetKey};
use super::namesakes::Jump;
use crate::advice::{Conduct, HelmNeed, ShipAdviser, Slowing};
use crate::track::{Particulars, ShipTrack, Wake};

/// The most AIS and radar targets that are kept.
pub const MOST_TARGETS: usize = 10_000;
/// At the limit this many go at once, so that choosing them is seldom paid for.
const DROPPED_AT_ONCE: usize = MOST_TARGETS / 50;
/// The most radars whose echoes are joined to one ship.
const MOST_ECHOES: usize = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TrackedShip {
    pub key: TargetKey,
    /// For an echo: the radar that holds it.
    pub radar: Option<Name>,
    /// A namesake counts only once a second report has borne her out.
    pub confirmed: bool,
    pub jump: Option<Jump>,
    /// The time between her last two reports.
    pub interval_s: Option<f64>,
    /// When to look at her again if no report comes.
    pub due: Time,
    pub heard: Time,
    /// About the soonest that she could reach the zone, as last screened. `None` if that is not known.
    pub soonest_s: Option<f64>,
    /// `None` while only her particulars have come.
    pub track: Option<ShipTrack>,
    pub wake: Wake,
    /// For an echo: the target that it is merged into, and the last that it has drifted away from.
    pub twin: Option<TargetKey>,
    pub parted_from: Option<TargetKey>,
    /// The echoes that are merged into her.
    pub echoes: ArrayVec<TargetKey, MOST_ECHOES>,
    /// When a twin was last looked for.
    pub matched: Time,
    pub particulars: Particulars,
    /// By the officer.
    pub is_marked_attending: bool,
    pub conduct: Conduct,
    pub slowing: Slowing,
    /// While she is published as a threat.
    pub adviser: Option<ShipAdviser>,
}

impl TrackedShip {
    pub fn name(&self) -> Name {
        self.particulars.name.unwrap_or_else(|| match self.key.claim {
            Claim::Mmsi(mmsi) => Name::of(format_args!("MMSI {mmsi:09}")),
            Claim::Radar(number) => Name::of(format_args!("radar target {number}")),
        })
    }

    pub fn level(&self) -> Level {
        self.adviser.as_ref().map_or(Level::Ignore, ShipAdviser::level)
    }

    pub fn helm_need(&self) -> HelmNeed {
        self.adviser.as_ref().map_or(HelmNeed::None, |adviser| adviser.helm_need)
    }

    pub fn has_alert(&self) -> bool {
        self.level() >= Level::Caution
    }

    pub fn is_warned_of(&self) -> bool {
        self.level() >= Level::Act
    }

    /// An echo that is known to be another target is shown and assessed as that.
    pub fn is_merged(&self) -> bool {
        self.twin.is_some()
    }

    /// An echo that an older release stored may be any radar's.
    pub fn is_seen_by(&self, radar: Option<Name>) -> bool {
        self.radar.is_none() || self.radar == radar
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

    /// Every track under one MMSI or radar number, in the order of their ids.
    pub fn namesakes(&self, claim: Claim) -> ArrayVec<usize, { MOST_NAMESAKES as usize }> {
        claim.keys().filter_map(|key| self.find(key)).collect()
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
            radar: None,
            confirmed: true,
            jump: None,
            interval_s: None,
            due: time,
            heard: time,
            soonest_s: None,
            track: None,
            wake: Wake::default(),
            twin: None,
            parted_from: None,
            echoes: ArrayVec::new(),
            matched: Time::default(),
            particulars: Particulars::default(),
            is_marked_attending: false,
            conduct: Conduct::default(),
            slowing: Slowing::default(),
            adviser: None,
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

    /// Each keeps the echoes that are merged into her.
    pub fn swap_keys(&mut self, one: usize, other: usize) {
        let keys = [self.ships[other].key, self.ships[one].key];
        for (place, key) in [one, other].into_iter().zip(keys) {
            if let Some(leader) = self.twin_of(place) {
                let before = self.ships[place].key;
                self.ships[leader].echoes.retain(|echo| *echo != before);
                self.ships[place].twin = None;
            }
            for echo in self.ships[place].echoes.clone() {
                if let Some(echo) = self.find(echo) {
                    self.ships[echo].twin = Some(key);
                }
            }
        }
        for (place, key) in [one, other].into_iter().zip(keys) {
            self.ships[place].key = key;
            self.places.insert(key, place);
        }
    }

    /// A ship and her twins are separate targets again.
    pub fn part(&mut self, place: usize) {
        let key = self.ships[place].key;
        if let Some(leader) = self.twin_of(place) {
            self.ships[leader].echoes.retain(|echo| *echo != key);
        }
        self.ships[place].twin = None;
        for echo in self.ships[place].echoes.take() {
            if let Some(echo) = self.find(echo) {
                self.ships[echo].twin = None;
            }
        }
    }

    pub fn twin_of(&self, place: usize) -> Option<usize> {
        self.find(self.ships[place].twin?)
    }

    fn drop_least_threatening(&mut self) -> bool {
        let mut ranking = std::mem::take(&mut self.ranking);
        ranking.clear();
        let harmless = self.ships.iter().enumerate().filter(|(_, ship)| ship.adviser.is_none());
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
