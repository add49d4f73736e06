//! The watch on the ship threat.

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, schemars::JsonSchema)]
pub struct ShipDetail {}
