//! Random errors, and the rounding of what a sensor reports.

use leadtime_base::{Ne, Rng};
use rand::RngExt;
use rand_distr::StandardNormal;

pub fn normal(rng: &mut Rng) -> f64 {
    rng.sample(StandardNormal)
}

/// An error with this standard deviation to the north, and as much to the east.
pub fn scatter(rng: &mut Rng, deviation: f64) -> Ne {
    Ne::new(normal(rng), normal(rng)) * deviation
}

pub fn rounded(value: f64, decimals: u32) -> f64 {
    let parts = f64::from(10_u32.pow(decimals));
    (value * parts).round() / parts
}

/// A direction to a tenth of a degree, and never 360.0.
pub fn compass(angle_deg: f64) -> f64 {
    (angle_deg * 10.0).round().rem_euclid(3600.0) / 10.0
}
