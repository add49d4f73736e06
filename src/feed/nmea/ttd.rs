//! TTD: tracked radar targets, packed six bits to a character as IEC 61162-1 lays them out.

use leadtime_base::Name;
use leadtime_base::units::{KNOT_MPS, NAUTICAL_MILE_M};

use super::frame::NmeaSentence;
use crate::bits::Bits;
use crate::limits;
use crate::memory::ReaderMemory;
use crate::observation::{Observation, RadarMotion, RadarPlace, RadarReport, RadarStatus};
use crate::out::Out;
use crate::reject::Cause;

/// Characters in a target of protocol version 0, and in version 1's closest approach, which we work out ourselves.
const TARGET_LENGTH: usize = 15;
const APPROACH_LENGTH: usize = 7;
/// The greatest value of a field means that there is none.
const NO_SPEED: u32 = 4095;
const NO_DISTANCE: u32 = 16_383;

/// Each sentence of a long message holds whole targets, so a lost one costs only its own.
pub fn ttd(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let mut rest = sentence.fields()?.text(3).as_bytes();
    if !rest.iter().copied().all(aivdm::string::is_valid_armor_byte) {
        return Err(Cause::BadSentence);
    }
    while !rest.is_empty() {
        let length = match Bits::of(&rest[..1]).unsigned(0, 2) {
            0 => TARGET_LENGTH,
            1 => APPROACH_LENGTH,
            _ => return Err(Cause::BadSentence),
        };
        let characters = rest.split_off(..length).ok_or(Cause::BadSentence)?;
        if length == TARGET_LENGTH {
            target(&Bits::of(characters), out).unwrap_or_else(|cause| out.reject(cause));
        }
    }
    Ok(())
}

/// The numbers are the fields' first bits and widths.
fn target(bits: &Bits, out: &mut Out<'_>) -> Result<(), Cause> {
    let direction_deg = |at| limits::course(Some(f64::from(bits.unsigned(at, 12)) / 10.0));
    let number = bits.unsigned(2, 10);
    let bearing_deg = direction_deg(12);
    let speed = Some(bits.unsigned(24, 12)).filter(|tenths| *tenths != NO_SPEED);
    let course_deg = direction_deg(36);
    let status = match bits.unsigned(60, 3) {
        0 | 2 => RadarStatus::Lost,
        1 => RadarStatus::Acquiring,
        _ => RadarStatus::Tracking,
    };
    let is_test_target = bits.flag(63);
    let distance = Some(bits.unsigned(64, 14)).filter(|hundredths| *hundredths != NO_DISTANCE);
    let relative = bits.flag(78);
    let is_through_water = bits.flag(79);
    // Number 0 fills an empty place.
    if number == 0 || (is_test_target && !out.settings.training) {
        return Ok(());
    }
    let (distance, bearing_deg) = match distance.zip(bearing_deg) {
        Some(place) => place,
        None if status == RadarStatus::Lost => (0, 0.0),
        None => return Err(Cause::NoData),
    };
    let range_m = f64::from(distance) / 100.0 * NAUTICAL_MILE_M;
    // Motion through the water lacks the current, so her positions are left to tell.
    let motion = speed.zip(course_deg).filter(|_| relative || !is_through_water);
    out.observe(Observation::Radar(RadarReport {
        source: Name::default(),
        number,
        name: None,
        place: RadarPlace::Polar { range_m, bearing_deg, relative: false },
        motion: motion.map(|(tenths, course_deg)| RadarMotion {
            speed_mps: f64::from(tenths) / 10.0 * KNOT_MPS,
            course_deg,
            relative,
        }),
        status,
    }));
    Ok(())
}
