//! One step of the backward induction: what each choice comes to in each future, and which is made.

use super::action::Attempt;
use super::band::{BAND_EDGES, BANDS, Band, Choices, Contests, Duty, from_fn};
use super::costs::ROUNDING;
use super::line::CostLine;

/// What one future comes to: spent on actions, and lost if its accident is real.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spending {
    pub spent: f64,
    pub lost: f64,
}

/// A future as the induction needs it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WeightedFuture {
    pub weight: f64,
    pub chance: f64,
    /// Infinite for a miss, which nobody can know to be one.
    pub ends_s: f64,
    /// The chance that the actions under way fail.
    pub exposure: f64,
    /// If nothing more is done.
    pub unchecked: Spending,
    /// At the step in hand.
    pub signal: f64,
    pub band: usize,
}

impl WeightedFuture {
    fn cost(&self, outcome: Spending) -> f64 {
        outcome.spent + self.chance * outcome.lost
    }
}

pub(super) struct InductionStep<'a, const A: usize> {
    /// The futures are not a random sample.
    pub exact: bool,
    pub at_s: f64,
    pub attempts: [Attempt<'a>; A],
    /// Of the actions under way. From then on money is spent only where they failed.
    pub result_known: bool,
    pub paths: &'a mut [WeightedFuture],
    pub waiting: &'a [[Spending; A]],
    pub acting: &'a mut [[Spending; A]],
}

impl<const A: usize> InductionStep<'_, A> {
    /// Works out what each action comes to in each future, and returns its mean chance of success
    /// and the probability of the accidents still to come.
    pub fn act(
        &mut self,
        after_failure: [&[[Spending; A]]; A],
        failures: &mut [[f64; A]],
    ) -> ([f64; A], f64) {
        let (mut failed, mut accidents) = ([0.0; A], 0.0);
        for (path, failure) in self.paths.iter().zip(&mut *failures) {
            if path.chance > 0.0 && path.ends_s > self.at_s {
                *failure = from_fn(|action| self.attempts[action].failure(path.ends_s - self.at_s));
                accidents += path.weight * path.chance;
                failed = from_fn(|a| failed[a] + path.weight * path.chance * failure[a]);
            }
        }
        // A miss has no time of its own. An action fails there as often as it does in the hits.
        let usual = failed.map(|sum| sum / accidents);
        let prices = self.attempts.map(|attempt| attempt.action.cost);
        for (index, (path, acting)) in self.paths.iter().zip(&mut *self.acting).enumerate() {
            if path.ends_s > self.at_s {
                let failure = if path.chance > 0.0 { &failures[index] } else { &usual };
                let needed = if self.result_known { path.exposure } else { 1.0 };
                *acting = from_fn(|action| {
                    let next =
                        *after_failure[action][index].get(action + 1).unwrap_or(&path.unchecked);
                    Spending {
                        spent: prices[action] * needed + failure[action] * next.spent,
                        lost: failure[action] * next.lost,
                    }
                });
            }
        }
        (usual.map(|failure| 1.0 - failure), accidents)
    }

    /// Each action's mean chance of success, now and at `next_s`, against the accidents still to come
    /// whose signal is at least `from`. `None` if there are none.
    pub fn success_where(&self, signals: &[f64], from: f64, next_s: f64) -> Option<[[f64; A]; 2]> {
        let (mut stopped, mut accidents) = ([[0.0; A]; 2], 0.0);
        for (path, signal) in self.paths.iter().zip(signals) {
            if *signal >= from && path.chance > 0.0 && path.ends_s > self.at_s {
                let hit = path.weight * path.chance;
                accidents += hit;
                for (stopped, at_s) in stopped.iter_mut().zip([self.at_s, next_s]) {
                    if path.ends_s > at_s {
                        let success = |a: usize| 1.0 - self.attempts[a].failure(path.ends_s - at_s);
                        *stopped = from_fn(|a| stopped[a] + hit * success(a));
                    }
                }
            }
        }
        (accidents > 0.0).then(|| stopped.map(|each| each.map(|sum| sum / accidents)))
    }

    /// The futures that have not ended, each with what every choice comes to in it.
    #[inline(always)]
    fn ongoing(&self) -> impl Iterator<Item = (&WeightedFuture, Choices<Spending, A>)> {
        let each = self.paths.iter().zip(self.acting.iter().zip(self.waiting));
        each.filter(|(path, _)| path.ends_s > self.at_s).map(|(path, (act, wait))| {
            (path, Choices { act: *act, wait: *wait, ignore: path.unchecked })
        })
    }

    /// What each choice costs, over all the futures that have not ended.
    pub fn lines(&self, bands: &[Band<A>; BANDS]) -> Choices<CostLine, A> {
        let (mut in_hits, mut hits) = (Choices::ZERO, 0.0);
        for (path, choices) in self.ongoing().filter(|(path, _)| path.chance > 0.0) {
            let hit = path.weight * path.chance;
            in_hits = in_hits.zip(&choices, |sum, own| sum + hit * (own.spent + own.lost));
            hits += hit;
        }
        let misses = bands.iter().map(|band| band.weight).sum::<f64>() - hits;
        if misses > ROUNDING * hits {
            let all =
                bands.iter().fold(Choices::ZERO, |sum, band| sum.zip(&band.costs, |a, b| a + b));
            return in_hits.zip(&all, |hit, all| CostLine {
                hit: hit / hits,
                miss: ((all - hit) / misses).max(0.0),
            });
        }
        // With no miss to learn from, take it that one would show itself before any later action.
        let mut lines = in_hits.map(|hit| CostLine::ignoring(hit / hits));
        for (line, attempt) in lines.act.iter_mut().zip(&self.attempts) {
            line.miss = attempt.action.cost;
        }
        lines
    }

    /// The standard error of what waiting saves over each action, given the share of hits.
    pub fn doubts(&self, lines: &Choices<CostLine, A>) -> [f64; A] {
        let mut variances = [0.0; A];
        for (path, Choices { act, wait, .. }) in self.ongoing() {
            let waiting = path.cost(wait[0]) - lines.wait[0].at(path.chance);
            for (action, variance) in variances.iter_mut().enumerate() {
                let acting = path.cost(act[action]) - lines.act[action].at(path.chance);
                let deviation = path.weight * (acting - waiting);
                *variance += deviation * deviation;
            }
        }
        variances.map(f64::sqrt)
    }

    pub fn sort_into_bands(&mut self, signals: impl Iterator<Item = f64>) -> [Band<A>; BANDS] {
        for (path, signal) in self.paths.iter_mut().zip(signals) {
            // Unlike `clamp`, this turns a NaN into a number.
            path.signal = if signal > 0.0 { signal.min(1.0) } else { 0.0 };
            path.band = BAND_EDGES.iter().filter(|edge| signal >= **edge).count();
        }
        let mut bands =
            [Band { count: 0.0, weight: 0.0, signal: 0.0, costs: Choices::ZERO }; BANDS];
        for (path, choices) in self.ongoing() {
            let band = &mut bands[path.band];
            band.count += 1.0;
            band.weight += path.weight;
            band.signal += path.weight * path.signal;
            band.costs = band.costs.zip(&choices, |sum, own| sum + path.weight * path.cost(own));
        }
        bands
    }

    /// Writes each future's outcome on each rung. Returns, for each action, what deciding once and
    /// for all at this step whether to take it adds to the cost of doing nothing.
    pub fn choose(
        &mut self,
        signals: &[f64],
        duty: &Duty<A>,
        chosen: &mut [[Spending; A]],
    ) -> [f64; A] {
        let bands = self.sort_into_bands(signals.iter().copied());
        let lines = self.lines(&bands);
        let mut contests =
            bands.each_ref().map(|band| (band.weight > 0.0).then(|| band.contests(&lines, duty)));
        for (path, choices) in self.ongoing().take_while(|_| !self.exact) {
            let Some(contests) = &mut contests[path.band] else { continue };
            let costs = choices.map(|outcome| path.cost(outcome));
            for rung in 0..A {
                let contest = &mut contests.with_waiting[rung];
                contest.observe(path.weight, costs.act[contest.action] - costs.wait[rung]);
                contests.with_ignoring[rung].observe(path.weight, costs.act[rung] - costs.ignore);
            }
        }

        let (mut deciding, mut optimism) = ([0.0; A], [[0.0; A]; BANDS]);
        for ((band, contests), optimism) in bands.iter().zip(&contests).zip(&mut optimism) {
            let Some(contests) = contests else { continue };
            *optimism = contests.with_waiting.map(|contest| contest.optimism(band.weight));
            for (sum, contest) in deciding.iter_mut().zip(&contests.with_ignoring) {
                let added = if contest.expected < 0.0 { contest.sampled } else { 0.0 };
                *sum += band.weight * (added + contest.optimism(band.weight));
            }
        }

        let taken = contests.each_ref().map(|contests| contests.as_ref().map(Contests::taken));
        let each = self.paths.iter().zip(self.acting.iter().zip(self.waiting));
        for ((path, (act, wait)), chosen) in each.zip(chosen) {
            let Some(taken) = taken[path.band].as_ref().filter(|_| path.ends_s > self.at_s) else {
                *chosen = [path.unchecked; A];
                continue;
            };
            let taken = &taken[usize::from(path.signal >= duty.from)];
            *chosen = from_fn(|rung| {
                let outcome = *act.get(taken[rung]).unwrap_or(&wait[rung]);

                Spending { spent: outcome.spent + optimism[path.band][rung], ..outcome }
            });
        }
        deciding.map(|added| added.min(0.0))
    }
}
