//! The numbers that shape the diagnosis and the forecast of a loss of position.
//!
//! Each value gives its unit and its source. "Tuned" means that it was chosen with the named data
//! in view; docs/validation.md has the results. "Judgement" means that no source or measurement
//! stands behind it. What a user may change is in `settings`.

mod advice;
mod cause;
mod ensemble;
mod excursion;
mod inputs;
mod moves;
mod noise;
mod observer;
mod renewal;
mod station;

pub use advice::AdviceTuning;
pub use cause::CauseTuning;
pub use ensemble::EnsembleTuning;
pub use excursion::ExcursionTuning;
pub use inputs::InputTuning;
pub use moves::MovesTuning;
pub use noise::NoiseTuning;
pub use observer::{MotionError, ObserverTuning};
pub use renewal::{RenewalTuning, Tolerance};
pub use station::StationTuning;

#[derive(Clone, Debug)]
pub struct Tuning {
    /// How fixes, wind and the DP system's reports are taken in.
    pub inputs: InputTuning,
    /// How the noise of the fixes and the rocking of the waves are learnt.
    pub noise: NoiseTuning,
    /// The Kalman filters that estimate offset, velocity and acceleration.
    pub observer: ObserverTuning,
    /// How station keeping is followed.
    pub station: StationTuning,
    /// How often a unit that is under control gets far from its station.
    pub excursion: ExcursionTuning,
    /// Planned moves and turns.
    pub moves: MovesTuning,
    /// What tells a drift-off from a drive-off.
    pub cause: CauseTuning,
    /// How the simulated futures differ from one another.
    pub ensemble: EnsembleTuning,
    /// When the forecast for a loss of power is made again.
    pub renewal: RenewalTuning,
    /// When the advice changes, and how much time its deadline keeps in hand.
    pub advice: AdviceTuning,
}

/// A reference, so that using one value does not copy the whole.
pub const TUNING: &Tuning = &Tuning {
    inputs: inputs::INPUTS,
    noise: noise::NOISE,
    observer: observer::OBSERVER,
    station: station::STATION,
    excursion: excursion::EXCURSION,
    moves: moves::MOVES,
    cause: cause::CAUSE,
    ensemble: ensemble::ENSEMBLE,
    renewal: renewal::RENEWAL,
    advice: advice::ADVICE,
};
