//! NMEA 0183. The `nmea` crate reads the sentences that it knows well; the rest are read field by field.
//! Every number is then checked, since a valid checksum does not prove valid content.

mod acoustic;
mod clock;
mod fields;
pub(crate) mod frame;
mod gnss;
mod instruments;
mod lines;
mod log;
mod panel;
mod radar;
mod ttd;

pub use clock::{ReceiverTime, receiver_clock};
pub use frame::{NmeaSentence, checksum_of, sentences};
pub(super) use panel::read_panel;

use crate::ais;
use crate::clocks::Stamped;
use crate::json::stamp::unix_time;
use crate::memory::ReaderMemory;
use crate::out::Out;
use crate::reject::Cause;
use crate::topic::Lane;
use lines::each_sentence;

type Reader = fn(&mut ReaderMemory, &NmeaSentence<'_>, &mut Out<'_>) -> Result<(), Cause>;

/// The sentences that we use.
fn reader(kind: &[u8]) -> Option<(Lane, Reader)> {
    Some(match kind {
        b"VDM" => (Lane::Traffic, ais::read),
        b"TTM" => (Lane::Traffic, radar::ttm),
        b"TLL" => (Lane::Traffic, radar::tll),
        b"TTD" => (Lane::Traffic, ttd::ttd),
        b"OSD" => (Lane::Own, radar::osd),
        b"DTM" => (Lane::Own, gnss::dtm),
        b"PSIMSSB" => (Lane::Own, acoustic::ssb),
        b"PSIMSNS" => (Lane::Own, acoustic::sns),
        b"VDO" => (Lane::Own, ais::read),
        b"GGA" => (Lane::Own, gnss::gga),
        b"RMC" => (Lane::Own, gnss::rmc),
        b"GLL" => (Lane::Own, gnss::gll),
        b"GNS" => (Lane::Own, gnss::gns),
        b"VTG" => (Lane::Own, gnss::vtg),
        b"ZDA" => (Lane::Own, clock::zda),
        b"GST" => (Lane::Own, gnss::gst),
        b"HDT" => (Lane::Own, instruments::hdt),
        b"THS" => (Lane::Own, instruments::ths),
        b"HDG" | b"HDM" => (Lane::Own, instruments::hdg),
        b"ROT" => (Lane::Own, instruments::rot),
        b"VHW" => (Lane::Own, log::vhw),
        b"VBW" => (Lane::Own, log::vbw),
        b"MWV" => (Lane::Own, instruments::mwv),
        b"MWD" => (Lane::Own, instruments::mwd),
        b"VDR" => (Lane::Own, instruments::vdr),
        _ => return None,
    })
}

pub(super) fn read(memory: &mut ReaderMemory, payload: &[u8], out: &mut Out<'_>) {
    let (time, provenance) = (out.time, out.provenance);
    each_sentence(payload, out, |sentence, out| {
        let Some((lane, read)) = reader(sentence.kind()) else {
            memory.skipped.add(sentence.kind());
            return Ok(());
        };
        out.origin = sentence.origin();
        // A network stamps the targets that it passes on. Own sensors are dated by their arrival.
        if lane == Lane::Traffic
            && let Some(stamp) = sentence.tag(b'c').and_then(unix_time)
        {
            // The stamp is an extra here, so one that is far ahead costs no report.
            out.date_live(Some(stamp), Stamped::Target).unwrap_or_default();
        }
        let result = read(memory, sentence, out);
        out.time = time;
        out.provenance = provenance;
        result
    });
}

/// `None` for a line that holds nothing we use. Own ship wins a line that holds both kinds.
pub(super) fn lane(line: &[u8]) -> Option<Lane> {
    let kinds = memchr::memchr2_iter(b'$', b'!', line).filter_map(|at| {
        let length = if line.get(at + 1) == Some(&b'P') { "PSIMSSB".len() } else { "GPRMC".len() };
        Some(frame::kind_of(line.get(at + 1..=at + length)?))
    });
    kinds.filter_map(|kind| Some(reader(kind)?.0)).min_by_key(|lane| *lane != Lane::Own)
}
