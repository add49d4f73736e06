//! When the forecast for a loss of power has to be made again: most of the time, it still holds.

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::cause::FAINT_MPS2;
use super::situation::InitialState;

const SOONEST_S: f64 = 5.0;
const LATEST_S: f64 = 600.0;
/// A change matters when it exceeds a share of the old value, plus an amount. In the order of `Basis::of`.
const TOLERANCES: [(f64, f64); 8] = [
    (0.0, 2.0),               // offset, m
    (0.0, 0.1),               // velocity, m/s
    (0.0, 0.1),               // heading, about rad
    (0.08, 0.4),              // wind, m/s
    (0.1, 0.05),              // current, m/s
    (0.1, 0.1),               // wave height, m
    (0.1, 0.0),               // wave period, s
    (0.15, FAINT_MPS2 / 4.0), // acceleration, m/s²
];

/// What a forecast rested on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Basis {
    time: Time,
    facts: [Option<Ne>; TOLERANCES.len()],
}

impl Basis {
    pub fn of(time: Time, situation: &InitialState) -> Basis {
        let (weather, number) = (situation.weather, |value| Ne::new(value, 0.0));
        let facts = [
            Some(situation.offset),
            Some(situation.velocity),
            situation.heading_deg.map(|heading_deg| Ne::toward(heading_deg, 1.0)),
            weather.wind,
            weather.current,
            weather.wave_height_m.map(number),
            weather.wave_period_s.map(number),
            situation.observed.map(|observed| observed.acceleration),
        ];
        Basis { time, facts }
    }

    pub fn holds_for(&self, present: &Basis) -> bool {
        let age_s = present.time.since(self.time).abs();
        let mut facts = self.facts.iter().zip(present.facts).zip(TOLERANCES);
        age_s < LATEST_S
            && facts.all(|((was, is), (share, amount))| match (*was, is) {
                (Some(was), Some(is)) => {
                    age_s < SOONEST_S || (is - was).length() <= share * was.length() + amount
                }
                (was, is) => was == is,
            })
    }
}
