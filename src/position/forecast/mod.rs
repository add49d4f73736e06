//! Loss of position: an observer that follows the unit, and an ensemble that carries it forward.

mod basis;
mod cause;
mod ensemble;
mod filter;
mod futures;
mod hull;
mod inputs;
mod lanes;
mod load;
mod motion;
mod noise;
mod observer;
mod outlook;
mod particulars;
mod situation;
mod station;
mod track;

pub use basis::ForecastBasis;
pub use cause::Diagnosis;
pub use ensemble::{HORIZON_S, Instructions, PositionEnsemble, single_track};
pub use hull::HullModel;
pub use inputs::{DpReports, FixBatch, OffsetFix};
pub use load::WeatherLoad;
pub use outlook::{Circles, Crossing, PositionForecast};
pub use particulars::full_hull;
pub use situation::InitialState;
pub use track::{FixContext, UnitTrack, reported_fault};

/// The share of the way to a new value that a running mean goes, if it forgets over `memory_s`.
fn blend_share(step_s: f64, memory_s: f64) -> f64 {
    step_s / (memory_s + step_s)
}
