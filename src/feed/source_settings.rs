//! `[source.<name>]`: one feed, or one device on it.

use std::collections::BTreeMap;

use leadtime_base::number::{Metres, Offset};
use leadtime_base::{Ne, Span};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Stands between a feed's name and a device's, as in `mux:GN`.
pub(crate) const SEPARATOR: char = ':';

/// Why a source's stamps lie behind their arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Lag {
    /// Its clock is wrong, and its reports are new.
    Clock,
    /// Its clock is right, and its reports are as old as they say.
    Link,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SourceSettings {
    /// Metres that the antenna lies ahead of the unit's reference point.
    pub antenna_forward_m: Option<Offset>,
    /// Metres that the antenna lies to starboard of it.
    pub antenna_starboard_m: Option<Offset>,
    /// One standard deviation of its positions, in place of what it reports itself.
    pub accuracy_m: Option<Metres>,
    /// Which sensors to prefer: 1, the default, is the first choice, and a higher number is a reserve.
    pub rank: Option<std::num::NonZeroU8>,
    /// Whether a steady lag of its stamps is a wrong `clock` or a slow `link`.
    pub lag: Option<Lag>,
    /// For an acoustic transponder on the seabed: metres that it lies north of the site.
    pub transponder_north_m: Option<Offset>,
    /// Metres that it lies east of the site.
    pub transponder_east_m: Option<Offset>,
    /// The source is expected: silence for this long, from the start too, raises an alert.
    pub expected_every: Option<Span>,
    /// Accept NMEA sentences that have no checksum. A wrong one is still refused.
    pub allow_missing_checksum: bool,
}

impl SourceSettings {
    /// What holds for a source: its own section, and for each key that this leaves out, its feed's.
    pub fn of(sections: &BTreeMap<String, SourceSettings>, source: &str) -> Option<SourceSettings> {
        if sections.is_empty() {
            return None;
        }
        let coarser = source.rmatch_indices(SEPARATOR).map(|(at, _)| &source[..at]);
        let found = std::iter::once(source).chain(coarser).filter_map(|name| sections.get(name));
        found.copied().reduce(SourceSettings::or)
    }

    /// Metres ahead of the reference point, and to starboard.
    pub fn antenna_m(&self) -> (f64, f64) {
        let metres = |offset: Option<Offset>| offset.map_or(0.0, |offset| offset.0);
        (metres(self.antenna_forward_m), metres(self.antenna_starboard_m))
    }

    /// From the site to an acoustic transponder, if either distance is set.
    pub fn transponder_m(&self) -> Option<Ne> {
        let metres = |offset: Option<Offset>| offset.map_or(0.0, |offset| offset.0);
        self.transponder_north_m.or(self.transponder_east_m)?;
        Some(Ne::new(metres(self.transponder_north_m), metres(self.transponder_east_m)))
    }

    /// 1 is the first choice.
    pub fn rank(&self) -> u8 {
        self.rank.map_or(1, u8::from)
    }

    fn or(self, feed: SourceSettings) -> SourceSettings {
        SourceSettings {
            antenna_forward_m: self.antenna_forward_m.or(feed.antenna_forward_m),
            antenna_starboard_m: self.antenna_starboard_m.or(feed.antenna_starboard_m),
            accuracy_m: self.accuracy_m.or(feed.accuracy_m),
            rank: self.rank.or(feed.rank),
            lag: self.lag.or(feed.lag),
            transponder_north_m: self.transponder_north_m,
            transponder_east_m: self.transponder_east_m,
            // A feed is heard when any of its devices is.
            expected_every: self.expected_every,
            allow_missing_checksum: self.allow_missing_checksum || feed.allow_missing_checksum,
        }
    }
}

/// Whether `source` is `name`, or a device on it.
pub fn is_part_of(source: &str, name: &str) -> bool {
    source.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(SEPARATOR))
}

/// The feed that a source is heard on.
pub fn feed_of(source: &str) -> &str {
    source.split_once(SEPARATOR).map_or(source, |(feed, _)| feed)
}
