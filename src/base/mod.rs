//! What lies below every layer: time, geodesy, units, inline text, persistence and errors in files.

mod geo;
mod source;
mod steady;
mod text;
mod time;
pub mod units;

pub use geo::{Frame, LatLon, Ne, wrap_180, wrap_360};
pub use source::{FileError, Source, did_you_mean};
pub use steady::Steady;
pub use text::{Id, Name, Sentence, Text, Word};
pub use time::{Span, Time};

use rand::SeedableRng;

/// The one generator. It is named, unlike `StdRng`, so a seed means the same in every release.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// How far a number can be trusted. Only `Good` lets a missing time available mean "not reached".
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
    schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    Good,
    Stale,
    #[default]
    Unknown,
}
