//! Learns how noisy the fixes are, how hard the waves rock the unit, and how restless the forces are.
//!
//! A fix is compared with the straight line between an earlier and a later one. With neighbours 1 s
//! away that shows the receiver's noise; 4 s away, half a wave, the rocking; 16 s away, slow forces.
//! The rocking comes in groups, so the last few waves are measured too.

use arrayvec::ArrayVec;
use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::blend_share;
use super::filter::Oscillation;
use crate::tuning::TUNING;

const HISTORY: usize = 33;
const RECENT: usize = 7;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NoiseEstimate {
    history: ArrayVec<(Time, Ne), HISTORY>,
    /// For each lag, the variance of white noise that would bend the line as much.
    levels: [f64; 3],
    samples: [f64; 3],
    /// The latest samples at the shortest lag, the newest first.
    recent: [f64; RECENT],
    upset_for: u8,
    interval_s: f64,
    wave_rad_per_s: f64,
    /// The variance of the rocking in the last wave or two.
    group_m2: f64,
    /// The step to which the fixes seem to be rounded, in metres.
    rounding_m: f64,
}

impl Default for NoiseEstimate {
    fn default() -> NoiseEstimate {
        let samples = [TUNING.noise.first_guess_fixes; 3];
        NoiseEstimate {
            history: ArrayVec::new(),
            levels: TUNING.noise.first_guess_m2,
            samples,
            recent: [0.0; RECENT],
            upset_for: 0,
            interval_s: 1.0,
            wave_rad_per_s: TUNING.noise.first_wave_rad_per_s,
            group_m2: 0.0,
            rounding_m: 0.0,
        }
    }
}

impl NoiseEstimate {
    /// While the unit runs away, its own acceleration bends the longer lines: only `steady` fixes teach those.
    /// Returns whether the receiver has just turned noisy.
    pub fn learn(&mut self, time: Time, fix: Ne, steady: bool) -> bool {
        if let Some((last, _)) = self.history.last() {
            let share = (1.0 / self.history.len() as f64).max(0.1);
            self.interval_s += (time.since(*last) - self.interval_s) * share;
        }
        self.follow_rounding(fix);
        if self.history.is_full() {
            self.history.remove(0);
        }
        self.history.push((time, fix));
        let lags = if steady {
            TUNING.noise.lags_s.len()
        } else {
            usize::from(self.interval_s < TUNING.noise.lags_s[1])
        };
        let worsened = lags > 0 && self.bend(1).is_some_and(|sample| self.notice_worsening(sample));
        for lag in 0..lags {
            let Some(sample) = self.bend(self.fixes_in(TUNING.noise.lags_s[lag])) else { break };
            self.samples[lag] += 1.0;
            let share = blend_share(self.interval_s, TUNING.noise.memories_s[lag])
                .max(1.0 / self.samples[lag]);
            let level = &mut self.levels[lag];
            *level += (sample
                .min(TUNING.noise.largest_sample * (*level + TUNING.noise.least_variance_m2))
                - *level)
                * share;
        }
        self.follow_group();
        worsened
    }

    /// Rounded fixes stand still and then step. They look smooth, but each may be half a step wrong.
    fn follow_rounding(&mut self, fix: Ne) {
        let [.., (_, before), (_, last)] = self.history[..] else { return };
        let step_m = (fix.north - last.north).abs().max((fix.east - last.east).abs());
        let [least_m, most_m] = TUNING.noise.rounding_m;
        self.rounding_m *= 1.0 - blend_share(self.interval_s, TUNING.noise.rounding_memory_s);
        if (last - before).length() < 1e-3 && (least_m..most_m).contains(&step_m) {
            self.rounding_m = self.rounding_m.max(step_m);
        }
    }

    /// A third difference, in which a steady acceleration does not show.
    fn follow_group(&mut self) {
        let lag = self.fixes_in(TUNING.noise.lags_s[1]);
        let first = self.history.len().checked_sub(3 * lag + 1);
        let Some(first) = first.filter(|_| lag > 1) else { return };
        let fixes = [0, 1, 2, 3].map(|step| self.history[first + step * lag]);
        // Divided differences, since fixes may be missing.
        let weights = fixes.map(|(time, _)| {
            let others = fixes.iter().filter(|(other, _)| *other != time);
            1.0 / others.map(|(other, _)| time.since(*other)).product::<f64>()
        });
        let mut difference = Ne::ZERO;
        let mut seen = 0.0;
        for ((time, fix), weight) in fixes.into_iter().zip(weights) {
            difference += fix * weight;
            let shared = fixes.iter().zip(weights);
            seen += shared
                .map(|((other, _), its)| weight * its * self.wave_likeness(time.since(*other)))
                .sum::<f64>();
        }
        let noise: f64 = weights.iter().map(|weight| weight * weight * self.fix_variance()).sum();
        let sample = (difference.dot(difference) / 2.0 - noise) / seen;
        let largest = TUNING.noise.largest_sample * (self.rocking().variance + self.levels[0]);
        self.group_m2 += (sample.min(largest) - self.group_m2)
            * blend_share(self.interval_s, TUNING.noise.group_memory_s);
    }

    /// The correlation of the rocking with itself, so much later.
    fn wave_likeness(&self, after_s: f64) -> f64 {
        let angle = self.wave_rad_per_s * after_s.abs();
        libm::exp(-TUNING.observer.wave_damping * angle) * libm::cos(angle)
    }

    /// Locks on to the waves' period. If each fix moves the rocking on in its cycle, it is quicker than was
    /// thought. `before` and `after` are its two states on either side of a fix.
    pub fn follow_period(&mut self, before: [Ne; 2], after: [Ne; 2]) {
        if self.fixes_in(TUNING.noise.lags_s[1]) > 1 {
            let energy = 4.0 * (self.rocking().variance + self.fix_variance());
            let advance = (after[0].dot(before[1]) - after[1].dot(before[0])) / energy;
            let [slowest, quickest] = TUNING.noise.wave_rad_per_s;
            self.wave_rad_per_s = (self.wave_rad_per_s
                + advance.clamp(-1.0, 1.0) / TUNING.noise.period_memory_s)
                .clamp(slowest, quickest);
        }
    }

    /// The fixes to come do not continue the line of those so far.
    pub fn forget_line(&mut self) {
        self.history.clear();
    }

    /// Whether the last fixes were far rougher than usual, so that the motion seen in them is in doubt.
    pub fn is_upset(&self) -> bool {
        self.upset_for > 0
    }

    /// The last so many fixes have proved wild, and must not cast doubt on the good ones that follow.
    pub fn retract(&mut self, fixes: u8) {
        self.history.truncate(self.history.len().saturating_sub(fixes.into()));
        self.upset_for = 0;
    }

    /// A receiver that has turned noisy is learnt at once. A wild fix or two spoil too few samples for that.
    fn notice_worsening(&mut self, sample: f64) -> bool {
        self.recent.rotate_right(1);
        self.recent[0] = sample;
        // High waves bend the line too.
        let waves_m2 =
            self.rocking().variance.min(TUNING.noise.highest_group * self.usual_rocking_m2());
        let usual = self.levels[0] + TUNING.noise.upset_per_rocking * waves_m2;
        let upsets = sample
            > TUNING.noise.largest_sample * usual + TUNING.noise.upset_m2 * self.interval_s.powi(4);
        self.upset_for =
            if upsets { TUNING.noise.upset_fixes } else { self.upset_for.saturating_sub(1) };
        let limit = TUNING.noise.worsened_times * usual + TUNING.noise.upset_m2;
        let worsened = self.levels[0]
            < TUNING.noise.worst_variance_m2 / TUNING.noise.worsened_times
            && self.recent.iter().filter(|bend| **bend > limit).count()
                >= TUNING.noise.worsened_samples;
        if worsened {
            let mut sorted = self.recent;
            sorted.sort_unstable_by(f64::total_cmp);
            // The median of such samples is 0.7 of their mean.
            let added =
                (sorted[RECENT / 2] / 0.7).min(TUNING.noise.worst_variance_m2) - self.levels[0];
            self.levels = self.levels.map(|level| level + added);
        }
        worsened
    }

    pub fn interval_s(&self) -> f64 {
        self.interval_s
    }

    pub fn fix_variance(&self) -> f64 {
        (self.levels[0] - self.rocking_seen()[0] * self.usual_rocking_m2())
            .max(self.levels[0] / 4.0)
            .max(TUNING.noise.rounding_share * self.rounding_m * self.rounding_m)
            .max(TUNING.noise.least_variance_m2)
    }

    /// In the present group of waves, and never less than is usual.
    pub fn rocking(&self) -> Oscillation {
        // A few samples of noise alone can pass for a group.
        let group_m2 = self.group_m2 - TUNING.noise.group_doubt * self.levels[0];
        Oscillation {
            variance: self.usual_rocking_m2().max(group_m2),
            rad_per_s: self.wave_rad_per_s,
        }
    }

    /// The share of the rocking's variance that shows at the first two lags.
    fn rocking_seen(&self) -> [f64; 2] {
        let quickness = self.wave_rad_per_s / TUNING.noise.first_wave_rad_per_s;
        let lag_s = TUNING.noise.lags_s[1];
        [
            TUNING.noise.rocking_seen * quickness * quickness * quickness,
            1.0 - (4.0 * self.wave_likeness(lag_s) - self.wave_likeness(2.0 * lag_s)) / 3.0,
        ]
    }

    pub fn usual_rocking_m2(&self) -> f64 {
        let [least, most] = self.rocking_seen();
        (self.levels[1] - self.levels[0]).max(0.0) / (most - least)
    }

    /// One standard deviation of the slowly changing acceleration, in m/s².
    pub fn unrest(&self) -> f64 {
        let quick = self.fix_variance() + self.usual_rocking_m2();
        // What is smaller than the error of the subtraction cannot be ruled out.
        let slow = (self.levels[2] - quick).max(0.1 * quick);
        let lag_s = self.fixes_in(TUNING.noise.lags_s[2]) as f64 * self.interval_s;
        ((6.0 * slow).sqrt() / (lag_s * lag_s)).max(TUNING.noise.least_unrest_mps2)
    }

    fn fixes_in(&self, lag_s: f64) -> usize {
        ((lag_s / self.interval_s).round() as usize).clamp(1, HISTORY / 2)
    }

    fn bend(&self, lag: usize) -> Option<f64> {
        let first = self.history.len().checked_sub(2 * lag + 1)?;
        let [(from, start), (at, middle), (to, end)] =
            [0, lag, 2 * lag].map(|step| self.history[first + step]);
        let along = at.since(from) / to.since(from);
        let miss = middle - (start + (end - start) * along);
        Some(miss.dot(miss) / 2.0 / (1.0 + along * along + (1.0 - along) * (1.0 - along)))
    }
}
