//! The rival of a forecast chance: a straight line, blurred by the one constant that suits the log best.
//!
//! Scored as a plain yes or no, a line would lose mostly for being sure of itself.

use std::f64::consts::FRAC_1_SQRT_2;

use serde::Serialize;

/// The blurs tried of each kind. Each is root 2 times the one before.
const STEPS: usize = 20;
const LEAST_M: f64 = 20.0;
const LEAST_SHARE: f64 = 0.004;
/// Beyond this many deviations the outcome is certain.
const CERTAIN: f64 = 6.0;

/// How a straight line passes a zone.
#[derive(Clone, Copy, Debug)]
pub struct StraightPass {
    pub zone_m: f64,
    pub miss_m: f64,
    /// From the last report to the closest point.
    pub run_m: f64,
}

/// One standard deviation of a normal error across the line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Blur {
    None,
    Metres(f64),
    ShareOfRun(f64),
}

impl Blur {
    pub(super) fn all() -> impl Iterator<Item = Blur> {
        let factors = (0..STEPS).map(|step| (step as f64 / 2.0).exp2());
        let both =
            factors.flat_map(|it| [Blur::Metres(LEAST_M * it), Blur::ShareOfRun(LEAST_SHARE * it)]);
        std::iter::once(Blur::None).chain(both)
    }

    pub(super) fn chance(self, StraightPass { zone_m, miss_m, run_m }: StraightPass) -> f64 {
        let deviation_m = match self {
            Blur::None => 0.0,
            Blur::Metres(metres) => metres,
            Blur::ShareOfRun(share) => share * run_m,
        };
        if (miss_m - zone_m).abs() >= CERTAIN * deviation_m {
            return f64::from(miss_m <= zone_m);
        }
        let beyond = |gap_m: f64| 0.5 * libm::erfc(FRAC_1_SQRT_2 * gap_m / deviation_m);
        beyond(miss_m - zone_m) - beyond(miss_m + zone_m)
    }
}
