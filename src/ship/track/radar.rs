//! Makes a radar's report absolute, with own position, heading and motion.

use leadtime_base::{LatLon, Ne, Time};
use leadtime_feed::{RadarPlace, RadarReport, RadarStatus};
use leadtime_picture::own::OwnState;

use super::{Plot, Sensor};
use crate::tuning::TUNING;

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

pub fn radar_plot(report: &RadarReport, own: Option<&OwnState>, time: Time) -> Option<Plot> {
    let position = radar_position(report, own, time)?;
    // While a radar is still acquiring, the motion that it gives is a placeholder.
    let motion = report.motion.filter(|_| report.status == RadarStatus::Tracking);
    let velocity = motion.and_then(|motion| {
        let own_velocity = if motion.relative { own?.velocity } else { Ne::ZERO };
        Some(own_velocity + Ne::toward(motion.course_deg, motion.speed_mps))
    });
    let range_m = own.map_or(0.0, |own| own.frame.offset(position).length());
    Some(Plot {
        time,
        position,
        accuracy_m: TUNING
            .track
            .radar_range_accuracy_m
            .max(TUNING.track.radar_bearing_accuracy_rad * range_m),
        velocity,
        heading_deg: None,
        turn_deg_per_s: None,
        status: Default::default(),
        sensor: Sensor::Radar,
    })
}
