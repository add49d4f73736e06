//! Passwords and tokens.

use std::fmt;
use std::path::PathBuf;

use leadtime_base::{Conflict, require};
use schemars::JsonSchema;
use serde::Deserialize;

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

pub(super) fn check_secret(
    key: &str,
    text: &Option<Secret>,
    file: &Option<PathBuf>,
) -> Result<(), Conflict> {
    require(text.is_none() || file.is_none(), key, format!("give it or {key}_file, not both"))?;
    require(text.as_ref().is_none_or(|secret| !secret.0.is_empty()), key, "is empty; give one")
}
