//! `[storage]`: what is kept on disk, and how much of it.

use std::path::PathBuf;

use leadtime_base::units::DAY_S;
use leadtime_base::{Conflict, Span, require};
use schemars::JsonSchema;
use serde::Deserialize;

leadtime_base::checked_number!(Megabytes(u32), 1, 10_000_000, "a size from 1 to 10,000,000 MB");

impl Megabytes {
    pub fn bytes(self) -> u64 {
        u64::from(self.0) * 1_000_000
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

impl StorageSettings {
    pub(crate) fn check(&self) -> Result<(), Conflict> {
        let fits = (1.0..=DAY_S).contains(&self.rotate_every.seconds());
        require(fits, "storage.rotate_every", "use 1s to 24h")
    }
}
