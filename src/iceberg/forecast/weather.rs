//! The weather that drives icebergs, hour by hour: as it was, and as it is forecast.

use arrayvec::ArrayVec;
use leadtime_base::units::HOUR_S;
use leadtime_base::{Ne, Time};
use leadtime_picture::weather::{Conditions, Weather};
use serde::{Deserialize, Serialize};

use super::weather_log::{LOGGED_HOURS, Mean, WeatherLog, hour_of};
use crate::settings::LONGEST_HORIZON_H;
use crate::tuning::TUNING;

pub(super) const MOST_HOURS: usize = LOGGED_HOURS + LONGEST_HORIZON_H + 2;
/// Two tides: a measured current is averaged over them, and the tide is left to the track.
const TIDAL_DAY_HOURS: i64 = 25;

fn middle_of(hour: i64) -> Time {
    Time::default().plus((hour as f64 + 0.5) * HOUR_S)
}

/// A sea that has had some hours to build.
fn usual_wave_height_m(wind: Ne) -> f64 {
    0.018 * wind.dot(wind)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Hour {
    pub wind: Ne,
    pub current: Ne,
    pub wave_height_m: f64,
}

/// What kind of weather is known. A track is read again when this changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct KnownWeather {
    pub wind: bool,
    pub forecast_current: bool,
    /// The mean of a current that is measured but not forecast.
    pub steady_current: Ne,
}

/// The weather from the start of the log to the horizon, with its gaps filled. Empty if none is known.
#[derive(Clone, Debug, Default)]
pub struct WeatherSeries {
    /// The middle of the first hour.
    pub(super) start: Time,
    pub(super) hours: ArrayVec<Hour, MOST_HOURS>,
    pub(super) known: KnownWeather,
    /// What the wind to come may add to the drift. With no wind known, the track has shown that already.
    pub(super) leeway_error_mps: f64,
}

impl WeatherSeries {
    pub fn gather(log: &WeatherLog, weather: &Weather, now: Time, horizon_s: f64) -> WeatherSeries {
        let (present, last) = (hour_of(now), hour_of(now.plus(horizon_s)) + 1);
        let first = present + 1 - LOGGED_HOURS as i64;
        let logged = log.since(first);
        let later = weather.at(now.plus(TUNING.balance.forecast_lead_s));
        if logged.is_empty() && later == Conditions::default() {
            return WeatherSeries::default();
        }
        let mut given: ArrayVec<Conditions, MOST_HOURS> =
            (first..=last)
                .take(MOST_HOURS)
                .map(|hour| {
                    if hour > present { weather.at(middle_of(hour)) } else { Conditions::default() }
                })
                .collect();
        let (mut wind, mut current) = (Mean::default(), Mean::default());
        for logged in logged.iter().filter(|logged| logged.hour <= present) {
            let hour = &mut given[(logged.hour - first) as usize];
            (hour.wind, hour.current) = (logged.wind.value(), logged.current.value());
            hour.wave_height_m = logged.wave_height_m;
            wind = wind.with(hour.wind);
            current =
                current.with(hour.current.filter(|_| present - logged.hour < TIDAL_DAY_HOURS));
        }
        let forecast_current = later.current.is_some();
        let known = KnownWeather {
            wind: given.iter().any(|hour| hour.wind.is_some()),
            forecast_current,
            steady_current: current.value().filter(|_| !forecast_current).unwrap_or_default(),
        };
        let winds =
            filled(&given, |hour| hour.wind, wind.sum / (wind.count + TUNING.balance.calm_hours));
        let currents = filled(
            &given,
            |hour| hour.current.filter(|_| forecast_current),
            current.value().filter(|_| forecast_current).unwrap_or_default(),
        );
        let hours = given.iter().zip(winds).zip(currents).map(|((given, wind), current)| Hour {
            wind,
            current,
            wave_height_m: given.wave_height_m.unwrap_or_else(|| usual_wave_height_m(wind)),
        });
        let ahead = &given[LOGGED_HOURS..];
        let forecast =
            ahead.iter().filter(|hour| hour.wind.is_some()).count() as f64 / ahead.len() as f64;
        let error_mps = forecast * TUNING.balance.forecast_error_mps
            + (1.0 - forecast) * TUNING.balance.persistence_error_mps;
        let leeway_error_mps = if known.wind { error_mps } else { 0.0 };
        WeatherSeries { start: middle_of(first), hours: hours.collect(), known, leeway_error_mps }
    }
}

/// After a known hour, and before the first, the value fades to the usual one.
fn filled(
    given: &[Conditions],
    value: impl Fn(&Conditions) -> Option<Ne>,
    usual: Ne,
) -> ArrayVec<Ne, MOST_HOURS> {
    let faded = |from: Ne| usual + (from - usual) * TUNING.balance.wind_persistence;
    let mut values = ArrayVec::new();
    for hour in given {
        values.push(value(hour).unwrap_or_else(|| faded(*values.last().unwrap_or(&usual))));
    }
    for index in (0..given.iter().position(|hour| value(hour).is_some()).unwrap_or(0)).rev() {
        values[index] = faded(values[index + 1]);
    }
    values
}
