//! `[[feed]]`: an input besides the `in/` topics.

use std::path::PathBuf;

use leadtime_base::topic::{TOPIC_LEVEL_MEND, filter_matches, is_filter, is_topic_level};
use leadtime_base::{Conflict, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::topic::Input;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[default]
    Nmea,
    AisCatcher,
    Gpsd,
    Signalk,
    /// Whatever `in/weather` takes, such as a forecast from MET Norway or Open-Meteo.
    Weather,
}

leadtime_base::checked_number!(Baud(u32), 300, 921_600, "a baud rate from 300 to 921,600");

impl Baud {
    /// That of IEC 61162-1. AIS, and IEC 61162-2, use 38,400.
    pub const USUAL: Baud = Baud(4800);
}

/// Give one of `topic`, `tcp`, `udp` and `serial`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FeedSettings {
    /// The name that the feed has in status, alerts, recordings and `[source.<name>]`.
    pub source: String,
    /// What the payloads or lines are written in.
    #[serde(default)]
    pub format: Format,
    /// A whole MQTT topic, which may hold the wildcards `+` and `#`.
    pub topic: Option<String>,
    /// `host:port` of a server to read lines from.
    pub tcp: Option<String>,
    /// `address:port` to receive datagrams on.
    pub udp: Option<String>,
    /// A serial port, such as `/dev/ttyS0`. It is read with 8 data bits, no parity and 1 stop bit.
    pub serial: Option<PathBuf>,
    /// The serial port's speed; 4800 by default.
    pub baud: Option<Baud>,
    /// The network on which to join `udp`'s multicast group: an interface's name or IPv4 address.
    pub interface: Option<String>,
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
            Format::Weather => "weather",
        };
        format!("in/{format}/{}", self.source)
    }

    /// The same for one message, if its topic holds a Signal K path, which must be kept.
    pub fn input_topic_with_path(&self, topic: &str) -> Option<String> {
        let path = (self.format == Format::Signalk).then(|| Input::signalk_path(topic))??;
        Some(format!("{}/{path}", self.input_topic()))
    }

    /// Whether a whole MQTT topic matches this feed's filter.
    pub fn carries(&self, topic: &str) -> bool {
        self.topic.as_deref().is_some_and(|filter| filter_matches(filter, topic))
    }
}

pub fn check(feeds: &[FeedSettings]) -> Result<(), Conflict> {
    for (index, feed) in feeds.iter().enumerate() {
        require(is_topic_level(&feed.source), &format!("feed[{index}].source"), TOPIC_LEVEL_MEND)?;
        let ways = [&feed.topic, &feed.tcp, &feed.udp].into_iter().flatten().count();
        let ways = ways + usize::from(feed.serial.is_some());
        let mend = "give exactly one of topic, tcp, udp and serial";
        require(ways == 1, &format!("feed[{index}]"), mend)?;
        let key = |name: &str| format!("feed[{index}].{name}");
        let mend = "is no MQTT filter: + stands for one whole level, and # for all the last ones";
        require(feed.topic.as_deref().is_none_or(is_filter), &key("topic"), mend)?;
        let mend = "must be a host and a port, such as \"127.0.0.1:10110\"";
        require(feed.tcp.as_deref().is_none_or(has_port), &key("tcp"), mend)?;
        require(feed.udp.as_deref().is_none_or(has_port), &key("udp"), mend)?;
        let mend = "is for a multicast group in udp; give one, or remove it";
        require(feed.interface.is_none() || feed.udp.is_some(), &key("interface"), mend)?;
        let mend = "is for a port in serial; give one, or remove it";
        require(feed.baud.is_none() || feed.serial.is_some(), &key("baud"), mend)?;
    }
    Ok(())
}

/// Whether it is written as `host:port`.
pub fn has_port(address: &str) -> bool {
    address.rsplit_once(':').is_some_and(|(host, port)| {
        !host.is_empty() && !host.contains('/') && port.parse::<u16>().is_ok()
    })
}
