//! AIS-catcher's JSON. We read the sentences in it, which every one of its output levels carries.

use leadtime_base::Time;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::parse::{parse, text};
use super::stamp;
use crate::clocks::Stamped;
use crate::memory::ReaderMemory;
use crate::nmea;
use crate::out::Out;
use crate::reject::Cause;
use crate::sources::Origin;

#[derive(Deserialize)]
struct Reception<'a> {
    #[serde(borrow)]
    nmea: Option<arrayvec::ArrayVec<&'a RawValue, 9>>,
    #[serde(borrow)]
    rxuxtime: Option<&'a RawValue>,
    #[serde(borrow)]
    rxtime: Option<&'a RawValue>,
}

impl Reception<'_> {
    fn time(&self) -> Result<Option<Time>, Cause> {
        let (None, Some(rxtime)) = (self.rxuxtime, self.rxtime) else {
            return stamp::time(self.rxuxtime);
        };
        let utc = jiff::civil::DateTime::strptime("%Y%m%d%H%M%S", text(rxtime)?.as_bytes());
        utc.ok().and_then(Time::from_civil).map(Some).ok_or(Cause::BadTime)
    }
}

pub fn stated_time(object: &[u8]) -> Option<Time> {
    parse::<Reception<'_>>(object).ok()?.time().ok()?
}

pub fn read(memory: &mut ReaderMemory, object: &[u8], out: &mut Out<'_>) -> Result<(), Cause> {
    let reception: Reception<'_> = parse(object)?;
    out.origin = Origin::default();
    out.date_live(reception.time()?, Stamped::Target)?;
    for sentence in reception.nmea.ok_or(Cause::MissingField)? {
        nmea::read(memory, text(sentence)?.as_bytes(), out);
    }
    Ok(())
}
