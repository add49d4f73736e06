//! JSON payloads: our own, and those of AIS-catcher, gpsd and Signal K. Unknown fields are ignored.

mod ais_catcher;
mod gpsd;
mod reports;
mod request;
mod signalk;
mod stamp;

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

pub(super) use request::read_request;
pub(super) use signalk::Memory as SignalkMemory;
pub use stamp::{stated_time, unix_time};

use super::decoder::Out;
use super::{Cause, Decoder, Input, limits};

/// The JSON Schema of each payload of our own, by its topic.
pub fn schemas() -> Vec<(&'static str, schemars::Schema)> {
    let schemas = reports::schemas().into_iter().chain(request::schemas());
    let titled = schemas.map(|(input, mut schema)| {
        schema.insert("title".into(), input.topic().into());
        (input.topic(), schema)
    });
    titled.collect()
}

/// A payload holds one object, an array of them, or one on each line.
pub(super) fn read(decoder: &mut Decoder, input: Input, payload: &[u8], out: &mut Out<'_>) {
    let mut read_object = |object: &[u8]| {
        let result = match input {
            Input::Dp => reports::dp(object, out),
            Input::Iceberg => reports::iceberg(object, out),
            Input::Weather => reports::weather(object, out),
            Input::AisCatcher => ais_catcher::read(decoder, object, out),
            Input::Gpsd => gpsd::read(decoder, object, out),
            _ => signalk::read(decoder, object, out),
        };
        result.unwrap_or_else(|cause| out.reject(cause));
    };
    let has_lines = memchr::memchr(b'\n', payload).is_some() && payload.starts_with(b"{");
    if payload.starts_with(b"[")
        && let Ok(objects) = serde_json::from_slice::<Vec<&RawValue>>(payload)
    {
        objects.iter().for_each(|object| read_object(object.get().as_bytes()));
    } else if has_lines && serde_json::from_slice::<IgnoredAny>(payload).is_err() {
        let lines = payload.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
        lines.filter(|line| !line.is_empty()).for_each(read_object);
    } else {
        read_object(payload);
    }
}

/// Serde alone would also fill a struct from an array, and skip an unknown field of any depth.
fn parse<'a, T: Deserialize<'a>>(object: &'a [u8]) -> Result<T, Cause> {
    if is_too_deep(object) {
        return Err(Cause::TooDeep);
    }
    if !object.starts_with(b"{") {
        return Err(Cause::BadJson);
    }
    serde_json::from_slice(object).map_err(|_| Cause::BadJson)
}

fn is_too_deep(json: &[u8]) -> bool {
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
