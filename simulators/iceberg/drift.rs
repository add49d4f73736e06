//! The true track. A block of ice of random proportions is dragged by air and water and pushed by waves;
//! the wind also drives a mixed layer that rings at the inertial period and holds the top of the keel.

use leadtime_base::{Ne, Rng, seeded};
use rand::RngExt;

use super::IcebergPlan;
use super::sea::{IceSea, wave_height_m};

const STEP_S: f64 = 300.0;
const LONGEST_S: f64 = 240.0 * 3600.0;
/// The motion settles for this long before the track begins.
const SPIN_UP_S: f64 = 12.0 * 3600.0;
/// The track goes on for this long after the iceberg has arrived.
const AFTERWARDS_S: f64 = 36.0 * 3600.0;
const AIR_KG_M3: f64 = 1.28;
const WATER_KG_M3: f64 = 1027.0;
const EARTH_TURN_RAD_S: f64 = 7.292e-5;
const MIXED_LAYER_M: f64 = 35.0;
const MIXED_LAYER_DAMPING_S: f64 = 2.0 * 86_400.0;
const SEA_SURFACE_DRAG: f64 = 1.3e-3;

/// Forces for each kilogram of ice and entrained water.
struct IceBlock {
    air_drag: f64,
    water_drag: f64,
    wave_push: f64,
    in_mixed_layer: f64,
}

impl IceBlock {
    fn new(length_m: f64, rng: &mut Rng) -> IceBlock {
        let draft_m = length_m * rng.random_range(0.5..0.9) / (1.0 + length_m / 400.0);
        let width_m = length_m * rng.random_range(0.6..0.9);
        let freeboard_m = draft_m * rng.random_range(0.12..0.25);
        let mass_kg = 1.3 * WATER_KG_M3 * 0.7 * length_m * width_m * draft_m;
        // A small piece rides the waves instead of reflecting them.
        let reflection = rng.random_range(0.02..0.1) * length_m / (length_m + 60.0);
        IceBlock {
            air_drag: AIR_KG_M3 * rng.random_range(0.35..0.9) * width_m * freeboard_m / mass_kg,
            water_drag: WATER_KG_M3 * rng.random_range(0.3..0.8) * width_m * draft_m / mass_kg,
            wave_push: WATER_KG_M3 * 9.81 / 8.0 * reflection * width_m / mass_kg,
            in_mixed_layer: (MIXED_LAYER_M / draft_m).min(1.0),
        }
    }
}

/// Where the iceberg truly is, in metres from the site. Times are seconds from the start of the scenario.
pub struct Drift {
    pub(super) sea: IceSea,
    first_s: f64,
    track: Vec<Ne>,
}

impl Drift {
    pub fn new(plan: &IcebergPlan, seed: u64, latitude_deg: f64) -> Drift {
        let mut rng = seeded(seed);
        let sea = IceSea::new(plan, &mut rng);
        let block = IceBlock::new(plan.length_m.0, &mut rng);
        let first_s = -plan.history.seconds().min(LONGEST_S);
        let arrives_s = plan.arrives_after.seconds().min(LONGEST_S);
        let turn_deg =
            (2.0 * EARTH_TURN_RAD_S * STEP_S).to_degrees() * libm::sin(latitude_deg.to_radians());
        let (mut position, mut slip, mut layer) = (Ne::ZERO, Ne::ZERO, Ne::ZERO);
        let mut track = Vec::new();
        for step in
            -(SPIN_UP_S / STEP_S) as i64..=((arrives_s + AFTERWARDS_S - first_s) / STEP_S) as i64
        {
            if step >= 0 {
                track.push(position);
            }
            let time_s = first_s + step as f64 * STEP_S;
            let wind = sea.wind(time_s);
            let stress = wind * (AIR_KG_M3 * SEA_SURFACE_DRAG * wind.length());
            layer = layer.turned(turn_deg) * (1.0 - STEP_S / MIXED_LAYER_DAMPING_S)
                + stress * (STEP_S / (WATER_KG_M3 * MIXED_LAYER_M));
            let water = sea.current(time_s) + layer * block.in_mixed_layer;
            let air = wind - water - slip;
            let waves = wind * (wave_height_m(wind).powi(2) / wind.length().max(1.0));
            let free = slip.turned(turn_deg)
                + (air * (block.air_drag * air.length()) + waves * block.wave_push) * STEP_S;
            // The drag is taken at the end of the step, which keeps the smallest piece stable.
            slip = free / (0.5 + (0.25 + block.water_drag * STEP_S * free.length()).sqrt());
            position += (water + slip) * STEP_S;
        }
        let mut drift = Drift { sea, first_s, track };
        drift.aim(arrives_s, plan.miss_m.0);
        drift
    }

    /// Moves the whole track sideways from a hit until it passes as far off as planned.
    fn aim(&mut self, arrives_s: f64, miss_m: f64) {
        const COURSE_OVER_S: f64 = 6.0 * 3600.0;
        let course = self.at(arrives_s + COURSE_OVER_S) - self.at(arrives_s - COURSE_OVER_S);
        let aside = Ne::toward(course.bearing_deg() + 90.0, miss_m.signum());
        let mut shift = -self.at(arrives_s);
        loop {
            self.track.iter_mut().for_each(|point| *point += shift);
            let short_m = miss_m.abs() - self.closest_approach().1;
            if short_m < 1.0 {
                break;
            }
            shift = aside * short_m;
        }
    }

    /// The first and the last time on the track.
    pub fn span_s(&self) -> (f64, f64) {
        (self.first_s, self.first_s + (self.track.len() - 1) as f64 * STEP_S)
    }

    pub fn at(&self, time_s: f64) -> Ne {
        let place = ((time_s - self.first_s) / STEP_S).clamp(0.0, (self.track.len() - 1) as f64);
        let index = (place as usize).min(self.track.len() - 2);
        self.track[index] + (self.track[index + 1] - self.track[index]) * (place - index as f64)
    }

    pub fn wave_height_m(&self, time_s: f64) -> f64 {
        wave_height_m(self.sea.broad_wind(time_s))
    }

    /// The time and the distance of the closest approach to the site.
    pub fn closest_approach(&self) -> (f64, f64) {
        let nearest_on_leg = |(index, leg): (usize, &[Ne])| {
            let run = leg[1] - leg[0];
            let part = (-leg[0].dot(run) / run.dot(run).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            (self.first_s + (index as f64 + part) * STEP_S, (leg[0] + run * part).length())
        };
        let legs = self.track.windows(2).enumerate().map(nearest_on_leg);
        legs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a track lasts for hours")
    }
}
