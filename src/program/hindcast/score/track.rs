//! How far forecast positions were from the true ones, by horizon, beside simpler rules.

use std::collections::BTreeMap;

use serde::Serialize;

#[derive(Clone, Debug, Default)]
pub struct TrackScore {
    baselines: Vec<&'static str>,
    /// By horizon in whole seconds.
    totals: BTreeMap<u64, Totals>,
}

#[derive(Clone, Debug, Default)]
struct Totals {
    cases: u64,
    covered: u64,
    error_m: f64,
    radius_m: f64,
    baseline_errors_m: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TrackRow {
    pub horizon_s: f64,
    pub cases: u64,
    pub mean_error_m: f64,
    /// The share of true positions inside the 90 % circle.
    pub coverage90: f64,
    pub mean_radius90_m: f64,
    pub baselines: Vec<BaselineError>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct BaselineError {
    pub name: &'static str,
    pub mean_error_m: f64,
}

impl TrackScore {
    pub fn new(baselines: &[&'static str]) -> TrackScore {
        TrackScore { baselines: baselines.to_vec(), totals: BTreeMap::new() }
    }

    /// One forecast, with each baseline's error on the same case. Every distinct horizon gets a row.
    pub fn add(
        &mut self,
        horizon_s: f64,
        error_m: f64,
        radius90_m: f64,
        baseline_errors_m: &[f64],
    ) {
        debug_assert_eq!(baseline_errors_m.len(), self.baselines.len());
        let totals = self.totals.entry(horizon_s.round() as u64).or_default();
        totals.cases += 1;
        totals.covered += u64::from(error_m <= radius90_m);
        totals.error_m += error_m;
        totals.radius_m += radius90_m;
        totals.baseline_errors_m.resize(self.baselines.len(), 0.0);
        for (sum, error_m) in totals.baseline_errors_m.iter_mut().zip(baseline_errors_m) {
            *sum += error_m;
        }
    }

    pub fn rows(&self) -> Vec<TrackRow> {
        let row = |(horizon_s, totals): (&u64, &Totals)| {
            let cases = totals.cases as f64;
            let baselines = self.baselines.iter().zip(&totals.baseline_errors_m);
            TrackRow {
                horizon_s: *horizon_s as f64,
                cases: totals.cases,
                mean_error_m: totals.error_m / cases,
                coverage90: totals.covered as f64 / cases,
                mean_radius90_m: totals.radius_m / cases,
                baselines: baselines
                    .map(|(name, sum)| BaselineError { name, mean_error_m: sum / cases })
                    .collect(),
            }
        };
        self.totals.iter().map(row).collect()
    }
}
