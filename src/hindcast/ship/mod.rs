//! Scores ship forecasts.
