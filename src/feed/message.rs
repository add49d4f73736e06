//! A message, what the site says about reading it, and what comes of it.

use std::collections::BTreeMap;

use leadtime_base::Time;

use crate::command::Request;
use crate::observation::Observation;
use crate::reject::Cause;
use crate::source_settings::SourceSettings;

#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    /// When it arrived.
    pub time: Time,
    /// Relative to the site.
    pub topic: &'a str,
    pub payload: &'a [u8],
    pub retained: bool,
}

/// The part of the settings that bears on reading.
#[derive(Clone, Copy, Debug)]
pub struct DecodeSettings<'a> {
    pub own_mmsi: Option<u32>,
    /// Whether fixes that are marked as simulated count.
    pub training: bool,
    pub sources: &'a BTreeMap<String, SourceSettings>,
}

impl Default for DecodeSettings<'_> {
    fn default() -> Self {
        static NONE: BTreeMap<String, SourceSettings> = BTreeMap::new();
        DecodeSettings { own_mmsi: None, training: false, sources: &NONE }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the hot path")]
pub enum Decoded<'a> {
    /// `time` is that of the payload's JSON, or else the arrival. Only weather is dated after its arrival.
    Observed {
        time: Time,
        source: &'a str,
        observation: Observation,
    },
    Request(Request),
    Rejected(Cause),
}
