//! JSON with numbers cut to the digits that mean something.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter};

/// Degrees to this many decimals place a point to a centimetre.
const DEGREE_SCALE: f64 = 1e7;
/// Other numbers keep six significant digits: they are scaled until they reach this.
const SIX_DIGITS: f64 = 1e5;
/// Up to here a power of ten is exact, so that scaling back gives the shortest decimal.
const LARGEST_SCALE: f64 = 1e22;

/// Appends `value` to `out` without allocating. A number that is not finite becomes `null`.
pub fn write_json(out: &mut Vec<u8>, value: &impl Serialize) {
    let mut serializer = serde_json::Serializer::with_formatter(out, Rounding::default());
    value
        .serialize(&mut serializer)
        .expect("payloads have only string keys, and memory takes every write");
}

#[derive(Default)]
struct Rounding {
    in_key: bool,
    key_is_coordinate: bool,
}

impl Formatter for Rounding {
    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.in_key = true;
        CompactFormatter.begin_object_key(writer, first)
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if std::mem::take(&mut self.in_key) {
            self.key_is_coordinate = matches!(fragment, "lat" | "lon");
        }
        writer.write_all(fragment.as_bytes())
    }

    fn write_f64<W: ?Sized + Write>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        let mut scale = if self.key_is_coordinate { DEGREE_SCALE } else { 1.0 };
        while !self.key_is_coordinate && value != 0.0 && value.abs() * scale < SIX_DIGITS {
            if scale == LARGEST_SCALE {
                return CompactFormatter.write_f64(writer, value);
            }
            scale *= 10.0;
        }
        // Adding zero turns a negative zero into a plain one.
        CompactFormatter.write_f64(writer, (value * scale).round() / scale + 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coordinates_keep_centimetres_and_small_chances_keep_their_digits() {
        let mut out = Vec::new();
        let value = serde_json::json!({"lat": 46.788_512_345, "p": [0.000_123_456_789, 1e-30, -0.0], "range_m": 7_780.123_456});
        write_json(&mut out, &value);
        assert_eq!(
            String::from_utf8(out).unwrap(),
            r#"{"lat":46.7885123,"p":[0.000123457,1e-30,0.0],"range_m":7780.12}"#
        );
    }
}
