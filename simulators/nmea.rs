//! The NMEA sentences that both a unit and a ship send.

use std::fmt;

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{LatLon, Ne, Time};
use leadtime_feed::nmea::checksum_of;

use crate::noise::compass;

/// Wraps a sentence's body, such as `HEHDT,90.0,T`, in its start character and checksum.
pub fn sentence(start: char, body: fmt::Arguments<'_>) -> String {
    let body = body.to_string();
    format!("{start}{body}*{:02X}", checksum_of(body.as_bytes()))
}

pub fn hdt(heading_deg: f64) -> String {
    sentence('$', format_args!("HEHDT,{:.1},T", compass(heading_deg)))
}

/// `mode` is A for a plain fix, and D for a differential one.
pub fn rmc(now: Time, place: &str, velocity: Ne, mode: char) -> String {
    let (clock, date) = (clock(now), now.civil().strftime("%d%m%y"));
    let (knots, course) = (velocity.length() / KNOT_MPS, compass(velocity.bearing_deg()));
    sentence('$', format_args!("GPRMC,{clock},A,{place},{knots:.2},{course:.1},{date},,,{mode}"))
}

pub fn clock(now: Time) -> impl fmt::Display {
    now.civil().strftime("%H%M%S.00")
}

/// Such as `4647.31000,N,04800.84000,W`, with this many decimals of a minute.
pub fn place(position: LatLon, decimals: usize) -> String {
    let per_minute = 10_u64.pow(decimals as u32);
    let per_degree = 60 * per_minute;
    let angle = |angle_deg: f64, digits: usize, hemispheres: [char; 2]| {
        let steps = (angle_deg.abs() * per_degree as f64).round() as u64;
        let (degrees, minutes) = (steps / per_degree, steps % per_degree / per_minute);
        let (fraction, side) = (steps % per_minute, hemispheres[usize::from(angle_deg < 0.0)]);
        format!("{degrees:0digits$}{minutes:02}.{fraction:0decimals$},{side}")
    };
    format!("{},{}", angle(position.lat, 2, ['N', 'S']), angle(position.lon, 3, ['E', 'W']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minutes_keep_their_zeros_and_carry_into_the_degrees() {
        assert_eq!(place(LatLon { lat: 46.7885, lon: -48.014 }, 5), "4647.31000,N,04800.84000,W");
        assert_eq!(place(LatLon { lat: -1.999_999, lon: 0.001 }, 2), "0200.00,S,00000.06,E");
    }
}
