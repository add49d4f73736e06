//! Simulated futures of one passage, weighted so that a small chance is resolved as well as a large one.
//!
//! A future is `expected course + scale x factor x shocks`, with normal shocks and one of three scales,
//! which give the heavy tails of real tracks. Three in four are then drawn toward own unit: conditioned
//! on a blurred sighting there at some time, chosen by how likely that sighting is. The weight of a
//! future is the exact ratio of its density without the pull to its density with it.

use std::array::from_fn;

use super::balance::{BODIES, DEVIATIONS, impact_energy_j};
use super::draws::{FutureVectors, IcebergDraws, PerFuture};
use super::ending::{Ending, ImpactOdds, ending};
use super::later::{DECISIONS, Later, LaterInputs, Unfolding};
use super::nearness::Measuring;
use super::passage::{RelativeCourse, TIMES};
use crate::track::Size;
use crate::tuning::{ErrorScale, TUNING};

/// For each scale: futures left alone, drawn into the neighbourhood, and drawn onto the hull.
const FREE: usize = 24;
const PULLED: [usize; 2] = [24, 48];
const PER_SCALE: usize = FREE + PULLED[0] + PULLED[1];
pub const FUTURES: usize = TUNING.ensemble.scales.len() * PER_SCALE;

/// Working memory, shared by all icebergs. Nothing in it carries over from one run to the next.
#[derive(Clone, Debug)]
pub struct IcebergEnsemble {
    shocks: FutureVectors,
    paths: FutureVectors,
    later: Later,
    endings: [Ending; FUTURES],
    simulated: bool,
}

impl Default for IcebergEnsemble {
    fn default() -> IcebergEnsemble {
        let endings = [Ending::default(); FUTURES];
        IcebergEnsemble {
            shocks: FutureVectors::ZERO,
            paths: FutureVectors::ZERO,
            later: Later::default(),
            endings,
            simulated: false,
        }
    }
}

/// A blurred sighting at own unit, at any one of the times.
struct Pull {
    blurs_m: [f64; TIMES],
    /// For each scale, how likely it is at each time, summed from the first.
    likelihoods: [[f64; TIMES]; TUNING.ensemble.scales.len()],
}

impl Pull {
    fn new(passage: &RelativeCourse<'_>, variances: &[f64; TIMES], blurs_m: [f64; TIMES]) -> Pull {
        let likelihoods = TUNING.ensemble.scales.map(|ErrorScale { factor: scale, .. }| {
            let mut sum = 0.0;
            from_fn(|time| {
                let (offset, blur) = (passage.offsets[time], blurs_m[time] * blurs_m[time]);
                let variance = scale * scale * variances[time] + blur;
                sum += blur / variance * libm::exp(-0.5 * offset.dot(offset) / variance);
                sum
            })
        });
        Pull { blurs_m, likelihoods }
    }

    /// The density of a future with this pull, over its density without.
    fn density(&self, fits: &PerFuture, future: usize) -> f64 {
        fits[future] / self.likelihoods[future / PER_SCALE][TIMES - 1].max(f64::MIN_POSITIVE)
    }
}

impl IcebergEnsemble {
    /// `unseen_s` is how far the forecast's knowledge lags behind the iceberg. Without it, what the
    /// forecast would later say is not worked out.
    pub fn run(
        &mut self,
        draws: &IcebergDraws,
        passage: &RelativeCourse<'_>,
        size: &Size,
        unseen_s: Option<f64>,
    ) -> ImpactOdds {
        let (unit, length_m) = (passage.unit, size.length_m(0.0));
        let contact_m = unit.radius_m + 0.5 * length_m;
        let zone_m =
            (unit.zone_m + 0.5 * length_m).max((1.0 + TUNING.ensemble.contact_blur) * contact_m);
        let closest_s = passage.closest_approach().0;
        let closest = passage.times_s.partition_point(|in_s| *in_s < closest_s).clamp(1, TIMES - 1);
        let speed_mps = (passage.offsets[closest] - passage.offsets[closest - 1]).length()
            / (passage.times_s[closest] - passage.times_s[closest - 1]);
        let unmet = ImpactOdds {
            impact_energy_j: impact_energy_j(length_m, speed_mps),
            ..ImpactOdds::default()
        };
        self.simulated = passage.can_reach(zone_m);
        if !self.simulated {
            return unmet;
        }
        let factor = passage.factor();
        let variances = factor.map(|row| row.iter().map(|value| value * value).sum());
        // The blur must bridge the run from one time to the next.
        let on_hull = from_fn(|time| {
            let (before, after) = (time.saturating_sub(1), (time + 1).min(TIMES - 1));
            let run = passage.offsets[after] - passage.offsets[before];
            let spreading = f64::sqrt(variances[after]) - f64::sqrt(variances[before]);
            contact_m.max(0.25 * (run.length() + spreading))
        });
        let nearby = on_hull.map(|blur_m: f64| zone_m.max(TUNING.ensemble.neighbourhood * blur_m));
        let pulls = [nearby, on_hull].map(|blurs_m| Pull::new(passage, &variances, blurs_m));

        self.draw(draws, passage, &factor, &variances, &pulls);
        let contact_by = pulls[1].likelihoods[1];
        let asked = unseen_s.map(|unseen_s| LaterInputs { unseen_s, contact_m, contact_by });
        let IcebergEnsemble { later, shocks, paths, .. } = self;
        pulp::Arch::new().dispatch(Unfolding {
            later,
            passage,
            factor: &factor,
            shocks,
            paths,
            asked,
        });
        let blurs_m = pulls.each_ref().map(|pull| &pull.blurs_m);
        let nearness = pulp::Arch::new().dispatch(Measuring { paths, blurs_m, zone_m });
        let lengths_m = DEVIATIONS.map(|deviations| size.length_m(deviations));
        for future in 0..FUTURES {
            let pulled: f64 = (0..pulls.len())
                .map(|pull| PULLED[pull] as f64 * pulls[pull].density(&nearness.fits[pull], future))
                .sum();
            let legs = nearness.legs_in_zone[future];
            // An odd stride, so that the lengths do not keep step with the times of the pulls.
            let length_m = lengths_m[future * 3 % BODIES];
            self.endings[future] = Ending {
                weight: TUNING.ensemble.scales[future / PER_SCALE].chance / (FREE as f64 + pulled),
                ..ending(
                    passage,
                    |time| self.paths.at(time, future),
                    legs,
                    contact_m,
                    zone_m,
                    length_m,
                )
            };
        }
        self.weigh(passage, contact_m, zone_m, length_m);
        ImpactOdds::of(&self.endings, unmet)
    }

    fn draw(
        &mut self,
        draws: &IcebergDraws,
        passage: &RelativeCourse<'_>,
        factor: &[[f64; TIMES]; TIMES],
        variances: &[f64; TIMES],
        pulls: &[Pull; 2],
    ) {
        for (group, ErrorScale { factor: scale, .. }) in
            TUNING.ensemble.scales.into_iter().enumerate()
        {
            let mut future = group * PER_SCALE;
            for time in 0..TIMES {
                for future in future..future + PER_SCALE {
                    self.shocks.set(time, future, draws.shocks.at(time, future) * scale);
                }
            }
            future += FREE;
            for (pull, count) in pulls.iter().zip(PULLED) {
                let likelihoods = &pull.likelihoods[group];
                for rank in 0..count {
                    let quantile = (rank as f64 + 0.5) / count as f64 * likelihoods[TIMES - 1];
                    let time = likelihoods.partition_point(|sum| *sum < quantile).min(TIMES - 1);
                    let (row, blur_m) = (&factor[time][..=time], pull.blurs_m[time]);
                    let reached = (0..=time).fold(passage.offsets[time], |sum, k| {
                        sum + self.shocks.at(k, future) * row[k]
                    });
                    let gap = (draws.blurs[future] * blur_m - reached)
                        / (variances[time] + (blur_m / scale).powi(2));
                    for (k, share) in row.iter().enumerate() {
                        self.shocks.set(k, future, self.shocks.at(k, future) + gap * *share);
                    }
                    future += 1;
                }
            }
        }
    }

    /// Makes the weights sum to one. Of an iceberg aground, some futures stay where they are.
    fn weigh(&mut self, passage: &RelativeCourse<'_>, contact_m: f64, zone_m: f64, length_m: f64) {
        let afloat = passage.course.afloat(passage.times_s[TIMES - 1]);
        let stays = |future: usize| afloat < 1.0 && future < FREE;
        let total: f64 = (0..FUTURES)
            .filter(|future| !stays(*future))
            .map(|future| self.endings[future].weight)
            .sum();
        for future in 0..FUTURES {
            if stays(future) {
                let at = |time: usize| {
                    self.paths.at(0, future) - passage.unit.velocity * passage.times_s[time]
                };
                let ending = ending(passage, at, u64::MAX, contact_m, zone_m, length_m);
                self.endings[future] = Ending { weight: (1.0 - afloat) / FREE as f64, ..ending };
                self.later.foresee(future, ending.chance);
            } else {
                self.endings[future].weight *= afloat / total;
            }
        }
    }

    /// The futures of the last run: none, if the iceberg was out of reach.
    pub fn endings(&self) -> &[Ending] {
        if self.simulated { &self.endings } else { &[] }
    }

    /// Seconds to each later decision, and for each in turn the chance that every future would then show.
    pub fn later(&self) -> (&[f64; DECISIONS], &[f64]) {
        (&self.later.steps_s, self.later.chances.as_flattened())
    }
}
