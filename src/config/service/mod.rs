//! `[mqtt]`, `[web]`, `[storage]`, `[[panel]]` and `[[modbus]]`: how the daemon meets the outside.

mod broker_url;
mod modbus;
mod mqtt;
mod panel;
mod secret;
mod storage;
mod web;

pub use broker_url::BrokerUrl;
pub(crate) use modbus::check_modbus;
pub use modbus::{ModbusSettings, ModbusTable, NumberType, Point, Target, WordOrder};
pub use mqtt::{Account, MqttSettings, Role};
pub use panel::PanelSettings;
pub(crate) use panel::check_panels;
pub use secret::Secret;
pub use storage::{Megabytes, StorageSettings};
pub use web::WebSettings;
