//! What lies below every layer: time, geodesy, units, inline text, persistence and errors in files.

mod geo;
mod quality;
mod random;
mod source;
mod steady;
mod text;
mod time;
pub mod units;
mod working_memory;

pub use geo::{Frame, LatLon, Ne, wrap_180, wrap_360};
pub use quality::Quality;
pub use random::{Rng, seeded};
pub use source::{FileError, Source, did_you_mean};
pub use steady::Steady;
pub use text::{Id, Name, Sentence, Text, Word};
pub use time::{Span, Time};
pub use working_memory::WorkingMemory;
