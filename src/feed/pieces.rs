//! Cuts a long payload into short ones that say the same, so that other inputs get their turn between them.

use crate::batch::{each_in_array, is_json_array, is_json_lines};

use crate::forecast::is_forecast;
use crate::limits;
use crate::topic::Input;

/// Some ten reports, which take the engine about a millisecond at worst.
const PIECE_BYTES: usize = 640;

/// A request stays whole, since it gets one answer. So do a single report, a forecast, and what cannot
/// be read.
pub fn cut_into_pieces(topic: &str, payload: &[u8], take: &mut dyn FnMut(&[u8])) {
    let is_long = (PIECE_BYTES + 1..=limits::MESSAGE_BYTES).contains(&payload.len());
    let input = is_long.then(|| Input::of(topic)).flatten().map(|(input, _)| input);
    let text = payload.trim_ascii();
    match input {
        Some(Input::Nmea) => {
            cut_lines(payload, |byte| matches!(byte, b'\n' | b'\r'), |_| true, take)
        }
        Some(input) if input.is_request() => take(payload),
        Some(Input::Weather) if is_forecast(text) => take(payload),
        Some(Input::Signalk) if Input::signalk_path(topic).is_some() => take(payload),
        Some(_) if is_json_array(text) => cut_array(text, take),
        Some(_) if is_json_lines(text) => {
            cut_lines(text, |byte| *byte == b'\n', |line| line.starts_with(b"{"), take);
        }
        _ => take(payload),
    }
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

fn cut_array(array: &[u8], take: &mut dyn FnMut(&[u8])) {
    let mut piece = Vec::with_capacity(PIECE_BYTES);
    let mut close = |piece: &mut Vec<u8>| {
        if !piece.is_empty() {
            piece.push(b']');
            take(piece);
            piece.clear();
        }
    };
    each_in_array(array, &mut |object| {
        if piece.len() + object.len() >= PIECE_BYTES {
            close(&mut piece);
        }
        piece.push(if piece.is_empty() { b'[' } else { b',' });
        piece.extend_from_slice(object);
    });
    close(&mut piece);
}
