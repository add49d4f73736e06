//! `in/dp`, `in/iceberg` and `in/weather`.

use leadtime_base::{LatLon, Name, Ne, Span, Time, Word};
use schemars::{JsonSchema, Schema, schema_for};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::parse::{parse, text};
use super::stamp;
use crate::clocks::Stamped;
use crate::limits::{self, direction, if_given, within};
use crate::observation::{
    DpPlace, DpReport, DpState, IcebergSize, Observation, Sighting, Thrust, WeatherReport,
};
use crate::out::Out;
use crate::reject::Cause;
use crate::topic::Input;

pub fn schemas() -> [(Input, Schema); 3] {
    [
        (Input::Dp, schema_for!(Dp<'_>)),
        (Input::Iceberg, schema_for!(Iceberg<'_>)),
        (Input::Weather, schema_for!(Weather<'_>)),
    ]
}

/// Own position by the DP system: either `lat` and `lon`, or `north_m` and `east_m`.
#[derive(Deserialize, JsonSchema)]
struct Dp<'a> {
    /// When it was measured; by default its arrival.
    #[serde(borrow)]
    #[schemars(with = "Option<Time>")]
    time: Option<&'a RawValue>,
    /// Degrees north.
    lat: Option<f64>,
    /// Degrees east.
    lon: Option<f64>,
    /// Metres north of the site.
    north_m: Option<f64>,
    /// Metres east of the site.
    east_m: Option<f64>,
    /// Degrees true.
    heading_deg: Option<f64>,
    /// One standard deviation of the position, in metres.
    accuracy_m: Option<f64>,
    /// Metres north of the site at which the DP system means the unit to be now.
    setpoint_north_m: Option<f64>,
    /// Metres east of the site. Used only together with `setpoint_north_m`.
    setpoint_east_m: Option<f64>,
    /// Newtons ahead, from all thrusters. Used only together with `thrust_sway_n`.
    thrust_surge_n: Option<f64>,
    /// Newtons to starboard.
    thrust_sway_n: Option<f64>,
    /// Newton metres clockwise.
    thrust_yaw_nm: Option<f64>,
    #[serde(borrow)]
    #[schemars(with = "Option<DpState>")]
    state: Option<&'a RawValue>,
}

pub fn dp(object: &[u8], out: &mut Out<'_>) -> Result<(), Cause> {
    let dp: Dp<'_> = parse(object)?;
    out.date_live(stamp::time(dp.time)?, Stamped::OwnShip)?;
    let place = match (dp.lat.zip(dp.lon), dp.north_m.zip(dp.east_m)) {
        (Some((lat, lon)), _) => DpPlace::At(LatLon::checked(lat, lon).ok_or(Cause::OutOfRange)?),
        (None, Some((north, east))) => DpPlace::FromSite(Ne::new(
            within(north, limits::OFFSET_M)?,
            within(east, limits::OFFSET_M)?,
        )),
        (None, None) => return Err(Cause::MissingField),
    };
    let thrust = match dp.thrust_surge_n.zip(dp.thrust_sway_n) {
        Some((surge_n, sway_n)) => Some(Thrust {
            surge_n: within(surge_n, limits::THRUST)?,
            sway_n: within(sway_n, limits::THRUST)?,
            yaw_nm: within(dp.thrust_yaw_nm.unwrap_or(0.0), limits::THRUST)?,
        }),
        None => None,
    };
    let heading_deg = dp.heading_deg.map(direction).transpose()?;
    let accuracy_m = accuracy(dp.accuracy_m)?;
    let state = word(dp.state, dp_state, out);
    let set_point = set_point(dp.setpoint_north_m, dp.setpoint_east_m, out);
    out.observe(Observation::Dp(DpReport {
        place,
        heading_deg,
        accuracy_m,
        thrust,
        state,
        set_point,
    }));
    Ok(())
}

/// One that is out of range or half given is counted, and costs no position.
fn set_point(north_m: Option<f64>, east_m: Option<f64>, out: &mut Out<'_>) -> Option<Ne> {
    let read = |metres: Option<f64>| within(metres.ok_or(Cause::MissingField)?, limits::OFFSET_M);
    north_m.or(east_m)?;
    let set_point = read(north_m).and_then(|north| Ok(Ne::new(north, read(east_m)?)));
    set_point.inspect_err(|cause| out.reject(*cause)).ok()
}

/// One sighting of an iceberg.
#[derive(Deserialize, JsonSchema)]
#[schemars(extend("required" = ["id", "lat", "lon"]))]
struct Iceberg<'a> {
    /// At most 48 bytes.
    #[serde(borrow)]
    #[schemars(with = "String")]
    id: Option<&'a RawValue>,
    /// When it was seen; by default its arrival.
    #[serde(borrow)]
    #[schemars(with = "Option<Time>")]
    time: Option<&'a RawValue>,
    /// Degrees north.
    lat: Option<f64>,
    /// Degrees east.
    lon: Option<f64>,
    /// At the waterline, in metres.
    length_m: Option<f64>,
    #[serde(borrow)]
    #[schemars(with = "Option<IcebergSize>")]
    size: Option<&'a RawValue>,
    /// One standard deviation of the position, in metres.
    accuracy_m: Option<f64>,
}

pub fn iceberg(object: &[u8], out: &mut Out<'_>) -> Result<(), Cause> {
    let iceberg: Iceberg<'_> = parse(object)?;
    out.date(stamp::time(iceberg.time)?)?;
    let (lat, lon) = iceberg.lat.zip(iceberg.lon).ok_or(Cause::MissingField)?;
    let id = iceberg.id.ok_or(Cause::MissingField)?;
    if !id.get().starts_with(|first: char| first == '"' || first.is_ascii_digit()) {
        return Err(Cause::BadJson);
    }
    // Two ids cut to the same text would be one track.
    let id = Name::whole(text(id)?.trim()).ok_or(Cause::OutOfRange)?;
    if id.trim().is_empty() {
        return Err(Cause::MissingField);
    }
    let sighting = Sighting {
        id,
        position: LatLon::checked(lat, lon).ok_or(Cause::OutOfRange)?,
        length_m: if_given(iceberg.length_m, limits::ICEBERG_LENGTH_M)?,
        accuracy_m: accuracy(iceberg.accuracy_m)?,
        size: word(iceberg.size, iceberg_size, out).flatten(),
    };
    out.observe(Observation::Iceberg(sighting));
    Ok(())
}

/// The weather at the site: any of these values.
#[derive(Deserialize, JsonSchema)]
struct Weather<'a> {
    /// By default its arrival. Over a minute ahead, it is a forecast.
    #[serde(borrow)]
    #[schemars(with = "Option<Time>")]
    time: Option<&'a RawValue>,
    /// True wind speed, in m/s.
    wind_mps: Option<f64>,
    /// Degrees true that it blows from.
    wind_from_deg: Option<f64>,
    /// Speed of the current, in m/s.
    current_mps: Option<f64>,
    /// Degrees true that it sets to.
    current_to_deg: Option<f64>,
    /// Significant wave height, in metres.
    wave_height_m: Option<f64>,
    /// In seconds.
    wave_period_s: Option<f64>,
    /// The measurement becomes unknown after this long, unless another has come. By default 3 h.
    #[serde(rename = "for")]
    lasts: Option<Span>,
}

pub fn weather(object: &[u8], out: &mut Out<'_>) -> Result<(), Cause> {
    let weather: Weather<'_> = parse(object)?;
    out.date_within(stamp::time(weather.time)?, limits::WEATHER_FORECAST_S)?;
    let report = WeatherReport {
        wind_mps: weather.wind_mps,
        wind_from_deg: weather.wind_from_deg,
        current_mps: weather.current_mps,
        current_to_deg: weather.current_to_deg,
        wave_height_m: weather.wave_height_m,
        wave_period_s: weather.wave_period_s,
    }
    .checked()?;
    if report == WeatherReport::default() {
        return Err(Cause::MissingField);
    }
    out.provenance.lasts_s = weather.lasts.map(Span::seconds);
    out.observe(Observation::Weather(report));
    Ok(())
}

/// Nothing is exact, so 0 means that the sender does not know.
fn accuracy(accuracy_m: Option<f64>) -> Result<Option<f64>, Cause> {
    Ok(if_given(accuracy_m, limits::ACCURACY_M)?.filter(|accuracy_m| *accuracy_m > 0.0))
}

/// Reads a word whatever its case and hyphens. An unknown one is counted, and costs no position.
fn word<T>(value: Option<&RawValue>, read: fn(&str) -> Option<T>, out: &mut Out<'_>) -> Option<T> {
    let mut letters = Word::default();
    for letter in text(value?).unwrap_or_default().chars().filter(|letter| letter.is_alphanumeric())
    {
        letters.append(letter.to_ascii_lowercase());
    }
    let known = read(&letters);
    if known.is_none() {
        out.reject(Cause::UnknownWord);
    }
    known
}

fn dp_state(word: &str) -> Option<DpState> {
    Some(match word {
        "normal" => DpState::Normal,
        "degraded" => DpState::Degraded,
        "blackout" => DpState::Blackout,
        "driveoff" => DpState::DriveOff,
        _ => return None,
    })
}

/// Also the Ice Patrol's codes, of which GEN (general) and RAD (radar target) give no size.
fn iceberg_size(word: &str) -> Option<Option<IcebergSize>> {
    Some(Some(match word {
        "growler" | "gr" => IcebergSize::Growler,
        "bergybit" | "bb" => IcebergSize::BergyBit,
        "small" | "sm" => IcebergSize::Small,
        "medium" | "med" => IcebergSize::Medium,
        "large" | "lg" => IcebergSize::Large,
        "verylarge" | "vlg" => IcebergSize::VeryLarge,
        "gen" | "rad" | "unknown" | "" => return Some(None),
        _ => return None,
    }))
}
