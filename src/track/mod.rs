//! The present picture: own unit, ships, icebergs, weather and the health of the feeds.

pub mod iceberg;
pub mod own;
pub mod ship;
pub mod weather;
