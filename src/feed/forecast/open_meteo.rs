//! Open-Meteo's weather and marine forecasts. The caller chooses their units and time zone.

use serde_json::Value;

use super::quantity::Quantity;
use super::step::{Forecast, ForecastStep, Unreadable, iso_time, lacks_zone};
use crate::observation::WeatherReport;
use crate::reject::Cause;

/// `current` has one value where the others have a list.
const BLOCKS: [&str; 3] = ["hourly", "minutely_15", "current"];

pub fn parse(body: &Value) -> Result<Forecast, Unreadable> {
    let offset_s = body["utc_offset_seconds"].as_f64().unwrap_or(0.0);
    let mut forecast = Forecast::default();
    for name in BLOCKS {
        let Some(block) = body[name].as_object() else { continue };
        let units = &body[format!("{name}_units")];
        let mut columns = Vec::new();
        for quantity in Quantity::ALL {
            if let Some(key) = quantity.find(block.keys()) {
                let size = quantity.stated_size(key, units[key].as_str())?;
                columns.push((quantity, as_list(&block[key]), size));
            }
        }
        for (index, time) in as_list(&body[name]["time"]).iter().enumerate() {
            let mut report = WeatherReport::default();
            for (quantity, values, size) in &columns {
                let value = values.get(index).and_then(Value::as_f64);
                *quantity.of(&mut report) = value.map(|value| value * size);
            }
            let written = time.as_str().map_or_else(|| time.to_string(), String::from);
            let shift_s = if lacks_zone(&written) { -offset_s } else { 0.0 };
            let step =
                iso_time(&written).map(|time| ForecastStep { time: time.plus(shift_s), report });
            let step = step.map_err(|why| Unreadable::new(Cause::BadTime, why));
            forecast.add(format_args!("step {} of {name}", index + 1), step);
        }
    }
    Ok(forecast)
}

fn as_list(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}
