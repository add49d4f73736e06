//! The comma-separated fields of one sentence.

use std::str::FromStr;

use arrayvec::{ArrayString, ArrayVec};
use leadtime_base::LatLon;
use nmea::{NmeaSentence, SentenceType};

use crate::reject::Cause;

/// TTM has the most fields that we read.
const MOST_FIELDS: usize = 16;

pub struct Fields<'a>(ArrayVec<&'a str, MOST_FIELDS>);

impl<'a> Fields<'a> {
    pub(super) fn new(data: &'a str) -> Fields<'a> {
        let (mut fields, mut start) = (ArrayVec::new(), 0);
        for end in memchr::memchr_iter(b',', data.as_bytes()).chain([data.len()]).take(MOST_FIELDS)
        {
            fields.push(data[start..end].trim_ascii());
            start = end + 1;
        }
        Fields(fields)
    }

    /// Without padding; empty if the sentence ends before it.
    pub fn text(&self, index: usize) -> &'a str {
        self.0.get(index).copied().unwrap_or("")
    }

    pub fn optional<T: FromStr>(&self, index: usize) -> Result<Option<T>, Cause> {
        match self.text(index) {
            "" => Ok(None),
            text => text.parse().map(Some).map_err(|_| Cause::BadSentence),
        }
    }

    pub fn required<T: FromStr>(&self, index: usize) -> Result<T, Cause> {
        self.optional(index)?.ok_or(Cause::NoData)
    }

    /// Degrees and then E or W, as variation and deviation are given. East is positive.
    pub(super) fn easterly_deg(&self, index: usize) -> Option<f64> {
        let angle = self.text(index).parse().ok().filter(|angle| (0.0..=180.0).contains(angle))?;
        match self.text(index + 1) {
            "E" => Some(angle),
            "W" => Some(-angle),
            _ => None,
        }
    }

    /// `hhmmss.ss` as seconds into the day.
    pub(super) fn time_of_day_s(&self, index: usize) -> Option<f64> {
        let text = self.text(index);
        let hours: u8 = text.get(..2)?.parse().ok()?;
        let minutes: u8 = text.get(2..4)?.parse().ok()?;
        let seconds: f64 = text.get(4..)?.parse().ok()?;
        // A leap second is numbered 60.
        (hours < 24 && minutes < 60 && (0.0..61.0).contains(&seconds))
            .then(|| f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
    }

    /// `ddmm.mm,N,dddmm.mm,E`. The `nmea` crate would take 75 minutes, and misread a longitude
    /// written without its leading zeros.
    pub(super) fn position(&self, index: usize) -> Result<LatLon, Cause> {
        let angle = |index: usize, positive: &str, negative: &str| {
            let written: f64 = self.required(index)?;
            let degrees = (written / 100.0).trunc();
            let minutes = written - degrees * 100.0;
            match self.text(index + 1) {
                _ if !(0.0..60.0).contains(&minutes) || degrees < 0.0 => Err(Cause::OutOfRange),
                side if side == positive => Ok(degrees + minutes / 60.0),
                side if side == negative => Ok(-degrees - minutes / 60.0),
                _ => Err(Cause::BadSentence),
            }
        };
        LatLon::checked(angle(index, "N", "S")?, angle(index + 2, "E", "W")?)
            .ok_or(Cause::OutOfRange)
    }

    /// Reads with one of the `nmea` crate's parsers. Those refuse a sentence that is padded, ends early or
    /// is odd in a field that we have no use for, so they get the `wanted` fields and empty ones between.
    pub(super) fn parse<T>(
        &self,
        message_id: SentenceType,
        wanted: &[usize],
        parser: impl for<'s> Fn(NmeaSentence<'s>) -> Result<T, nmea::Error<'s>>,
    ) -> Result<T, Cause> {
        let mut data = ArrayString::<128>::new();
        for index in 0..MOST_FIELDS {
            let field = if wanted.contains(&index) { self.text(index) } else { "" };
            data.try_push_str(field).map_err(|_| Cause::BadSentence)?;
            data.try_push(',').map_err(|_| Cause::BadSentence)?;
        }
        parser(NmeaSentence { talker_id: "--", message_id, data: &data, checksum: 0 })
            .map_err(|_| Cause::BadSentence)
    }
}

/// The `nmea` crate keeps single precision, in which 4.95 is 4.949999809.
pub(super) fn widened(value: f32) -> f64 {
    (f64::from(value) * 1e4).round() / 1e4
}
