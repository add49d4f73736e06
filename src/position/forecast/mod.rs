//! Loss of position: an observer that follows the unit, and an ensemble that carries it forward.

mod basis;
mod bounds;
mod cause;
mod ensemble;
mod excursion;
mod filter;
mod futures;
mod hull;
mod inputs;
mod intent;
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
pub use bounds::{Bounds, STRUCTURE_REACH_M, Structure, StructureSurvey};
pub use cause::Diagnosis;
pub use ensemble::{HORIZON_S, Instructions, PositionEnsemble, single_track};
pub use excursion::{Belief, WAITS_S};
pub use hull::HullModel;
pub use inputs::{DpReports, FixBatch, OffsetFix};
pub use intent::Intent;
pub use load::WeatherLoad;
pub use outlook::{Circles, Crossing, PositionForecast, SLICES};
pub use particulars::full_hull;
pub use situation::InitialState;
pub use track::{FixContext, UnitTrack, reported_fault};

/// The share of the way to a new value that a running mean goes, if it forgets over `memory_s`.
fn blend_share(step_s: f64, memory_s: f64) -> f64 {
    step_s / (memory_s + step_s)
}

/// The share of a normal distribution that lies below so many standard deviations.
fn normal_share(deviations: f64) -> f64 {
    libm::erfc(-deviations / std::f64::consts::SQRT_2) / 2.0
}

/// Of length 1, or zero if there is no direction.
fn direction(vector: leadtime_base::Ne) -> leadtime_base::Ne {
    vector / vector.length().max(f64::EPSILON)
}
