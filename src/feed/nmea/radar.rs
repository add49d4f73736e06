//! What a radar says of its targets and of own ship. The `nmea` crate refuses numbers above 99, which real radars send.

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
    let unit_m = unit_m(fields.text(9))?;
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
        place: RadarPlace::At(
            Some(fields.position(1)?).filter(limits::is_position).ok_or(Cause::NoData)?,
        ),
        motion: None,
        status: status(fields.text(7))?,
    }));
    Ok(())
}

/// Own heading and motion as the radar has them from other sensors.
pub fn osd(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    // By bottom track, a fixed echo or a receiver; not through the water, nor by hand.
    let is_over_ground = |index| matches!(fields.text(index), "B" | "R" | "P");
    let speed = fields.optional::<f64>(4)?.filter(|_| is_over_ground(3) && is_over_ground(5));
    let heading_deg = fields.optional(0)?.filter(|_| fields.text(1) == "A");
    if let Some(heading_deg) = heading_deg {
        memory.own.relayed_heading(direction(heading_deg)?, out);
    }
    if let Some(speed) = speed {
        let speed_mps = within(speed * unit_m(fields.text(8))? / 3600.0, limits::SPEED_MPS)?;
        memory.own.relayed_motion(speed_mps, limits::course(fields.optional(2)?), out);
    }
    Ok(())
}

fn unit_m(letter: &str) -> Result<f64, Cause> {
    match letter {
        "N" | "" => Ok(NAUTICAL_MILE_M),
        "K" => Ok(1000.0),
        "S" => Ok(STATUTE_MILE_M),
        _ => Err(Cause::BadSentence),
    }
}

/// OpenCPN's radar plug-in leaves the letter out to mean true.
fn is_relative(letter: &str) -> Result<bool, Cause> {
    match letter {
        "T" | "" => Ok(false),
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
