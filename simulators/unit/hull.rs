//! The simulated hulls. Every number is illustrative, and chosen apart from those of the shipped hull files.

use leadtime_base::particulars::{HullShape, MainParticulars};

use super::{HullKind, Load};

/// Pairs are for surge and sway.
#[derive(Clone, Copy)]
pub struct HullParticulars {
    pub length_m: f64,
    /// With added mass; the third is the inertia in yaw.
    pub mass: [f64; 3],
    /// Area times drag coefficient.
    pub windage_m2: [f64; 2],
    pub wetted_m2: [f64; 2],
    /// Width times the share of the waves that it reflects.
    pub reflecting_m: [f64; 2],
    /// How hard an oblique flow turns the hull broadside: a lever as a share of the length.
    pub broaching: f64,
    /// The time in which linear damping alone would take off the way.
    pub coasting_s: f64,
    /// Motion for each metre of the sea's elevation.
    pub liveliness: f64,
    pub full_thrust: Load,
    pub thruster_lag_s: f64,
    /// The natural frequency of the DP loop, in rad/s.
    pub stiffness: f64,
}

impl HullParticulars {
    pub fn of(kind: HullKind) -> HullParticulars {
        match kind {
            HullKind::Supply => HullParticulars {
                length_m: 84.0,
                mass: [7.9e6, 13.1e6, 5.3e9],
                windage_m2: [310.0, 830.0],
                wetted_m2: [16.0, 390.0],
                reflecting_m: [0.5, 3.0],
                broaching: 0.10,
                coasting_s: 260.0,
                liveliness: 0.6,
                full_thrust: [1.5e6, 0.9e6, 2.6e7],
                thruster_lag_s: 2.0,
                stiffness: 0.12,
            },
            HullKind::SemiSubmersible => HullParticulars {
                length_m: 108.0,
                mass: [5.4e7, 7.8e7, 9.1e10],
                windage_m2: [2500.0, 2900.0],
                wetted_m2: [620.0, 1350.0],
                reflecting_m: [2.6, 3.2],
                broaching: 0.03,
                coasting_s: 420.0,
                liveliness: 0.4,
                full_thrust: [4.2e6, 4.0e6, 1.5e8],
                thruster_lag_s: 4.0,
                stiffness: 0.07,
            },
            HullKind::Drillship => HullParticulars {
                length_m: 205.0,
                mass: [7.3e7, 1.22e8, 2.9e11],
                windage_m2: [1350.0, 4300.0],
                wetted_m2: [55.0, 1600.0],
                reflecting_m: [1.9, 13.0],
                broaching: 0.09,
                coasting_s: 600.0,
                liveliness: 0.3,
                full_thrust: [4.6e6, 3.9e6, 2.8e8],
                thruster_lag_s: 4.0,
                stiffness: 0.06,
            },
        }
    }

    /// The nearest of the simulated hulls, stretched to these particulars. Its thrust grows with its windage,
    /// so that it holds in the same wind.
    pub fn like(given: &MainParticulars) -> HullParticulars {
        /// A ship that is longer is taken for a drillship.
        const LONGEST_SUPPLY_M: f64 = 140.0;
        let length_m = given.length_m.0;
        // Each with its displacement in kg, and the drag coefficients of its areas in air and in water.
        let (kind, displacement_kg, in_air, in_water) = match given.shape() {
            HullShape::SemiSubmersible => {
                (HullKind::SemiSubmersible, 3.3e7, [0.95, 1.0], [0.85, 0.9])
            }
            HullShape::Ship if length_m <= LONGEST_SUPPLY_M => {
                (HullKind::Supply, 7.2e6, [0.8, 0.95], [0.12, 0.75])
            }
            HullShape::Ship => (HullKind::Drillship, 6.9e7, [0.8, 0.85], [0.11, 0.7]),
        };
        let usual = HullParticulars::of(kind);
        let stretch = length_m / usual.length_m;
        let weight = 1000.0 * given.displacement_t.0 / displacement_kg;
        let windage_m2 = [in_air[0] * given.front_area_m2.0, in_air[1] * given.side_area_m2.0];
        let [front_m2, side_m2] = given.underwater_areas_m2();
        let power = windage_m2[1] / usual.windage_m2[1];
        let ([surge, sway, yaw], [ahead, abeam, turning]) = (usual.mass, usual.full_thrust);
        HullParticulars {
            length_m,
            mass: [surge * weight, sway * weight, yaw * weight * stretch * stretch],
            windage_m2,
            wetted_m2: [in_water[0] * front_m2, in_water[1] * side_m2],
            reflecting_m: usual.reflecting_m.map(|width_m| width_m * stretch),
            full_thrust: [ahead * power, abeam * power, turning * power * stretch],
            ..usual
        }
    }

    pub fn scaled(self, scale: f64) -> HullParticulars {
        let (area, volume) = (scale * scale, scale * scale * scale);
        let ([surge, sway, yaw], [ahead, abeam, turning]) = (self.mass, self.full_thrust);
        HullParticulars {
            length_m: self.length_m * scale,
            mass: [surge * volume, sway * volume, yaw * volume * area],
            windage_m2: self.windage_m2.map(|value| value * area),
            wetted_m2: self.wetted_m2.map(|value| value * area),
            reflecting_m: self.reflecting_m.map(|value| value * scale),
            full_thrust: [ahead * area, abeam * area, turning * volume],
            ..self
        }
    }
}
