//! Scores the forecasts against what a log shows happened next.

pub mod iceberg;
pub mod score;
pub mod ship;
