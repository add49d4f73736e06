//! `[[feed]]`: an input besides the `in/` topics.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::site::{TOPIC_LEVEL_MEND, is_topic_level};
use super::{Conflict, require};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[default]
    Nmea,
    AisCatcher,
    Gpsd,
    Signalk,
}

/// Give one of `topic`, `tcp` and `udp`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FeedSettings {
    /// The name that the feed has in status, alerts, recordings and `[source.<name>]`.
    pub source: String,
    #[serde(default)]
    pub format: Format,
    /// A whole MQTT topic, which may hold the wildcards `+` and `#`.
    pub topic: Option<String>,
    /// `host:port` of a server to read lines from.
    pub tcp: Option<String>,
    /// `address:port` to receive datagrams on.
    pub udp: Option<String>,
    /// Allows `udp` to listen beyond loopback, where anybody on the network can then send.
    #[serde(default)]
    pub open: bool,
}

impl FeedSettings {
    /// The topic, relative to the site, that the engine and the recording know this feed by.
    pub fn input_topic(&self) -> String {
        let format = match self.format {
            Format::Nmea => "nmea",
            Format::AisCatcher => "ais-catcher",
            Format::Gpsd => "gpsd",
            Format::Signalk => "signalk",
        };
        format!("in/{format}/{}", self.source)
    }
}

pub(super) fn check(feeds: &[FeedSettings]) -> Result<(), Conflict> {
    for (index, feed) in feeds.iter().enumerate() {
        require(is_topic_level(&feed.source), &format!("feed[{index}].source"), TOPIC_LEVEL_MEND)?;
        let ways = [&feed.topic, &feed.tcp, &feed.udp].into_iter().flatten().count();
        require(ways == 1, &format!("feed[{index}]"), "give exactly one of topic, tcp and udp")?;
    }
    Ok(())
}
