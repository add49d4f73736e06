//! From forecasts and risk models to advice: what to do, and by when.

mod advice;
pub mod controls;
pub mod encounter;
pub mod iceberg;
pub mod position;
pub mod response;
pub mod ship;

pub use advice::*;
