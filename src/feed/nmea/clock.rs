//! The date and time that a receiver states.

use leadtime_base::Time;

use super::fields::Fields;
use super::frame::NmeaSentence;
use crate::memory::ReaderMemory;
use crate::observation::Observation;
use crate::out::Out;
use crate::reject::Cause;

/// GPS began in 1980, so a two-digit year below this lies after 2000.
const FIRST_YEAR_OF_GPS: i16 = 80;

pub fn zda(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let cause = if fields.text(3).is_empty() { Cause::NoData } else { Cause::BadTime };
    out.observe(Observation::Clock(zda_time(&fields).ok_or(cause)?));
    Ok(())
}

#[derive(Clone, Copy, Debug)]
pub enum ReceiverTime {
    Dated(Time),
    /// Seconds into some UTC day.
    TimeOfDay(f64),
}

/// The time that a sentence of own receiver states. The date of an RMC without a fix is not trusted.
pub fn receiver_clock(sentence: &NmeaSentence<'_>) -> Option<ReceiverTime> {
    let kind = sentence.kind();
    if !matches!(kind, b"RMC" | b"ZDA" | b"GGA" | b"GNS" | b"GLL") {
        return None;
    }
    let fields = sentence.fields().ok()?;
    let dated = match kind {
        b"RMC" if fields.text(1) != "V" => rmc_time(&fields),
        b"ZDA" => zda_time(&fields),
        _ => None,
    };
    let time_field = if kind == b"GLL" { 4 } else { 0 };
    dated
        .map(ReceiverTime::Dated)
        .or_else(|| fields.time_of_day_s(time_field).map(ReceiverTime::TimeOfDay))
}

pub(super) fn rmc_time(fields: &Fields<'_>) -> Option<Time> {
    let date = Some(fields.text(8)).filter(|date| date.len() == 6)?;
    instant(date.get(4..)?, date.get(2..4)?, date.get(..2)?, fields.time_of_day_s(0)?)
}

fn zda_time(fields: &Fields<'_>) -> Option<Time> {
    instant(fields.text(3), fields.text(2), fields.text(1), fields.time_of_day_s(0)?)
}

fn instant(year: &str, month: &str, day: &str, time_of_day_s: f64) -> Option<Time> {
    let year = match year.parse().ok()? {
        short @ 0..FIRST_YEAR_OF_GPS => 2000 + short,
        short @ FIRST_YEAR_OF_GPS..100 => 1900 + short,
        full => full,
    };
    let date = jiff::civil::Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()?;
    Some(Time::from_civil(date.into())?.plus(time_of_day_s))
}
