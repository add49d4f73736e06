//! Ships: who may hit us or enter the zone, and what to do about her.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

pub mod advice;
pub mod encounter;
pub mod forecast;
pub mod helm;
pub mod settings;
pub mod stored;
pub mod track;
pub mod tuning;
pub mod watch;

pub use watch::{ShipDetail, ShipModel, ShipThreat, ShipWatch};
