//! Which queue a message belongs in, told without decoding it.

use memchr::memmem;

use crate::topic::{Input, Lane};
use crate::{limits, nmea};

/// Cuts a payload between lines into consecutive pieces, each for one lane. Most give one piece.
/// The parts of an AIS message share a lane, so they keep their order. `own_mmsi` tells own ship's
/// Signal K deltas from a target's.
pub fn split_by_lane<'a>(
    topic: &str,
    payload: &'a [u8],
    own_mmsi: Option<u32>,
) -> impl Iterator<Item = (Lane, &'a [u8])> + use<'a> {
    let holds = |text: &[u8]| memmem::find(payload, text).is_some();
    let whole = match Input::of(topic) {
        Some((input, _)) if input.is_request() => Some(Lane::Command),
        _ if payload.len() > limits::MESSAGE_BYTES => Some(Lane::Traffic),
        Some((Input::Nmea, _)) => None,
        Some((Input::Dp, _)) => Some(Lane::Own),
        Some((Input::Weather | Input::Iceberg, _)) => Some(Lane::Environment),
        Some((Input::Gpsd, _)) if holds(b"\"TPV\"") || !holds(b"\"AIS\"") => Some(Lane::Own),
        Some((Input::Signalk, _))
            if !names_other_ship(payload, own_mmsi)
                && !names_other_ship(topic.as_bytes(), own_mmsi) =>
        {
            Some(Lane::Own)
        }
        _ => Some(Lane::Traffic),
    };
    let mut rest = Some(payload);
    std::iter::from_fn(move || {
        let bytes = rest?;
        let (lane, length) = whole.map_or_else(|| first_run(bytes), |lane| (lane, bytes.len()));
        rest = Some(&bytes[length..]).filter(|rest| !rest.is_empty());
        Some((lane, &bytes[..length]))
    })
}

/// The lane and length of the leading lines that share one. Lines that we do not use join any run.
fn first_run(payload: &[u8]) -> (Lane, usize) {
    let (mut run, mut length) = (None, 0);
    for line in payload.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        match (run, nmea::lane(line)) {
            (Some(run), Some(lane)) if run != lane => break,
            (_, lane) => run = run.or(lane),
        }
        length += line.len();
    }
    (run.unwrap_or(Lane::Traffic), length)
}

fn names_other_ship(delta: &[u8], own_mmsi: Option<u32>) -> bool {
    const MARK: &[u8] = b":mmsi:";
    memmem::find(delta, MARK).is_some_and(|at| {
        let digits = delta[at + MARK.len()..].split(|byte| !byte.is_ascii_digit()).next();
        let mmsi = digits.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
        own_mmsi.is_none() || mmsi != own_mmsi
    })
}
