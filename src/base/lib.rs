//! What lies below every layer: time, geodesy, units, inline text, persistence and errors in files.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod conflict;
pub mod faults;
#[allow(clippy::disallowed_types, reason = "models are read while loading, not while running")]
pub mod files;
mod geo;
pub mod limits;
pub mod number;
pub mod particulars;
mod plain;
mod quality;
mod random;
mod source;
mod steady;
mod text;
mod time;
pub mod topic;
pub mod units;
mod working_memory;

pub use conflict::{Conflict, require};
pub use files::Files;
pub use geo::{Frame, LatLon, Ne, wrap_180, wrap_360};
pub use plain::plain_words;
pub use quality::Quality;
pub use random::{Rng, seeded};
pub use source::{FileError, Source, did_you_mean, toml_table};
pub use steady::Steady;
pub use text::{Id, Name, Sentence, Text, Word};
pub use time::{Span, Time};
pub use working_memory::WorkingMemory;
