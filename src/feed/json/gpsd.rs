//! gpsd's JSON: TPV, GST and ATT of own ship, and AIS.

use std::borrow::Cow;

use leadtime_base::{LatLon, Name};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::parse::{parse, text};
use super::stamp;
use crate::ais::values;
use crate::limits::{self, course, direction, if_given};
use crate::memory::ReaderMemory;
use crate::observation::{AisClass, Observation, ShipReport, Station, StationKind};
use crate::out::Out;
use crate::own::SentAs;
use crate::reject::Cause;
use crate::sources::Origin;

/// gpsd states errors at 95 % confidence.
const DEVIATIONS_IN_ERROR: f64 = 2.0;
const MODE_2D_FIX: u8 = 2;
/// Values of a TPV's `status` that are no measurement: dead reckoning, a position set by hand so as to
/// keep time, and simulated.
const STATUS_RECKONED: u8 = 5;
const STATUS_BY_HAND: u8 = 7;
const STATUS_SIMULATED: u8 = 8;

#[derive(Deserialize)]
struct Head<'a> {
    #[serde(borrow)]
    class: Cow<'a, str>,
    #[serde(borrow, default)]
    device: Cow<'a, str>,
    #[serde(borrow)]
    time: Option<&'a RawValue>,
    #[serde(rename = "type", borrow)]
    message_type: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct OwnReport {
    mode: Option<u8>,
    status: Option<u8>,
    lat: Option<f64>,
    lon: Option<f64>,
    epx: Option<f64>,
    epy: Option<f64>,
    /// In m/s, unlike the knots of AIS.
    speed: Option<f64>,
    track: Option<f64>,
    heading: Option<f64>,
}

pub fn read(memory: &mut ReaderMemory, object: &[u8], out: &mut Out<'_>) -> Result<(), Cause> {
    let head: Head<'_> = parse(object)?;
    if !matches!(&*head.class, "TPV" | "GST" | "ATT" | "AIS") {
        return Ok(());
    }
    out.provenance.is_relayed = false;
    out.origin = Origin::labelled(head.device.trim_start_matches("/dev/"));
    // This time is the receiver's clock, which is reported and not followed, unless arrival says nothing.
    let clock = stamp::time(head.time)?;
    out.date(clock.filter(|_| out.is_retained()))?;
    if head.class == "AIS" {
        let message_type = head.message_type.ok_or(Cause::MissingField)?.get().parse();
        return ais(memory, message_type.map_err(|_| Cause::BadJson)?, object, out);
    }
    let own: OwnReport = parse(object)?;
    match &*head.class {
        // In GST these two are standard deviations in metres.
        "GST" => {
            let (north_m, east_m) = own.lat.zip(own.lon).ok_or(Cause::NoData)?;
            out.observe(Observation::fix_accuracy(north_m, east_m)?);
        }
        "ATT" => {
            if let Some(heading_deg) = own.heading {
                memory.own.true_heading(direction(heading_deg)?, out);
            }
        }
        _ => {
            let simulated = own.status == Some(STATUS_SIMULATED) && !out.settings.training;
            if own.mode < Some(MODE_2D_FIX)
                || matches!(own.status, Some(STATUS_RECKONED | STATUS_BY_HAND))
                || simulated
            {
                return Err(Cause::NoData);
            }
            let (lat, lon) = own.lat.zip(own.lon).ok_or(Cause::NoData)?;
            let position = LatLon::checked(lat, lon).ok_or(Cause::OutOfRange)?;
            let speed_mps = if_given(own.speed, limits::SPEED_MPS)?;
            let error_m = own.epx.zip(own.epy).map(|(east, north)| east.max(north));
            let accuracy_m = if_given(error_m.filter(|error| *error != 0.0), limits::ACCURACY_M)?
                .map(|error_m| error_m / DEVIATIONS_IN_ERROR);
            let time_of_day_s = clock.map(|time| time.since(time.midnight()));
            memory.own.fix(position, accuracy_m, time_of_day_s, out)?;
            if let Some(speed_mps) = speed_mps {
                memory.own.motion(speed_mps, course(own.track), out);
            }
            if let Some(time) = clock.filter(|_| !out.is_retained()) {
                out.observe(Observation::Clock(time));
            }
        }
    }
    Ok(())
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Ais<'a> {
    mmsi: Option<u32>,
    scaled: Option<bool>,
    lat: Option<f64>,
    lon: Option<f64>,
    /// These three may be words, such as `"nan"` and `"fastright"`.
    #[serde(borrow)]
    speed: Option<&'a RawValue>,
    #[serde(borrow)]
    turn: Option<&'a RawValue>,
    #[serde(borrow)]
    status: Option<&'a RawValue>,
    course: Option<f64>,
    heading: Option<f64>,
    second: Option<u8>,
    accuracy: bool,
    repeat: u8,
    #[serde(borrow, alias = "name")]
    shipname: Cow<'a, str>,
    #[serde(borrow)]
    callsign: Cow<'a, str>,
    #[serde(borrow)]
    shiptype: Option<&'a RawValue>,
    #[serde(borrow)]
    aid_type: Option<&'a RawValue>,
    virtual_aid: bool,
    to_bow: u16,
    to_stern: u16,
    to_port: u16,
    to_starboard: u16,
}

fn number<T: std::str::FromStr>(value: Option<&RawValue>) -> Option<T> {
    text(value?).ok()?.parse().ok()
}

fn ais(
    memory: &mut ReaderMemory,
    message_type: u8,
    object: &[u8],
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    if !matches!(message_type, 1..=5 | 9 | 18 | 19 | 21 | 24 | 27) {
        return Ok(());
    }
    let ais: Ais<'_> = parse(object)?;
    let mmsi = ais.mmsi.ok_or(Cause::MissingField)?;
    out.provenance.is_relayed = ais.repeat > 0;
    let is_scaled = ais.scaled.unwrap_or(true);
    // Unscaled, the same keys hold the integers of the radio message.
    let (per_degree, per_unit) = match message_type {
        _ if is_scaled => (1.0, 1.0),
        27 => (600.0, 1.0),
        _ => (600_000.0, 10.0),
    };
    let position = ais
        .lat
        .zip(ais.lon)
        .and_then(|(lat, lon)| LatLon::checked(lat / per_degree, lon / per_degree))
        .filter(limits::is_position);
    let station = |kind| Station { mmsi, kind, position, name: values::name(&ais.shipname) };
    let ship = |class| ShipReport {
        source: Name::default(),
        mmsi,
        class,
        position,
        speed_mps: number::<f64>(ais.speed)
            .filter(|knots| message_type != 27 || *knots < values::UNKNOWN_LONG_RANGE_SPEED_KN)
            .and_then(|knots| values::speed_mps(knots / per_unit)),
        course_deg: course(ais.course.map(|course| course / per_unit)),
        heading_deg: course(ais.heading),
        // Scaling squares the rate and loses its side, so only 0 can be believed.
        turn_deg_per_s: number(ais.turn)
            .filter(|raw| !is_scaled || *raw == 0)
            .and_then(values::turn_deg_per_s),
        status: number(ais.status).and_then(values::status),
        second: ais.second.and_then(values::second),
        precise: ais.accuracy && message_type != 27,
    };
    let sides = [ais.to_bow, ais.to_stern, ais.to_port, ais.to_starboard];
    let aid = values::aid(number(ais.aid_type).unwrap_or(0), ais.virtual_aid, sides);
    let report = match message_type {
        1..=3 => Some(Observation::Ship(ship(AisClass::A))),
        18 | 19 => Some(Observation::Ship(ship(AisClass::B))),
        27 => Some(Observation::Ship(ship(AisClass::LongRange))),
        4 => Some(Observation::Station(station(StationKind::Base))),
        9 => Some(Observation::Station(station(StationKind::Aircraft))),
        21 => Some(Observation::Station(station(aid))),
        _ => None,
    };
    let details = matches!(message_type, 5 | 19 | 24).then(|| {
        let ship_type = number(ais.shiptype).unwrap_or(0);
        Observation::ShipDetails(values::details(
            mmsi,
            &ais.shipname,
            &ais.callsign,
            ship_type,
            sides,
        ))
    });
    report.into_iter().chain(details).for_each(|found| memory.own.ais(found, SentAs::Other, out));
    Ok(())
}
