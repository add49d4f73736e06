//! Settings, checked once into types that cannot be wrong.

pub mod alerts;
pub mod feed;
pub mod files;
pub mod iceberg;
mod load;
pub mod network;
pub mod number;
pub mod position;
pub mod service;
pub mod ship;
pub mod site;
pub mod source;
pub mod topic;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use files::Files;
pub use load::Loaded;
pub use site::Profile;

/// The settings of one site. Only `[site]` is required.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub site: site::SiteSettings,
    // The service's sections hold secrets and do not affect the engine, so recordings and reports omit them.
    #[serde(default, skip_serializing)]
    pub mqtt: service::MqttSettings,
    #[serde(default, skip_serializing)]
    pub web: service::WebSettings,
    #[serde(default, skip_serializing)]
    pub storage: service::StorageSettings,
    /// Inputs besides the `in/` topics.
    #[serde(default, skip_serializing)]
    pub feed: Vec<feed::FeedSettings>,
    /// What is known of each sensor, by the last level of its topic.
    #[serde(default)]
    pub source: BTreeMap<String, source::SourceSettings>,
    #[serde(default)]
    pub position: position::PositionSettings,
    #[serde(default)]
    pub ship: ship::ShipSettings,
    #[serde(default)]
    pub iceberg: iceberg::IcebergSettings,
    #[serde(default)]
    pub alerts: alerts::AlertSettings,
    /// Bayesian networks and influence diagrams to run live, by name.
    #[serde(default)]
    pub network: BTreeMap<String, network::NetworkSettings>,
}

/// A setting that is well formed, yet cannot hold beside the others.
#[derive(Debug, PartialEq)]
pub struct Conflict {
    /// Such as `position.red_m`.
    pub key: String,
    /// What is wrong, and the mend.
    pub message: String,
}

/// The building block of each section's `check`.
pub fn require(holds: bool, key: &str, message: impl std::fmt::Display) -> Result<(), Conflict> {
    if holds { Ok(()) } else { Err(Conflict { key: key.into(), message: message.to_string() }) }
}

impl Settings {
    pub fn check(&self) -> Result<(), Conflict> {
        self.site.check()?;
        self.mqtt.check()?;
        self.web.check()?;
        self.storage.check()?;
        feed::check(&self.feed)?;
        self.position.check()?;
        self.ship.check()?;
        self.iceberg.check()?;
        self.alerts.check()?;
        network::check(&self.network)
    }
}
