//! The wind and the water around a simulated iceberg, as sums of waves with random periods and phases.

use std::f64::consts::TAU;

use leadtime_base::units::HOUR_S;
use leadtime_base::{Ne, Rng};
use rand::RngExt;

use super::IcebergPlan;

/// The constituents M2, S2 and K1: period in hours, and size beside M2.
const TIDES: [(f64, f64); 3] = [(12.4206, 1.0), (12.0, 0.35), (23.9345, 0.4)];
/// Passing weather systems, as a share of the mean wind.
const WEATHER_SHARE: f64 = 0.55;
const GUST_SHARE: f64 = 0.12;

/// A vector that turns at a steady rate.
struct Rotor {
    size: f64,
    rate: f64,
    phase: f64,
}

/// A smooth random vector.
pub struct SmoothNoise(Vec<Rotor>);

impl SmoothNoise {
    const ROTORS: usize = 10;

    /// Periods lie between the two given, in hours, and the longer ones hold more of the energy.
    pub fn new(
        rng: &mut Rng,
        root_mean_square: f64,
        shortest_h: f64,
        longest_h: f64,
    ) -> SmoothNoise {
        let mut rotors: Vec<Rotor> = (0..SmoothNoise::ROTORS)
            .map(|band| {
                let place = (band as f64 + rng.random::<f64>()) / SmoothNoise::ROTORS as f64;
                let period_h = shortest_h * libm::pow(longest_h / shortest_h, place);
                let sense = if rng.random() { 1.0 } else { -1.0 };
                let (size, rate) = (period_h.sqrt(), sense * TAU / (period_h * HOUR_S));
                Rotor { size, rate, phase: rng.random_range(0.0..TAU) }
            })
            .collect();
        let total = rotors.iter().map(|rotor| rotor.size * rotor.size).sum::<f64>().sqrt();
        rotors.iter_mut().for_each(|rotor| rotor.size *= root_mean_square / total);
        SmoothNoise(rotors)
    }

    /// Each constituent traces an ellipse: two rotors that turn against each other.
    fn tide(rng: &mut Rng, peak_mps: f64) -> SmoothNoise {
        let clockwise_share = rng.random_range(0.3..0.95);
        let mut rotors = Vec::new();
        for (period_h, size) in TIDES {
            for (sense, share) in [(1.0, clockwise_share), (-1.0, 1.0 - clockwise_share)] {
                let (size, rate) = (peak_mps * size * share, sense * TAU / (period_h * HOUR_S));
                rotors.push(Rotor { size, rate, phase: rng.random_range(0.0..TAU) });
            }
        }
        SmoothNoise(rotors)
    }

    pub fn at(&self, time_s: f64) -> Ne {
        self.0.iter().fold(Ne::ZERO, |sum, rotor| {
            sum + Ne::toward((rotor.phase + rotor.rate * time_s).to_degrees(), rotor.size)
        })
    }
}

pub struct IceSea {
    mean_wind: Ne,
    systems: SmoothNoise,
    gusts: SmoothNoise,
    mean_current: Ne,
    tide: SmoothNoise,
    eddies: SmoothNoise,
}

impl IceSea {
    pub fn new(plan: &IcebergPlan, rng: &mut Rng) -> IceSea {
        IceSea {
            mean_wind: -Ne::toward(plan.wind_from_deg.0, plan.wind_mps.0),
            systems: SmoothNoise::new(rng, WEATHER_SHARE * plan.wind_mps.0, 10.0, 120.0),
            gusts: SmoothNoise::new(rng, GUST_SHARE * plan.wind_mps.0, 0.4, 4.0),
            mean_current: Ne::toward(plan.current_to_deg.0, plan.current_mps.0),
            tide: SmoothNoise::tide(rng, plan.tide_mps.0),
            eddies: SmoothNoise::new(rng, plan.eddy_mps.0, 4.0, 160.0),
        }
    }

    /// The wind without its gusts: the most that a weather forecast could know.
    pub fn broad_wind(&self, time_s: f64) -> Ne {
        self.mean_wind + self.systems.at(time_s)
    }

    pub fn wind(&self, time_s: f64) -> Ne {
        self.broad_wind(time_s) + self.gusts.at(time_s)
    }

    /// All of the current but the part that the wind stirs up.
    pub fn current(&self, time_s: f64) -> Ne {
        self.mean_current + self.tide.at(time_s) + self.eddies.at(time_s)
    }
}

/// A swell, and a sea short of fully developed.
pub fn wave_height_m(wind: Ne) -> f64 {
    0.8 + 0.014 * wind.dot(wind)
}
