//! How near each future comes to own unit, worked out for all of them side by side.

use super::bell::decay;
use super::draws::{FutureVectors, PerFuture};
use super::ensemble::FUTURES;
use super::passage::{TIMES, closest_on_leg};

pub(super) struct Nearness {
    /// For each blur: how well the future fits a blurred sighting at own unit, summed over the times.
    pub fits: [PerFuture; 2],
    /// A bit for each leg on which the future is in the zone.
    pub legs_in_zone: [u64; FUTURES],
}

/// Each future has a lane to itself, so the vector instructions change no digit.
pub(super) struct Measuring<'a> {
    pub paths: &'a FutureVectors,
    pub blurs_m: [&'a [f64; TIMES]; 2],
    pub zone_m: f64,
}

impl pulp::WithSimd for Measuring<'_> {
    type Output = Nearness;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Nearness {
        let Measuring { paths, blurs_m, zone_m } = self;
        let mut nearness = Nearness { fits: [[0.0; FUTURES]; 2], legs_in_zone: [0; FUTURES] };
        for (fits, blurs_m) in nearness.fits.iter_mut().zip(blurs_m) {
            for (time, blur_m) in blurs_m.iter().enumerate() {
                let sharpness = 0.5 / (blur_m * blur_m);
                for (future, fit) in fits.iter_mut().enumerate() {
                    let point = paths.at(time, future);
                    *fit += decay(sharpness * point.dot(point));
                }
            }
        }
        for leg in 0..TIMES - 1 {
            for (future, legs) in nearness.legs_in_zone.iter_mut().enumerate() {
                let closest = closest_on_leg(paths.at(leg, future), paths.at(leg + 1, future)).1;
                *legs |= u64::from(closest.dot(closest) <= zone_m * zone_m) << leg;
            }
        }
        nearness
    }
}
