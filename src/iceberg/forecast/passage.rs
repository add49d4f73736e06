//! An iceberg's course as own unit sees it, at times that lie closer together the sooner they come.

use std::array::from_fn;

use leadtime_base::{Frame, Ne};

use super::course::Course;
use crate::settings::IcebergSettings;
use crate::tuning::TUNING;

pub(super) const TIMES: usize = 36;
/// Keeps the factorisation sound where two times are so close that one position tells the other.
const JITTER_M: f64 = 3.0;

/// Own unit, now.
#[derive(Clone, Copy, Debug)]
pub struct OwnCircle {
    pub frame: Frame,
    pub velocity: Ne,
    pub accuracy_m: f64,
    /// The circle that holds the hull, and the zone.
    pub radius_m: f64,
    pub zone_m: f64,
}

impl OwnCircle {
    pub fn at_rest(frame: Frame, settings: &IcebergSettings) -> OwnCircle {
        let (radius_m, zone_m) = (settings.unit_radius_m.0, settings.zone_m.0);
        OwnCircle { frame, velocity: Ne::ZERO, accuracy_m: 0.0, radius_m, zone_m }
    }
}

pub struct RelativeCourse<'a> {
    pub(super) course: &'a Course,
    pub(super) unit: &'a OwnCircle,
    pub(super) times_s: [f64; TIMES],
    /// The expected position from own unit.
    pub(super) offsets: [Ne; TIMES],
    /// The mean square of its error.
    variances: [f64; TIMES],
}

/// The share of a straight leg at which it comes closest to the origin, and that point.
#[inline]
pub(super) fn closest_on_leg(from: Ne, to: Ne) -> (f64, Ne) {
    let run = to - from;
    let share = (-from.dot(run) / (run.dot(run) + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (share, from + run * share)
}

impl<'a> RelativeCourse<'a> {
    pub fn new(course: &'a Course, unit: &'a OwnCircle, horizon_s: f64) -> RelativeCourse<'a> {
        let origin = unit.frame.offset_of(&course.frame);
        let (speed_mps, mut window_s) = (unit.velocity.length(), horizon_s);
        if speed_mps > TUNING.ensemble.outruns_ice_mps {
            let (offset, variance) = course.adrift(0.0);
            let reach_m = (origin + offset).length() + variance.sqrt() + unit.zone_m;
            window_s = window_s.min(
                TUNING
                    .ensemble
                    .shortest_window_s
                    .max(TUNING.ensemble.well_past * reach_m / speed_mps),
            );
        }
        let times_s: [f64; TIMES] = from_fn(|index| {
            let share = index as f64 / (TIMES - 1) as f64;
            window_s * share * share.sqrt()
        });
        let mut passage = RelativeCourse {
            course,
            unit,
            times_s,
            offsets: [Ne::ZERO; TIMES],
            variances: [0.0; TIMES],
        };
        for (index, in_s) in times_s.into_iter().enumerate() {
            let (offset, variance) = course.adrift(in_s);
            passage.offsets[index] =
                origin + unit.frame.vector_from(&course.frame, offset) - unit.velocity * in_s;
            passage.variances[index] = variance + 2.0 * passage.own_covariance(in_s, in_s);
        }
        passage
    }

    fn own_covariance(&self, one_s: f64, other_s: f64) -> f64 {
        let error_mps = TUNING.ensemble.steering_error * self.unit.velocity.length();
        self.unit.accuracy_m.powi(2) + error_mps * error_mps * one_s * other_s
    }

    /// From own unit, now.
    pub fn offset(&self) -> Ne {
        self.offsets[0]
    }

    /// When the expected course comes closest, and where it is then from own unit.
    pub fn closest_approach(&self) -> (f64, Ne) {
        if self.course.grounding.is_some() {
            let window_s = self.times_s[TIMES - 1];
            let (share, point) =
                closest_on_leg(self.offset(), self.offset() - self.unit.velocity * window_s);
            return (share * window_s, point);
        }
        let on_leg = |leg: usize| {
            let (share, point) = closest_on_leg(self.offsets[leg], self.offsets[leg + 1]);
            (self.time_s(leg, share), point)
        };
        (0..TIMES - 1)
            .map(on_leg)
            .min_by(|a, b| a.1.dot(a.1).total_cmp(&b.1.dot(b.1)))
            .expect("there are legs")
    }

    pub(super) fn time_s(&self, leg: usize, share: f64) -> f64 {
        self.times_s[leg] + share * (self.times_s[leg + 1] - self.times_s[leg])
    }

    /// Whether it has any chance worth simulating of coming this close.
    pub(super) fn can_reach(&self, radius_m: f64) -> bool {
        (0..TIMES - 1).any(|leg| {
            let clear_m =
                closest_on_leg(self.offsets[leg], self.offsets[leg + 1]).1.length() - radius_m;
            clear_m < TUNING.ensemble.out_of_reach * self.variances[leg + 1].sqrt()
        })
    }

    /// Cholesky's factor of the covariance along one axis. Column `k` is what becomes known at time `k`.
    pub(super) fn factor(&self) -> [[f64; TIMES]; TIMES] {
        let mut factor = self.course.covariance(&self.times_s);
        for row in 0..TIMES {
            for column in 0..=row {
                let explained: f64 = (0..column).map(|k| factor[row][k] * factor[column][k]).sum();
                let left = factor[row][column]
                    + self.own_covariance(self.times_s[row], self.times_s[column])
                    - explained;
                factor[row][column] = if column < row {
                    left / factor[column][column]
                } else {
                    (left.max(0.0) + JITTER_M * JITTER_M).sqrt()
                };
            }
        }
        factor
    }
}
