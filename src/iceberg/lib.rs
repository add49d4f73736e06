//! Icebergs: where each will drift, and what to do about it.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

pub mod advice;
mod clock_step;
pub mod forecast;
pub mod settings;
pub mod stored;
pub mod track;
pub mod tuning;
pub mod watch;

pub use watch::{IcebergDetail, IcebergModel, IcebergThreat, IcebergWatch};
