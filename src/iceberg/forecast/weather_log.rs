//! The weather as it has been, in hourly means.

use arrayvec::ArrayVec;
use leadtime_base::units::HOUR_S;
use leadtime_base::{Ne, Time};
use leadtime_picture::weather::Conditions;
use serde::{Deserialize, Serialize};

use crate::stored::StoredHour;

pub(super) const LOGGED_HOURS: usize = 96;

pub(super) fn hour_of(time: Time) -> i64 {
    time.millis() / (1000 * HOUR_S as i64)
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Mean {
    pub sum: Ne,
    pub count: f64,
}

impl Mean {
    #[must_use]
    pub fn with(self, value: Option<Ne>) -> Mean {
        value.map_or(self, |value| Mean { sum: self.sum + value, count: self.count + 1.0 })
    }

    pub fn value(&self) -> Option<Ne> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct LoggedHour {
    /// Since 1970.
    pub hour: i64,
    pub wind: Mean,
    pub current: Mean,
    pub wave_height_m: Option<f64>,
}

/// The last four days of weather, which the tracks are read against.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WeatherLog(ArrayVec<LoggedHour, LOGGED_HOURS>);

impl WeatherLog {
    pub fn store(&self) -> Vec<StoredHour> {
        let parts = |mean: Mean| mean.value().map(|value| [value.north, value.east]);
        let stored = |logged: &LoggedHour| StoredHour {
            start: Time::default().plus(logged.hour as f64 * HOUR_S),
            wind_mps: parts(logged.wind),
            current_mps: parts(logged.current),
            wave_height_m: logged.wave_height_m,
        };
        self.0.iter().map(stored).collect()
    }

    pub fn restore(stored: &[StoredHour]) -> WeatherLog {
        let joined = |parts: Option<[f64; 2]>| parts.map(|[north, east]| Ne::new(north, east));
        let mut log = WeatherLog::default();
        for hour in stored {
            let conditions = Conditions {
                wind: joined(hour.wind_mps),
                current: joined(hour.current_mps),
                wave_height_m: hour.wave_height_m,
                wave_period_s: None,
            };
            log.note(hour.start, conditions);
        }
        log
    }

    pub(super) fn since(&self, first_hour: i64) -> &[LoggedHour] {
        &self.0[self.0.partition_point(|logged| logged.hour < first_hour)..]
    }

    pub fn note(&mut self, time: Time, conditions: Conditions) {
        if conditions.wind.is_none() && conditions.current.is_none() {
            return;
        }
        let hour = hour_of(time);
        let place = match self.0.binary_search_by_key(&hour, |logged| logged.hour) {
            Ok(place) => place,
            Err(0) if self.0.is_full() => return,
            Err(mut place) => {
                if self.0.is_full() {
                    self.0.remove(0);
                    place -= 1;
                }
                self.0.insert(place, LoggedHour { hour, ..LoggedHour::default() });
                place
            }
        };
        let logged = &mut self.0[place];
        logged.wind = logged.wind.with(conditions.wind);
        logged.current = logged.current.with(conditions.current);
        logged.wave_height_m = conditions.wave_height_m.or(logged.wave_height_m);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(log: &mut WeatherLog, hours: f64, wind: Ne) {
        let conditions = Conditions {
            wind: Some(wind),
            current: None,
            wave_height_m: None,
            wave_period_s: None,
        };
        log.note(Time::from_millis(0).plus(hours * HOUR_S), conditions);
    }

    #[test]
    fn an_hours_winds_are_averaged_as_vectors_in_any_order() {
        let mut log = WeatherLog::default();
        note(&mut log, 5.9, Ne::new(10.0, 2.0));
        note(&mut log, 4.5, Ne::new(1.0, 1.0));
        note(&mut log, 5.1, Ne::new(-10.0, 4.0));
        let winds: Vec<_> = log.since(0).iter().map(|hour| hour.wind.value().unwrap()).collect();
        assert_eq!(winds, [Ne::new(1.0, 1.0), Ne::new(0.0, 3.0)]);
    }

    #[test]
    fn a_full_log_keeps_the_latest_four_days() {
        let mut log = WeatherLog::default();
        for hour in (0..100).chain([2]) {
            note(&mut log, f64::from(hour), Ne::new(1.0, 0.0));
        }
        assert!(log.since(0).iter().map(|logged| logged.hour).eq(4..100));
    }
}
