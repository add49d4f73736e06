//! A forecast as it has been read, whatever its form.

use std::fmt::Display;

use leadtime_base::Time;

use crate::observation::WeatherReport;
use crate::reject::Cause;

#[derive(Debug, Default)]
pub struct Forecast {
    /// When it was made, if it says.
    pub issued: Option<Time>,
    /// In order of time.
    pub steps: Vec<ForecastStep>,
    pub dropped: Vec<Unreadable>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ForecastStep {
    pub time: Time,
    pub report: WeatherReport,
}

/// Why a forecast, or one step of it, cannot be used.
#[derive(Debug)]
pub struct Unreadable {
    pub cause: Cause,
    /// For a person: what is wrong, and what to change.
    pub why: String,
}

/// Reads a time, or says what is wrong with it.
pub type ReadTime<'a> = &'a dyn Fn(&str) -> Result<Time, String>;

impl Unreadable {
    pub fn new(cause: Cause, why: impl Display) -> Unreadable {
        Unreadable { cause, why: why.to_string() }
    }
}

impl Forecast {
    /// `place` says where the step stands in the text. One with no value at all is past the model's reach.
    pub(super) fn add(&mut self, place: impl Display, step: Result<ForecastStep, Unreadable>) {
        let checked = step.and_then(|ForecastStep { time, report }| {
            let impossible = |cause| Unreadable::new(cause, "a value is impossible");
            Ok(ForecastStep { time, report: report.checked().map_err(impossible)? })
        });
        match checked {
            Ok(step) if step.report == WeatherReport::default() => {}
            Ok(step) => self.steps.push(step),
            Err(Unreadable { cause, why }) => {
                self.dropped.push(Unreadable::new(cause, format_args!("{place}: {why}")))
            }
        }
    }
}

/// ISO 8601, which is UTC if it has no zone, or Unix time.
pub fn iso_time(text: &str) -> Result<Time, String> {
    let zoneless = || Time::from_civil(text.parse().ok()?);
    let time = crate::json::stamp::unix_time(text).or_else(|| text.parse().ok()).or_else(zoneless);
    time.ok_or_else(|| {
        format!("the time \"{text:.40}\" cannot be read; write 2026-03-29T01:45:00Z")
    })
}

/// Whether a time is written as a clock shows it: neither with a zone nor as Unix time.
pub(super) fn lacks_zone(text: &str) -> bool {
    text.parse::<Time>().is_err() && crate::json::stamp::unix_time(text).is_none()
}
