//! When the forecast for a loss of power has to be made again: most of the time, it still holds.

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::situation::InitialState;
use crate::tuning::{TUNING, Tolerance};

/// In the order of `ForecastBasis::of`.
const TOLERANCES: [Tolerance; 9] = [
    TUNING.renewal.offset_m,
    TUNING.renewal.offset_m,
    TUNING.renewal.velocity_mps,
    TUNING.renewal.heading_rad,
    TUNING.renewal.wind_mps,
    TUNING.renewal.current_mps,
    TUNING.renewal.wave_height_m,
    TUNING.renewal.wave_period_s,
    TUNING.renewal.acceleration_mps2,
];

/// What a forecast rested on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ForecastBasis {
    time: Time,
    facts: [Option<Ne>; TOLERANCES.len()],
}

impl ForecastBasis {
    pub fn of(time: Time, situation: &InitialState, range_m: f64) -> ForecastBasis {
        let (weather, number) = (situation.weather, |value| Ne::new(value, 0.0));
        let facts = [
            Some(number(range_m)),
            Some(situation.offset),
            Some(situation.velocity),
            situation.heading_deg.map(|heading_deg| Ne::toward(heading_deg, 1.0)),
            weather.wind,
            weather.current,
            weather.wave_height_m.map(number),
            weather.wave_period_s.map(number),
            situation.observed.map(|observed| observed.acceleration),
        ];
        ForecastBasis { time, facts }
    }

    pub fn holds_for(&self, present: &ForecastBasis) -> bool {
        let age_s = present.time.since(self.time).abs();
        let mut facts = self.facts.iter().zip(present.facts).zip(TOLERANCES);
        age_s < TUNING.renewal.latest_s
            && facts.all(|((was, is), Tolerance { share, amount })| match (*was, is) {
                (Some(was), Some(is)) => {
                    age_s < TUNING.renewal.soonest_s
                        || (is - was).length() <= share * was.length() + amount
                }
                (was, is) => was == is,
            })
    }
}
