//! Follows one point of the hull, whose acceleration mostly wanders and now and then jumps.
//!
//! A filter slow enough to see through waves would notice a blackout late, and a quick one would never
//! know the speed well. So several run side by side, each supposing that the last jump was about 1, 2,
//! 4, ... fixes ago, and each is believed as far as it foresaw the fixes. A few more suppose that it was
//! the position reference that slipped, which would otherwise pass for a sudden speed.

use std::ops::Range;

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::direction;
use super::filter::{
    ACCELERATION, Disturbances, KalmanFilter, OFFSET, Oscillation, ROCKING, SlowMotion, Transition,
    VELOCITY,
};
use super::noise::NoiseEstimate;
use crate::tuning::{MotionError, TUNING};

/// In order, each family with its youngest first: the filters for a hard jump, as in a drive-off; for a gentle
/// one, as in a drift-off; the one for no recent event; and those for a slip.
const HARD: usize = 4;
const SETTLED: usize = HARD + 8;
const FILTERS: usize = SETTLED + 5;

pub struct Measurement {
    pub time: Time,
    pub point: Ne,
    /// Beyond the noise that has been usual.
    pub extra_variance: f64,
    /// Of the acceleration since the last sighting, by the hull's model.
    pub known_change: Ne,
    pub steady: bool,
    pub swing: Oscillation,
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
    estimate: KalmanFilter,
    /// By that estimate.
    pub motion: SlowMotion,
    /// With their chances.
    filters: [(f64, KalmanFilter); FILTERS],
    started: Time,
    steps: u8,
    wild_run: u8,
}

impl Observer {
    pub fn start(time: Time, point: Ne, swing: Oscillation) -> Observer {
        Observer::with_noise(time, point, swing, NoiseEstimate::default())
    }

    fn with_noise(time: Time, point: Ne, swing: Oscillation, noise: NoiseEstimate) -> Observer {
        let estimate = KalmanFilter::start(
            point,
            noise.fix_variance(),
            [noise.rocking(), swing],
            TUNING.observer.unknown_motion,
        );
        let mut filters = [(0.0, estimate); FILTERS];
        filters[SETTLED].0 = 1.0;
        let motion = estimate.motion();
        Observer { time, noise, estimate, motion, filters, started: time, steps: 0, wild_run: 0 }
    }

    pub fn observe(&mut self, sighting: &Measurement) -> MeasurementCheck {
        let Measurement { time, point, .. } = *sighting;
        let seconds = time.since(self.time);
        if !(seconds > 0.0 && seconds <= TUNING.observer.longest_gap_s) {
            self.noise.forget_line();
            return self.restart(sighting, Ne::ZERO);
        }
        self.time = time;
        let [offset, velocity, _] = self.motion.mean;
        let expected = offset + velocity * seconds;
        self.suppose_events(seconds, sighting.swing);
        let step =
            Transition::new(seconds, sighting.known_change, &self.disturbances(sighting, seconds));
        let fix_variance = self.noise.fix_variance() + sighting.extra_variance;
        let mut foreseen = self.estimate;
        foreseen.predict(&step);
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
        if sighting.steady {
            let rocking = |filter: &KalmanFilter| [filter.mean[ROCKING], filter.mean[ROCKING + 1]];
            self.noise.follow_period(rocking(&foreseen), rocking(&self.estimate));
        }
        if self.noise.learn(time, point, sighting.steady) {
            return self.restart(sighting, Ne::ZERO);
        }
        let [offset, velocity, acceleration] = self.motion.mean;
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
        *self =
            Observer::with_noise(sighting.time, sighting.point, sighting.swing, self.noise.clone());
        MeasurementCheck { sound: false, slipped }
    }

    /// The estimate if the departure from `station` is a loss of control, and no swing: each filter counts as
    /// far as it holds that much of the departure will not come back, and is still growing.
    pub fn if_control_is_lost(&self, station: Ne) -> KalmanFilter {
        let departure = self.motion.mean[OFFSET] - station;
        let way = direction(departure);
        let lasting_m = station.dot(way) + TUNING.observer.lasting_share * departure.length();
        let mut lost = (0.0, self.estimate);
        for (chance, filter) in &self.filters {
            let fit = filter.chance_beyond(OFFSET, way, lasting_m)
                * filter.chance_beyond(VELOCITY, way, TUNING.observer.slowest_loss_mps);
            merge(&mut lost, &(chance * (fit + TUNING.observer.least_fit), *filter));
        }
        lost.1
    }

    /// How far the present waves carry the unit along the unit vector `way`.
    pub fn crest_m(&self, way: Ne) -> f64 {
        let [wave, lagging] =
            [ROCKING, ROCKING + 1].map(|state| self.estimate.mean[state].dot(way));
        (wave * wave + lagging * lagging).sqrt()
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

    /// One standard deviation of the slowly changing acceleration that the swing does not explain, in m/s².
    pub fn unrest(&self, swing: Oscillation) -> f64 {
        let unrest = self.noise.unrest();
        if swing.variance > 0.0 { unrest.min(TUNING.observer.most_unrest_mps2) } else { unrest }
    }

    fn disturbances(&self, sighting: &Measurement, seconds: f64) -> Disturbances {
        let rocking = self.noise.rocking();
        let unrest = self.unrest(sighting.swing);
        let wander = self.estimate.mean[ACCELERATION] * TUNING.observer.force_wander;
        let doubt = sighting.known_change * TUNING.observer.known_change_error;
        Disturbances {
            rocking,
            swing: sighting.swing,
            offset_per_s: TUNING.observer.least_receiver_wander_m2_per_s
                + TUNING.observer.receiver_wander_per_noise
                    * (self.noise.fix_variance() + self.noise.usual_rocking_m2()),
            acceleration_per_s: 2.0 * unrest * unrest / TUNING.observer.unrest_memory_s
                + wander.dot(wander)
                + doubt.dot(doubt) / seconds,
        }
    }

    /// Starts filters for a jump and for a slip in the last `seconds`.
    fn suppose_events(&mut self, seconds: f64, swing: Oscillation) {
        self.steps = self.steps.wrapping_add(1);
        let tuning = &TUNING.observer;
        let [mut hard, mut gentle, mut slipped] = [self.estimate; 3];
        hard.widen(tuning.hard_jump);
        gentle.widen(tuning.gentle_jump);
        slipped.covariance[OFFSET][OFFSET] += tuning.slip_m * tuning.slip_m;
        // Where the sea swings the unit widely, its forces change often.
        let gentle_per_s =
            tuning.gentle_jumps_per_s * (1.0 + swing.variance / tuning.lively_swing_m2);
        self.age(HARD..SETTLED, SETTLED, (gentle_per_s * seconds, gentle));
        // By then a hard jump's size is known, and it goes on with the gentle ones of its age.
        self.age(0..HARD, 2 * HARD, (tuning.hard_jumps_per_s * seconds, hard));
        self.age(SETTLED + 1..FILTERS, SETTLED, (tuning.slips_per_s * seconds, slipped));
    }

    /// Makes room for the youngest of a family as a binary counter carries; the oldest joins `heir`.
    fn age(&mut self, family: Range<usize>, heir: usize, youngest: (f64, KalmanFilter)) {
        let carries = self.steps.trailing_zeros() as usize + 1;
        for index in family.clone().take(carries).rev() {
            let older = if index + 1 < family.end { index + 1 } else { heir };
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
        self.motion = self.estimate.motion();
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
