//! Weather forecasts as their providers give them: MET Norway's and Open-Meteo's JSON, and tables.
//!
//! They come a few times a day, so reading one may allocate.

mod met_norway;
mod open_meteo;
mod quantity;
mod step;
mod table;

use leadtime_base::limits::{Limit, json_values};
use leadtime_base::units::HOUR_S;
use memchr::memmem;
use serde_json::Value;

pub use step::{Forecast, ForecastStep, ReadTime, Unreadable, iso_time};
pub use table::{is_a_track, is_header, write_table};

use self::quantity::Quantity;
use crate::limits;
use crate::observation::Observation;
use crate::out::Out;
use crate::reject::Cause;

/// A step that is older says nothing of the present.
pub const OLDEST_STEP_S: f64 = 12.0 * HOUR_S;
/// A table's header may follow a title, or Open-Meteo's lines on the place.
const LINES_BEFORE_A_HEADER: usize = 16;
/// Four years of hourly wind, current and waves.
const MOST_VALUES: Limit = Limit::count(300_000);

/// Tells a forecast from one of our own reports. For those it does not allocate.
pub fn is_forecast(payload: &[u8]) -> bool {
    if payload.starts_with(b"{") || payload.starts_with(b"[") {
        let marks: [&[u8]; 2] = [b"\"timeseries\"", b"\"utc_offset_seconds\""];
        return marks.iter().any(|mark| memmem::find(payload, mark).is_some());
    }
    let text = String::from_utf8_lossy(payload);
    text.split(['\n', '\r'])
        .filter(|line| !line.is_empty())
        .take(LINES_BEFORE_A_HEADER)
        .any(is_header)
}

/// `read_time` is for a table's cells.
pub fn parse(text: &str, read_time: ReadTime<'_>) -> Result<Forecast, Unreadable> {
    let mut forecast = if text.trim_start().starts_with(['{', '[']) {
        parse_json(text)?
    } else {
        table::parse(text, read_time)?
    };
    if forecast.steps.is_empty() {
        let why = "the forecast holds no wind, current or waves";
        let first = forecast.dropped.into_iter().next();
        return Err(first.unwrap_or_else(|| Unreadable::new(Cause::MissingField, why)));
    }
    let has = |quantity: Quantity| {
        forecast.steps.iter().any(|step| quantity.of(&mut step.report.clone()).is_some())
    };
    for (speed, direction) in Quantity::VECTORS {
        if has(speed) && !has(direction) {
            let why = format!(
                "a speed is of no use without its direction; give {} too",
                direction.field()
            );
            return Err(Unreadable::new(Cause::MissingField, why));
        }
    }
    forecast.steps.sort_by_key(|step| step.time);
    Ok(forecast)
}

fn parse_json(text: &str) -> Result<Forecast, Unreadable> {
    MOST_VALUES
        .check(json_values(text.as_bytes()), "the forecast has over {} values; ask for fewer days")
        .map_err(|why| Unreadable::new(Cause::TooLarge, why))?;
    let whole: Value =
        serde_json::from_str(text).map_err(|error| Unreadable::new(Cause::BadJson, error))?;
    if whole.get(1).is_some() {
        let why = "the forecast is for several places; ask for one";
        return Err(Unreadable::new(Cause::BadJson, why));
    }
    // Some HTTP clients keep the body under `data`, beside the headers.
    let body = whole.get("data").or(whole.get(0)).unwrap_or(&whole);
    match body.get("properties") {
        Some(properties) => met_norway::parse(properties),
        None => open_meteo::parse(body),
    }
}

pub(crate) fn read(payload: &[u8], out: &mut Out<'_>) {
    let forecast = match parse(&String::from_utf8_lossy(payload), &iso_time) {
        Ok(forecast) => forecast,
        Err(unreadable) => return out.reject(unreadable.cause),
    };
    forecast.dropped.iter().for_each(|dropped| out.reject(dropped.cause));
    let now = out.message.time;
    let past = forecast.steps.partition_point(|step| now.since(step.time) > OLDEST_STEP_S);
    if past == forecast.steps.len() {
        return out.reject(Cause::OldForecast);
    }
    out.provenance.is_forecast = true;
    for step in &forecast.steps[past..] {
        match out.date_within(Some(step.time), limits::WEATHER_FORECAST_S) {
            Ok(()) => out.observe(Observation::Weather(step.report)),
            Err(cause) => out.reject(cause),
        }
    }
}
