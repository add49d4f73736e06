//! Instants and lengths of time.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::units::{DAY_S, HOUR_S};

/// An instant in UTC, in whole milliseconds: exactly what a recording keeps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// The last instant of the year 9998; with 1970 it bounds every `Time`, so printing cannot fail.
    pub const MAX: Time = Time(253_370_764_799_999);

    #[inline]
    pub fn from_millis(unix_millis: i64) -> Time {
        Time(unix_millis.clamp(0, Time::MAX.0))
    }

    #[inline]
    pub fn millis(self) -> i64 {
        self.0
    }

    /// Seconds from `earlier` to this instant; negative if it is later.
    #[inline]
    pub fn since(self, earlier: Time) -> f64 {
        (self.0 - earlier.0) as f64 / 1000.0
    }

    #[must_use]
    #[inline]
    pub fn plus(self, seconds: f64) -> Time {
        Time::from_millis(self.0.saturating_add((seconds * 1000.0).round() as i64))
    }

    /// The latest whole multiple of `seconds` that is not after this instant.
    #[must_use]
    pub fn floor(self, seconds: u32) -> Time {
        Time(self.0 - self.0 % (i64::from(seconds.max(1)) * 1000))
    }

    /// The start of this instant's UTC day.
    #[must_use]
    pub fn midnight(self) -> Time {
        self.floor(DAY_S as u32)
    }

    pub fn civil(self) -> jiff::civil::DateTime {
        jiff::tz::Offset::UTC.to_datetime(self.timestamp())
    }

    /// `None` before 1970 and after [`Time::MAX`].
    pub fn from_civil(utc: jiff::civil::DateTime) -> Option<Time> {
        Time::from_timestamp(jiff::tz::Offset::UTC.to_timestamp(utc).ok()?)
    }

    /// `02:14`, rounded down so that a deadline is never shown later than it is.
    pub fn clock(self) -> impl fmt::Display {
        self.timestamp().strftime("%H:%M")
    }

    /// `02:14:07`.
    pub fn clock_seconds(self) -> impl fmt::Display {
        self.timestamp().strftime("%H:%M:%S")
    }

    /// For a deadline, which reads the same wherever it is shown: seconds only if it has any.
    pub fn clock_exact(self) -> impl fmt::Display {
        self.timestamp().strftime(if self == self.floor(60) { "%H:%M" } else { "%H:%M:%S" })
    }

    fn from_timestamp(timestamp: jiff::Timestamp) -> Option<Time> {
        let millis = timestamp.as_millisecond();
        (0..=Time::MAX.0).contains(&millis).then_some(Time(millis))
    }

    fn timestamp(self) -> jiff::Timestamp {
        jiff::Timestamp::from_millisecond(self.0).expect("every Time lies between 1970 and 9998")
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.0 % 1000 == 0 { 0 } else { 3 };
        write!(f, "{:.decimals$}", self.timestamp())
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Time {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Time, Self::Err> {
        let timestamp = text.parse().ok();
        timestamp
            .and_then(Time::from_timestamp)
            .ok_or("write a time as in RFC 3339, such as 2026-03-29T01:45:00Z")
    }
}

/// A length of time in settings and flags, written `500s`, `20min` or `8.5h`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Span(f64);

impl Span {
    const UNITS: [(&str, f64); 4] = [("d", DAY_S), ("h", HOUR_S), ("min", 60.0), ("s", 1.0)];
    const LONGEST_S: f64 = 100.0 * 365.25 * DAY_S;

    pub const fn from_seconds(seconds: f64) -> Span {
        Span(seconds)
    }

    pub const fn seconds(self) -> f64 {
        self.0
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fits = |(_, size): &(&str, f64)| self.0 >= *size && self.0 % size == 0.0;
        let (unit, size) = Span::UNITS[1..].iter().copied().find(fits).unwrap_or(("s", 1.0));
        write!(f, "{}{unit}", self.0 / size)
    }
}

impl FromStr for Span {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Span, Self::Err> {
        Span::UNITS
            .iter()
            .find_map(|(unit, size)| {
                Some(text.trim().strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * size)
            })
            .filter(|seconds| (0.0..=Span::LONGEST_S).contains(seconds))
            .map(Span)
            .ok_or("write a duration with its unit, such as \"500s\", \"20min\" or \"8.5h\"")
    }
}

/// Serialises a type as the text that `Display` writes and `FromStr` reads, without allocating.
macro_rules! as_text {
    ($type:ident, $expecting:literal, $schema:tt) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Visitor;
                impl de::Visitor<'_> for Visitor {
                    type Value = $type;
                    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                        f.write_str($expecting)
                    }
                    fn visit_str<E: de::Error>(self, text: &str) -> Result<$type, E> {
                        text.parse().map_err(E::custom)
                    }
                }
                deserializer.deserialize_str(Visitor)
            }
        }

        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }
            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

as_text!(Time, "a time such as \"2026-03-29T01:45:00Z\"", {"type": "string", "format": "date-time"});
as_text!(Span, "a duration such as \"500s\", \"20min\" or \"8.5h\"", {"type": "string", "pattern": "^[0-9.]+ ?(s|min|h|d)$"});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_print_as_they_were_written() {
        for text in ["2026-03-29T01:45:00Z", "2026-03-29T01:45:00.250Z"] {
            assert_eq!(text.parse::<Time>().unwrap().to_string(), text);
        }
        let shifted: Time = "2026-03-29T03:45:59+02:00".parse().unwrap();
        assert_eq!(shifted.clock().to_string(), "01:45");
    }

    #[test]
    fn wild_offsets_stay_printable() {
        assert_eq!(Time::default().plus(f64::INFINITY).to_string(), "9998-12-31T23:59:59.999Z");
        assert_eq!(Time::default().plus(-1e30).to_string(), "1970-01-01T00:00:00Z");
    }

    #[test]
    fn durations_need_a_unit() {
        assert_eq!("8.5h".parse(), Ok(Span(30_600.0)));
        assert_eq!("20 min".parse::<Span>().unwrap().to_string(), "20min");
        for bad in ["40", "-5s", "nans", "infh", "20m"] {
            assert!(bad.parse::<Span>().is_err(), "{bad}");
        }
    }
}
