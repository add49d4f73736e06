//! JSON payloads: our own, and those of AIS-catcher, gpsd and Signal K. Unknown fields are ignored.

mod ais_catcher;
mod gpsd;
mod parse;
mod plant;
mod reports;
mod request;
pub(crate) mod signalk;
pub(crate) mod stamp;

use leadtime_base::Time;
use serde::Deserialize;

use serde_json::value::RawValue;

use parse::parse;

pub use parse::text;
pub(super) use plant::read_plant;
pub(super) use request::read_request;
pub use stamp::unix_time;

use crate::batch::{each_in_array, is_json_array, is_json_lines};
use crate::memory::ReaderMemory;
use crate::out::Out;
use crate::topic::Input;

/// The JSON Schema of each payload of our own, by its topic.
pub fn schemas() -> Vec<(&'static str, schemars::Schema)> {
    let schemas = reports::schemas().into_iter().chain(request::schemas()).chain([plant::schema()]);
    let titled = schemas.map(|(input, mut schema)| {
        schema.insert("title".into(), input.topic().into());
        (input.topic(), schema)
    });
    titled.collect()
}

/// A payload holds one object, an array of them, or one on each line.
pub(super) fn read(memory: &mut ReaderMemory, input: Input, payload: &[u8], out: &mut Out<'_>) {
    let mut read_object = |object: &[u8]| {
        let result = match input {
            Input::Dp => reports::dp(object, out),
            Input::Iceberg => reports::iceberg(object, out),
            Input::Weather => reports::weather(object, out),
            Input::AisCatcher => ais_catcher::read(memory, object, out),
            Input::Gpsd => gpsd::read(memory, object, out),
            _ => signalk::read(memory, object, out),
        };
        result.unwrap_or_else(|cause| out.reject(cause));
    };

    if is_json_array(payload) {
        each_in_array(payload, &mut read_object);
    } else if is_json_lines(payload) {
        let lines = payload.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
        lines.filter(|line| !line.is_empty()).for_each(read_object);
    } else {
        read_object(payload);
    }
}

/// A payload on a topic that ends in a Signal K path holds that path's value, or else whole deltas.
pub(super) fn read_signalk_path(
    memory: &mut ReaderMemory,
    path: &str,
    payload: &[u8],
    out: &mut Out<'_>,
) {
    if memchr::memmem::find(payload, b"\"updates\"").is_some() {
        return read(memory, Input::Signalk, payload, out);
    }
    signalk::read_value(memory, path, payload, out).unwrap_or_else(|cause| out.reject(cause));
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
        _ => stamp::time(parse::<Timed<'_>>(payload).ok()?.time).ok()?,
    }
}
