//! A whole AIS payload to observations.

use aivdm::message::StaticDataReport;
use aivdm::{AisMessage, Latitude, Longitude};
use leadtime_base::{LatLon, Name};

use super::values::{self, details};
use crate::limits::{course, is_position};
use crate::observation::{AisClass, Observation, ShipReport, Station, StationKind};
use crate::reject::Cause;

/// Characters in a type 5, the longest that we read.
const STATIC_LENGTH: usize = 71;
/// A craft numbered 98MIDxxxx gives its mother ship's MMSI where others give their size.
const AUXILIARY_CRAFT: std::ops::Range<u32> = 980_000_000..990_000_000;

/// The report in a type 1, 2, 3, 18 or 19, which name their fields alike.
macro_rules! ship {
    ($message:ident, $class:ident) => {
        ShipReport {
            source: Name::default(),
            mmsi: $message.mmsi.raw(),
            class: AisClass::$class,
            position: position($message.latitude, $message.longitude),
            speed_mps: $message.sog.knots().and_then(values::speed_mps),
            course_deg: course($message.cog.degrees()),
            heading_deg: course($message.heading.degrees().map(f64::from)),
            turn_deg_per_s: None,
            status: None,
            second: values::second($message.timestamp.to_raw()),
            precise: $message.position_accuracy,
        }
    };
}

macro_rules! sides {
    ($message:ident) => {
        [
            $message.dimension_to_bow,
            $message.dimension_to_stern,
            $message.dimension_to_port.into(),
            $message.dimension_to_starboard.into(),
        ]
    };
}

/// `None` for a type that says nothing of where a station is or what it is like.
fn unpack(payload: &[u8], fill_bits: u8) -> Result<Option<AisMessage>, Cause> {
    let message_type = aivdm::string::armor_char_to_sixbit(*payload.first().ok_or(Cause::BadAis)?);
    // In characters, with room for the stray one that some receivers add.
    let lengths = match message_type {
        1..=4 | 9 | 18 => 28..=29,
        5 => 70..=72,
        19 => 52..=53,
        21 => 46..=63,
        24 => 27..=29,
        27 => 16..=29,
        // Type 28 is newer than the others, and like them of no use here.
        6..=28 => return Ok(None),
        _ => return Err(Cause::BadAis),
    };
    if !lengths.contains(&payload.len()) {
        return Err(Cause::BadAis);
    }
    // Transponders often cut the last bits of a type 5, and receivers miscount the fill bits, which matter
    // only to the name at the end of a type 21.
    let mut padded = [b'0'; STATIC_LENGTH + 1];
    padded[..payload.len()].copy_from_slice(payload);
    let message = match message_type {
        5 => aivdm::decode_payload(&padded, 0),
        21 if payload.len() > *lengths.start() => aivdm::decode_payload(payload, fill_bits),
        _ => aivdm::decode_payload(payload, 0),
    };
    message.map(Some).map_err(|_| Cause::BadAis)
}

/// Whether it came by way of a repeater station, as the two bits after its type say.
pub fn is_repeated(payload: &[u8]) -> bool {
    payload.get(1).is_some_and(|second| aivdm::string::armor_char_to_sixbit(*second) >> 4 != 0)
}

/// Time stamps 61 to 63 mean a position by hand, by dead reckoning, and from a failed receiver.
pub fn has_no_fix(payload: &[u8]) -> bool {
    let stamp = match unpack(payload, 0) {
        Ok(Some(AisMessage::PositionReportClassA(report))) => report.timestamp,
        Ok(Some(AisMessage::PositionReportClassB(report))) => report.timestamp,
        Ok(Some(AisMessage::PositionReportClassBExtended(report))) => report.timestamp,
        _ => return false,
    };
    stamp.to_raw() > 60
}

pub fn read(
    payload: &[u8],
    fill_bits: u8,
    mut found: impl FnMut(Observation),
) -> Result<(), Cause> {
    let Some(message) = unpack(payload, fill_bits)? else { return Ok(()) };
    let mmsi = message.mmsi().raw();
    let station = |kind, latitude, longitude, name| {
        let (position, name) = (position(latitude, longitude), values::name(name));
        Observation::Station(Station { mmsi, kind, position, name })
    };
    let observation = match &message {
        AisMessage::PositionReportClassA(report) => Observation::Ship(ShipReport {
            turn_deg_per_s: values::turn_deg_per_s(report.rate_of_turn.raw()),
            status: values::status(report.navigation_status.to_raw()),
            ..ship!(report, A)
        }),
        AisMessage::PositionReportClassB(report) => Observation::Ship(ship!(report, B)),
        AisMessage::PositionReportClassBExtended(report) => {
            found(Observation::Ship(ship!(report, B)));
            let name = report.name.as_str();
            Observation::ShipDetails(details(mmsi, name, "", report.ship_type, sides!(report)))
        }
        AisMessage::LongRangeBroadcast(report) => Observation::Ship(ShipReport {
            source: Name::default(),
            mmsi,
            class: AisClass::LongRange,
            position: checked(report.latitude_degrees(), report.longitude_degrees()),
            speed_mps: Some(f64::from(report.sog_knots))
                .filter(|knots| *knots < values::UNKNOWN_LONG_RANGE_SPEED_KN)
                .and_then(values::speed_mps),
            course_deg: course(Some(report.cog_degrees.into())),
            heading_deg: None,
            turn_deg_per_s: None,
            status: values::status(report.navigation_status.to_raw()),
            second: None,
            precise: false,
        }),
        AisMessage::StaticVoyageData(data) => {
            let (name, call_sign) = (data.name.as_str(), data.call_sign.as_str());
            Observation::ShipDetails(details(mmsi, name, call_sign, data.ship_type, sides!(data)))
        }
        AisMessage::StaticDataReport(StaticDataReport::A(part)) => {
            Observation::ShipDetails(details(mmsi, part.name.as_str(), "", 0, [0; 4]))
        }
        AisMessage::StaticDataReport(StaticDataReport::B(part)) => {
            let sides = if AUXILIARY_CRAFT.contains(&mmsi) { [0; 4] } else { sides!(part) };
            Observation::ShipDetails(details(
                mmsi,
                "",
                part.call_sign.as_str(),
                part.ship_type,
                sides,
            ))
        }
        AisMessage::BaseStationReport(base) => {
            station(StationKind::Base, base.latitude, base.longitude, "")
        }
        AisMessage::SarAircraftPositionReport(aircraft) => {
            station(StationKind::Aircraft, aircraft.latitude, aircraft.longitude, "")
        }
        AisMessage::AidToNavigationReport(aid) => {
            let kind = values::aid(aid.aid_type, aid.virtual_aid, sides!(aid));
            station(kind, aid.latitude, aid.longitude, aid.name.as_str())
        }
        _ => return Ok(()),
    };
    found(observation);
    Ok(())
}

fn position(latitude: Latitude, longitude: Longitude) -> Option<LatLon> {
    checked(latitude.as_degrees(), longitude.as_degrees())
}

fn checked(lat: Option<f64>, lon: Option<f64>) -> Option<LatLon> {
    LatLon::checked(lat?, lon?).filter(is_position)
}
