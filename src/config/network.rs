//! `[network.<name>]`: a Bayesian network or influence diagram that runs live.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use std::collections::BTreeMap;

use super::Conflict;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NetworkSettings {
    /// A shipped model's name, or a file in TOML, XDSL, NET or BIF.
    pub model: String,
}

pub(super) fn check(_: &BTreeMap<String, NetworkSettings>) -> Result<(), Conflict> {
    Ok(())
}
