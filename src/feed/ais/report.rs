//! A whole AIS payload to observations. The numbers are the fields' first bits and widths in ITU-R M.1371.

use aivdm::string::armor_char_to_sixbit;
use leadtime_base::{LatLon, Name};

use super::values::{self, details};
use crate::bits::{Bits, LONGEST};
use crate::limits::{course, is_position};
use crate::observation::{AisClass, Observation, ShipReport, Station, StationKind};
use crate::reject::Cause;

/// A craft numbered 98MIDxxxx gives its mother ship's MMSI where others give their size.
const AUXILIARY_CRAFT: std::ops::Range<u32> = 980_000_000..990_000_000;
/// Where the fields begin that classes A and B lay out alike, from the speed to the time stamp.
const MOTION_A: usize = 50;
const MOTION_B: usize = 46;
const MOTION_TO_STAMP: usize = 87;
/// A long name of an aid to navigation goes on here, for up to 14 letters.
const NAME_EXTENSION: usize = 272;

/// With its type. `None` for one that says nothing of where a station is or what it is like.
fn unpack(payload: &[u8]) -> Result<Option<(u8, Bits)>, Cause> {
    let message_type = armor_char_to_sixbit(*payload.first().ok_or(Cause::BadAis)?);
    // In characters, with room for the stray one that some receivers add. Transponders often cut the last
    // bits of a type 5.
    let lengths = match message_type {
        1..=4 | 9 | 18 => 28..=29,
        5 => 70..=LONGEST,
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
    Ok(Some((message_type, Bits::of(payload))))
}

/// Whether it came by way of a repeater station, as the two bits after its type say.
pub fn is_repeated(payload: &[u8]) -> bool {
    payload.get(1).is_some_and(|second| armor_char_to_sixbit(*second) >> 4 != 0)
}

/// Time stamps 61 to 63 mean a position by hand, by dead reckoning, and from a failed receiver.
pub fn has_no_fix(payload: &[u8]) -> bool {
    match unpack(payload) {
        Ok(Some((1..=3, bits))) => bits.unsigned(MOTION_A + MOTION_TO_STAMP, 6) > 60,
        Ok(Some((18 | 19, bits))) => bits.unsigned(MOTION_B + MOTION_TO_STAMP, 6) > 60,
        _ => false,
    }
}

/// Receivers miscount the `fill_bits`, which matter only to the name at the end of a type 21.
pub fn read(
    payload: &[u8],
    fill_bits: u8,
    mut found: impl FnMut(Observation),
) -> Result<(), Cause> {
    let Some((message_type, bits)) = &unpack(payload)? else { return Ok(()) };
    let mmsi = bits.unsigned(8, 30);
    let byte = |at, width| bits.unsigned(at, width) as u8;
    let station = |kind, position_at, name: &str| {
        let (position, name) = (position(bits, position_at), values::name(name));
        Observation::Station(Station { mmsi, kind, position, name })
    };
    let particulars = |name: &str, call_sign: &str, ship_type, sides| {
        Observation::ShipDetails(details(mmsi, name, call_sign, ship_type, sides))
    };
    let observation = match (message_type, byte(38, 2)) {
        (1..=3, _) => Observation::Ship(ShipReport {
            turn_deg_per_s: values::turn_deg_per_s(bits.signed(42, 8) as i8),
            status: values::status(byte(38, 4)),
            ..ship(bits, mmsi, AisClass::A, MOTION_A)
        }),
        (4, _) => station(StationKind::Base, 79, ""),
        (5, _) => {
            particulars(&bits.text(112, 20), &bits.text(70, 7), byte(232, 8), sides(bits, 240))
        }
        (9, _) => station(StationKind::Aircraft, 61, ""),
        (18, _) => Observation::Ship(ship(bits, mmsi, AisClass::B, MOTION_B)),
        (19, _) => {
            found(Observation::Ship(ship(bits, mmsi, AisClass::B, MOTION_B)));
            particulars(&bits.text(143, 20), "", byte(263, 8), sides(bits, 271))
        }
        (21, _) => {
            let more = (6 * payload.len()).saturating_sub(NAME_EXTENSION + usize::from(fill_bits));
            let mut name = bits.text(43, 20);
            name.push_str(&bits.text(NAME_EXTENSION, (more / 6).min(14)));
            station(values::aid(byte(38, 5), bits.flag(269), sides(bits, 219)), 164, &name)
        }
        (24, 0) => particulars(&bits.text(40, 20), "", 0, [0; 4]),
        (24, 1) => {
            let sides = if AUXILIARY_CRAFT.contains(&mmsi) { [0; 4] } else { sides(bits, 132) };
            particulars("", &bits.text(90, 7), byte(40, 8), sides)
        }
        (27, _) => Observation::Ship(long_range(bits, mmsi)),
        _ => return Err(Cause::BadAis),
    };
    found(observation);
    Ok(())
}

fn ship(bits: &Bits, mmsi: u32, class: AisClass, at: usize) -> ShipReport {
    let number = |after, width| f64::from(bits.unsigned(at + after, width));
    ShipReport {
        source: Name::default(),
        mmsi,
        class,
        speed_mps: values::speed_mps(number(0, 10) / 10.0),
        precise: bits.flag(at + 10),
        position: position(bits, at + 11),
        course_deg: course(Some(number(66, 12) / 10.0)),
        heading_deg: course(Some(number(78, 9))),
        second: values::second(bits.unsigned(at + MOTION_TO_STAMP, 6) as u8),
        turn_deg_per_s: None,
        status: None,
    }
}

fn long_range(bits: &Bits, mmsi: u32) -> ShipReport {
    let degrees = |at, width| f64::from(bits.signed(at, width)) / 600.0;
    ShipReport {
        source: Name::default(),
        mmsi,
        class: AisClass::LongRange,
        status: values::status(bits.unsigned(40, 4) as u8),
        position: LatLon::checked(degrees(62, 17), degrees(44, 18)).filter(is_position),
        speed_mps: Some(f64::from(bits.unsigned(79, 6)))
            .filter(|knots| *knots < values::UNKNOWN_LONG_RANGE_SPEED_KN)
            .and_then(values::speed_mps),
        course_deg: course(Some(bits.unsigned(85, 9).into())),
        heading_deg: None,
        turn_deg_per_s: None,
        second: None,
        precise: false,
    }
}

/// The longitude comes first.
fn position(bits: &Bits, at: usize) -> Option<LatLon> {
    let degrees = |at, width| f64::from(bits.signed(at, width)) / 600_000.0;
    LatLon::checked(degrees(at + 28, 27), degrees(at, 28)).filter(is_position)
}

/// Metres to bow, stern, port and starboard.
fn sides(bits: &Bits, at: usize) -> [u16; 4] {
    [(0, 9), (9, 9), (18, 6), (24, 6)].map(|(after, width)| bits.unsigned(at + after, width) as u16)
}
