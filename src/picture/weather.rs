//! Wind, current and waves: the latest measured, and the forecast.

use leadtime_base::{Ne, Time};
use leadtime_feed::{Provenance, WeatherReport, Wind, WindReference};
use serde::{Deserialize, Serialize};

use crate::stored::{StoredSeries, StoredWeather};

/// A report dated further ahead than this is a forecast.
const FORECAST_FROM_S: f64 = 60.0;
/// A measurement or a forecast step says nothing about a time further from it than this.
const VALID_FOR_S: f64 = 3.0 * 3600.0;
/// A measurement outranks the forecast steps before it, and those up to this long after it.
const MEASUREMENT_OUTRANKS_S: f64 = 600.0;
/// Forecast steps further apart than this are not joined.
const LONGEST_STEP_S: f64 = 12.0 * 3600.0;
/// An anemometer's readings are averaged over about this long: a hull does not feel each gust.
const GUST_SMOOTHING_S: f64 = 20.0;
const MOST_FORECAST_STEPS: usize = 512;

/// `None` is unknown, which is not calm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conditions {
    /// The air's velocity in m/s: it points where the wind blows to.
    pub wind: Option<Ne>,
    pub current: Option<Ne>,
    pub wave_height_m: Option<f64>,
    pub wave_period_s: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Weather {
    wind: Quantity,
    current: Quantity,
    wave_height: Quantity,
    wave_period: Quantity,
}

impl Weather {
    pub fn store(&self) -> StoredWeather {
        StoredWeather {
            wind_mps: self.wind.store(),
            current_mps: self.current.store(),
            wave_height_m: self.wave_height.store(),
            wave_period_s: self.wave_period.store(),
        }
    }

    pub fn restore(stored: StoredWeather) -> Weather {
        Weather {
            wind: Quantity::restore(stored.wind_mps),
            current: Quantity::restore(stored.current_mps),
            wave_height: Quantity::restore(stored.wave_height_m),
            wave_period: Quantity::restore(stored.wave_period_s),
        }
    }

    pub fn handle_report(&mut self, now: Time, valid_at: Time, report: &WeatherReport) {
        self.handle_report_from(now, valid_at, report, &Provenance::default());
    }

    pub fn handle_report_from(
        &mut self,
        now: Time,
        valid_at: Time,
        report: &WeatherReport,
        provenance: &Provenance,
    ) {
        // A calm needs no direction.
        let vector = |speed: Option<f64>, toward_deg: Option<f64>| match speed? {
            0.0 => Some(Ne::ZERO),
            speed => Some(Ne::toward(toward_deg?, speed)),
        };
        let scalar = |value: Option<f64>| value.map(|value| Ne::new(value, 0.0));
        let values = [
            vector(report.wind_mps, report.wind_from_deg.map(|from| from + 180.0)),
            vector(report.current_mps, report.current_to_deg),
            scalar(report.wave_height_m),
            scalar(report.wave_period_s),
        ];
        let is_forecast = provenance.is_forecast || valid_at.since(now) > FORECAST_FROM_S;
        let until = provenance.lasts_s.map(|lasts_s| valid_at.plus(lasts_s));
        for (quantity, value) in self.quantities().into_iter().zip(values) {
            match value {
                Some(value) if is_forecast => quantity.note_step(now, valid_at, value),
                Some(value) => quantity.note_measured(now, valid_at, value, until),
                None => {}
            }
        }
    }

    /// Drops the measurements that their senders no longer vouch for.
    pub fn forget_lapsed(&mut self, now: Time) {
        for quantity in self.quantities() {
            if quantity.measured_until.take_if(|until| now > *until).is_some() {
                quantity.measured = None;
            }
        }
    }

    fn quantities(&mut self) -> [&mut Quantity; 4] {
        [&mut self.wind, &mut self.current, &mut self.wave_height, &mut self.wave_period]
    }

    /// An anemometer's reading. One taken from the bow is of no use without a heading.
    pub fn handle_wind(
        &mut self,
        time: Time,
        wind: &Wind,
        heading_deg: Option<f64>,
        own_velocity: Ne,
    ) {
        let blowing = |from_deg: f64| Ne::toward(from_deg + 180.0, wind.speed_mps);
        let air = match (wind.reference, heading_deg) {
            (WindReference::North, _) => blowing(wind.from_deg),
            (WindReference::Bow, Some(heading_deg)) => blowing(wind.from_deg + heading_deg),
            (WindReference::Apparent, Some(heading_deg)) => {
                blowing(wind.from_deg + heading_deg) + own_velocity
            }
            (_, None) => return,
        };
        let smoothed = self.wind.measured.map_or(air, |(then, before)| {
            let elapsed = time.since(then).max(0.1);
            before + (air - before) * (elapsed / GUST_SMOOTHING_S).min(1.0)
        });
        self.wind.note_measured(time, time, smoothed, None);
    }

    /// The best guess for `time`, which may be now or ahead. Beyond what was measured or forecast it is unknown.
    pub fn at(&self, time: Time) -> Conditions {
        Conditions {
            wind: self.wind.at(time),
            current: self.current.at(time),
            wave_height_m: self.wave_height.at(time).map(|value| value.north),
            wave_period_s: self.wave_period.at(time).map(|value| value.north),
        }
    }
}

/// One quantity. A scalar is kept as a vector's northern part, so that all interpolate alike.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Quantity {
    measured: Option<(Time, Ne)>,
    measured_until: Option<Time>,
    /// In order of time.
    forecast: Vec<(Time, Ne)>,
}

impl Quantity {
    fn store(&self) -> StoredSeries {
        let parts = |&(time, value): &(Time, Ne)| (time, value.north, value.east);
        StoredSeries {
            // One that lapses is sent again and again.
            measured: self.measured.as_ref().filter(|_| self.measured_until.is_none()).map(parts),
            forecast: self.forecast.iter().map(parts).collect(),
        }
    }

    fn restore(stored: StoredSeries) -> Quantity {
        let joined = |(time, north, east)| (time, Ne::new(north, east));
        Quantity {
            measured: stored.measured.map(joined),
            measured_until: None,
            forecast: stored.forecast.into_iter().map(joined).collect(),
        }
    }

    fn note_measured(&mut self, now: Time, valid_at: Time, value: Ne, until: Option<Time>) {
        if self.measured.is_none_or(|(latest, _)| valid_at >= latest.min(now)) {
            self.measured = Some((valid_at, value));
            self.measured_until = until;
        }
    }

    fn note_step(&mut self, now: Time, valid_at: Time, value: Ne) {
        self.forecast.retain(|(time, _)| now.since(*time) <= LONGEST_STEP_S);
        match self.forecast.binary_search_by_key(&valid_at, |(time, _)| *time) {
            Ok(index) => self.forecast[index].1 = value,
            Err(index) => self.forecast.insert(index, (valid_at, value)),
        }
        self.forecast.truncate(MOST_FORECAST_STEPS);
    }

    fn at(&self, time: Time) -> Option<Ne> {
        let split = self.forecast.partition_point(|(step, _)| *step <= time);
        let after = self.forecast.get(split).copied();
        let before = match (split.checked_sub(1).map(|index| self.forecast[index]), self.measured) {
            (Some(step), Some(measured)) if step.0.since(measured.0) > MEASUREMENT_OUTRANKS_S => {
                Some(step)
            }
            (step, measured) => measured.or(step),
        };
        match (before, after) {
            (Some((from, start)), Some((to, end)))
                if from < to && to.since(from) <= LONGEST_STEP_S =>
            {
                Some(start + (end - start) * (time.since(from) / to.since(from)).max(0.0))
            }
            _ => [before, after]
                .into_iter()
                .flatten()
                .find(|(step, _)| time.since(*step).abs() <= VALID_FOR_S)
                .map(|(_, value)| value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_present_blends_into_the_forecast_and_then_becomes_unknown() {
        let now = Time::from_millis(1_000_000_000);
        let waves =
            |height| WeatherReport { wave_height_m: Some(height), ..WeatherReport::default() };
        let mut weather = Weather::default();
        weather.handle_report(now, now, &waves(2.0));
        weather.handle_report(now, now.plus(7200.0), &waves(4.0));
        let heights =
            [0.0, 3600.0, 7200.0, 20_000.0].map(|ahead| weather.at(now.plus(ahead)).wave_height_m);
        assert_eq!(heights, [Some(2.0), Some(3.0), Some(4.0), None]);
        assert_eq!(weather.at(now).wind, None);
    }

    #[test]
    fn a_measurement_outranks_a_forecast_of_the_present_until_it_lapses() {
        let now = Time::from_millis(1_000_000_000);
        let waves =
            |height| WeatherReport { wave_height_m: Some(height), ..WeatherReport::default() };
        let mut weather = Weather::default();
        let brief = Provenance { lasts_s: Some(3.0), ..Provenance::default() };
        weather.handle_report_from(now, now.plus(-1.0), &waves(2.0), &brief);
        let forecast = Provenance { is_forecast: true, ..Provenance::default() };
        weather.handle_report_from(now, now, &waves(5.0), &forecast);
        let heights = [1.0, 3.0].map(|later_s| {
            weather.forget_lapsed(now.plus(later_s));
            weather.at(now.plus(later_s)).wave_height_m
        });
        assert_eq!(heights, [Some(2.0), Some(5.0)]);
    }
}
