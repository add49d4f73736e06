//! `[mqtt]`, `[web]` and `[storage]`: how the daemon meets the outside.

use std::collections::BTreeMap;
use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Conflict, Settings, require};
use crate::base::Span;

const MQTT_PORT: u16 = 1883;
const MQTT_TLS_PORT: u16 = 8883;
const WEB_PORT: u16 = 8080;

crate::checked_number!(Megabytes(u32), 1, 10_000_000, "a size from 1 to 10,000,000 MB");

impl Megabytes {
    pub fn bytes(self) -> u64 {
        u64::from(self.0) * 1_000_000
    }
}

/// A password or a token. It cannot be printed or serialised.
#[derive(Clone, PartialEq, Deserialize, JsonSchema)]
#[schemars(inline)]
pub struct Secret(String);

impl Secret {
    pub fn new(text: impl Into<String>) -> Secret {
        Secret(text.into())
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    /// Takes the same time wherever the two differ.
    pub fn is(&self, offered: &[u8]) -> bool {
        subtle::ConstantTimeEq::ct_eq(self.0.as_bytes(), offered).into()
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(secret)")
    }
}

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

#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct MqttSettings {
    /// The broker; by default `mqtt://127.0.0.1:1883`.
    pub url: Option<BrokerUrl>,
    /// Serve that address ourselves. By default only if `url` is not given.
    pub embedded: Option<bool>,
    /// Lets the embedded broker listen beyond loopback without accounts: anybody can then send commands.
    pub open: bool,
    /// The accounts of the embedded broker, by user name. With any, nobody gets in without one.
    pub account: BTreeMap<String, Account>,
    /// Our account on another broker. On the embedded one, the account that the commands use.
    pub username: Option<String>,
    pub password: Option<Secret>,
    /// A file that holds the password.
    pub password_file: Option<PathBuf>,
    /// PEM certificates to trust for `mqtts://`, in place of the system's.
    pub ca_file: Option<PathBuf>,
    /// Our PEM certificate, for a broker that asks for one.
    pub cert_file: Option<PathBuf>,
    /// The PEM key of that certificate.
    pub key_file: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Account {
    pub role: Role,
    pub password: Option<Secret>,
    /// A file that holds the password.
    pub password_file: Option<PathBuf>,
}

/// What an account may publish. Every account may read, and none may write the site's `out/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Nothing.
    Viewer,
    /// Feeds and evidence; not `cmd`, `in/action` or `in/crew`.
    Sensor,
    /// Feeds and commands.
    Operator,
}

impl MqttSettings {
    pub fn url(&self) -> BrokerUrl {
        let default = || BrokerUrl::plain((Ipv4Addr::LOCALHOST, MQTT_PORT).into());
        self.url.clone().unwrap_or_else(default)
    }

    /// The address of the embedded broker, if there is to be one.
    pub fn served(&self) -> Option<SocketAddr> {
        self.url().address().filter(|_| self.is_embedded())
    }

    fn is_embedded(&self) -> bool {
        self.embedded.unwrap_or(self.url.is_none() && cfg!(feature = "broker"))
    }

    fn check(&self) -> Result<(), Conflict> {
        let url = self.url();
        check_secret("mqtt.password", &self.password, &self.password_file)?;
        let has_password = self.password.is_some() || self.password_file.is_some();
        require(self.username.is_some() || !has_password, "mqtt.username", "a password needs it")?;
        let tls_files = self.ca_file.is_some() || self.cert_file.is_some();
        require(url.tls || !tls_files, "mqtt.url", "certificates are for TLS: write mqtts://")?;
        let paired = self.cert_file.is_some() == self.key_file.is_some();
        require(paired, "mqtt.cert_file", "give cert_file and key_file together")?;
        let trusted = self.cert_file.is_none() || self.ca_file.is_some();
        require(trusted, "mqtt.ca_file", "give the broker's CA along with cert_file")?;
        for (name, account) in &self.account {
            let key = format!("mqtt.account.{name}.password");
            check_secret(&key, &account.password, &account.password_file)?;
            let given = account.password.is_some() || account.password_file.is_some();
            require(given, &key, "is missing; give password or password_file")?;
        }
        if !self.is_embedded() {
            let mend = "accounts are for the embedded broker; set embedded = true, or remove them";
            return require(self.account.is_empty(), "mqtt.account", mend);
        }
        require(!url.tls, "mqtt.url", "the embedded broker has no TLS; use mqtt://, or Mosquitto")?;
        let address = url.address();
        require(address.is_some(), "mqtt.url", "the embedded broker needs an IP address to serve")?;
        let local = address.is_some_and(|address| address.ip().is_loopback());
        require(
            local || self.open || !self.account.is_empty(),
            "mqtt.url",
            "listening beyond loopback needs credentials: add an [mqtt.account.NAME], or set mqtt.open = true",
        )
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WebSettings {
    /// Whether to serve the page, `/healthz` and `/metrics`.
    pub enabled: bool,
    /// `address:port`; by default `127.0.0.1:8080`.
    #[serde(deserialize_with = "read_address")]
    pub listen: SocketAddr,
    /// Commands need it. Beyond loopback so does looking, unless `open` is set.
    pub token: Option<Secret>,
    /// A file that holds the token.
    pub token_file: Option<PathBuf>,
    /// Lets anybody on the network look and, if there is no token, send commands.
    pub open: bool,
    /// Host names under which the page is reached, besides `localhost` and IP addresses.
    pub hosts: Vec<String>,
}

impl Default for WebSettings {
    fn default() -> Self {
        WebSettings {
            enabled: true,
            listen: (Ipv4Addr::LOCALHOST, WEB_PORT).into(),
            token: None,
            token_file: None,
            open: false,
            hosts: Vec::new(),
        }
    }
}

fn read_address<'de, D: serde::Deserializer<'de>>(from: D) -> Result<SocketAddr, D::Error> {
    let text = String::deserialize(from)?.replace("localhost:", "127.0.0.1:");
    let mend = "write an IP address and a port, such as \"127.0.0.1:8080\"";
    text.trim().parse().map_err(|_| serde::de::Error::custom(mend))
}

impl WebSettings {
    fn check(&self) -> Result<(), Conflict> {
        check_secret("web.token", &self.token, &self.token_file)?;
        let guarded = self.token.is_some() || self.token_file.is_some();
        require(
            !self.enabled || self.listen.ip().is_loopback() || guarded || self.open,
            "web.listen",
            "listening beyond loopback needs credentials: set web.token_file, or web.open = true",
        )
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct StorageSettings {
    /// Holds the journal, the saved state and the recordings. By default systemd's state directory, or
    /// else `~/.local/state/leadtime/<site name>`.
    pub dir: Option<PathBuf>,
    /// Whether to record every input and command.
    pub record: bool,
    /// The oldest recordings are deleted to stay within this many megabytes.
    pub recordings_mb: Megabytes,
    /// A new recording starts after this long: 1s to 24h.
    pub rotate_every: Span,
    /// The oldest parts of the journal are deleted to stay within this many megabytes.
    pub journal_mb: Megabytes,
}

impl Default for StorageSettings {
    fn default() -> Self {
        StorageSettings {
            dir: None,
            record: true,
            recordings_mb: Megabytes(2000),
            rotate_every: Span::from_seconds(3600.0),
            journal_mb: Megabytes(100),
        }
    }
}

fn check_secret(key: &str, text: &Option<Secret>, file: &Option<PathBuf>) -> Result<(), Conflict> {
    require(text.is_none() || file.is_none(), key, format!("give it or {key}_file, not both"))?;
    require(text.as_ref().is_none_or(|secret| !secret.0.is_empty()), key, "is empty; give one")
}

pub(super) fn check(settings: &Settings) -> Result<(), Conflict> {
    settings.mqtt.check()?;
    settings.web.check()?;
    let rotation_s = settings.storage.rotate_every.seconds();
    require((1.0..=86_400.0).contains(&rotation_s), "storage.rotate_every", "use 1s to 24h")
}
