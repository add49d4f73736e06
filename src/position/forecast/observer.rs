//! Follows one point of the hull, whose acceleration mostly wanders and now and then jumps.
//!
//! A filter slow enough to see through waves would notice a blackout late, and a quick one would never
//! know the speed well. So several run side by side, each supposing that the last jump was about 1, 2,
//! 4, ... fixes ago, and each is believed as far as it foresaw the fixes. A few more suppose that it was
//! the position reference that slipped, which would otherwise pass for a sudden speed.

use std::ops::Range;

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::filter::{ACCELERATION, Disturbances, KalmanFilter, OFFSET, Transition, VELOCITY};
use super::noise::NoiseEstimate;
use crate::tuning::{MotionError, TUNING};

/// The filters for a jump come first, the youngest leading; then that for no recent event; then those for a slip.
const SETTLED: usize = 7;
const FILTERS: usize = SETTLED + 5;

pub struct Measurement {
    pub time: Time,
    pub point: Ne,
    /// Beyond the noise that has been usual.
    pub extra_variance: f64,
    /// Of the acceleration since the last sighting, by the hull's model.
    pub known_change: Ne,
    pub steady: bool,
}

#[derive(Clone, Copy)]
pub struct MeasurementCheck {
    /// Whether the fixes are behaving well enough for the motion to be believed.
    pub sound: bool,
    /// How much of the change in the estimate is put down to the reference and not to the unit.
    pub slipped: Ne,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Observer {
    pub time: Time,
    pub noise: NoiseEstimate,
    /// All the filters as one.
    pub estimate: KalmanFilter,
    /// With their chances.
    filters: [(f64, KalmanFilter); FILTERS],
    started: Time,
    steps: u8,
    wild_run: u8,
}

impl Observer {
    pub fn start(time: Time, point: Ne) -> Observer {
        Observer::with_noise(time, point, NoiseEstimate::default())
    }

    fn with_noise(time: Time, point: Ne, noise: NoiseEstimate) -> Observer {
        let estimate = KalmanFilter::start(
            point,
            noise.fix_variance(),
            noise.rocking_variance(),
            TUNING.observer.unknown_motion,
        );
        let mut filters = [(0.0, estimate); FILTERS];
        filters[SETTLED].0 = 1.0;
        Observer { time, noise, estimate, filters, started: time, steps: 0, wild_run: 0 }
    }

    pub fn observe(&mut self, sighting: &Measurement) -> MeasurementCheck {
        let Measurement { time, point, .. } = *sighting;
        let seconds = time.since(self.time);
        if !(seconds > 0.0 && seconds <= TUNING.observer.longest_gap_s) {
            self.noise.forget_line();
            return self.restart(sighting, Ne::ZERO);
        }
        self.time = time;
        let [offset, velocity, ..] = self.estimate.mean;
        let expected = offset + velocity * seconds;
        self.suppose_events(seconds);
        let step =
            Transition::new(seconds, sighting.known_change, &self.disturbances(sighting, seconds));
        let fix_variance = self.noise.fix_variance() + sighting.extra_variance;
        let mut surprises = [(Ne::ZERO, 0.0); FILTERS];
        let mut least_deviations = f64::INFINITY;
        for ((chance, filter), surprise) in self.filters.iter_mut().zip(&mut surprises) {
            if *chance > 0.0 {
                filter.predict(&step);
                *surprise = filter.surprise(point, fix_variance);
                least_deviations = least_deviations.min(squared_deviations(*surprise));
            }
        }
        let moved = surprises[..=SETTLED].iter().filter(|(_, variance)| *variance > 0.0);
        let wild = surprises[0].0.length() > TUNING.observer.wild_m
            && moved.map(|surprise| squared_deviations(*surprise)).all(|squared| {
                squared > TUNING.observer.wild_deviations * TUNING.observer.wild_deviations
            });
        if !wild && self.wild_run > 0 {
            self.noise.retract(self.wild_run);
        }
        self.wild_run = if wild { self.wild_run + 1 } else { 0 };
        if !wild {
            for ((chance, filter), surprise) in self.filters.iter_mut().zip(surprises) {
                if *chance > 0.0 {
                    let excess = squared_deviations(surprise) - least_deviations;
                    *chance *= libm::exp(-excess / 2.0) / surprise.1;
                    filter.correct(surprise);
                }
            }
        }
        self.combine();
        if self.noise.learn(time, point, sighting.steady) {
            return self.restart(sighting, Ne::ZERO);
        }
        let [offset, velocity, acceleration, ..] = self.estimate.mean;
        let possible = velocity.length() < TUNING.observer.impossible_mps
            && acceleration.length() < TUNING.observer.impossible_mps2;
        if self.wild_run >= TUNING.observer.wild_run || !possible {
            return self.restart(sighting, point - expected);
        }
        let slipping: f64 = self.filters[SETTLED + 1..].iter().map(|(chance, _)| chance).sum();
        let sound = !wild
            && !self.noise.is_upset()
            && time.since(self.started).abs() >= TUNING.observer.settling_s;
        MeasurementCheck { sound, slipped: (offset - expected) * slipping }
    }

    fn restart(&mut self, sighting: &Measurement, slipped: Ne) -> MeasurementCheck {
        *self = Observer::with_noise(sighting.time, sighting.point, self.noise.clone());
        MeasurementCheck { sound: false, slipped }
    }

    /// Takes in word of a failure: the acceleration is now about this, give or take `error`.
    pub fn expect(&mut self, acceleration: Ne, error: f64) {
        for (_, filter) in &mut self.filters {
            filter.mean[ACCELERATION] = acceleration;
            filter.widen(MotionError { velocity_mps: 0.0, acceleration_mps2: error });
        }
        self.combine();
    }

    pub fn assume_velocity(&mut self, velocity: Ne) {
        for (_, filter) in &mut self.filters {
            filter.mean[VELOCITY] = velocity;
        }
        self.combine();
    }

    fn disturbances(&self, sighting: &Measurement, seconds: f64) -> Disturbances {
        let rocking = self.noise.rocking_variance();
        let unrest = self.noise.unrest();
        let wander = self.estimate.mean[ACCELERATION] * TUNING.observer.force_wander;
        let doubt = sighting.known_change * TUNING.observer.known_change_error;
        Disturbances {
            rocking,
            offset_per_s: TUNING.observer.least_receiver_wander_m2_per_s
                + TUNING.observer.receiver_wander_per_noise * (self.noise.fix_variance() + rocking),
            acceleration_per_s: 2.0 * unrest * unrest / TUNING.observer.unrest_memory_s
                + wander.dot(wander)
                + doubt.dot(doubt) / seconds,
        }
    }

    /// Starts filters for a jump and for a slip in the last `seconds`.
    fn suppose_events(&mut self, seconds: f64) {
        self.steps = self.steps.wrapping_add(1);
        let (mut jumped, mut slipped) = (self.estimate, self.estimate);
        jumped.widen(TUNING.observer.jump);
        slipped.covariance[OFFSET][OFFSET] += TUNING.observer.slip_m * TUNING.observer.slip_m;
        self.age(0..SETTLED, (TUNING.observer.jumps_per_s * seconds, jumped));
        self.age(SETTLED + 1..FILTERS, (TUNING.observer.slips_per_s * seconds, slipped));
    }

    /// Makes room for the youngest of a family as a binary counter carries; the oldest settles.
    fn age(&mut self, family: Range<usize>, youngest: (f64, KalmanFilter)) {
        let carries = self.steps.trailing_zeros() as usize + 1;
        for index in family.clone().take(carries).rev() {
            let older = if index + 1 < family.end { index + 1 } else { SETTLED };
            let younger = self.filters[index];
            merge(&mut self.filters[older], &younger);
            self.filters[index].0 = 0.0;
        }
        self.filters[family.start] = youngest;
    }

    fn combine(&mut self) {
        let mut all = (0.0, self.estimate);
        for filter in &self.filters {
            merge(&mut all, filter);
        }
        for (chance, _) in &mut self.filters {
            *chance /= all.0;
        }
        self.estimate = all.1;
    }
}

fn squared_deviations((miss, variance): (Ne, f64)) -> f64 {
    miss.dot(miss) / variance
}

fn merge(into: &mut (f64, KalmanFilter), (chance, filter): &(f64, KalmanFilter)) {
    if into.0 == 0.0 {
        into.1 = *filter;
    } else if *chance > 0.0 {
        into.1.absorb(filter, chance / (into.0 + chance));
    }
    into.0 += chance;
}
