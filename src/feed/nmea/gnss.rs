//! What a satellite receiver says: position, accuracy and motion.

use leadtime_base::units::KNOT_MPS;
use nmea::SentenceType;
use nmea::sentences::{FixType, parse_gga, parse_gst, parse_rmc, parse_vtg};

use super::clock::rmc_time;
use super::fields::widened;
use super::frame::NmeaSentence;
use crate::limits;
use crate::memory::ReaderMemory;
use crate::observation::Observation;
use crate::out::Out;
use crate::receiver_modes::Datum;
use crate::reject::Cause;

/// Receivers write 0 when they do not know, and no sky gives much less than this.
const LEAST_DILUTION: f64 = 0.5;
/// What GGA says of dead reckoning holds for the receiver's other sentences for this long.
const RECKONING_HOLDS_S: f64 = 15.0;
/// Datums that lie within a few metres of WGS 84. An empty code says nothing against it.
const EARTH_CENTRED: [&str; 6] = ["", "W84", "W72", "S85", "P90", "C00"];

/// Our reading of one standard deviation along each axis, at a dilution of 1. A position by dead
/// reckoning or by hand is no fix, and a simulated one counts only at a training site.
fn error_m(kind: FixType, out: &Out<'_>) -> Result<f64, Cause> {
    match kind {
        FixType::Gps | FixType::Pps => Ok(2.5),
        FixType::DGps => Ok(0.8),
        FixType::FloatRtk => Ok(0.4),
        FixType::Rtk => Ok(0.05),
        FixType::Simulation if out.settings.training => Ok(2.5),
        _ => Err(Cause::NoData),
    }
}

/// The best of the mode letters, of which GNS has one for each constellation and old sentences none.
fn error_by_mode_m(modes: &str, out: &Out<'_>) -> Result<f64, Cause> {
    let kinds = (if modes.is_empty() { "A" } else { modes }).bytes().map(|mode| match mode {
        b'A' => FixType::Gps,
        b'D' | b'P' => FixType::DGps,
        b'F' => FixType::FloatRtk,
        b'R' => FixType::Rtk,
        b'S' => FixType::Simulation,
        _ => FixType::Invalid,
    });
    kinds.filter_map(|kind| error_m(kind, out).ok()).reduce(f64::min).ok_or(Cause::NoData)
}

fn diluted(error_m: f64, dilution: Option<f64>) -> Result<f64, Cause> {
    let dilution = limits::if_given(dilution, 0.0..=1e4)?;
    Ok(error_m * dilution.unwrap_or(1.0).max(LEAST_DILUTION))
}

fn require_valid(status: &str, modes: &str, out: &Out<'_>) -> Result<(), Cause> {
    if matches!(status, "A" | "D") {
        error_by_mode_m(modes, out).map(drop)
    } else {
        Err(Cause::NoData)
    }
}

pub fn gga(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let position = fields.position(1)?;
    let (kind, dilution) = match fields.text(5) {
        // Beyond the standard: some makers' mark for a fix corrected by satellite.
        "9" => (FixType::DGps, fields.optional(7)?),
        _ => {
            let gga = fields.parse(SentenceType::GGA, &[5, 7], parse_gga)?;
            (gga.fix_type.unwrap_or(FixType::Invalid), gga.hdop.map(widened))
        }
    };
    // RMC and GLL of old receivers have no mode, and call a reckoned position valid.
    let is_reckoned = matches!(kind, FixType::Estimated | FixType::Manual);
    let until = is_reckoned.then(|| out.message.time.plus(RECKONING_HOLDS_S));
    memory.own.modes.change(out, |mode| mode.reckons_until = until);
    let accuracy_m = diluted(error_m(kind, out)?, dilution)?;
    memory.own.fix(position, Some(accuracy_m), fields.time_of_day_s(0), out)
}

pub fn gns(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let accuracy_m = diluted(error_by_mode_m(fields.text(5), out)?, fields.optional(7)?)?;
    memory.own.fix(fields.position(1)?, Some(accuracy_m), fields.time_of_day_s(0), out)
}

pub fn gll(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    // Before version 2 of the standard, the sentence ended at the longitude.
    let status = if fields.text(5).is_empty() { "A" } else { fields.text(5) };
    require_valid(status, fields.text(6), out)?;
    memory.own.fix(fields.position(0)?, None, fields.time_of_day_s(4), out)
}

pub fn rmc(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    require_valid(fields.text(1), fields.text(11), out)?;
    let position = fields.position(2)?;
    let rmc = fields.parse(SentenceType::RMC, &[1, 6, 7], parse_rmc)?;
    let speed_mps = speed_mps(rmc.speed_over_ground)?;
    memory.own.variation_deg = fields.easterly_deg(9).or(memory.own.variation_deg);
    memory.own.fix(position, None, fields.time_of_day_s(0), out)?;
    if let Some(speed_mps) = speed_mps {
        memory.own.motion(speed_mps, limits::course(rmc.true_course.map(widened)), out);
    }
    if let Some(time) = rmc_time(&fields) {
        out.observe(Observation::Clock(time));
    }
    Ok(())
}

pub fn vtg(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    error_by_mode_m(fields.text(8), out)?;
    let vtg = fields.parse(SentenceType::VTG, &[0, 1, 4], parse_vtg)?;
    // The crate never reaches the speed in km/h.
    let from_kmh = fields.optional::<f32>(6)?.map(|kmh| kmh / (KNOT_MPS * 3.6) as f32);
    let speed_mps = speed_mps(vtg.speed_over_ground.or(from_kmh))?.ok_or(Cause::NoData)?;
    memory.own.motion(speed_mps, limits::course(vtg.true_course.map(widened)), out);
    Ok(())
}

/// A transponder's own receiver passes on 102.3 knots, which in AIS means unknown.
fn speed_mps(knots: Option<f32>) -> Result<Option<f64>, Cause> {
    let knots = knots.map(widened).filter(|knots| *knots != 102.3);
    limits::if_given(knots.map(|knots| knots * KNOT_MPS), limits::SPEED_MPS)
}

/// DTM gives the offset of a local datum in minutes of arc.
pub fn dtm(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let degrees = |index: usize, positive: &str, negative: &str| {
        let minutes: f64 = fields.optional(index).ok()?.filter(|it: &f64| it.abs() <= 60.0)?;
        match fields.text(index + 1) {
            side if side == positive || minutes == 0.0 => Some(minutes / 60.0),
            side if side == negative => Some(-minutes / 60.0),
            _ => None,
        }
    };
    let datum = match degrees(2, "N", "S").zip(degrees(4, "E", "W")) {
        _ if fields.text(0) == "W84" => Datum::Wgs84,
        Some((north_deg, east_deg)) => Datum::Offset { north_deg, east_deg },
        None if EARTH_CENTRED.contains(&fields.text(0)) => Datum::Wgs84,
        None => Datum::Unknown,
    };
    memory.own.modes.change(out, |mode| mode.datum = datum);
    Ok(())
}

pub fn gst(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let gst = sentence.fields()?.parse(SentenceType::GST, &[2, 3, 5, 6], parse_gst)?;
    let ellipse = gst.ellipse_semi_major_sd.zip(gst.ellipse_semi_minor_sd);
    let (one, other) = gst.lat_sd.zip(gst.long_sd).or(ellipse).ok_or(Cause::NoData)?;
    out.observe(Observation::fix_accuracy(widened(one), widened(other))?);
    Ok(())
}
