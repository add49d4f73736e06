//! Cuts a payload into sentences.

use super::frame::{NmeaSentence, sentences};
use crate::limits;
use crate::out::Out;
use crate::reject::Cause;

/// Hands over each sound sentence of a payload, and counts the others.
pub fn each_sentence(
    payload: &[u8],
    out: &mut Out<'_>,
    mut read: impl FnMut(&NmeaSentence<'_>, &mut Out<'_>) -> Result<(), Cause>,
) {
    let mut start = 0;
    for end in memchr::memchr2_iter(b'\n', b'\r', payload).chain([payload.len()]) {
        let line = payload[start..end].trim_ascii();
        start = end + 1;
        if line.len() > limits::NMEA_LINE_BYTES {
            out.reject(Cause::LineTooLong);
            continue;
        }
        for sentence in sentences(line) {
            let result = sentence.and_then(|sentence| {
                let allowed = || {
                    let source = out.settings.sources.get(out.feed);
                    source.is_some_and(|source| source.allow_missing_checksum)
                };
                if sentence.has_checksum || allowed() {
                    read(&sentence, out)
                } else {
                    Err(Cause::MissingChecksum)
                }
            });
            result.unwrap_or_else(|cause| out.reject(cause));
        }
    }
}
