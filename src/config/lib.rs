//! Settings, checked once into types that cannot be wrong.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

mod load;
pub mod network;
pub mod plant;
pub mod service;

use std::collections::BTreeMap;

use leadtime_advice::alert::settings::AlertSettings;
use leadtime_base::Conflict;
use leadtime_feed::DecodeSettings;
use leadtime_feed::feed_settings::{self, FeedSettings};
use leadtime_feed::source_settings::SourceSettings;
use leadtime_iceberg::settings::IcebergSettings;
use leadtime_picture::chart::ChartSettings;
use leadtime_picture::site::SiteSettings;
use leadtime_position::settings::PositionSettings;
use leadtime_ship::settings::ShipSettings;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use load::Loaded;

/// The settings of one site. Only `[site]` is required.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub site: SiteSettings,
    // The service's sections hold secrets and do not affect the engine, so recordings and reports omit them.
    #[serde(default, skip_serializing)]
    pub mqtt: service::MqttSettings,
    #[serde(default, skip_serializing)]
    pub web: service::WebSettings,
    #[serde(default, skip_serializing)]
    pub storage: service::StorageSettings,
    /// Inputs besides the `in/` topics.
    #[serde(default, skip_serializing)]
    pub feed: Vec<FeedSettings>,
    /// Bridge alert panels.
    #[serde(default, skip_serializing)]
    pub panel: Vec<service::PanelSettings>,
    /// Modbus TCP servers, such as the automation system.
    #[serde(default, skip_serializing)]
    pub modbus: Vec<service::ModbusSettings>,
    /// What is known of each sensor, by the last level of its topic.
    #[serde(default)]
    pub source: BTreeMap<String, SourceSettings>,
    #[serde(default)]
    pub chart: ChartSettings,
    #[serde(default)]
    pub position: PositionSettings,
    #[serde(default)]
    pub plant: plant::PlantSettings,
    #[serde(default)]
    pub ship: ShipSettings,
    #[serde(default)]
    pub iceberg: IcebergSettings,
    #[serde(default)]
    pub alerts: AlertSettings,
    /// Bayesian networks and influence diagrams to run live, by name.
    #[serde(default)]
    pub network: BTreeMap<String, network::NetworkSettings>,
}

impl Settings {
    pub fn for_decoding(&self) -> DecodeSettings<'_> {
        DecodeSettings {
            own_mmsi: self.site.own_mmsi(),
            training: self.site.training,
            sources: &self.source,
        }
    }

    pub fn check(&self) -> Result<(), Conflict> {
        self.site.check()?;
        self.mqtt.check()?;
        self.web.check()?;
        self.storage.check()?;
        feed_settings::check(&self.feed)?;
        service::check_panels(&self.panel, &self.feed)?;
        service::check_modbus(&self.modbus)?;
        self.position.check()?;
        leadtime_base::require(
            self.site.profile != leadtime_picture::Profile::Alongside || self.chart.file.is_some(),
            "chart.file",
            "is missing; the profile alongside needs the structure's outline, as GeoJSON",
        )?;
        self.plant.check()?;
        self.ship.check()?;
        self.iceberg.check()?;
        self.alerts.check()?;
        network::check(&self.network)
    }
}
