//! Cuts a long payload into short ones that say the same, so that other inputs get their turn between them.

use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::limits;
use crate::topic::Input;

/// Some ten reports, which take the engine about a millisecond at worst.
const PIECE_BYTES: usize = 640;

/// A request stays whole, since it gets one answer. So do a single report, and what cannot be read.
pub fn cut_into_pieces(topic: &str, payload: &[u8], take: &mut dyn FnMut(&[u8])) {
    let is_long = (PIECE_BYTES + 1..=limits::MESSAGE_BYTES).contains(&payload.len());
    let input = is_long.then(|| Input::of(topic)).flatten().map(|(input, _)| input);
    let text = payload.trim_ascii();
    match input {
        Some(Input::Nmea) => {
            cut_lines(payload, |byte| matches!(byte, b'\n' | b'\r'), |_| true, take)
        }
        Some(input) if input.is_request() => take(payload),
        Some(Input::Signalk) if Input::signalk_path(topic).is_some() => take(payload),
        Some(_) if text.starts_with(b"[") => match serde_json::from_slice(text) {
            Ok::<Vec<&RawValue>, _>(objects) => cut_array(&objects, take),
            Err(_) => take(payload),
        },
        Some(_) if is_json_lines(text) => {
            cut_lines(text, |byte| *byte == b'\n', |line| line.starts_with(b"{"), take);
        }
        _ => take(payload),
    }
}

/// Whether it holds one object on each line, and not one object on many.
pub(crate) fn is_json_lines(payload: &[u8]) -> bool {
    payload.starts_with(b"{")
        && memchr::memchr(b'\n', payload).is_some()
        && serde_json::from_slice::<IgnoredAny>(payload).is_err()
}

/// A line that cannot lead a piece goes alone, so that it spoils no other.
fn cut_lines(
    payload: &[u8],
    ends_line: fn(&u8) -> bool,
    can_lead: fn(&[u8]) -> bool,
    take: &mut dyn FnMut(&[u8]),
) {
    let mut rest = payload;
    let mut length = 0;
    for line in payload.split_inclusive(ends_line) {
        if length > 0 && (length + line.len() > PIECE_BYTES || !can_lead(rest.trim_ascii_start())) {
            take(&rest[..length]);
            rest = &rest[length..];
            length = 0;
        }
        length += line.len();
    }
    take(rest);
}

fn cut_array(objects: &[&RawValue], take: &mut dyn FnMut(&[u8])) {
    let mut piece = Vec::with_capacity(PIECE_BYTES);
    for (index, object) in objects.iter().enumerate() {
        piece.push(if piece.is_empty() { b'[' } else { b',' });
        piece.extend(object.get().as_bytes());
        if objects.get(index + 1).is_none_or(|next| piece.len() + next.get().len() >= PIECE_BYTES) {
            piece.push(b']');
            take(&piece);
            piece.clear();
        }
    }
}
