//! What a target is. Not all that reports itself as a ship is one.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::Serialize;

use super::fleet::TrackedShip;
use super::key::Claim;
use crate::encounter::Privilege;
use crate::track::{Sensor, ShipTrack, Status, Trade};
use crate::tuning::TUNING;

/// The country codes of ITU-R M.585, with which a ship's MMSI begins.
const COUNTRIES: RangeInclusive<u32> = 201..=775;
/// No helicopter is longer, in metres.
const LONGEST_AIRCRAFT_M: f64 = 40.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Nature {
    #[default]
    Ship,
    /// A platform or a wind turbine.
    Structure,
    Beacon,
    Buoy,
    Aircraft,
}

impl Nature {
    /// Whether own ship must keep clear of it.
    pub(super) fn is_obstacle(self) -> bool {
        !matches!(self, Nature::Buoy | Nature::Aircraft)
    }
}

impl TrackedShip {
    pub fn nature(&self) -> Nature {
        let (Claim::Mmsi(mmsi), Some(track)) = (self.key.claim, &self.track) else {
            return Nature::Ship;
        };
        let is_short = self.particulars.length_m().is_none_or(|it| it <= LONGEST_AIRCRAFT_M);
        if track.sensor == Sensor::AidToNavigation {
            Nature::Structure
        } else if self.key.claim.beacon().is_some() {
            Nature::Beacon
        } else if mmsi / 1_000_000 == 111 && COUNTRIES.contains(&(mmsi / 1000 % 1000)) && is_short {
            Nature::Aircraft
        } else if is_short && self.is_buoy(mmsi, track) {
            Nature::Buoy
        } else {
            Nature::Ship
        }
    }

    /// Ships do sail with false MMSIs, so that alone proves nothing. Nor does a buoy outrun the current.
    fn is_buoy(&self, mmsi: u32, track: &ShipTrack) -> bool {
        let is_ships = COUNTRIES.contains(&(mmsi / 1_000_000));
        let is_named_as_one = self.particulars.name.is_some_and(|name| {
            gives_battery_level(&name) && track.sensor == Sensor::ClassB
                || !is_ships && (gives_battery_level(&name) || name.contains("BUOY"))
        });
        (is_named_as_one || mmsi / 10_000_000 == 99)
            && track.velocity().length() < TUNING.drift.fastest_mps
    }

    /// Where status and type leave doubt, she has the privilege: own ship then keeps clear.
    pub fn privilege(&self, track: &ShipTrack) -> Privilege {
        let is_slow = track.velocity().length() < TUNING.encounter.fishing_below_mps;
        match self.particulars.trade() {
            _ if track.is_adrift => Privilege::NotUnderCommand,
            Trade::Fishing if is_slow => Privilege::Fishing.max(privilege_by(track.status)),
            Trade::Sailing => Privilege::Sail.max(privilege_by(track.status)),
            _ => privilege_by(track.status),
        }
    }
}

pub(super) fn privilege_by(status: Status) -> Privilege {
    match status {
        Status::NotUnderCommand => Privilege::NotUnderCommand,
        Status::Restricted => Privilege::Restricted,
        Status::Fishing => Privilege::Fishing,
        Status::Sailing => Privilege::Sail,
        _ => Privilege::Power,
    }
}

/// Net buoys end their names with it, as `88%`, `7.9V` or `7V9`.
fn gives_battery_level(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [.., b'0'..=b'9', b'%']
            | [.., b'0'..=b'9', b'.', b'0'..=b'9', b'V']
            | [.., b' ' | b'-', b'0'..=b'9', b'V', b'0'..=b'9']
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_battery_level_is_told_from_a_number_in_a_name() {
        assert!(
            ["NET 01 88%", "01234-05 7.9V", "BUOY-3 7V9"].map(gives_battery_level) == [true; 3]
        );
        assert!(["NORD V", "100% FUN", "BALTIC 2", "K2V"].map(gives_battery_level) == [false; 4]);
    }
}
