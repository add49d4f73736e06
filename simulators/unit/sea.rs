//! The weather at the unit: a gusting, veering wind, a current with a tide, and groups of waves.

use leadtime_base::{Ne, Rng};
use rand::RngExt;

use super::wander::{Swing, Wander};
use super::{Swell, UnitPlan};
use crate::noise::normal;

/// Gusts along and across the wind, as shares of its mean.
const GUST_SHARES: [f64; 2] = [0.10, 0.07];
const GUST_MEMORY_S: f64 = 25.0;
const WAVE_GROUP_MEMORY_S: f64 = 12.0;
const TIDE_PERIOD_S: f64 = 44_714.0;
/// One standard deviation of the angle between the waves and the wind.
const WAVE_VEER_DEG: f64 = 15.0;

#[derive(Clone)]
pub struct Sea {
    pub mean_wind: Ne,
    pub wind: Ne,
    pub wave_height_m: f64,
    pub wave_period_s: f64,
    /// A unit vector along the waves' travel.
    pub wave_direction: Ne,
    /// The square of the present waves' height over its mean.
    pub wave_group: f64,
    /// Along the waves, across them and in yaw; each of unit variance.
    pub wave_motion: [f64; 3],
    pub swell: Option<SwellTrain>,
    steady_current: Ne,
    tide: Ne,
    gusts: [Wander; 2],
    groups: [Wander; 2],
    swings: [Swing; 3],
}

#[derive(Clone, Copy)]
pub struct SwellTrain {
    pub plan: Swell,
    swing: Swing,
}

impl SwellTrain {
    /// A unit vector along its travel.
    pub fn direction(&self) -> Ne {
        Ne::toward(self.plan.from_deg.0 + 180.0, 1.0)
    }

    /// The square of the present waves' height over its mean.
    pub fn group(&self) -> f64 {
        self.swing.energy()
    }

    /// Waves this long carry any hull to and fro with the water.
    pub fn excursion(&self) -> Ne {
        self.direction() * (self.swing.value() * self.plan.height_m.0 / 4.0)
    }
}

impl Sea {
    pub fn new(plan: &UnitPlan, random: &mut Rng) -> Sea {
        let (wind_mps, downwind_deg) = (plan.wind_mps.0, plan.wind_from_deg.0 + 180.0);
        // Smooth curves through the usual North Atlantic sea for each wind.
        let wave_height_m =
            plan.wave_height_m.map_or(0.046 * libm::pow(wind_mps, 1.6), |height| height.0);
        let wind = Ne::toward(downwind_deg, wind_mps);
        Sea {
            mean_wind: wind,
            wind,
            wave_height_m,
            wave_period_s: (3.5 + 2.7 * wave_height_m.sqrt()) * random.random_range(0.9..1.2),
            wave_direction: Ne::toward(downwind_deg + WAVE_VEER_DEG * normal(random), 1.0),
            wave_group: 1.0,
            wave_motion: [0.0; 3],
            swell: plan.swell.map(|plan| SwellTrain { plan, swing: Swing::default() }),
            steady_current: Ne::toward(plan.current_to_deg.0, plan.current_mps.0),
            tide: Ne::toward(random.random_range(0.0..360.0), plan.tide_mps.0),
            gusts: Default::default(),
            groups: Default::default(),
            swings: Default::default(),
        }
    }

    /// The waves take hours to follow, and so stay as they are.
    pub fn follow_wind(&mut self, plan: &UnitPlan, wind_mps: f64) {
        self.mean_wind = Ne::toward(plan.wind_from_deg.0 + 180.0, wind_mps);
    }

    pub fn current(&self) -> Ne {
        self.steady_current + self.tide
    }

    pub fn advance(&mut self, step_s: f64, random: &mut Rng) {
        let [along, across] =
            self.gusts.each_mut().map(|gust| gust.advance(step_s, GUST_MEMORY_S, random));
        let abeam = Ne::new(-self.mean_wind.east, self.mean_wind.north);
        self.wind =
            self.mean_wind * (1.0 + GUST_SHARES[0] * along) + abeam * (GUST_SHARES[1] * across);
        let [a, b] =
            self.groups.each_mut().map(|group| group.advance(step_s, WAVE_GROUP_MEMORY_S, random));
        self.wave_group = (a * a + b * b) / 2.0;
        self.wave_motion =
            self.swings.each_mut().map(|swing| swing.advance(step_s, self.wave_period_s, random));
        if let Some(swell) = &mut self.swell {
            swell.swing.advance_narrowly(step_s, swell.plan.period_s.0, random);
        }
        self.tide = self.tide.turned(360.0 * step_s / TIDE_PERIOD_S);
    }
}
