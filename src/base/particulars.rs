//! A hull's main particulars, as its stability booklet gives them. The forecast and the simulator each make
//! their own hull from them.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::{FileError, Source, checked_number};

pub const SEA_WATER_T_PER_M3: f64 = 1.025;
/// The share of length x beam x draught that a hull can displace. Outside it, a unit is wrong.
const BLOCK_COEFFICIENTS: std::ops::RangeInclusive<f64> = 0.08..=1.02;
/// No ship is both this wide for her length and this fine. Columns on pontoons are.
const SEMI_FROM_BEAMS_PER_LENGTH: f64 = 0.5;
const SEMI_BELOW_BLOCK_COEFFICIENT: f64 = 0.5;

checked_number!(Length(f64), 1, 1000, "a length from 1 to 1,000 m");
checked_number!(Tonnes(f64), 20, 1e6, "a displacement from 20 to 1,000,000 tonnes");
checked_number!(Area(f64), 1, 100_000, "an area from 1 to 100,000 m2");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum HullShape {
    Ship,
    SemiSubmersible,
}

/// A hull by its main particulars, at the draught at which it works.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MainParticulars {
    /// At the waterline; of the pontoons for a semi-submersible.
    pub length_m: Length,
    /// Over both pontoons for a semi-submersible.
    pub beam_m: Length,
    pub draught_m: Length,
    pub displacement_t: Tonnes,
    /// Above the water, seen from ahead.
    pub front_area_m2: Area,
    /// Above the water, seen from abeam.
    pub side_area_m2: Area,
    /// Under water, seen from ahead. By default it follows from the beam and the draught.
    underwater_front_area_m2: Option<Area>,
    /// Under water, seen from abeam. By default it follows from the length and the draught.
    underwater_side_area_m2: Option<Area>,
    /// By default it is told from the proportions.
    shape: Option<HullShape>,
}

impl MainParticulars {
    /// Whether a hull file is meant to be of this form, and not the full one with its tables.
    pub fn are_in(source: &Source) -> bool {
        crate::toml_table(&source.text)
            .is_some_and(|file| !file.values().any(toml::Value::is_table))
    }

    pub fn parse(source: &Source) -> Result<MainParticulars, FileError> {
        let hull: MainParticulars = source.parse_model()?;
        if hull.draught_m > hull.length_m || hull.beam_m.0 > 1.5 * hull.length_m.0 {
            return Err(source.error_at_key(
                "length_m",
                "is less than the beam or the draught; check their order",
            ));
        }
        if !BLOCK_COEFFICIENTS.contains(&hull.block_coefficient()) {
            let why = format!(
                "is {:.2} times what length x beam x draught of sea water weighs, where a ship has 0.5 to 0.9 and a semi-submersible about 0.2; give tonnes and metres",
                hull.block_coefficient()
            );
            return Err(source.error_at_key("displacement_t", why));
        }
        Ok(hull)
    }

    pub fn block_coefficient(&self) -> f64 {
        self.displacement_t.0
            / SEA_WATER_T_PER_M3
            / (self.length_m.0 * self.beam_m.0 * self.draught_m.0)
    }

    pub fn shape(&self) -> HullShape {
        let is_semi = self.beam_m.0 >= SEMI_FROM_BEAMS_PER_LENGTH * self.length_m.0
            && self.block_coefficient() < SEMI_BELOW_BLOCK_COEFFICIENT;
        self.shape.unwrap_or(if is_semi { HullShape::SemiSubmersible } else { HullShape::Ship })
    }

    /// Seen from ahead and from abeam.
    pub fn underwater_areas_m2(&self) -> [f64; 2] {
        // The shares of the rectangle that the hull fills: water flows between a semi-submersible's columns.
        let [front, side] = match self.shape() {
            HullShape::Ship => [1.0, 0.95],
            HullShape::SemiSubmersible => [0.42, 0.7],
        };
        [
            self.underwater_front_area_m2
                .map_or(front * self.beam_m.0 * self.draught_m.0, |area| area.0),
            self.underwater_side_area_m2
                .map_or(side * self.length_m.0 * self.draught_m.0, |area| area.0),
        ]
    }
}
