//! The force balance on an iceberg. With `slip` its velocity through the water:
//!
//! ```text
//! (mass + added mass) slip' = air drag + wave push - water drag + Coriolis force on slip
//! air drag   = air density   x Ca x sail area      x |air| air   / 2
//! water drag = water density x Cw x length x draft x |slip| slip / 2
//! wave push  = water density x g x reflection x length x height^2 / 16, down the wind
//! ```
//!
//! Mass, draft and sail area follow from the length by C-CORE's relations. Length, draft and the three
//! coefficients are poorly known, so a few bodies are sampled and their mean is taken.

use std::array::from_fn;

use leadtime_base::Ne;

use crate::track::Size;
use crate::tuning::{SampledRange, TUNING};

const AIR_KG_M3: f64 = 1.226;
const WATER_KG_M3: f64 = 1026.0;
const GRAVITY_MPS2: f64 = 9.81;

pub(super) const BODIES: usize = 8;
/// The middles of eight equally likely slices of a normal distribution.
pub(super) const DEVIATIONS: [f64; BODIES] = [-1.53, -0.89, -0.49, -0.16, 0.16, 0.49, 0.89, 1.53];

fn mass_kg(length_m: f64) -> f64 {
    0.45 * 910.0 * length_m * length_m * length_m
}

/// The kinetic energy of the iceberg and the water that moves with it.
pub(super) fn impact_energy_j(length_m: f64, speed_mps: f64) -> f64 {
    0.5 * TUNING.balance.inertia * mass_kg(length_m) * speed_mps * speed_mps
}

/// Its coefficients are forces for each kilogram of its mass.
#[derive(Clone, Copy, Debug)]
pub(super) struct IceBody {
    air: f64,
    water: f64,
    waves: f64,
}

impl IceBody {
    pub fn sampled(size: &Size) -> [IceBody; BODIES] {
        from_fn(|body| {
            let draw = |SampledRange { least, most, slices }: SampledRange| {
                least + (most - least) * (f64::from(slices[body]) + 0.5) / BODIES as f64
            };
            let length_m = size.length_m(DEVIATIONS[body]);
            let draft_m = draw(TUNING.balance.draft_factor) * 1.78 * libm::pow(length_m, 0.71);
            let sail_m2 = 0.077 * length_m * length_m;
            let reflection = draw(TUNING.balance.reflection) * length_m
                / (length_m + TUNING.balance.riding_length_m);
            let mass_kg = mass_kg(length_m);
            IceBody {
                air: 0.5 * AIR_KG_M3 * draw(TUNING.balance.air_drag) * sail_m2 / mass_kg,
                water: 0.5 * WATER_KG_M3 * draw(TUNING.balance.water_drag) * length_m * draft_m
                    / mass_kg,
                waves: WATER_KG_M3 * GRAVITY_MPS2 * reflection * length_m / 16.0 / mass_kg,
            }
        })
    }

    /// The slip after one backward Euler step, which is stable at any length: an infinite one gives
    /// the steady state. `air` is the wind as the iceberg feels it.
    #[inline(always)]
    pub fn step(
        &self,
        slip: Ne,
        air: Ne,
        wave_height_m: f64,
        coriolis_rad_s: f64,
        step_s: f64,
    ) -> Ne {
        const NEWTON_STEPS: usize = 4;
        let (air_mps, inertia) = (air.length(), TUNING.balance.inertia / step_s);
        // In a calm the waves have no direction to push in.
        let waves = self.waves * wave_height_m * wave_height_m / air_mps.max(1.0);
        let drive = air * (self.air * air_mps + waves) + slip * inertia;
        let force = drive.length();

        // Solves speed x |inertia + water x speed - i coriolis| = force, from above.
        let turning = coriolis_rad_s * coriolis_rad_s;
        let mut speed =
            (force / self.water).sqrt().min(force / (inertia * inertia + turning).sqrt());
        for _ in 0..NEWTON_STEPS {
            let drag = inertia + self.water * speed;
            let square = drag * drag + turning;
            speed -=
                (speed * square - force * square.sqrt()) / (square + speed * self.water * drag);
        }
        let drag = inertia + self.water * speed;
        let to_starboard = Ne::new(-drive.east, drive.north);
        let slip = (drive * drag + to_starboard * coriolis_rad_s) / (drag * drag + turning);
        // Chosen last, so that the bodies can go side by side.
        if force == 0.0 { Ne::ZERO } else { slip }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::track::coriolis_rad_s;

    /// Wagner, Dell and Eisenman (2017): the drift across and down a wind, as shares of `GAMMA` times it.
    fn check(latitude_deg: f64, length_m: f64, wind_mps: f64, alpha: f64, beta: f64) {
        const GAMMA: f64 = 0.018747;
        let water = 0.9 / (std::f64::consts::PI * 0.4 * length_m);
        let body = IceBody { air: GAMMA * GAMMA * water, water, waves: 0.0 };
        let (wind, coriolis) = (Ne::new(wind_mps, 0.0), coriolis_rad_s(latitude_deg));
        let steady = body.step(Ne::ZERO, wind, 0.0, coriolis, f64::INFINITY);
        let stepped =
            (0..200).fold(Ne::ZERO, |slip, _| body.step(slip, wind, 0.0, coriolis, 3600.0));
        for slip in [steady, stepped] {
            let share = slip / (GAMMA * wind_mps);
            assert!((share - Ne::new(beta, alpha)).length() < 1e-4, "{share:?}");
        }
    }

    #[test]
    fn the_steady_drift_is_wagners_in_either_hemisphere_and_on_the_equator() {
        check(47.0, 100.0, 5.0, 0.15689, 0.98125);
        check(47.0, 500.0, 10.0, 0.36710, 0.88851);
        check(-47.0, 500.0, 10.0, -0.36710, 0.88851);
        check(0.0, 500.0, 10.0, 0.0, 1.0);
    }
}
