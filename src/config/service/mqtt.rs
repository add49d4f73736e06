//! `[mqtt]`: the broker, and who may use it.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use leadtime_base::{Conflict, require};
use schemars::JsonSchema;
use serde::Deserialize;

use super::broker_url::{BrokerUrl, MQTT_PORT};
use super::secret::{Secret, check_secret};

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
    /// Raises the caution `standby` also if no second daemon has been heard since the start.
    pub expects_standby: bool,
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
    /// Feeds, evidence and `in/plant`; not `cmd`, `in/action` or `in/crew`.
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

    pub(crate) fn check(&self) -> Result<(), Conflict> {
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
        let mend =
            "a pair of daemons needs a broker that outlives either: set mqtt.url to Mosquitto";
        require(!self.expects_standby, "mqtt.expects_standby", mend)?;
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
