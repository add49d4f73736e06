//! `[mqtt]`, `[web]` and `[storage]`: how the daemon meets the outside.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Conflict, Settings};

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct MqttSettings {
    pub url: Option<String>,
    pub embedded: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WebSettings {
    pub listen: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct StorageSettings {
    pub dir: Option<String>,
}

pub(super) fn check(_: &Settings) -> Result<(), Conflict> {
    Ok(())
}
