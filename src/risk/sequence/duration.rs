//! How long a step takes: a gamma, generalised inverse Gaussian (GIG), lognormal or fixed time.
//!
//! Each density is integrated once, over the logarithm of time, where all three are smooth and have
//! one peak, and is scaled to its mean. A draw is then one look-up in a table of quantiles. The table
//! is indexed by the bits of a float, which spaces it ever more finely towards both tails.

use leadtime_base::{Span, checked_number};
use schemars::JsonSchema;
use serde::Deserialize;

checked_number!(Shape(f64), 0.2, 1e4, "a shape from 0.2 to 10,000");
checked_number!(Weight(f64), 1e-3, 1e4, "a number from 0.001 to 10,000");
checked_number!(Order(f64), -100, 100, "a number from -100 to 100");
checked_number!(Sigma(f64), 1e-3, 2, "a standard deviation of the logarithm from 0.001 to 2");

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(tag = "distribution", rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum Distribution {
    Gamma { mean: Span, shape: Shape },
    Gig { mean: Span, a: Weight, b: Weight, p: Order },
    Lognormal { mean: Span, sigma: Sigma },
    Fixed { mean: Span },
}

const GRID_POINTS: usize = 4096;
/// The density is integrated out to where its logarithm has fallen by this much.
const NEGLIGIBLE_FALL: f64 = 36.0;
/// Each halving of the distance to a tail has 2^5 table entries.
const ENTRY_BITS: u32 = 5;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1 - ENTRY_BITS;
/// The entries of one tail: enough for the 32 halvings that a 32-bit draw can reach, and one more.
const TAIL_ENTRIES: usize = TAIL_STRIDE + 1;
const TAIL_STRIDE: usize = 32 << ENTRY_BITS;
const SMALLEST_TAIL: f64 = 0.5 / (1u64 << 32) as f64;

#[derive(Clone, Debug)]
pub(super) struct StepDuration {
    pub mean_s: f64,
    /// The lower tail from its far end to the median, then the upper tail likewise: each quantile, and the
    /// step to the next.
    cells: Box<[[f64; 2]; 2 * TAIL_STRIDE]>,
}

impl StepDuration {
    pub fn new(distribution: Distribution) -> StepDuration {
        match distribution {
            Distribution::Gamma { mean, shape: Shape(shape) } => {
                StepDuration::tabulate(mean, libm::log(shape), |y| shape * y - libm::exp(y))
            }
            Distribution::Gig { mean, a: Weight(a), b: Weight(b), p: Order(p) } => {
                let peak = libm::asinh(p / (a * b).sqrt()) + libm::log(b / a) / 2.0;
                StepDuration::tabulate(mean, peak, |y| {
                    p * y - (a * libm::exp(y) + b * libm::exp(-y)) / 2.0
                })
            }
            Distribution::Lognormal { mean, sigma: Sigma(sigma) } => {
                StepDuration::tabulate(mean, 0.0, |y| -y * y / (2.0 * sigma * sigma))
            }
            Distribution::Fixed { mean } => StepDuration {
                mean_s: mean.seconds(),
                cells: Box::new([[mean.seconds(), 0.0]; 2 * TAIL_STRIDE]),
            },
        }
    }

    /// The time that a uniform draw stands for.
    #[inline(always)]
    pub fn at(&self, draw: u32) -> f64 {
        let [time_s] = self.each_at(&[draw]);
        time_s
    }

    /// The look-ups have a loop to themselves, so that the two around it can be vectorised.
    #[inline(always)]
    pub fn each_at<const N: usize>(&self, draws: &[u32; N]) -> [f64; N] {
        let (mut entries, mut fractions) = ([0; N], [0.0; N]);
        for run in 0..N {
            let upper = draws[run] >> 31;
            let from_end = (draws[run] ^ upper.wrapping_neg()) as i32;
            let tail = (2.0 * f64::from(from_end) + 1.0) * SMALLEST_TAIL;
            let bits = tail.to_bits().wrapping_sub(SMALLEST_TAIL.to_bits());
            entries[run] =
                (bits >> FRACTION_BITS) as u32 | upper.wrapping_neg() & TAIL_STRIDE as u32;
            fractions[run] =
                f64::from_bits(bits << (64 - FRACTION_BITS) >> 12 | 1f64.to_bits()) - 1.0;
        }
        let mut cells = [[0.0; 2]; N];
        for run in 0..N {
            cells[run] = self.cells[entries[run] as usize % (2 * TAIL_STRIDE)];
        }
        let mut times_s = [0.0; N];
        for run in 0..N {
            times_s[run] = cells[run][0] + fractions[run] * cells[run][1];
        }
        times_s
    }

    /// `log_density` is that of the logarithm of time, up to a constant, and is highest at `peak`.
    fn tabulate(mean: Span, peak: f64, log_density: impl Fn(f64) -> f64) -> StepDuration {
        let top = log_density(peak);
        let edge = |mut reach: f64| {
            while log_density(peak + reach) > top - NEGLIGIBLE_FALL {
                reach *= 1.1;
            }
            peak + reach
        };
        let (low, high) = (edge(-1e-3), edge(1e-3));
        let width = (high - low) / GRID_POINTS as f64;
        let middle = |cell: usize| low + (cell as f64 + 0.5) * width;
        let masses: Vec<f64> =
            (0..GRID_POINTS).map(|cell| libm::exp(log_density(middle(cell)) - top)).collect();
        let total: f64 = masses.iter().sum();
        let moment: f64 =
            masses.iter().enumerate().map(|(cell, mass)| mass * libm::exp(middle(cell))).sum();
        let scale = mean.seconds() * total / moment;

        let mut quantiles = Box::new([0.0; 2 * TAIL_ENTRIES]);
        for (upper, entries) in [false, true].into_iter().zip(quantiles.chunks_mut(TAIL_ENTRIES)) {
            let mass = |cell: usize| masses[if upper { GRID_POINTS - 1 - cell } else { cell }];
            let (mut cell, mut passed) = (0, 0.0);
            for (entry, quantile) in entries.iter_mut().enumerate() {
                let bits = SMALLEST_TAIL.to_bits() + ((entry as u64) << FRACTION_BITS);
                let wanted = f64::from_bits(bits) * total;
                while passed + mass(cell) < wanted {
                    passed += mass(cell);
                    cell += 1;
                }
                let inwards = (cell as f64 + (wanted - passed) / mass(cell)) * width;
                *quantile = scale * libm::exp(if upper { high - inwards } else { low + inwards });
            }
        }
        let cells = std::array::from_fn(|cell| {
            let entry = cell + cell / TAIL_STRIDE;
            [quantiles[entry], quantiles[entry + 1] - quantiles[entry]]
        });
        StepDuration { mean_s: mean.seconds(), cells: Box::new(cells) }
    }
}
