//! Backward induction over simulated futures, after Longstaff and Schwartz.
//!
//! A rung is the first action that is still open; trying an action gives up those before it. From
//! the last decision step back to the present, each future on each rung either waits or acts:
//!
//! ```text
//! wait   = outcome[next step][rung]
//! act(a) = cost(a) + failure(a, time left) x outcome[step at which a's failure is known][a + 1]
//! ```
//!
//! The choice may rest only on what the forecast would say then. Futures are sorted into fixed bands
//! of that chance, and each takes the choice that is cheapest for the *others* in its band, and then
//! bears its own cost. No future can profit from its own ending, so a signal that is only noise earns
//! nothing; choosing in-sample would find a gain at every step, and wait for ever. A band with few
//! futures leans on the signal itself, through a few imagined futures that hit as often as it says.

use std::array::from_fn;

use super::line::Line;
use super::live::{Futures, MOST_STEPS};
use super::model::Attempt;
use super::situation::Remaining;
use super::verdict::{ActionCosts, Costs, last_call};
use crate::decide::{CostAt, MOST_ACTIONS};

/// About even in log-odds, since thresholds for acting range from thousandths to near certainty.
const BAND_EDGES: [f64; 11] = [0.001, 0.003, 0.01, 0.025, 0.06, 0.12, 0.25, 0.4, 0.6, 0.8, 0.95];
const BANDS: usize = BAND_EDGES.len() + 1;
const IMAGINED_FUTURES: f64 = 4.0;

/// What one future comes to: spent on actions, and lost if its accident is real.
#[derive(Clone, Copy, Debug, Default)]
struct Outcome {
    spent: f64,
    lost: f64,
}

/// A future as the induction needs it.
#[derive(Clone, Copy, Debug, Default)]
struct Path {
    weight: f64,
    chance: f64,
    /// Infinite for a miss, which nobody can know to be one.
    ends_s: f64,
    /// The chance that the actions under way fail.
    exposure: f64,
    unchecked: Outcome,
    band: usize,
}

impl Path {
    fn cost(&self, outcome: Outcome) -> f64 {
        self.weight * (outcome.spent + self.chance * outcome.lost)
    }

    /// The part of [`Path::cost`] that arises with the accident on its way.
    fn cost_in_hits(&self, outcome: Outcome) -> f64 {
        self.weight * self.chance * (outcome.spent + outcome.lost)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Induction {
    paths: Vec<Path>,
    /// By step, future and rung. The step after the last is doing nothing.
    outcomes: Vec<Outcome>,
    /// Of acting at the step in hand, by future and action.
    acting: Vec<Outcome>,
    failures: Vec<f64>,
}

impl Induction {
    pub fn make_room(&mut self, futures: usize) {
        if self.paths.len() < futures {
            self.paths.resize(futures, Path::default());
            self.outcomes.resize((MOST_STEPS + 2) * futures * MOST_ACTIONS, Outcome::default());
            self.acting.resize(futures * MOST_ACTIONS, Outcome::default());
            self.failures.resize(futures * MOST_ACTIONS, 0.0);
        }
    }

    /// Fills in the costs of acting and of waiting.
    pub fn solve(
        &mut self,
        futures: &Futures<'_>,
        remaining: &Remaining<'_>,
        never_tolerated: f64,
        costs: &mut Costs,
    ) {
        if costs.prior * costs.exposure <= 0.0 {
            let needless = |open: &Attempt<'_>| ActionCosts {
                now: Line::default().plus(open.action.cost),
                ..ActionCosts::default()
            };
            costs.actions.extend(remaining.open.iter().map(needless));
            return;
        }
        let total: f64 = futures.each.iter().map(|future| future.weight).sum();
        for (path, future) in self.paths.iter_mut().zip(futures.each) {
            let hits = future.chance > 0.0;
            let exposure = if hits { remaining.exposure(future.in_s) } else { costs.exposure };
            *path = Path {
                weight: future.weight / total,
                chance: future.chance,
                ends_s: if hits { future.in_s.max(f64::MIN_POSITIVE) } else { f64::INFINITY },
                exposure,
                unchecked: Outcome { spent: 0.0, lost: future.loss * exposure },
                band: 0,
            };
        }
        // A fixed number of actions lets the compiler unroll and vectorise every inner loop.
        let run = match remaining.open.len() {
            0 => return,
            1 => Induction::run::<1>,
            2 => Induction::run::<2>,
            3 => Induction::run::<3>,
            4 => Induction::run::<4>,
            5 => Induction::run::<5>,
            _ => Induction::run::<MOST_ACTIONS>,
        };
        run(self, futures, remaining, never_tolerated, costs);
    }

    fn run<const A: usize>(
        &mut self,
        futures: &Futures<'_>,
        remaining: &Remaining<'_>,
        never_tolerated: f64,
        costs: &mut Costs,
    ) {
        let count = futures.each.len();
        let paths = &mut self.paths[..count];
        let hits = paths.iter().filter(|path| path.weight * path.chance > 0.0);
        let latest_s = hits.map(|path| path.ends_s).fold(0.0, f64::max);
        let steps_s = &futures.steps_s[..futures.steps_s.partition_point(|at_s| *at_s < latest_s)];
        let last = steps_s.len();
        let outcomes = &mut self.outcomes.as_chunks_mut::<A>().0[..(last + 2) * count];
        for (outcome, path) in outcomes[(last + 1) * count..].iter_mut().zip(&*paths) {
            *outcome = [path.unchecked; A];
        }
        costs.actions.extend((0..A).map(|_| ActionCosts::default()));

        let mut success_next = [0.0; A];
        for index in (0..=last).rev() {
            let at_s = if index == 0 { 0.0 } else { steps_s[index - 1] };
            let (here, later) = outcomes[index * count..].split_at_mut(count);
            let attempts: [Attempt<'_>; A] = from_fn(|action| remaining.open[action]);
            let after_failure = attempts.map(|attempt| {
                let known_s = at_s + attempt.action.failure_known_after_s;
                let skipped = steps_s[index..].partition_point(|step_s| *step_s < known_s - 1e-6);
                &later[skipped * count..][..count]
            });
            let mut step = Step {
                at_s,
                attempts,
                result_known: remaining.result_in_s.is_some_and(|in_s| in_s <= at_s),
                paths: &mut *paths,
                waiting: &later[..count],
                acting: &mut self.acting.as_chunks_mut().0[..count],
            };
            let success = step.act(after_failure, &mut self.failures.as_chunks_mut().0[..count]);
            if index == 0 {
                let lines = step.tally(|_| 0).lines;
                costs.wait = (last > 0).then_some(lines.wait[0]);
                for (action, own) in costs.actions.iter_mut().enumerate() {
                    (own.now, own.success_now) = (lines.act[action], success[action]);
                    own.success_next = success_next[action];
                    own.later.reverse();
                }
                return;
            }
            // Of the accidents still to come, not all are still to come at the next step.
            let ahead = step.accidents_after(at_s);
            let signals = &futures.signals[(index - 1) * count..][..count];
            let exposure = if step.result_known { 1.0 } else { costs.exposure };
            let duty = Duty {
                from: never_tolerated / exposure,
                success,
                least_success: from_fn(|rung| {
                    last_call(&attempts[rung..], (rung..A).map(|a| (success[a], success_next[a])))
                }),
            };
            let deciding = step.choose(signals, &duty, here);
            for (own, expected_cost) in costs.actions.iter_mut().zip(deciding) {
                own.later.push(CostAt { in_s: at_s, expected_cost });
            }
            let before_s = if index == 1 { 0.0 } else { steps_s[index - 2] };
            let lasting = ahead / step.accidents_after(before_s);
            success_next = success.map(|chance| chance * lasting);
        }
    }
}

/// One value for each thing that can be chosen at a step.
#[derive(Clone, Copy)]
struct Choices<T, const A: usize> {
    act: [T; A],
    /// By rung.
    wait: [T; A],
    ignore: T,
}

impl<const A: usize> Choices<f64, A> {
    const ZERO: Self = Choices { act: [0.0; A], wait: [0.0; A], ignore: 0.0 };
}

impl<T: Copy, const A: usize> Choices<T, A> {
    #[inline(always)]
    fn map<U>(&self, with: impl Fn(T) -> U) -> Choices<U, A> {
        self.zip(self, |own, _| with(own))
    }

    #[inline(always)]
    fn zip<U: Copy, V>(&self, other: &Choices<U, A>, with: impl Fn(T, U) -> V) -> Choices<V, A> {
        Choices {
            act: from_fn(|index| with(self.act[index], other.act[index])),
            wait: from_fn(|index| with(self.wait[index], other.wait[index])),
            ignore: with(self.ignore, other.ignore),
        }
    }
}

struct Tally<const A: usize> {
    bands: [Choices<f64, A>; BANDS],
    /// Over all bands.
    lines: Choices<Line, A>,
}

/// What a chance that is never tolerated demands at one step.
struct Duty<const A: usize> {
    /// The signal from which it applies.
    from: f64,
    success: [f64; A],
    /// By rung, once waiting is no longer allowed.
    least_success: [Option<f64>; A],
}

struct Step<'a, const A: usize> {
    at_s: f64,
    attempts: [Attempt<'a>; A],
    /// Of the actions under way. From then on money is spent only where they failed.
    result_known: bool,
    paths: &'a mut [Path],
    waiting: &'a [[Outcome; A]],
    acting: &'a mut [[Outcome; A]],
}

impl<const A: usize> Step<'_, A> {
    fn accidents_after(&self, at_s: f64) -> f64 {
        let ahead = self.paths.iter().filter(|path| path.ends_s > at_s);
        ahead.map(|path| path.weight * path.chance).sum()
    }

    /// Works out what each action comes to in each future, and returns its mean chance of success.
    fn act(&mut self, after_failure: [&[[Outcome; A]]; A], failures: &mut [[f64; A]]) -> [f64; A] {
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
                    Outcome {
                        spent: prices[action] * needed + failure[action] * next.spent,
                        lost: failure[action] * next.lost,
                    }
                });
            }
        }
        usual.map(|failure| 1.0 - failure)
    }

    #[inline(always)]
    fn choices(&self, index: usize) -> Choices<Outcome, A> {
        Choices {
            act: self.acting[index],
            wait: self.waiting[index],
            ignore: self.paths[index].unchecked,
        }
    }

    fn tally(&mut self, band_of: impl Fn(usize) -> usize) -> Tally<A> {
        let (mut bands, mut in_hits) = ([Choices::ZERO; BANDS], Choices::ZERO);
        let (mut hits, mut misses) = (0.0, 0.0);
        for index in 0..self.paths.len() {
            let path = self.paths[index];
            if path.ends_s <= self.at_s {
                continue;
            }
            let (band, choices) = (band_of(index), self.choices(index));
            self.paths[index].band = band;
            bands[band] = bands[band].zip(&choices, |sum, own| sum + path.cost(own));
            if path.chance > 0.0 {
                in_hits = in_hits.zip(&choices, |sum, own| sum + path.cost_in_hits(own));
            }
            hits += path.weight * path.chance;
            misses += path.weight * (1.0 - path.chance);
        }
        let all = bands.iter().fold(Choices::ZERO, |sum, band| sum.zip(band, |a, b| a + b));
        let mut lines = all.zip(&in_hits, |all, in_hits| Line {
            hit: in_hits / hits,
            miss: ((all - in_hits) / misses).max(0.0),
        });
        if misses < 1e-9 {
            // With no miss to learn from, take it that one would show itself before any later action.
            lines = lines.map(|line| Line::ignoring(line.hit));
            for (line, attempt) in lines.act.iter_mut().zip(&self.attempts) {
                line.miss = attempt.action.cost;
            }
        }
        Tally { bands, lines }
    }

    /// Writes each future's outcome on each rung. Returns, for each action, the expected cost of
    /// deciding once and for all at this step whether to take it.
    fn choose(&mut self, signals: &[f64], duty: &Duty<A>, chosen: &mut [[Outcome; A]]) -> [f64; A] {
        let Tally { bands, lines } =
            self.tally(|index| BAND_EDGES.iter().filter(|edge| signals[index] >= **edge).count());
        let mut deciding = [0.0; A];
        for (index, (path, chosen)) in self.paths.iter().zip(chosen).enumerate() {
            if path.ends_s <= self.at_s {
                *chosen = [path.unchecked; A];
                deciding = deciding.map(|sum| sum + path.cost(path.unchecked));
                continue;
            }
            // Unlike `clamp`, this turns a NaN into a number.
            let signal = if signals[index] > 0.0 { signals[index].min(1.0) } else { 0.0 };
            let choices = self.choices(index);
            let own = choices.map(|outcome| path.cost(outcome));
            let imagined = IMAGINED_FUTURES * path.weight;
            let expected = bands[path.band]
                .zip(&own, |band, own| band - own)
                .zip(&lines, |others, line| others + imagined * line.at(signal));

            let (mut best, mut least) = (A - 1, f64::INFINITY);
            for rung in (0..A).rev() {
                if expected.act[rung] <= least {
                    (best, least) = (rung, expected.act[rung]);
                }
                chosen[rung] = if least < expected.wait[rung] {
                    choices.act[best]
                } else {
                    choices.wait[rung]
                };
                deciding[rung] +=
                    if expected.act[rung] < expected.ignore { own.act[rung] } else { own.ignore };
            }
            if signal >= duty.from {
                for (rung, least_success) in duty.least_success.iter().enumerate() {
                    let Some(least_success) = *least_success else { continue };
                    let able = (rung..A).filter(|action| duty.success[*action] >= least_success);
                    if let Some(action) =
                        super::line::cheapest(able, |action| expected.act[*action])
                    {
                        chosen[rung] = choices.act[action];
                    }
                }
            }
        }
        deciding
    }
}
