//! The speed log. It needs no satellites, so it is a check on GNSS.

use leadtime_base::units::KNOT_MPS;

use super::frame::NmeaSentence;
use crate::limits::{self, within};
use crate::memory::ReaderMemory;
use crate::observation::Observation;
use crate::out::Out;
use crate::reject::Cause;

pub fn vhw(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let by_knots = fields.optional::<f64>(4)?.map(|knots| knots * KNOT_MPS);
    let by_kilometres = fields.optional::<f64>(6)?.map(|km_per_h| km_per_h / 3.6);
    observe(by_knots.or(by_kilometres), out)
}

pub fn vbw(
    _: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let knots = fields.optional::<f64>(0)?.filter(|_| fields.text(2) == "A");
    observe(knots.map(|knots| knots * KNOT_MPS), out)
}

/// Either sentence may carry only its other values, which is no fault.
fn observe(speed_mps: Option<f64>, out: &mut Out<'_>) -> Result<(), Cause> {
    if let Some(speed_mps) = speed_mps {
        within(speed_mps.abs(), limits::SPEED_MPS)?;
        out.observe(Observation::WaterSpeed { speed_mps });
    }
    Ok(())
}
