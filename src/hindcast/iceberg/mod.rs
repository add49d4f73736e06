//! Scores iceberg forecasts.
