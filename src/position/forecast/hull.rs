//! A hull file, and the coefficients of `motion` that follow from it.

use leadtime_base::number::{Amount, Offset, Probability};
use leadtime_base::{FileError, Source, checked_number};
use schemars::JsonSchema;
use serde::Deserialize;

const AIR_KG_PER_M3: f64 = 1.226;
const WATER_KG_PER_M3: f64 = 1026.0;
const GRAVITY_MPS2: f64 = 9.81;
/// The peak period over the zero-crossing period.
const PEAK_PER_CROSSING: f64 = 1.4049;
const WAVE_DRIFT_COEFFICIENT: f64 = 0.09;
/// A hull that answers faster than this cannot be followed in the ensemble's steps.
const QUICKEST_RESPONSE_S: f64 = 8.0;

checked_number!(Length(f64), 1, 1000, "a length from 1 to 1,000 m");
checked_number!(Area(f64), 0, 100_000, "an area from 0 to 100,000 m2");
checked_number!(Inertia(f64), 1e4, 1e15, "a mass or inertia from 1e4 to 1e15, in kg or kg m2");
checked_number!(Coupling(f64), -1e13, 1e13, "a number from -1e13 to 1e13");
checked_number!(Coefficient(f64), 0, 5, "a coefficient from 0 to 5");

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct HullFile {
    length_m: Length,
    beam_m: Length,
    /// With added mass, about amidships.
    mass: Mass,
    /// Linear in the speed through the water.
    damping: Damping,
    /// The areas above the water.
    wind: Exposure,
    /// The areas below the water. They give the quadratic drag too.
    current: Exposure,
    /// Mean wave drift: the shares of the beam and of the length that reflect waves.
    waves: Waves,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Mass {
    surge_kg: Inertia,
    sway_kg: Inertia,
    yaw_kg_m2: Inertia,
    sway_yaw_kg_m: Coupling,
    /// 0 is the low-speed model, whose velocity turns with the hull; 1 is the rigid body.
    centripetal: Probability,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Damping {
    surge_kg_per_s: Amount,
    sway_kg_per_s: Amount,
    yaw_kg_m2_per_s: Amount,
    sway_from_yaw_kg_m_per_s: Coupling,
    yaw_from_sway_kg_m_per_s: Coupling,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Exposure {
    front_m2: Area,
    side_m2: Area,
    front_drag: Coefficient,
    side_drag: Coefficient,
    /// Of the side area, ahead of amidships.
    centre_m: Offset,
    /// How far the side force moves towards the end that meets the flow, in lengths.
    travel: Coefficient,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Waves {
    front_share: Coefficient,
    side_share: Coefficient,
    centre_m: Offset,
    travel: Coefficient,
}

/// How a flow pushes the hull.
#[derive(Clone, Copy, Debug)]
pub(super) struct Push {
    /// Newtons for each (m/s)², or for each m² of significant wave height.
    pub front: f32,
    pub side: f32,
    /// Where the sideways force acts in a beam flow, ahead of amidships.
    pub centre_m: f32,
    /// How far that point moves towards the end that meets the flow.
    pub travel_m: f32,
}

#[derive(Clone, Debug)]
pub struct HullModel {
    length_m: f64,
    beam_m: f64,
    /// Surge, sway, sway with yaw, and yaw.
    pub(super) inverse_mass: [f32; 4],
    pub(super) sway_over_surge_mass: f32,
    pub(super) centripetal: f32,
    /// Surge, sway, sway from yaw, yaw from sway, and yaw.
    pub(super) damping: [f32; 5],
    /// Newton metres for each (rad/s)².
    pub(super) yaw_drag: f32,
    pub(super) wind: Push,
    pub(super) current: Push,
    waves: Push,
}

impl HullModel {
    /// Of its file in TOML.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(HullFile)
    }

    /// A full hull file, or one of main particulars.
    pub fn parse(source: &Source) -> Result<HullModel, FileError> {
        let source = &super::particulars::full_hull(source)?;
        let HullFile { length_m, beam_m, mass, damping, wind, current, waves } =
            source.parse_model()?;
        let (length_m, beam_m) = (length_m.0, beam_m.0);
        let (surge, sway, yaw) = (mass.surge_kg.0, mass.sway_kg.0, mass.yaw_kg_m2.0);
        let coupling = mass.sway_yaw_kg_m.0;
        let determinant = sway * yaw - coupling * coupling;
        if determinant < sway * yaw / 2.0 {
            return Err(source.error(
                "mass.sway_yaw_kg_m: is too large; its square must be under half of sway_kg x yaw_kg_m2",
            ));
        }
        let push = |exposure: &Exposure, density: f64| Push {
            front: (density / 2.0 * exposure.front_drag.0 * exposure.front_m2.0) as f32,
            side: (density / 2.0 * exposure.side_drag.0 * exposure.side_m2.0) as f32,
            centre_m: exposure.centre_m.0 as f32,
            travel_m: (exposure.travel.0 * length_m) as f32,
        };
        let current = push(&current, WATER_KG_PER_M3);
        // What brakes a motion of 1 m/s through the water, or a turn.
        for (key, inertia, braking) in [
            ("surge_kg", surge, damping.surge_kg_per_s.0 + f64::from(current.front)),
            ("sway_kg", sway, damping.sway_kg_per_s.0 + f64::from(current.side)),
            ("yaw_kg_m2", yaw, damping.yaw_kg_m2_per_s.0),
        ] {
            if inertia < QUICKEST_RESPONSE_S * braking {
                return Err(source.error(format!(
                    "mass.{key}: the water would stop this hull in under {QUICKEST_RESPONSE_S} s; \
                     check that masses are in kg, not tonnes, and include added mass"
                )));
            }
        }
        let drift = WAVE_DRIFT_COEFFICIENT * WATER_KG_PER_M3 * GRAVITY_MPS2 / 2.0;
        Ok(HullModel {
            length_m,
            beam_m,
            inverse_mass: [
                1.0 / surge,
                yaw / determinant,
                -coupling / determinant,
                sway / determinant,
            ]
            .map(|value| value as f32),
            sway_over_surge_mass: (sway / surge) as f32,
            centripetal: mass.centripetal.0 as f32,
            damping: [
                damping.surge_kg_per_s.0,
                damping.sway_kg_per_s.0,
                damping.sway_from_yaw_kg_m_per_s.0,
                damping.yaw_from_sway_kg_m_per_s.0,
                damping.yaw_kg_m2_per_s.0,
            ]
            .map(|value| value as f32),
            // Cross-flow drag, integrated along a hull of even draught.
            yaw_drag: current.side * (length_m * length_m * length_m / 32.0) as f32,
            wind: push(&wind, AIR_KG_PER_M3),
            current,
            waves: Push {
                front: (drift * beam_m * waves.front_share.0) as f32,
                side: (drift * length_m * waves.side_share.0) as f32,
                centre_m: waves.centre_m.0 as f32,
                travel_m: (waves.travel.0 * length_m) as f32,
            },
        })
    }

    /// Length and beam.
    pub fn size_m(&self) -> [f64; 2] {
        [self.length_m, self.beam_m]
    }

    /// Mean wave drift in a sea of this peak period. Long waves pass under the hull.
    pub(super) fn waves(&self, period_s: f64) -> Push {
        let reflected = |hull_period_s: f64| {
            let shortness = (hull_period_s * PEAK_PER_CROSSING / period_s).min(1.0);
            let cubed = shortness * shortness * shortness;
            (cubed * libm::exp(1.0 - cubed)) as f32
        };
        Push {
            front: self.waves.front * reflected(0.9 * libm::cbrt(self.length_m)),
            side: self.waves.side * reflected(0.75 * self.beam_m.sqrt()),
            ..self.waves
        }
    }
}
