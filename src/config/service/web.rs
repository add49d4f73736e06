//! `[web]`: where the page is served, and to whom.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use leadtime_base::{Conflict, require};
use schemars::JsonSchema;
use serde::Deserialize;

use super::secret::{Secret, check_secret};

const WEB_PORT: u16 = 8080;

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WebSettings {
    /// Whether to serve the page, `/healthz` and `/metrics`.
    pub enabled: bool,
    /// `address:port`; by default `127.0.0.1:8080`.
    #[serde(deserialize_with = "read_address")]
    pub listen: Option<SocketAddr>,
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
            listen: None,
            token: None,
            token_file: None,
            open: false,
            hosts: Vec::new(),
        }
    }
}

fn read_address<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<SocketAddr>, D::Error> {
    let text = String::deserialize(from)?;
    WebSettings::parse_address(&text).map(Some).map_err(serde::de::Error::custom)
}

impl WebSettings {
    pub fn address(&self) -> SocketAddr {
        self.listen.unwrap_or((Ipv4Addr::LOCALHOST, WEB_PORT).into())
    }

    pub fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
        let mend = "write an IP address and a port, such as \"127.0.0.1:8080\"";
        text.replace("localhost:", "127.0.0.1:").trim().parse().map_err(|_| mend)
    }

    pub(crate) fn check(&self) -> Result<(), Conflict> {
        check_secret("web.token", &self.token, &self.token_file)?;
        let guarded = self.token.is_some() || self.token_file.is_some();
        require(
            !self.enabled || self.address().ip().is_loopback() || guarded || self.open,
            "web.listen",
            "listening beyond loopback needs credentials: set web.token_file, or web.open = true",
        )
    }
}
