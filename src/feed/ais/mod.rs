//! AIS as VDM and VDO sentences carry it.

pub(crate) mod fragments;
mod report;
pub(super) mod values;

use crate::memory::ReaderMemory;
use crate::nmea::frame::NmeaSentence;
use crate::out::Out;
use crate::own::SentAs;
use crate::reject::Cause;

pub(super) fn read(
    memory: &mut ReaderMemory,
    sentence: &NmeaSentence<'_>,
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    let fields = sentence.fields()?;
    let digit = |index| match fields.text(index).as_bytes() {
        [digit @ b'0'..=b'9'] => Ok(digit - b'0'),
        _ => Err(Cause::BadSentence),
    };
    let (count, number, payload, fill_bits) = (digit(0)?, digit(1)?, fields.text(4), digit(5)?);
    if !(1..=count).contains(&number) || fill_bits > 5 {
        return Err(Cause::BadSentence);
    }
    // Without an early end, many bytes are checked at once.
    if !payload.bytes().fold(true, |all, byte| all & aivdm::string::is_valid_armor_byte(byte)) {
        return Err(Cause::BadAis);
    }
    let joined;
    let whole = if count == 1 {
        payload
    } else {
        let key = fragments::FragmentKey::of(sentence, fields.text(2), fields.text(3));
        joined = memory.fragments.join(key, number, count, payload, out)?;
        let Some(whole) = &joined else { return Ok(()) };
        whole
    };
    let sent_as = match sentence.kind() {
        b"VDO" if report::has_no_fix(whole.as_bytes()) => SentAs::OwnWithoutFix,
        b"VDO" => SentAs::Own,
        _ => SentAs::Other,
    };
    out.provenance.is_relayed = report::is_repeated(whole.as_bytes());
    report::read(whole.as_bytes(), fill_bits, |observation| {
        memory.own.ais(observation, sent_as, out)
    })
}
