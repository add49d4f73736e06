//! MET Norway's Locationforecast and Oceanforecast 2.0.

use serde_json::Value;

use super::quantity::Quantity;
use super::step::{Forecast, ForecastStep, Unreadable, iso_time};
use crate::observation::WeatherReport;
use crate::reject::Cause;

pub fn parse(properties: &Value) -> Result<Forecast, Unreadable> {
    let meta = &properties["meta"];
    let issued = meta["updated_at"].as_str().and_then(|time| time.parse().ok());
    let series = properties["timeseries"].as_array();
    let series =
        series.ok_or_else(|| Unreadable::new(Cause::MissingField, "it has no timeseries"))?;
    let mut forecast = Forecast { issued, ..Forecast::default() };
    for (index, entry) in series.iter().enumerate() {
        forecast.add(format_args!("step {}", index + 1), step(entry, &meta["units"]));
    }
    Ok(forecast)
}

fn step(entry: &Value, units: &Value) -> Result<ForecastStep, Unreadable> {
    let time = iso_time(entry["time"].as_str().unwrap_or_default());
    let time = time.map_err(|why| Unreadable::new(Cause::BadTime, why))?;
    let mut report = WeatherReport::default();
    let Some(details) = entry["data"]["instant"]["details"].as_object() else {
        return Ok(ForecastStep { time, report });
    };
    for quantity in Quantity::ALL {
        let Some(key) = quantity.find(details.keys()) else { continue };
        // The service knows no other units than SI.
        let size = match units[key].as_str() {
            None => 1.0,
            unit => quantity.stated_size(key, unit)?,
        };
        *quantity.of(&mut report) = details[key].as_f64().map(|value| value * size);
    }
    Ok(ForecastStep { time, report })
}
