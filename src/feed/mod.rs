//! Bytes to observations and commands. Nothing here knows where a message came from or what it means for us.

mod ais;
mod command;
mod decoder;
pub mod json;
mod lane;
pub mod limits;
pub mod nmea;
mod observation;
mod own;
mod printed;
mod reject;
mod topic;

pub use command::*;
pub use decoder::{Decoded, Decoder, Message};
pub use json::schemas;
pub use lane::Lane;
pub use observation::*;
pub use printed::Printed;
pub use reject::{Cause, Rejects};
pub use topic::Input;
