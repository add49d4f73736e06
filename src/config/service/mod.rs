//! `[mqtt]`, `[web]` and `[storage]`: how the daemon meets the outside.

mod broker_url;
mod mqtt;
mod secret;
mod storage;
mod web;

pub use broker_url::BrokerUrl;
pub use mqtt::{Account, MqttSettings, Role};
pub use secret::Secret;
pub use storage::{Megabytes, StorageSettings};
pub use web::WebSettings;
