//! The present picture: own unit, ships, icebergs, weather and the health of the feeds.

pub mod health;
pub mod iceberg;
pub mod own;
pub mod receivers;
pub mod ship;
pub mod weather;
