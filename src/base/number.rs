//! Numbers that are checked as they are read, so that nothing later meets a NaN or a negative radius.

use std::fmt;

use serde::{Deserializer, de};

/// Reads an integer, a float, or the text that an environment variable gives.
#[doc(hidden)]
pub fn read<'de, D: Deserializer<'de>>(
    deserializer: D,
    expected: &'static str,
    holds: fn(f64) -> bool,
) -> Result<f64, D::Error> {
    struct Visitor(&'static str, fn(f64) -> bool);
    impl de::Visitor<'_> for Visitor {
        type Value = f64;
        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(self.0)
        }
        fn visit_f64<E: de::Error>(self, value: f64) -> Result<f64, E> {
            if self.1(value) {
                Ok(value)
            } else {
                Err(E::custom(format_args!("{value} is not {}", self.0)))
            }
        }
        fn visit_i64<E: de::Error>(self, value: i64) -> Result<f64, E> {
            self.visit_f64(value as f64)
        }
        fn visit_u64<E: de::Error>(self, value: u64) -> Result<f64, E> {
            self.visit_f64(value as f64)
        }
        fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
            match text.trim().parse() {
                Ok(value) => self.visit_f64(value),
                Err(_) => Err(E::custom(format_args!("{text:?} is not {}", self.0))),
            }
        }
    }
    deserializer.deserialize_any(Visitor(expected, holds))
}

/// Defines a number with a range: `checked_number!(Metres(f64), 0.01, 1e6, "a distance from ...")`.
#[doc(hidden)]
#[macro_export]
macro_rules! checked_number {
    ($name:ident($inner:ty), $min:expr, $max:expr, $expected:literal) => {
        #[doc = $expected]
        #[derive(
            Clone, Copy, Debug, PartialEq, PartialOrd, serde::Serialize, schemars::JsonSchema,
        )]
        #[schemars(inline)]
        pub struct $name(#[schemars(range(min = $min, max = $max))] pub $inner);

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                // The round trip refuses a fraction where a whole number is wanted.
                let holds = |value: f64| {
                    ($min as f64..=$max as f64).contains(&value) && value as $inner as f64 == value
                };
                $crate::number::read(deserializer, $expected, holds)
                    .map(|value| $name(value as $inner))
            }
        }

        impl std::str::FromStr for $name {
            type Err = serde::de::value::Error;
            fn from_str(text: &str) -> Result<Self, Self::Err> {
                serde::Deserialize::deserialize(serde::de::value::StrDeserializer::new(text))
            }
        }
    };
}

checked_number!(Metres(f64), 0.01, 1e6, "a distance from 0.01 to 1,000,000 m");
checked_number!(Offset(f64), -1000, 1000, "an offset from -1,000 to 1,000 m");
checked_number!(Speed(f64), 0, 100, "a speed from 0 to 100 m/s");
checked_number!(Probability(f64), 0, 1, "a probability from 0 to 1");
checked_number!(Amount(f64), 0, 1e15, "a number that is not negative");
checked_number!(Count(u32), 1, 1_000_000_000, "a whole number from 1 to 1,000,000,000");
checked_number!(Latitude(f64), -90, 90, "a latitude from -90 to 90 degrees");
checked_number!(Longitude(f64), -180, 180, "a longitude from -180 to 180 degrees");
checked_number!(Mmsi(u32), 1, 999_999_999, "an MMSI of at most nine digits");
checked_number!(Pace(f64), 0.01, 1e6, "a speed from 0.01 to 1,000,000 times real time");
