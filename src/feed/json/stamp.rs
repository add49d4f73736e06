//! The time that a JSON payload states.

use leadtime_base::Time;
use serde_json::value::RawValue;

use super::parse::text;
use crate::reject::Cause;

/// From 1973 to 2286. A thousand times as much is milliseconds.
const UNIX_SECONDS: std::ops::Range<f64> = 1e8..1e10;

/// Seconds or milliseconds since 1970.
pub fn unix_time(text: &str) -> Option<Time> {
    let number: f64 = text.parse().ok()?;
    let seconds =
        [number, number / 1000.0].into_iter().find(|seconds| UNIX_SECONDS.contains(seconds));
    Some(Time::default().plus(seconds?))
}

/// RFC 3339, or Unix time.
pub(super) fn time(value: Option<&RawValue>) -> Result<Option<Time>, Cause> {
    let read = |value| {
        let text = text(value)?;
        unix_time(&text).or_else(|| text.parse().ok()).ok_or(Cause::BadTime)
    };
    value.map(read).transpose()
}
