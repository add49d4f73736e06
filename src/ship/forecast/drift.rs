//! The way of a ship that is adrift.
//!
//! Her net velocity already holds the wind and current of the present. To it is added how they are forecast to change.

use leadtime_base::{Ne, Time};
use leadtime_picture::weather::Weather;

use super::way::{Leg, MOST_LEGS, Straying, Way};
use crate::tuning::TUNING;

pub(super) fn drifting(velocity: Ne, from: Time, run_s: f64, weather: &Weather) -> Way {
    let mut way = Way::straight(1.0, velocity, Straying::adrift(velocity));
    let (present, leg_s) = (weather.at(from), run_s / MOST_LEGS as f64);
    for start_s in (1..MOST_LEGS).map(|leg| leg_s * leg as f64) {
        let later = weather.at(from.plus(start_s + leg_s / 2.0));
        let change = |now: Option<Ne>, then: Option<Ne>| Some(then? - now?);
        let changes = [
            change(present.current, later.current),
            change(present.wind, later.wind).map(|wind| wind * TUNING.drift.leeway),
        ];
        // Beyond the forecast she goes on as she last did.
        if let Some(change) = changes.into_iter().flatten().reduce(|one, other| one + other) {
            way.legs.push(Leg { start_s, start: way.at(start_s), velocity: velocity + change });
        }
    }
    way
}

#[cfg(test)]
mod tests {
    use leadtime_feed::WeatherReport;

    use super::*;

    #[test]
    fn a_rising_wind_adds_its_leeway() {
        let (now, mut weather) = (Time::from_millis(1_000_000_000), Weather::default());
        for (in_s, wind_mps) in [(0.0, 5.0), (7200.0, 15.0)] {
            let westerly = WeatherReport {
                wind_mps: Some(wind_mps),
                wind_from_deg: Some(270.0),
                ..WeatherReport::default()
            };
            weather.handle_report(now, now.plus(in_s), &westerly);
        }
        let place = drifting(Ne::new(0.5, 0.0), now, 7200.0, &weather).at(7200.0);
        // On average the wind is 5 m/s stronger than now.
        assert!((place - Ne::new(3600.0, 0.035 * 5.0 * 7200.0)).length() < 15.0, "{place:?}");
    }
}
