//! Bytes to observations and commands. Nothing here knows where a message came from or what it means for us.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod ais;
mod batch;
mod bits;
pub mod clocks;
mod command;
mod decoder;
pub mod feed_settings;
pub mod forecast;
mod guess;
pub mod json;
mod lane;
pub mod limits;
mod memory;
mod message;
pub mod nmea;
mod observation;
mod out;
mod own;
mod pieces;
mod plant;
mod printed;
mod receiver_modes;
mod reject;
mod skipped;
pub mod source_settings;
mod sources;
mod topic;

pub use command::*;
pub use command::{OperationChange, Visibility, Waters};
pub use decoder::Decoder;
pub use json::schemas;
pub use lane::split_by_lane;
pub use message::{DecodeSettings, Decoded, Message, Provenance};
pub use observation::*;
pub use own::OwnTransponder;
pub use pieces::cut_into_pieces;
pub use plant::{PartState, PlantReport};
pub use printed::Printed;
pub use reject::{Cause, Rejects};
pub use skipped::Skipped;
pub use topic::{Input, Lane};
