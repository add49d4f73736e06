//! Finds the sentences in a line, between whatever loggers and networks have put around them.

use memchr::{memchr, memchr2, memchr3_iter};

use super::fields::Fields;
use crate::reject::Cause;
use crate::sources::Origin;

/// A sentence whose checksum is right, or absent.
#[derive(Clone, Copy, Debug)]
pub struct NmeaSentence<'a> {
    /// Talker and kind, such as `GPRMC`.
    pub address: &'a [u8],
    data: &'a [u8],
    pub has_checksum: bool,
    before: &'a [u8],
    after: &'a [u8],
}

impl<'a> NmeaSentence<'a> {
    pub fn kind(&self) -> &'a [u8] {
        kind_of(self.address)
    }

    pub(crate) fn origin(&self) -> Origin {
        let talker = self.address.first_chunk().copied();
        Origin { talker, ..Origin::labelled(self.tag(b's').unwrap_or("")) }
    }

    pub fn fields(&self) -> Result<Fields<'a>, Cause> {
        str::from_utf8(self.data).map(Fields::new).map_err(|_| Cause::BadSentence)
    }

    /// A parameter of the tag blocks in front, such as `c` of `\s:base,c:1565218798*hh\`.
    pub fn tag(&self, code: u8) -> Option<&'a str> {
        if self.before.is_empty() {
            return None;
        }
        let blocks = self.before.split(|byte| *byte == b'\\').skip(1).filter_map(|block| {
            let (body, checksum) = block.split_at(memchr(b'*', block)?);
            (stated_checksum(&checksum[1..])? == checksum_of(body)).then_some(body)
        });
        let mut parameters = blocks.flat_map(|block| block.split(|byte| *byte == b','));
        str::from_utf8(parameters.find_map(|parameter| parameter.strip_prefix(&[code, b':']))?).ok()
    }

    /// The fields that a shore network adds after the checksum, such as `,r003669987,1152921693`.
    pub fn suffix(&self) -> impl DoubleEndedIterator<Item = &'a str> {
        let fields = self.after.split(|byte| matches!(byte, b',' | b';' | b' ' | b'\t'));
        fields.filter(|field| !field.is_empty()).filter_map(|field| str::from_utf8(field).ok())
    }
}

/// Such as `RMC`. A maker's own sentence starts with P and has no talker, so its kind is its whole address.
pub(super) fn kind_of(address: &[u8]) -> &[u8] {
    match address {
        [first, _, kind @ ..] if *first != b'P' => kind,
        _ => address,
    }
}

/// `body` is what stands between a sentence's `$` or `!` and its `*`.
pub fn checksum_of(body: &[u8]) -> u8 {
    body.iter().fold(0, |sum, byte| sum ^ byte)
}

fn stated_checksum(text: &[u8]) -> Option<u8> {
    let digit = |index| char::from(*text.get(index)?).to_digit(16);
    Some((digit(0)? * 16 + digit(1)?) as u8)
}

/// A `$` or `!` may also stand in a sentence's text or a banner; an address after it tells a real start.
fn starts_sentence(text: &[u8]) -> bool {
    let in_address =
        |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || *byte == b'-';
    text.get(1..5).is_some_and(|address| address.iter().all(in_address))
}

fn next_start(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr2(b'$', b'!', &text[at..])?;
        if starts_sentence(&text[at..]) {
            return Some(at);
        }
        at += 1;
    }
}

/// Each sentence of a line, or why it is unsound. A blank line or a `#` comment gives nothing.
pub fn sentences(line: &[u8]) -> impl Iterator<Item = Result<NmeaSentence<'_>, Cause>> {
    let line = if line.starts_with(b"#") { &[] } else { line };
    let mut start = next_start(line);
    let banner = (start.is_none() && !line.is_empty()).then_some(Err(Cause::NotNmea));
    let mut rest = line;
    banner.into_iter().chain(std::iter::from_fn(move || {
        let (before, text) = (&rest[..start?], &rest[start? + 1..]);
        let end = memchr3_iter(b'*', b'$', b'!', text)
            .find(|at| text[*at] == b'*' || starts_sentence(&text[*at..]))
            .unwrap_or(text.len());
        let body = &text[..end];
        rest = &text[end..];
        start = next_start(rest);
        let ending = &rest[..start.unwrap_or(rest.len())];
        let (has_checksum, after) = match ending {
            [] if start.is_none() => (false, ending),
            [_, stated @ ..] if stated.len() >= 2 => {
                if stated_checksum(stated) != Some(checksum_of(body)) {
                    return Some(Err(Cause::BadChecksum));
                }
                (true, &stated[2..])
            }
            _ => return Some(Err(Cause::MissingChecksum)),
        };
        let (address, data) = body.split_at(memchr(b',', body).unwrap_or(body.len()));
        let data = data.get(1..).unwrap_or_default();
        Some(Ok(NmeaSentence { address, data, has_checksum, before, after }))
    }))
}
