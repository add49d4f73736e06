//! What all threats share: the shape of an assessment, the watch that makes it, the value of
//! prediction, the policy from verdict to advice, and the life cycle of alerts. Nothing here knows what a ship or an iceberg is.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod advice;
pub mod alert;
pub mod attention;
pub mod clock_step;
pub mod forecast;
pub mod policy;
pub mod response;
pub mod stored;
pub mod threat;
pub mod trace;
pub mod watch;

pub use advice::*;
