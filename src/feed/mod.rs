//! Bytes to observations and commands. Nothing here knows where a message came from or what it means for us.

mod command;
mod observation;

pub use command::*;
pub use observation::*;
