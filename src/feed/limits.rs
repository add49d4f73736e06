//! The stated limits. Each lies well above real use; past one comes a quick, counted refusal.

use std::ops::RangeInclusive;

use leadtime_base::LatLon;

use crate::reject::Cause;

pub const MESSAGE_BYTES: usize = 1 << 20;
/// The standard allows 82; tag blocks, logger stamps and sentences run together make real lines longer.
pub const NMEA_LINE_BYTES: usize = 4096;
/// A table's header or row. Each cell costs some thirty bytes, however short it is.
pub const ROW_BYTES: usize = 64 << 10;
pub const JSON_NESTING: usize = 32;
/// AIS messages that may wait for their other parts at one time, over all sources.
pub const PENDING_FRAGMENTS: usize = 256;
/// The parts of one message leave a receiver back to back.
pub const FRAGMENT_WAIT_S: f64 = 10.0;
/// A payload's time may lead its arrival by this much, and is then dated by the arrival. A greater lead
/// must first prove steady.
pub const CLOCK_LEAD_S: f64 = 600.0;
pub const WEATHER_FORECAST_S: f64 = 31.0 * 86_400.0;

pub(super) const ANGLE_DEG: RangeInclusive<f64> = -360.0..=360.0;
pub(super) const SPEED_MPS: RangeInclusive<f64> = 0.0..=100.0;
/// A radar tracks helicopters too.
pub(super) const ECHO_SPEED_MPS: RangeInclusive<f64> = 0.0..=500.0;
pub(super) const TURN_DEG_PER_S: RangeInclusive<f64> = -180.0..=180.0;
pub(super) const WIND_MPS: RangeInclusive<f64> = 0.0..=120.0;
pub(super) const CURRENT_MPS: RangeInclusive<f64> = 0.0..=15.0;
pub(super) const WAVE_HEIGHT_M: RangeInclusive<f64> = 0.0..=40.0;
pub(super) const WAVE_PERIOD_S: RangeInclusive<f64> = 0.0..=60.0;
pub(super) const ACCURACY_M: RangeInclusive<f64> = 0.0..=1e5;
pub(super) const RANGE_M: RangeInclusive<f64> = 0.0..=1e6;
pub(super) const OFFSET_M: RangeInclusive<f64> = -1e6..=1e6;
pub(super) const THRUST: RangeInclusive<f64> = -1e12..=1e12;
pub(super) const ICEBERG_LENGTH_M: RangeInclusive<f64> = 0.1..=4e5;

/// NaN lies in no range.
pub(super) fn within(value: f64, range: RangeInclusive<f64>) -> Result<f64, Cause> {
    if range.contains(&value) { Ok(value) } else { Err(Cause::OutOfRange) }
}

pub(super) fn if_given(
    value: Option<f64>,
    range: RangeInclusive<f64>,
) -> Result<Option<f64>, Cause> {
    value.map(|value| within(value, range)).transpose()
}

/// Receivers that have no position often write latitude and longitude 0.
pub(super) fn is_position(stated: &LatLon) -> bool {
    stated.lat != 0.0 || stated.lon != 0.0
}

/// A direction, brought into 0 up to 360 degrees.
pub(super) fn direction(angle_deg: f64) -> Result<f64, Cause> {
    within(angle_deg, ANGLE_DEG).map(leadtime_base::wrap_360)
}

/// A course over the ground. Receivers write 360 or 511 when they have none.
pub(super) fn course(course_deg: Option<f64>) -> Option<f64> {
    course_deg.filter(|course| (0.0..360.0).contains(course))
}
