//! Scores the forecasts and the alerts against what a log shows happened next.

pub mod alerts;
mod allowance;
pub mod iceberg;
pub mod position;
pub mod score;
pub mod ship;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HindcastOptions {
    /// How many installations to imagine near the tracks.
    pub sites: usize,
    /// For placing them.
    pub seed: u64,
}

impl Default for HindcastOptions {
    /// With a few dozen sites, the score depends more on where they fell than on the forecast.
    fn default() -> HindcastOptions {
        HindcastOptions { sites: 200, seed: 1 }
    }
}
