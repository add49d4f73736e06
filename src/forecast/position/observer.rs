//! Follows one point of the hull, whose acceleration mostly wanders and now and then jumps.
//!
//! A filter slow enough to see through waves would notice a blackout late, and a quick one would never
//! know the speed well. So several run side by side, each supposing that the last jump was about 1, 2,
//! 4, ... fixes ago, and each is believed as far as it foresaw the fixes.

use serde::{Deserialize, Serialize};

use super::filter::{ACCELERATION, Disturbances, Filter, OFFSET, Step};
use super::noise::Noise;
use crate::base::{Ne, Time};

const AGES: usize = 8;
const JUMPS_PER_S: f64 = 1e-4;
/// Standard deviations of velocity and acceleration: in a jump, and when nothing is known.
const JUMP: [f64; 2] = [0.03, 0.05];
const UNKNOWN_MOTION: [f64; 2] = [0.5, 0.02];
/// The time over which the slowly changing forces forget their past.
const UNREST_MEMORY_S: f64 = 110.0;
/// A force that is not balanced changes by this share in the first second, and on as a random walk.
const FORCE_WANDER: f64 = 0.02;
/// The share of a known change of acceleration that may be wrong.
const KNOWN_CHANGE_ERROR: f64 = 0.3;
/// The receiver's slow error, as variance gained each second: the least, and for each m² of quick noise.
const RECEIVER_WANDER: [f64; 2] = [0.001, 0.003];
/// A fix is wild if it is this far, and this many standard deviations, from what any filter expected.
const WILD_M: f64 = 2.0;
const WILD_DEVIATIONS: f64 = 5.0;
/// This many wild fixes in a row are right after all.
const WILD_RUN: u8 = 3;
const LONGEST_GAP_S: f64 = 45.0;

pub struct Sighting {
    pub time: Time,
    pub point: Ne,
    /// Beyond the noise that has been usual.
    pub extra_variance: f64,
    /// Of the acceleration since the last sighting, by the hull's model.
    pub known_change: Ne,
    pub steady: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Followed,
    Wild,
    /// The fixes have stepped aside by this much, and stayed there.
    Stepped(Ne),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Observer {
    pub time: Time,
    pub noise: Noise,
    /// All the filters as one.
    pub estimate: Filter,
    /// With their chances, the latest jump first.
    filters: [(f64, Filter); AGES],
    steps: u8,
    wild_run: u8,
}

impl Observer {
    pub fn start(time: Time, point: Ne) -> Observer {
        Observer::with_noise(time, point, Noise::default())
    }

    fn with_noise(time: Time, point: Ne, mut noise: Noise) -> Observer {
        noise.forget_line();
        let estimate =
            Filter::start(point, noise.fix_variance(), noise.rocking_variance(), UNKNOWN_MOTION);
        let mut filters = [(0.0, estimate); AGES];
        filters[AGES - 1].0 = 1.0;
        Observer { time, noise, estimate, filters, steps: 0, wild_run: 0 }
    }

    pub fn observe(&mut self, sighting: &Sighting) -> Verdict {
        let Sighting { time, point, .. } = *sighting;
        let seconds = time.since(self.time);
        if !(seconds > 0.0 && seconds <= LONGEST_GAP_S) {
            *self = Observer::with_noise(time, point, self.noise.clone());
            return Verdict::Followed;
        }
        self.time = time;
        self.suppose_a_jump(JUMPS_PER_S * seconds);
        let step = Step::new(seconds, sighting.known_change, &self.disturbances(sighting, seconds));
        let fix_variance = self.noise.fix_variance() + sighting.extra_variance;
        let mut surprises = [(Ne::ZERO, 0.0); AGES];
        let mut least_deviations = f64::INFINITY;
        for ((chance, filter), surprise) in self.filters.iter_mut().zip(&mut surprises) {
            if *chance > 0.0 {
                filter.predict(&step);
                *surprise = filter.surprise(point, fix_variance);
                least_deviations = least_deviations.min(squared_deviations(*surprise));
            }
        }
        let wild = least_deviations > WILD_DEVIATIONS * WILD_DEVIATIONS
            && surprises[0].0.length() > WILD_M;
        self.wild_run = if wild { self.wild_run + 1 } else { 0 };
        if !wild {
            self.noise.learn(time, point, sighting.steady);
            for ((chance, filter), surprise) in self.filters.iter_mut().zip(surprises) {
                if *chance > 0.0 {
                    let excess = squared_deviations(surprise) - least_deviations;
                    *chance *= libm::exp(-excess / 2.0) / surprise.1;
                    filter.correct(surprise);
                }
            }
        }
        self.combine();
        if self.wild_run < WILD_RUN {
            return if wild { Verdict::Wild } else { Verdict::Followed };
        }
        let stepped = point - self.estimate.mean[OFFSET];
        self.noise.doubt();
        *self = Observer::with_noise(time, point, self.noise.clone());
        Verdict::Stepped(stepped)
    }

    /// Takes in word of a failure: the acceleration is now about this, give or take `error`.
    pub fn expect(&mut self, acceleration: Ne, error: f64) {
        for (_, filter) in &mut self.filters {
            filter.mean[ACCELERATION] = acceleration;
            filter.widen([0.0, error]);
        }
        self.combine();
    }

    fn disturbances(&self, sighting: &Sighting, seconds: f64) -> Disturbances {
        let rocking = self.noise.rocking_variance();
        let unrest = self.noise.unrest();
        let wander = self.estimate.mean[ACCELERATION] * FORCE_WANDER;
        let doubt = sighting.known_change * KNOWN_CHANGE_ERROR;
        Disturbances {
            rocking,
            offset_per_s: RECEIVER_WANDER[0]
                + RECEIVER_WANDER[1] * (self.noise.fix_variance() + rocking),
            acceleration_per_s: 2.0 * unrest * unrest / UNREST_MEMORY_S
                + wander.dot(wander)
                + doubt.dot(doubt) / seconds,
        }
    }

    /// Ages the filters as a binary counter carries, and starts a new one for a jump just now.
    fn suppose_a_jump(&mut self, chance: f64) {
        self.steps = self.steps.wrapping_add(1);
        let carries = (self.steps.trailing_zeros() as usize).min(AGES - 2);
        for age in (0..=carries).rev() {
            let younger = self.filters[age];
            merge(&mut self.filters[age + 1], &younger);
            self.filters[age].0 = 0.0;
        }
        self.filters[0] = (chance, self.estimate);
        self.filters[0].1.widen(JUMP);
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

fn merge(into: &mut (f64, Filter), (chance, filter): &(f64, Filter)) {
    if into.0 == 0.0 {
        into.1 = *filter;
    } else if *chance > 0.0 {
        into.1.absorb(filter, chance / (into.0 + chance));
    }
    into.0 += chance;
}
