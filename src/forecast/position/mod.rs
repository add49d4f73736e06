//! Loss of position: an observer that follows the unit, and an ensemble that carries it forward.

mod cause;
mod ensemble;
mod filter;
mod futures;
mod hull;
mod inputs;
mod lanes;
mod margin;
mod motion;
mod noise;
mod observer;
mod outlook;
mod station;
mod track;

pub use cause::Diagnosis;
pub use ensemble::{Ensemble, HORIZON_S, Instructions, single_track};
pub use futures::Situation;
pub use hull::Hull;
pub use inputs::{Batch, DpReports, Fix};
pub use margin::Basis;
pub use outlook::{Circles, Crossing, Outlook};
pub use track::{Surroundings, UnitTrack, reported_fault};

/// Moves a running mean towards a value, forgetting over `memory_s`.
fn blend_share(step_s: f64, memory_s: f64) -> f64 {
    step_s / (memory_s + step_s)
}
