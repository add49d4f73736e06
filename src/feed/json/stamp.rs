//! The time that a JSON payload states.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{ais_catcher, parse, signalk, text};
use crate::base::Time;
use crate::feed::{Cause, Input};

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

/// The time in a payload, for a log that has no other.
pub fn stated_time(input: Input, payload: &[u8]) -> Option<Time> {
    #[derive(Deserialize)]
    struct Timed<'a> {
        #[serde(borrow)]
        time: Option<&'a RawValue>,
    }
    match input {
        Input::AisCatcher => ais_catcher::stated_time(payload),
        Input::Signalk => signalk::stated_time(payload),
        _ => time(parse::<Timed<'_>>(payload).ok()?.time).ok()?,
    }
}
