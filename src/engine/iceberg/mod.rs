//! The watch on the iceberg threat.

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, schemars::JsonSchema)]
pub struct IcebergDetail {}
