//! The forms that a log's line can have, and the keys that tell the JSON ones apart.

use std::fmt;

use leadtime_feed::{Cause, Input};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Recording,
    Nmea,
    /// The output of `mosquitto_sub`, with `-v` or `-F %j`.
    Mosquitto,
    AisCatcher,
    Gpsd,
    Signalk,
    IcebergTable,
    ShipTable,
    /// A table of ships without positions.
    ShipRegister,
    Forecast,
    /// Own position, as north and east of the site.
    OffsetTable,
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Form::Recording => "a recording",
            Form::Nmea => "NMEA",
            Form::Mosquitto => "mosquitto_sub output",
            Form::AisCatcher => "AIS-catcher JSON",
            Form::Gpsd => "gpsd JSON",
            Form::Signalk => "Signal K deltas",
            Form::IcebergTable => "iceberg CSV",
            Form::OffsetTable => "a table of north and east",
            Form::ShipTable => "an AIS table",
            Form::ShipRegister => "a register of ships",
            Form::Forecast => "a weather forecast",
        })
    }
}

/// Why a line gives no record.
pub enum Skip {
    /// It is no input: a comment, a header, or something that we published.
    Silently,
    Counted(Cause),
    /// It belongs to another site than that of the settings; the text names both.
    OtherSite(String),
    /// The file cannot be read on, for this reason.
    Fatal(String),
}

impl From<Cause> for Skip {
    fn from(cause: Cause) -> Skip {
        Skip::Counted(cause)
    }
}

/// The keys by which the forms of JSON line are told apart.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Keys<'a> {
    #[serde(borrow)]
    pub t: Option<&'a RawValue>,
    #[serde(borrow)]
    pub tst: Option<&'a RawValue>,
    #[serde(borrow)]
    pub topic: Option<&'a RawValue>,
    #[serde(borrow)]
    pub payload: Option<&'a RawValue>,
    #[serde(borrow)]
    pub payload_base64: Option<&'a RawValue>,
    #[serde(borrow, alias = "retain")]
    pub retained: Option<&'a RawValue>,
    #[serde(borrow)]
    pub format: Option<&'a RawValue>,
    #[serde(borrow)]
    pub version: Option<&'a RawValue>,
    class: Option<IgnoredAny>,
    nmea: Option<IgnoredAny>,
    updates: Option<IgnoredAny>,
    #[serde(rename = "self")]
    greeting: Option<IgnoredAny>,
}

impl Keys<'_> {
    /// AIS-catcher has a `class` too, so its sentences are looked for first.
    pub fn producer(&self) -> Option<(Form, Input)> {
        match self {
            Keys { nmea: Some(_), .. } => Some((Form::AisCatcher, Input::AisCatcher)),
            Keys { class: Some(_), .. } => Some((Form::Gpsd, Input::Gpsd)),
            Keys { updates: Some(_), .. } | Keys { greeting: Some(_), .. } => {
                Some((Form::Signalk, Input::Signalk))
            }
            _ => None,
        }
    }
}
