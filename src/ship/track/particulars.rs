//! What a ship's static reports say of her.

use leadtime_base::{Name, Ne};
use leadtime_feed::{HullSize, ShipDetails};
use serde::{Deserialize, Serialize};

use super::Sensor;
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Particulars {
    pub name: Option<Name>,
    pub call_sign: Option<Name>,
    pub ship_type: Option<u8>,
    pub size: Option<HullSize>,
}

/// What a ship's type says of how she may behave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trade {
    Fishing,
    Sailing,
    Pilot,
    /// Tugs, tenders, rescue and patrol boats: their work takes them alongside.
    Service,
    Other,
}

impl Trade {
    /// From the ship and cargo type of ITU-R M.1371.
    pub fn of(ship_type: Option<u8>) -> Trade {
        match ship_type {
            Some(30) => Trade::Fishing,
            Some(36) => Trade::Sailing,
            Some(50) => Trade::Pilot,
            Some(31 | 32 | 51..=53 | 55) => Trade::Service,
            _ => Trade::Other,
        }
    }

    pub fn goes_alongside(self) -> bool {
        matches!(self, Trade::Pilot | Trade::Service)
    }
}

/// A hull as a rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HullOutline {
    pub length_m: f64,
    pub beam_m: f64,
    /// From the antenna to the hull's middle: ahead as `north`, to starboard as `east`.
    pub middle: Ne,
}

impl HullOutline {
    pub fn ship_shaped(length_m: f64) -> HullOutline {
        HullOutline { length_m, beam_m: length_m / TUNING.track.lengths_per_beam, middle: Ne::ZERO }
    }

    /// `bow` is a unit vector. With no heading, the middle is taken to be at the antenna.
    pub fn middle_from_antenna(&self, bow: Option<Ne>) -> Ne {
        let bow = bow.unwrap_or(Ne::ZERO);
        bow * self.middle.north + Ne::new(-bow.east, bow.north) * self.middle.east
    }

    /// How far the hull reaches from its middle along `direction`. With no heading, its mean reach.
    pub fn reach_m(&self, bow: Option<Ne>, direction: Ne) -> f64 {
        let mean = std::f64::consts::FRAC_2_PI;
        let (along, across) =
            bow.map_or((mean, mean), |bow| (bow.dot(direction), bow.cross(direction)));
        (self.length_m * along.abs() + self.beam_m * across.abs()) / 2.0
    }
}

impl Particulars {
    /// Class B sends its particulars in two parts, so what a report leaves out is kept.
    pub fn learn(&mut self, details: &ShipDetails) {
        let said = |name: &Name| !name.trim().is_empty();
        self.name = details.name.filter(said).or(self.name);
        self.call_sign = details.call_sign.filter(said).or(self.call_sign);
        self.ship_type = details.ship_type.filter(|code| *code != 0).or(self.ship_type);
        self.size = details.hull.filter(|size| size.to_bow_m + size.to_stern_m > 0.0).or(self.size);
    }

    pub fn length_m(&self) -> Option<f64> {
        self.size.map(|size| size.to_bow_m + size.to_stern_m)
    }

    pub fn beam_m(&self) -> Option<f64> {
        self.size.map(|size| size.to_port_m + size.to_starboard_m).filter(|beam_m| *beam_m > 0.0)
    }

    /// As reported, or else as is usual for what this sensor sees.
    pub fn hull(&self, sensor: Sensor) -> HullOutline {
        let usual_m = if sensor == Sensor::ClassB {
            TUNING.track.usual_class_b_m
        } else {
            TUNING.track.usual_ship_m
        };
        let length_m = self.length_m().unwrap_or(usual_m);
        let antenna = self.size.filter(|_| sensor != Sensor::Radar).unwrap_or_default();
        HullOutline {
            length_m,
            beam_m: self.beam_m().unwrap_or(length_m / TUNING.track.lengths_per_beam),
            middle: Ne::new(
                antenna.to_bow_m - antenna.to_stern_m,
                antenna.to_starboard_m - antenna.to_port_m,
            ) / 2.0,
        }
    }

    pub fn trade(&self) -> Trade {
        Trade::of(self.ship_type)
    }

    /// Whether ships of her kind make passages on a set course, as fishing boats, tugs and yachts do not.
    pub fn keeps_course(&self, sensor: Sensor) -> bool {
        match self.ship_type {
            Some(30..=39 | 50..=59) => false,
            Some(60..=89) => true,
            _ => sensor != Sensor::ClassB,
        }
    }
}
