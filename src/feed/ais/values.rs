//! AIS marks an unknown value with a number out of range (ITU-R M.1371). Here each becomes `None`.

use leadtime_base::Name;
use leadtime_base::units::KNOT_MPS;

use crate::observation::{HullSize, ShipDetails, StationKind};

const UNKNOWN_SPEED_KN: f64 = 102.25;
pub const UNKNOWN_LONG_RANGE_SPEED_KN: f64 = 63.0;
const UNDEFINED_STATUS: u8 = 15;
/// The type of aid "fixed structure off shore".
const STRUCTURE: u8 = 3;

pub fn speed_mps(knots: f64) -> Option<f64> {
    (0.0..UNKNOWN_SPEED_KN).contains(&knots).then_some(knots * KNOT_MPS)
}

pub fn status(status: u8) -> Option<u8> {
    (status < UNDEFINED_STATUS).then_some(status)
}

pub fn second(second: u8) -> Option<u8> {
    (second < 60).then_some(second)
}

pub fn turn_deg_per_s(raw: i8) -> Option<f64> {
    aivdm::RateOfTurn::from_raw(raw).degrees_per_minute().map(|rate| rate / 60.0)
}

/// Text ends at the first `@`; some transponders leave rubbish after it.
pub fn name(text: &str) -> Option<Name> {
    text.split('@').next().map(str::trim).filter(|text| !text.is_empty()).map(Name::new)
}

/// `sides` are metres to bow, stern, port and starboard.
pub fn details(
    mmsi: u32,
    ship: &str,
    call_sign: &str,
    ship_type: u8,
    sides: [u16; 4],
) -> ShipDetails {
    ShipDetails {
        mmsi,
        name: name(ship),
        call_sign: name(call_sign),
        ship_type: (ship_type != 0).then_some(ship_type),
        hull: hull(sides),
    }
}

/// A virtual aid marks a place where nothing stands.
pub fn aid(aid_type: u8, is_virtual: bool, sides: [u16; 4]) -> StationKind {
    if aid_type == STRUCTURE && !is_virtual {
        StationKind::Structure(hull(sides))
    } else {
        StationKind::AidToNavigation
    }
}

fn hull(sides: [u16; 4]) -> Option<HullSize> {
    let [to_bow_m, to_stern_m, to_port_m, to_starboard_m] = sides.map(f64::from);
    (sides != [0; 4]).then_some(HullSize { to_bow_m, to_stern_m, to_port_m, to_starboard_m })
}
