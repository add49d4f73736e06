//! Tracked radar targets. The `nmea` crate refuses numbers above 99, which real radars send.

use leadtime_base::Name;
use leadtime_base::units::{NAUTICAL_MILE_M, STATUTE_MILE_M};

use super::frame::NmeaSentence;
use crate::limits::{self, direction, within};
use crate::memory::ReaderMemory;
use crate::observation::{Observation, RadarMotion, RadarPlace, RadarReport, RadarStatus};
use crate::out::Out;
use crate::reject::Cause;

pub fn ttm(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let unit_m = match fields.text(9) {
        "N" | "" => NAUTICAL_MILE_M,
        "K" => 1000.0,
        "S" => STATUTE_MILE_M,
        _ => return Err(Cause::BadSentence),
    };
    let place = RadarPlace::Polar {
        range_m: within(fields.required::<f64>(1)? * unit_m, limits::RANGE_M)?,
        bearing_deg: direction(fields.required(2)?)?,
        relative: is_relative(fields.text(3))?,
    };
    let motion = match fields.optional::<f64>(4)?.zip(fields.optional(5)?) {
        Some((speed, course_deg)) => Some(RadarMotion {
            speed_mps: within(speed * unit_m / 3600.0, limits::ECHO_SPEED_MPS)?,
            course_deg: direction(course_deg)?,
            relative: is_relative(fields.text(6))?,
        }),
        None => None,
    };
    let (name, status) = (name(fields.text(10)), status(fields.text(11))?);
    let number = fields.required(0)?;
    out.observe(Observation::Radar(RadarReport {
        source: Name::default(),
        number,
        name,
        place,
        motion,
        status,
    }));
    Ok(())
}

pub fn tll(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    out.observe(Observation::Radar(RadarReport {
        source: Name::default(),
        number: fields.required(0)?,
        name: name(fields.text(5)),
        place: RadarPlace::At(fields.position(1)?),
        motion: None,
        status: status(fields.text(7))?,
    }));
    Ok(())
}

fn is_relative(letter: &str) -> Result<bool, Cause> {
    match letter {
        "T" => Ok(false),
        "R" => Ok(true),
        _ => Err(Cause::BadSentence),
    }
}

fn name(text: &str) -> Option<Name> {
    (!text.is_empty()).then(|| Name::new(text))
}

fn status(letter: &str) -> Result<RadarStatus, Cause> {
    match letter {
        "T" | "" => Ok(RadarStatus::Tracking),
        "Q" => Ok(RadarStatus::Acquiring),
        "L" => Ok(RadarStatus::Lost),
        _ => Err(Cause::BadSentence),
    }
}
