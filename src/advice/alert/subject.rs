//! What an alert can be about.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What an alert is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    Position,
    Ship,
    Iceberg,
    Network,
    Feed,
    System,
    Plant,
}

impl Subject {
    pub fn is_threat(self) -> bool {
        !matches!(self, Subject::Network | Subject::Feed | Subject::System | Subject::Plant)
    }

    /// Its id on a bridge alert panel, from the range that is a maker's own.
    pub fn panel_number(self) -> u32 {
        match self {
            Subject::Position => 10_001,
            Subject::Ship => 10_002,
            Subject::Iceberg => 10_003,
            Subject::Network => 10_004,
            Subject::Feed => 10_005,
            Subject::System => 10_006,
            Subject::Plant => 10_007,
        }
    }
}

/// Our manufacturer's mnemonic in alert sentences.
pub const PANEL_MNEMONIC: &str = "LDT";
