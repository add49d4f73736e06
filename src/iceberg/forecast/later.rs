//! What the forecast would say later, in each simulated future.
//!
//! A path is built one shock at a time. With the shocks up to some time added, it is the best forecast
//! that could be made then, and the shocks still to come are that forecast's error. So nothing here
//! sees further into a future than a forecaster in it could.

use std::array::from_fn;
use std::ops::Range;

use super::bell::beyond;
use super::draws::{FutureVectors, PerFuture};
use super::ensemble::FUTURES;
use super::passage::{RelativeCourse, TIMES, closest_on_leg};
use crate::tuning::TUNING;

pub const DECISIONS: usize = 15;
/// The first of the passage's times at which a decision is weighed: the shortest wait.
const FIRST_DECISION: usize = 2;
const SHORTLY_BEFORE: usize = 2;
const BLOCK: usize = 32;
const _: () = assert!(FUTURES.is_multiple_of(BLOCK));
/// A gap of this many deviations leaves no chance that counts.
const CLEAR: f64 = 4.0;

#[derive(Clone, Debug)]
pub(super) struct Later {
    pub steps_s: [f64; DECISIONS],
    pub chances: [PerFuture; DECISIONS],
}

impl Default for Later {
    fn default() -> Later {
        Later { steps_s: [0.0; DECISIONS], chances: [[0.0; FUTURES]; DECISIONS] }
    }
}

/// What is needed to tell the later chances.
pub(super) struct LaterInputs {
    /// How far the forecast's knowledge lags behind the iceberg.
    pub unseen_s: f64,
    pub contact_m: f64,
    /// How likely contact is by each time, on any scale.
    pub contact_by: [f64; TIMES],
}

impl LaterInputs {
    /// Which of the passage's times, rising.
    fn decision_times(&self) -> [usize; DECISIONS] {
        const NEARLY_ALL: f64 = 0.995;
        let total = self.contact_by[TIMES - 1].max(f64::MIN_POSITIVE);
        let last = self.contact_by.partition_point(|sum| *sum < NEARLY_ALL * total).max(1);
        let passed = |time: usize| {
            let contacts = self.contact_by[(time + SHORTLY_BEFORE).min(TIMES - 1)] / total;
            TUNING.ensemble.even_share * time as f64 / last as f64
                + (1.0 - TUNING.ensemble.even_share) * contacts
        };
        let mut next = FIRST_DECISION;
        from_fn(|decision| {
            let latest = TIMES - 1 - (DECISIONS - decision);
            let due = |time: &usize| passed(*time) >= decision as f64 / DECISIONS as f64;
            next = (next..latest).find(due).unwrap_or(latest) + 1;
            next - 1
        })
    }
}

/// [`Later::unfold`], in the processor's vector instructions. Each future has a lane to itself, so they change no digit.
pub(super) struct Unfolding<'a> {
    pub later: &'a mut Later,
    pub passage: &'a RelativeCourse<'a>,
    pub factor: &'a [[f64; TIMES]; TIMES],
    pub shocks: &'a FutureVectors,
    pub paths: &'a mut FutureVectors,
    pub asked: Option<LaterInputs>,
}

impl pulp::WithSimd for Unfolding<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.later.unfold(self.passage, self.factor, self.shocks, self.paths, self.asked);
    }
}

impl Later {
    /// Builds the paths and, if asked, notes the chances on the way.
    #[inline(always)]
    fn unfold(
        &mut self,
        passage: &RelativeCourse<'_>,
        factor: &[[f64; TIMES]; TIMES],
        shocks: &FutureVectors,
        paths: &mut FutureVectors,
        asked: Option<LaterInputs>,
    ) {
        for (time, offset) in passage.offsets.iter().enumerate() {
            paths.north[time].fill(offset.north);
            paths.east[time].fill(offset.east);
        }
        let mut known = 0;
        if let Some(question @ LaterInputs { unseen_s, contact_m, .. }) = asked {
            let times = question.decision_times();
            self.steps_s = times.map(|time| passage.times_s[time]);
            for (chances, time) in self.chances.iter_mut().zip(times) {
                let seen = passage
                    .times_s
                    .partition_point(|in_s| *in_s <= passage.times_s[time] - unseen_s);
                add(paths, shocks, factor, known..seen);
                known = seen;
                let variances =
                    from_fn(|time| factor[time][known..].iter().map(|value| value * value).sum());
                *chances = chances_from(time, paths, &variances, contact_m);
            }
        }
        add(paths, shocks, factor, known..TIMES);
    }

    /// This future's ending is plain from the first decision on.
    pub fn foresee(&mut self, future: usize, chance: f64) {
        self.chances.iter_mut().for_each(|chances| chances[future] = chance);
    }
}

#[inline(always)]
fn add(
    paths: &mut FutureVectors,
    shocks: &FutureVectors,
    factor: &[[f64; TIMES]; TIMES],
    added: Range<usize>,
) {
    for (path, shocks) in [(&mut paths.north, &shocks.north), (&mut paths.east, &shocks.east)] {
        for time in added.start..TIMES {
            // The sums of a block stay in registers while all the shocks are added.
            for (block, values) in path[time].as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
                let mut sums = *values;
                for shock in added.start..added.end.min(time + 1) {
                    let (share, shocks) =
                        (factor[time][shock], &shocks[shock].as_chunks::<BLOCK>().0[block]);
                    for lane in 0..BLOCK {
                        sums[lane] += share * shocks[lane];
                    }
                }
                *values = sums;
            }
        }
    }
}

/// The chance that the error across the track closes the gap, where that takes the fewest deviations.
#[inline(always)]
fn chances_from(
    first: usize,
    paths: &FutureVectors,
    variances: &[f64; TIMES],
    contact_m: f64,
) -> PerFuture {
    let (mut least, mut variance_there) = ([f64::INFINITY; FUTURES], [0.0; FUTURES]);
    // Two legs at a time: the course bends little, and this is most of the work.
    for from in (first..TIMES - 1).step_by(2) {
        let to = (from + 2).min(TIMES - 1);
        let variance = variances[from + 1] + (TUNING.ensemble.contact_blur * contact_m).powi(2);
        let weight = 1.0 / variance;
        for future in 0..FUTURES {
            let closest = closest_on_leg(paths.at(from, future), paths.at(to, future)).1;
            let deviations = closest.dot(closest) * weight;
            let nearer = deviations < least[future];
            variance_there[future] = if nearer { variance } else { variance_there[future] };
            least[future] = if nearer { deviations } else { least[future] };
        }
    }
    let mut chances = [0.0; FUTURES];
    for future in 0..FUTURES {
        let (gap, contact) = (least[future].sqrt(), contact_m / variance_there[future].sqrt());
        let chance = beyond(gap - contact) - beyond(gap + contact);
        chances[future] = if gap - contact > CLEAR { 0.0 } else { chance };
    }
    chances
}
