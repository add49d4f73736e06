//! Writes the recording format: JSON Lines, from which every payload reads back byte for byte.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use leadtime_feed::Message;
use serde::de::IgnoredAny;

pub(super) const FORMAT: &str = "leadtime-recording";
pub(super) const VERSION: u64 = 1;

pub fn write_header(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, r#"{{"format":"{FORMAT}","version":{VERSION}}}"#)
}

pub fn write_line(out: &mut impl Write, message: &Message<'_>) -> io::Result<()> {
    write!(out, r#"{{"t":"{}","topic":"#, message.time)?;
    serde_json::to_writer(&mut *out, message.topic)?;
    match str::from_utf8(message.payload) {
        Ok(object) if is_object_on_one_line(object) => write!(out, r#","payload":{object}"#)?,
        Ok(text) => {
            out.write_all(br#","payload":"#)?;
            serde_json::to_writer(&mut *out, text)?;
        }
        Err(_) => {
            let encoded = base64::display::Base64Display::new(message.payload, &BASE64_STANDARD);
            write!(out, r#","payload_base64":"{encoded}""#)?;
        }
    }
    out.write_all(if message.retained { b",\"retained\":true}\n" } else { b"}\n" })
}

fn is_object_on_one_line(text: &str) -> bool {
    text.starts_with('{')
        && text.ends_with('}')
        && memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_none()
        && serde_json::from_str::<IgnoredAny>(text).is_ok()
}

pub(super) fn decode_base64(text: &str, payload: &mut Vec<u8>) -> Option<()> {
    BASE64_STANDARD.decode_vec(text, payload).ok()
}
