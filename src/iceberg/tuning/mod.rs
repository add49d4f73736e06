//! The numbers that shape the tracks of icebergs and the forecast of their drift.
//!
//! Each value gives its unit and its source. "Tuned" means that it was chosen with the named data
//! in view; docs/validation.md has the results. "Judgement" means that no source or measurement
//! stands behind it. What a user may change is in `settings`.

mod advice;
mod balance;
mod ensemble;
mod fit;
mod track;
mod watch;

pub use advice::{AdviceTuning, Tempo};
pub use balance::{BalanceTuning, SampledRange};
pub use ensemble::{EnsembleTuning, ErrorScale};
pub use fit::{FitTuning, Waters};
pub use track::TrackTuning;
pub use watch::WatchTuning;

#[derive(Clone, Debug)]
pub struct Tuning {
    /// Which sightings are kept and believed, and what they say of size and grounding.
    pub track: TrackTuning,
    /// The Kalman filters that learn an iceberg's drift from its track.
    pub fit: FitTuning,
    /// The force balance, and the weather that drives it.
    pub balance: BalanceTuning,
    /// The simulated futures of a passage.
    pub ensemble: EnsembleTuning,
    /// When icebergs are assessed.
    pub watch: WatchTuning,
    /// When the advice changes, and how much time its deadline keeps in hand.
    pub advice: AdviceTuning,
}

/// A reference, so that using one value does not copy the whole.
pub const TUNING: &Tuning = &Tuning {
    track: track::TRACK,
    fit: fit::FIT,
    balance: balance::BALANCE,
    ensemble: ensemble::ENSEMBLE,
    watch: watch::WATCH,
    advice: advice::ADVICE,
};
