//! Makes a radar's report absolute, with own position, heading and motion.

use crate::base::{LatLon, Ne, Time};
use crate::feed::{RadarPlace, RadarReport};
use crate::track::own::OwnState;

/// Where the echo lay at `time`. `None` if that takes an own position or heading that is not known.
pub fn radar_position(report: &RadarReport, own: Option<&OwnState>, time: Time) -> Option<LatLon> {
    match report.place {
        RadarPlace::At(position) => Some(position),
        RadarPlace::Polar { range_m, bearing_deg, relative } => {
            let own = own?;
            let bow_deg = if relative { own.heading_deg? } else { 0.0 };
            Some(own.frame.point(own.offset_at(time) + Ne::toward(bow_deg + bearing_deg, range_m)))
        }
    }
}
