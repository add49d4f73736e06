//! How a sample of numbers is spread, for tables, JSON and charts.

use serde::Serialize;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Bin {
    pub from: f64,
    pub to: f64,
    pub count: usize,
    pub share: f64,
}

/// Bins of one round width. The first and the last also take what lies beyond them.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Histogram(pub Vec<Bin>);

impl Histogram {
    /// In at most about `bins` bins from `low` to `high`.
    pub fn of(values: &[f64], (low, high): (f64, f64), bins: u32) -> Histogram {
        let width = round_width(if high > low { high - low } else { 1.0 } / f64::from(bins));
        let first = (low / width).floor();
        let count = ((high / width).ceil() - first).max(1.0) as usize;
        let edge = |index: usize| (first + index as f64) * width;
        let bin = |index| Bin { from: edge(index), to: edge(index + 1), count: 0, share: 0.0 };
        let mut histogram = Histogram((0..count).map(bin).collect());
        for value in values {
            let index = histogram.index_of(*value);
            histogram.0[index].count += 1;
        }
        histogram.0.iter_mut().for_each(|bin| bin.share = bin.count as f64 / values.len() as f64);
        histogram
    }

    pub fn index_of(&self, value: f64) -> usize {
        self.0.partition_point(|bin| bin.to <= value).min(self.0.len() - 1)
    }

    /// The line along the tops of its bars.
    pub fn outline(&self, height: impl Fn(&Bin) -> f64) -> Vec<(f64, f64)> {
        let tops = self.0.iter().flat_map(|bin| [(bin.from, height(bin)), (bin.to, height(bin))]);
        let start = self.0.first().map(|bin| (bin.from, 0.0));
        start.into_iter().chain(tops).chain(self.0.last().map(|bin| (bin.to, 0.0))).collect()
    }
}

/// The next of 1, 2 or 5 times a power of ten.
fn round_width(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let mut widths = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    widths.find(|width| *width >= least * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}

#[derive(Clone, Debug, Serialize)]
pub struct Spread {
    pub mean: f64,

    pub mode: f64,
    pub p05: f64,
    pub p50: f64,
    pub p95: f64,
    pub histogram: Histogram,
}

impl Spread {
    /// Needs a value. The histogram runs from 0 to `highest`, or else as far as 99 % of the values.
    pub fn of(values: &[f64], highest: Option<f64>) -> Spread {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let quantile = |share: f64| sorted[((sorted.len() - 1) as f64 * share).round() as usize];
        Spread {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            mode: mode(&sorted),
            p05: quantile(0.05),
            p50: quantile(0.5),
            p95: quantile(0.95),
            histogram: Histogram::of(values, (0.0, highest.unwrap_or(quantile(0.99))), 50),
        }
    }
}

/// The commonest value if a tenth have it, and else the middle of the tenth that lie closest together.
fn mode(sorted: &[f64]) -> f64 {
    let tenth = sorted.len().div_ceil(10);
    let commonest =
        sorted.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).filter(|run| run.len() >= tenth);
    let width = |run: &&[f64]| run[run.len() - 1] - run[0];
    let densest =
        commonest.or_else(|| sorted.windows(tenth).min_by(|a, b| width(a).total_cmp(&width(b))));
    densest.map_or(0.0, |run| run[run.len() / 2])
}
