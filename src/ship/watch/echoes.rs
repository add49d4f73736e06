//! The radar targets that an officer may declare icebergs.

use arrayvec::ArrayVec;
use leadtime_base::{Id, LatLon, Name, Time};
use leadtime_feed::source_settings::is_part_of;

use super::ShipWatch;
use super::fleet::TrackedShip;
use super::key::{Claim, MOST_NAMESAKES, TargetKey};

/// One radar's target, as last seen.
#[derive(Clone, Copy, Debug)]
pub struct Echo {
    pub id: Id,
    pub radar: Option<Name>,
    pub time: Time,
    pub position: LatLon,
}

/// The number is that of more than one thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ambiguous;

impl ShipWatch {
    /// The echoes of the one thing that has this number: on the radar named, or else on any.
    pub fn echoes_numbered(
        &self,
        number: u32,
        radar: Option<&str>,
        now: Time,
    ) -> Result<ArrayVec<Echo, { MOST_NAMESAKES as usize }>, Ambiguous> {
        let is_named = |ship: &&TrackedShip| {
            ship.confirmed
                && ship.radar.zip(radar).is_none_or(|(own, named)| is_part_of(&own, named))
        };
        let named = || {
            let places = self.fleet.namesakes(Claim::Radar(number));
            places.into_iter().map(|place| &self.fleet.ships[place]).filter(is_named)
        };
        let is_held = |ship: &&TrackedShip| ship.track.is_some_and(|track| !track.is_lost(now));
        let thing = |ship: &TrackedShip| ship.twin.unwrap_or(ship.key);
        let meant = named().find(is_held).or(named().max_by_key(|ship| ship.heard)).map(thing);
        if named().filter(is_held).any(|ship| Some(thing(ship)) != meant) {
            return Err(Ambiguous);
        }
        let echo = |ship: &TrackedShip| {
            let track = ship.track?;
            Some(Echo {
                id: ship.key.id(),
                radar: ship.radar,
                time: track.time,
                position: track.frame.origin(),
            })
        };
        Ok(named().filter(|ship| Some(thing(ship)) == meant).filter_map(echo).collect())
    }

    /// The target was declared an iceberg. Returns whether it was a threat.
    pub fn forget(&mut self, id: &str) -> bool {
        let place = TargetKey::from_id(id).and_then(|key| self.fleet.find(key));
        place.is_some_and(|place| self.fleet.remove(place).adviser.is_some())
    }
}
