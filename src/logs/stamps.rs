//! The time stamps that lines and payloads carry.

use leadtime_base::Time;
use leadtime_feed::nmea::{self, NmeaSentence, ReceiverTime};
use leadtime_feed::{Cause, Input, json};
use serde_json::value::RawValue;

use crate::DateOrder;
use crate::dates::WrittenTime;
use crate::timeline::Stamp;

/// A logger's date and time before a sentence, an object or a topic: as written, as read, and the rest.
pub fn prefix(line: &str) -> Option<(&str, WrittenTime, &str)> {
    const SEPARATORS: [char; 5] = [' ', '\t', ',', ';', ']'];
    /// As in `16 Aug 1997 7:07:00 pm UTC`.
    const MOST_WORDS: usize = 6;
    if !line.starts_with(|first: char| first.is_ascii_digit() || first == '[') {
        return None;
    }
    let head = &line[..line.find(['$', '!', '\\', '{']).unwrap_or(line.len())];
    let ends = head.match_indices(SEPARATORS).map(|(at, _)| at).take(MOST_WORDS);
    let readings = ends.chain([head.len()]).filter_map(|end| {
        let text = line[..end].trim_start_matches('[').trim_end_matches([':', ' ']);
        Some((text, WrittenTime::parse(text).filter(|written| written.seconds.is_some())?, end))
    });
    let (text, written, end) = readings.last()?;
    let rest = line[end..].trim_start_matches(SEPARATORS);
    // A Signal K server's own log puts a letter for the form between its stamp and the line.
    Some((
        text,
        written,
        ["N;", "I;"].iter().find_map(|letter| rest.strip_prefix(letter)).unwrap_or(rest),
    ))
}

/// Some versions of `mosquitto_sub` write local time, then a Z, then the zone's offset.
pub fn logged_time(value: &RawValue) -> Result<Time, Cause> {
    let text = json::text(value)?;
    let written =
        WrittenTime::parse(&text).or_else(|| WrittenTime::parse(&text.replacen('Z', "", 1)));
    let written = written.filter(|written| !written.is_ambiguous()).ok_or(Cause::BadTime)?;
    written.time(written.shown_order().unwrap_or(DateOrder::DayFirst)).ok_or(Cause::BadTime)
}

pub fn payload_stamp(input: Input, payload: &[u8]) -> Option<Stamp> {
    match input {
        Input::Nmea => payload.split(|byte| *byte == b'\n').find_map(|line| nmea_stamp(line).0),
        Input::Gpsd => json::stated_time(input, payload).map(Stamp::Clock),
        // Its time may be that of a forecast.
        Input::Weather => None,
        _ => json::stated_time(input, payload).map(Stamp::Stated),
    }
}

/// The line's stamp, and whether it is NMEA, sound or not.
pub fn nmea_stamp(line: &[u8]) -> (Option<Stamp>, bool) {
    let mut is_nmea = matches!(line, [b'$' | b'!' | b'\\', ..]);
    let stamp = nmea::sentences(line).flatten().find_map(|sentence| {
        is_nmea |= sentence.has_checksum;
        let tag = sentence.tag(b'c').and_then(json::unix_time);
        let suffix = || sentence.suffix().rev().find_map(json::unix_time);
        let shore = tag.or_else(suffix).or_else(|| gatehouse_time(&sentence));
        shore.map(Stamp::Shore).or_else(|| match nmea::receiver_clock(&sentence)? {
            ReceiverTime::Dated(time) => Some(Stamp::Clock(time)),
            ReceiverTime::TimeOfDay(seconds) => Some(Stamp::TimeOfDay(seconds)),
        })
    });
    (stamp, is_nmea)
}

/// `$PGHP,1,year,month,day,hour,minute,second,millisecond,...`, which dates the sentence after it.
fn gatehouse_time(sentence: &NmeaSentence<'_>) -> Option<Time> {
    if sentence.address != b"PGHP" {
        return None;
    }
    let fields = sentence.fields().ok().filter(|fields| fields.text(0) == "1")?;
    let [month, day, hour, minute, second] =
        [2, 3, 4, 5, 6].map(|index| fields.required(index).ok());
    let year = fields.required(1).ok()?;
    let utc = jiff::civil::DateTime::new(year, month?, day?, hour?, minute?, second?, 0).ok()?;
    Some(Time::from_civil(utc)?.plus(f64::from(fields.required::<u16>(7).ok()?) / 1000.0))
}
