//! Kongsberg's sentences for acoustic positioning. PSIMSSB says where a transponder lies from the unit, and the
//! PSIMSNS before it gives the heading at that moment.

use leadtime_base::{Name, Ne};

use super::fields::Fields;
use super::frame::NmeaSentence;
use crate::limits::{self, direction, if_given, within};
use crate::memory::ReaderMemory;
use crate::observation::Observation;
use crate::out::Out;
use crate::reject::Cause;

/// Error codes that only say where the depth came from.
const HARMLESS: [&str; 3] = ["", "ExD", "ExM"];

pub fn sns(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let heading_deg = direction(sentence.fields()?.required(7)?)?;
    memory.own.acoustic_heading(heading_deg, out);
    Ok(())
}

/// Only a transponder whose place is in the settings gives own position: any other may be on a vehicle.
pub fn ssb(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let is_predicted = fields.text(6) == "P";
    if fields.text(2) != "A" || !HARMLESS.contains(&fields.text(3)) || is_predicted {
        return Err(Cause::NoData);
    }
    out.origin.label = Name::new(fields.text(1));
    out.origin.talker = None;
    let section = out.origin.own_section(out.feed, out.settings);
    let seabed = section.and_then(|it| it.transponder_m()).ok_or(Cause::UnknownTransponder)?;
    let from_site = seabed - to_transponder(&fields, memory.own.heading_for_acoustics(out))?;
    let accuracy_m = if_given(fields.optional(10)?, limits::ACCURACY_M)?.filter(|it| *it > 0.0);
    out.observe(Observation::Acoustic { from_site, accuracy_m });
    Ok(())
}

fn to_transponder(fields: &Fields<'_>, heading_deg: Option<f64>) -> Result<Ne, Cause> {
    let first = within(fields.required(7)?, limits::OFFSET_M)?;
    let second = within(fields.required(8)?, limits::OFFSET_M)?;
    let from_bow = |ahead_and_starboard: Ne| {
        heading_deg.map(|heading_deg| ahead_and_starboard.turned(heading_deg)).ok_or(Cause::NoData)
    };
    // Cartesian or polar, and then north first, east first or head up.
    match (fields.text(4), fields.text(5)) {
        ("C", "N") => Ok(Ne::new(first, second)),
        ("C", "E") => Ok(Ne::new(second, first)),
        ("C", "H") => from_bow(Ne::new(second, first)),
        ("P", "N") => Ok(Ne::toward(direction(second)?, first)),
        ("P", "H") => from_bow(Ne::toward(direction(second)?, first)),
        _ => Err(Cause::BadSentence),
    }
}
