//! Timestamped inputs in, events out.

pub mod iceberg;
pub mod position;
pub mod ship;
pub mod threat;
pub mod watch;
