//! Where an MQTT broker is.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::str::FromStr;

use schemars::JsonSchema;
use serde::Deserialize;

pub(super) const MQTT_PORT: u16 = 1883;
const MQTT_TLS_PORT: u16 = 8883;

/// `mqtt://host:port`, or `mqtts://host:port` for TLS.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
pub struct BrokerUrl {
    pub tls: bool,
    pub host: String,
    pub port: u16,
}

impl BrokerUrl {
    pub fn plain(address: SocketAddr) -> BrokerUrl {
        BrokerUrl { tls: false, host: address.ip().to_string(), port: address.port() }
    }

    /// `None` if the host is a name other than `localhost`.
    pub fn address(&self) -> Option<SocketAddr> {
        let ip: IpAddr = match self.host.as_str() {
            "localhost" => Ipv4Addr::LOCALHOST.into(),
            host => host.parse().ok()?,
        };
        Some((ip, self.port).into())
    }
}

impl FromStr for BrokerUrl {
    type Err = &'static str;

    // No message quotes the text, which may hold a password.
    fn from_str(text: &str) -> Result<BrokerUrl, Self::Err> {
        const MEND: &str = "write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS";
        if text.contains('@') {
            return Err("give the account in mqtt.username and mqtt.password_file, not in the URL");
        }
        let (tls, rest) = match text.trim().trim_end_matches('/').split_once("://") {
            Some(("mqtt" | "tcp", rest)) => (false, rest),
            Some(("mqtts" | "ssl", rest)) => (true, rest),
            _ => return Err(MEND),
        };
        let (host, port) = match rest.rsplit_once(':').filter(|_| !rest.ends_with(']')) {
            Some((host, port)) => (host, port.parse().map_err(|_| MEND)?),
            None => (rest, if tls { MQTT_TLS_PORT } else { MQTT_PORT }),
        };
        let in_name = |letter: char| letter.is_ascii_alphanumeric() || "-._".contains(letter);
        let host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
            Some(host) if host.parse::<std::net::Ipv6Addr>().is_ok() => host,
            None if !host.is_empty() && host.chars().all(in_name) => host,
            _ => return Err(MEND),
        };
        Ok(BrokerUrl { tls, host: host.into(), port })
    }
}

impl TryFrom<String> for BrokerUrl {
    type Error = &'static str;
    fn try_from(text: String) -> Result<BrokerUrl, Self::Error> {
        text.parse()
    }
}

impl fmt::Display for BrokerUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.tls { "mqtts" } else { "mqtt" };
        match self.address().filter(SocketAddr::is_ipv6) {
            Some(address) => write!(f, "{scheme}://{address}"),
            None => write!(f, "{scheme}://{}:{}", self.host, self.port),
        }
    }
}
