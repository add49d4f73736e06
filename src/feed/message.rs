//! A message, what the site says about reading it, and what comes of it.

use std::collections::BTreeMap;

use leadtime_base::Time;

use crate::clocks::Dating;
use crate::command::Request;
use crate::observation::Observation;
use crate::plant::PlantReport;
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

impl Message<'_> {
    /// Whether the daemon made it itself, for its engine or its replay.
    pub fn is_system(&self) -> bool {
        self.topic.starts_with("sys/")
    }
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

/// How an observation reached us.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Provenance {
    /// Seconds that the sender's stamps lie steadily ahead of their arrival, once that is known.
    pub clock_offset_s: Option<f64>,
    pub dating: Dating,
    /// It comes at second hand: from an AIS repeater, or from a device that passes on another's reading.
    pub is_relayed: bool,
    /// It is a step of a weather forecast, also if its time has passed.
    pub is_forecast: bool,
    /// The sender vouches for this measurement of the weather for so many seconds only.
    pub lasts_s: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the hot path")]
pub enum Decoded<'a> {
    /// `time` is the stamp, brought to our clock, or else the arrival. Only weather is dated after its arrival.
    Observed {
        time: Time,
        source: &'a str,
        provenance: Provenance,
        observation: Observation,
    },
    Request(Request),
    Plant(&'a PlantReport),
    Rejected(Cause),
}
