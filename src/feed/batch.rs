//! The two ways in which one JSON payload holds many reports: an array, or one on each line.

use std::fmt;

use serde::de::{Deserializer, IgnoredAny, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// Whether it holds one object on each line, and not one object on many.
pub(crate) fn is_json_lines(payload: &[u8]) -> bool {
    payload.starts_with(b"{") && memchr::memchr(b'\n', payload).is_some() && !is_json(payload)
}

pub(crate) fn is_json_array(payload: &[u8]) -> bool {
    payload.starts_with(b"[") && walk_array(payload, &mut |_| ()).is_ok()
}

fn is_json(payload: &[u8]) -> bool {
    serde_json::from_slice::<IgnoredAny>(payload).is_ok()
}

/// For a payload that [`is_json_array`].
pub(crate) fn each_in_array(array: &[u8], take: &mut dyn FnMut(&[u8])) {
    let _ = walk_array(array, take);
}

/// One element at a time, since this is on the hot path and skipping over nested values allocates.
fn walk_array(array: &[u8], take: &mut dyn FnMut(&[u8])) -> serde_json::Result<()> {
    let mut reader = serde_json::Deserializer::from_slice(array);
    reader.deserialize_seq(Elements(take))?;
    reader.end()
}

struct Elements<'a>(&'a mut dyn FnMut(&[u8]));

impl<'de> Visitor<'de> for Elements<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element::<&RawValue>()? {
            (self.0)(element.get().as_bytes());
        }
        Ok(())
    }
}
