//! Why input was dropped, and how often.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

macro_rules! causes {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Cause {
            $(#[doc = $meaning] $variant,)*
        }

        impl Cause {
            pub const ALL: [Cause; [$($name),*].len()] = [$(Cause::$variant),*];

            /// Published in `out/status`, so it never changes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Cause::$variant => $name,)*
                }
            }

            pub fn meaning(self) -> &'static str {
                match self {
                    $(Cause::$variant => $meaning,)*
                }
            }
        }
    };
}

causes! {
    UnknownTopic "unknown-topic" "the topic is no input, and no [[feed]] maps it",
    TooLarge "too-large" "the message is over the size limit",
    LineTooLong "line-too-long" "the line is over the length limit",
    TooDeep "too-deep" "the JSON is nested too deeply",
    Retained "retained" "a retained input has no time, so its age is unknown",
    NotNmea "not-nmea" "the line holds no NMEA sentence",
    BadChecksum "bad-checksum" "the checksum is wrong",
    MissingChecksum "missing-checksum" "the sentence is cut, or its source needs allow_missing_checksum",
    BadSentence "bad-sentence" "a field of the sentence cannot be read",
    NoData "no-data" "the sensor marks its reading as invalid, or leaves it empty",
    BadAis "bad-ais" "the AIS payload is cut, too long or of no known type",
    LostFragment "lost-fragment" "a part of an AIS message never came",
    TooManyFragments "too-many-fragments" "too many AIS messages wait for their other parts",
    ForeignVdo "foreign-vdo" "a VDO comes from a ship that is not own ship; check site.mmsi",
    UnknownDatum "unknown-datum" "the receiver uses a local datum, and DTM gives no offset; set it to WGS 84",
    UnknownTransponder "unknown-transponder" "the settings do not say where this acoustic transponder lies",
    Repeat "repeat" "a ship's report was heard before, or a newer one was",
    BadJson "bad-json" "the payload is no JSON object, or a field has the wrong type",
    MissingField "missing-field" "a required field is missing",
    OutOfRange "out-of-range" "a value lies outside its range",
    UnknownWord "unknown-word" "a state or size is not understood; the rest of the message is used",
    BadTime "bad-time" "the time cannot be read",
    FutureTime "future-time" "the time lies too far ahead",
    UnknownUnit "unknown-unit" "a weather forecast gives no unit, or one that is not known",
    OldForecast "old-forecast" "every step of the weather forecast has long passed",
    BadCommand "bad-command" "the command is not understood",
    BadRecord "bad-record" "a line of a log is cut, or of no known form",
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Counts by cause. Stored and published as a map of those that are not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, schemars::JsonSchema)]
#[schemars(with = "BTreeMap<String, u64>")]
pub struct Rejects([u64; Cause::ALL.len()]);

impl Rejects {
    pub fn add(&mut self, cause: Cause) {
        self.0[cause as usize] += 1;
    }

    pub fn count(&self, cause: Cause) -> u64 {
        self.0[cause as usize]
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The causes that have occurred.
    pub fn iter(&self) -> impl Iterator<Item = (Cause, u64)> {
        Cause::ALL.into_iter().zip(self.0).filter(|(_, count)| *count > 0)
    }
}

impl std::ops::Add for Rejects {
    type Output = Rejects;
    fn add(self, other: Rejects) -> Rejects {
        Rejects(std::array::from_fn(|cause| self.0[cause] + other.0[cause]))
    }
}

/// `3 bad-checksum, 1 not-nmea`, or `none`.
impl fmt::Display for Rejects {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.total() == 0 {
            return f.write_str("none");
        }
        self.iter().enumerate().try_for_each(|(index, (cause, count))| {
            write!(f, "{}{count} {cause}", if index == 0 { "" } else { ", " })
        })
    }
}

impl Serialize for Rejects {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(cause, count)| (cause.name(), count)))
    }
}

impl<'de> Deserialize<'de> for Rejects {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Rejects, D::Error> {
        let counts = BTreeMap::<String, u64>::deserialize(deserializer)?;
        Ok(Rejects(Cause::ALL.map(|cause| counts.get(cause.name()).copied().unwrap_or(0))))
    }
}
