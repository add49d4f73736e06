//! How good forecast chances were.
//!
//! The Brier score is the mean of `(chance - outcome)^2`, and skill is `1 - score / baseline's score`.
//! Reliability compares the chances in each bin with how often the event followed.

use serde::Serialize;

use super::blur::{Blur, StraightPass};
use super::ratio;

/// Finer at the low end, where most forecasts lie and where advice begins.
const EDGES: [f64; 15] =
    [0.0, 0.001, 0.003, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];

#[derive(Clone, Debug, Default)]
pub struct ChanceScore {
    baseline: &'static str,
    squared_error: f64,
    /// With each blur, the first of which is none.
    baseline_squared_errors: Vec<(Blur, f64)>,
    bins: [ChanceBand; EDGES.len() - 1],
}

#[derive(Clone, Copy, Debug, Default)]
struct ChanceBand {
    cases: u64,
    events: u64,
    chance: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ChanceSummary {
    pub cases: u64,
    pub events: u64,
    pub brier: f64,
    pub baseline: &'static str,
    /// With the blur that gives the lowest score.
    pub baseline_brier: f64,
    pub baseline_blur: Blur,
    pub unblurred_brier: f64,
    /// `None` if the baseline was never wrong.
    pub skill: Option<f64>,
    pub reliability: Vec<ReliabilityBin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct ReliabilityBin {
    pub from: f64,
    pub to: f64,
    pub cases: u64,
    pub mean_forecast: f64,
    pub observed: f64,
}

impl ChanceScore {
    pub fn new(baseline: &'static str) -> ChanceScore {
        let baseline_squared_errors = Blur::all().map(|blur| (blur, 0.0)).collect();
        ChanceScore { baseline, baseline_squared_errors, ..ChanceScore::default() }
    }

    pub fn add(&mut self, chance: f64, straight: StraightPass, happened: bool) {
        let outcome = f64::from(happened);
        self.squared_error += (chance - outcome) * (chance - outcome);
        for (blur, sum) in &mut self.baseline_squared_errors {
            *sum += (blur.chance(straight) - outcome).powi(2);
        }
        let inner_edges = &EDGES[1..EDGES.len() - 1];
        let bin = &mut self.bins[inner_edges.partition_point(|edge| *edge <= chance)];
        bin.cases += 1;
        bin.events += u64::from(happened);
        bin.chance += chance;
    }

    pub fn summary(&self) -> Option<ChanceSummary> {
        let cases: u64 = self.bins.iter().map(|bin| bin.cases).sum();
        let reliability = self.bins.iter().zip(EDGES.windows(2)).filter_map(|(bin, edges)| {
            Some(ReliabilityBin {
                from: edges[0],
                to: edges[1],
                cases: bin.cases,
                mean_forecast: ratio(bin.chance, bin.cases as f64)?,
                observed: ratio(bin.events as f64, bin.cases as f64)?,
            })
        });
        let errors = &self.baseline_squared_errors;
        let &(baseline_blur, least_error) = errors.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(ChanceSummary {
            cases,
            events: self.bins.iter().map(|bin| bin.events).sum(),
            brier: ratio(self.squared_error, cases as f64)?,
            baseline: self.baseline,
            baseline_brier: ratio(least_error, cases as f64)?,
            baseline_blur,
            unblurred_brier: ratio(errors[0].1, cases as f64)?,
            skill: ratio(self.squared_error, least_error).map(|share| 1.0 - share),
            reliability: reliability.collect(),
        })
    }
}
