//! Reads one JSON object, within the limits.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::limits;
use crate::reject::Cause;

/// Serde alone would also fill a struct from an array, and skip an unknown field of any depth.
pub fn parse<'a, T: Deserialize<'a>>(object: &'a [u8]) -> Result<T, Cause> {
    if is_too_deep(object) {
        return Err(Cause::TooDeep);
    }
    if !object.starts_with(b"{") {
        return Err(Cause::BadJson);
    }
    serde_json::from_slice(object).map_err(|_| Cause::BadJson)
}

pub fn is_too_deep(json: &[u8]) -> bool {
    memchr::memchr2_iter(b'{', b'[', json).nth(limits::JSON_NESTING).is_some()
        && depths(json).any(|depth| depth > limits::JSON_NESTING)
}

/// How many brackets are open after each byte.
fn depths(json: &[u8]) -> impl Iterator<Item = usize> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    json.iter().map(move |byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'{' | b'[' if !in_string => depth += 1,
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth
    })
}

/// A string's text, or any other value as it is written, so that an id may be `"17"` or `17`.
pub fn text(value: &RawValue) -> Result<Cow<'_, str>, Cause> {
    let written = value.get();
    match written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') => Ok(plain.into()),
        Some(_) => {
            serde_json::from_str::<String>(written).map(Cow::from).map_err(|_| Cause::BadJson)
        }
        None => Ok(written.into()),
    }
}
