//! What a radar and own ship's receiver say of a voyage.

use leadtime_base::units::{KNOT_MPS, NAUTICAL_MILE_M};
use leadtime_base::{Frame, Rng, Time, wrap_360};

use super::Voyage;
use crate::nmea::{self, sentence};
use crate::noise::{compass, normal, scatter};

const RADAR_RANGE_NOISE_M: f64 = 15.0;
const RADAR_BEARING_NOISE_DEG: f64 = 0.3;
const RADAR_VELOCITY_NOISE_MPS: f64 = 0.15;
const GNSS_NOISE_M: f64 = 0.7;

/// TTM from a radar at the site, with true bearing and motion.
pub fn radar_target(number: u32, voyage: &Voyage, rng: &mut Rng) -> String {
    let place = voyage.position();
    let miles = (place.length() + RADAR_RANGE_NOISE_M * normal(rng)).abs() / NAUTICAL_MILE_M;
    let bearing = wrap_360(place.bearing_deg() + RADAR_BEARING_NOISE_DEG * normal(rng));
    let velocity = voyage.velocity() + scatter(rng, RADAR_VELOCITY_NOISE_MPS);
    let (knots, course) = (velocity.length() / KNOT_MPS, velocity.bearing_deg());
    let [bearing, course] = [bearing, course].map(compass);
    sentence(
        '$',
        format_args!(
            "RATTM,{number:02},{miles:.3},{bearing:.1},T,{knots:.1},{course:.1},T,,,N,,T,,,A"
        ),
    )
}

pub fn own_fix(now: Time, site: &Frame, voyage: &Voyage, rng: &mut Rng) -> String {
    let position = site.point(voyage.position() + scatter(rng, GNSS_NOISE_M));
    nmea::rmc(now, &nmea::place(position, 5), voyage.velocity(), 'A')
}
