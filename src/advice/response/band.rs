//! How a band of futures chooses at one step of the backward induction.
//!
//! A choice may rest only on what the forecast would say then, so futures are sorted into fixed bands
//! of that chance, and a whole band chooses alike. A band with few futures leans on the signal itself,
//! through a few imagined futures that hit as often as it says.
//!
//! Picking the cheaper of two sample means finds a gain even in pure noise, and over a dozen steps
//! that would add up to waiting for ever. So each band pays back its expected optimism: for a
//! difference `d` with standard error `s`, that is `s x normal density(true d / s)` (Stein's lemma).
//! It vanishes where the choice is clear.

use super::costs::EFFECTIVE;
use super::line::{CostLine, cheapest};

/// About even in log-odds, since thresholds for acting range from thousandths to near certainty.
pub(super) const BAND_EDGES: [f64; 11] =
    [0.001, 0.003, 0.01, 0.025, 0.06, 0.12, 0.25, 0.4, 0.6, 0.8, 0.95];
pub(super) const BANDS: usize = BAND_EDGES.len() + 1;
const IMAGINED_FUTURES: f64 = 4.0;

/// `std::array::from_fn`, which is not always inlined and then keeps these loops from being vectorised.
#[inline(always)]
pub(super) fn from_fn<T: Copy, const A: usize>(make: impl Fn(usize) -> T) -> [T; A] {
    let mut made = [make(0); A];
    for (index, slot) in made.iter_mut().enumerate().skip(1) {
        *slot = make(index);
    }
    made
}

/// What a chance that is never tolerated demands at one step.
pub(super) struct Duty<const A: usize> {
    /// The signal from which it applies.
    pub from: f64,
    pub success: [f64; A],
    /// By rung, once waiting is no longer allowed.
    pub least_success: [Option<f64>; A],
}

/// One value for each thing that can be chosen at a step.
#[derive(Clone, Copy)]
pub(super) struct Choices<T, const A: usize> {
    pub act: [T; A],
    /// By rung.
    pub wait: [T; A],
    pub ignore: T,
}

impl<const A: usize> Choices<f64, A> {
    pub const ZERO: Self = Choices { act: [0.0; A], wait: [0.0; A], ignore: 0.0 };
}

impl<T: Copy, const A: usize> Choices<T, A> {
    #[inline(always)]
    pub fn map<U: Copy>(&self, with: impl Fn(T) -> U) -> Choices<U, A> {
        self.zip(self, |own, _| with(own))
    }

    #[inline(always)]
    pub fn zip<U: Copy, V: Copy>(
        &self,
        other: &Choices<U, A>,
        with: impl Fn(T, U) -> V,
    ) -> Choices<V, A> {
        Choices {
            act: from_fn(|index| with(self.act[index], other.act[index])),
            wait: from_fn(|index| with(self.wait[index], other.wait[index])),
            ignore: with(self.ignore, other.ignore),
        }
    }
}

/// Weighted sums over the futures in one band.
#[derive(Clone, Copy)]
pub(super) struct Band<const A: usize> {
    pub count: f64,
    pub weight: f64,
    pub signal: f64,
    pub costs: Choices<f64, A>,
}

/// Whether a band takes an action, or leaves it.
#[derive(Clone, Copy, Default)]
pub(super) struct Contest {
    pub action: usize,
    /// What acting adds, for each unit of weight: in the sample, and with the imagined futures.
    pub sampled: f64,
    pub expected: f64,
    variance: f64,
}

impl Contest {
    pub fn observe(&mut self, weight: f64, added: f64) {
        let deviation = weight * (added - self.sampled);
        self.variance += deviation * deviation;
    }

    /// For each unit of weight. The true difference is unknown, and the sampled one in its place
    /// would flatten the density: twice as high and root 3 as narrow makes it right at a tie.
    pub fn optimism(&self, band_weight: f64) -> f64 {
        const DENSITY_AT_ZERO: f64 = 0.398_942_280_401_432_7;
        const CLEAR_BEYOND_ERRORS: f64 = 4.0;
        let error = self.variance.sqrt() / band_weight;
        if self.expected.abs() < CLEAR_BEYOND_ERRORS * error {
            let errors = self.expected / error;
            2.0 * error * DENSITY_AT_ZERO * libm::exp(-1.5 * errors * errors)
        } else {
            0.0
        }
    }
}

/// What one band has to settle.
#[derive(Clone, Copy)]
pub(super) struct Contests<const A: usize> {
    /// On each rung, the best open action against waiting.
    pub with_waiting: [Contest; A],
    /// Each action against doing nothing from here on.
    pub with_ignoring: [Contest; A],
    /// On each rung, the action to take where the chance is one that is never tolerated.
    pub forced: [Option<usize>; A],
}

impl<const A: usize> Contests<A> {
    /// The action on each rung, or `A` for waiting: where the chance is tolerated, and where it is not.
    pub fn taken(&self) -> [[usize; A]; 2] {
        let free = self.with_waiting.map(|it| if it.expected < 0.0 { it.action } else { A });
        [free, from_fn(|rung| self.forced[rung].unwrap_or(free[rung]))]
    }
}

impl<const A: usize> Band<A> {
    pub fn contests(&self, lines: &Choices<CostLine, A>, duty: &Duty<A>) -> Contests<A> {
        let sampled = self.costs.map(|cost| cost / self.weight);
        let imagined = IMAGINED_FUTURES / (IMAGINED_FUTURES + self.count);
        let signal = self.signal / self.weight;
        let expected = sampled.zip(lines, |own, line| own + imagined * (line.at(signal) - own));
        let best = |rung: usize, least_success: f64| {
            let able = (rung..A).filter(|action| duty.success[*action] >= least_success);
            cheapest(able, |action| expected.act[*action])
        };
        let contest = |action: usize, sampled_rival: f64, expected_rival: f64| Contest {
            action,
            sampled: sampled.act[action] - sampled_rival,
            expected: expected.act[action] - expected_rival,
            variance: 0.0,
        };
        // A token attempt must not pass for having done one's duty.
        let least_success = if signal >= duty.from { EFFECTIVE } else { 0.0 };
        Contests {
            with_waiting: from_fn(|rung| match best(rung, least_success) {
                Some(action) => contest(action, sampled.wait[rung], expected.wait[rung]),
                None => Contest { expected: f64::INFINITY, ..Contest::default() },
            }),
            with_ignoring: from_fn(|action| contest(action, sampled.ignore, expected.ignore)),
            forced: from_fn(|rung| best(rung, duty.least_success[rung]?)),
        }
    }
}
