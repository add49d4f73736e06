//! Heading, rate of turn, wind and current.

use leadtime_base::units::{KNOT_MPS, STATUTE_MILE_M};
use nmea::SentenceType;
use nmea::sentences::parse_hdt;

use super::fields::{Fields, widened};
use super::frame::NmeaSentence;
use crate::limits::{self, direction, within};
use crate::memory::ReaderMemory;
use crate::observation::{Observation, WeatherReport, WindReference};
use crate::out::Out;
use crate::reject::Cause;

fn heading(heading_deg: f64) -> Result<f64, Cause> {
    direction(within(heading_deg, 0.0..=360.0)?)
}

pub fn hdt(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    if fields.text(0).is_empty() {
        return Err(Cause::NoData);
    }
    let hdt = fields.parse(SentenceType::HDT, &[0, 1], parse_hdt)?;
    memory.own.true_heading(heading(widened(hdt.heading.ok_or(Cause::NoData)?))?, out);
    Ok(())
}

pub fn ths(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    match fields.text(1) {
        "A" => {}
        "S" if out.settings.training => {}
        _ => return Err(Cause::NoData),
    }
    memory.own.true_heading(heading(fields.required(0)?)?, out);
    Ok(())
}

/// HDM reads as an HDG with neither deviation nor variation.
pub fn hdg(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let magnetic_deg = heading(fields.required(0)?)? + fields.easterly_deg(1).unwrap_or(0.0);
    memory.own.variation_deg = fields.easterly_deg(3).or(memory.own.variation_deg);
    memory.own.magnetic_heading(magnetic_deg, out);
    Ok(())
}

pub fn rot(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    if fields.text(1) != "A" {
        return Err(Cause::NoData);
    }
    let rate_deg_per_s = within(fields.required::<f64>(0)? / 60.0, limits::TURN_DEG_PER_S)?;
    out.observe(Observation::Turn { rate_deg_per_s });
    Ok(())
}

/// The `nmea` crate reads this one too, but does not export its unit and reference.
pub fn mwv(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    if fields.text(4) != "A" {
        return Err(Cause::NoData);
    }
    let unit_mps = match fields.text(3) {
        "M" => 1.0,
        "N" => KNOT_MPS,
        "K" => 1000.0 / 3600.0,
        "S" => STATUTE_MILE_M / 3600.0,
        _ => return Err(Cause::BadSentence),
    };
    let reference = match fields.text(1) {
        "R" => WindReference::Apparent,
        "T" => WindReference::Bow,
        _ => return Err(Cause::BadSentence),
    };
    let speed_mps = fields.required::<f64>(2)? * unit_mps;
    out.observe(Observation::wind(speed_mps, fields.required(0)?, reference)?);
    Ok(())
}

pub fn mwd(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let speed_mps = match fields.optional::<f64>(4)? {
        Some(knots) => knots * KNOT_MPS,
        None => fields.required(6)?,
    };
    out.observe(Observation::wind(
        speed_mps,
        true_direction(&fields, memory)?,
        WindReference::North,
    )?);
    Ok(())
}

pub fn vdr(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    out.observe(Observation::Weather(WeatherReport {
        current_to_deg: Some(true_direction(&fields, memory)?),
        current_mps: Some(within(fields.required::<f64>(4)? * KNOT_MPS, limits::CURRENT_MPS)?),
        ..WeatherReport::default()
    }));
    Ok(())
}

/// MWD and VDR open with `true,T,magnetic,M`, and either may be empty.
fn true_direction(fields: &Fields<'_>, memory: &ReaderMemory) -> Result<f64, Cause> {
    if let Some(true_deg) = fields.optional(0)? {
        return direction(true_deg);
    }
    let variation_deg = memory.own.variation_deg.ok_or(Cause::NoData)?;
    Ok(leadtime_base::wrap_360(direction(fields.required(2)?)? + variation_deg))
}
