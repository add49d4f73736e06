//! The forecast as a yes or no: its confusion matrix at each horizon (Zhu et al. 2023, equations 5 to 8).

use serde::Serialize;

use super::ratio;

#[derive(Clone, Debug, Default)]
pub struct DetectionScore {
    yes_from: f64,
    /// Each horizon, with its counts by what happened and by what was said.
    horizons: Vec<(f64, [[u64; 2]; 2])>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct DetectionRow {
    pub horizon_s: f64,
    pub hits: u64,
    pub misses: u64,
    pub true_positive_rate: Option<f64>,
    pub false_positive_rate: Option<f64>,
    pub likelihood_ratio: Option<f64>,
    pub accuracy: f64,
}

impl DetectionScore {
    /// A chance of `yes_from` or more counts as a yes.
    pub fn new(yes_from: f64, horizons_s: &[f64]) -> DetectionScore {
        let mut horizons: Vec<_> =
            horizons_s.iter().map(|horizon_s| (*horizon_s, [[0; 2]; 2])).collect();
        horizons.sort_by(|a, b| a.0.total_cmp(&b.0));
        DetectionScore { yes_from, horizons }
    }

    pub fn yes_from(&self) -> f64 {
        self.yes_from
    }

    /// A forecast made `ahead_s` before the hit, or the closest approach. It counts at the nearest horizon.
    pub fn add(&mut self, ahead_s: f64, chance: f64, happened: bool) {
        let gap = |horizon_s: f64| (horizon_s - ahead_s).abs();
        if let Some((_, counts)) =
            self.horizons.iter_mut().min_by(|a, b| gap(a.0).total_cmp(&gap(b.0)))
        {
            counts[usize::from(happened)][usize::from(chance >= self.yes_from)] += 1;
        }
    }

    pub fn rows(&self) -> Vec<DetectionRow> {
        let row = |&(horizon_s, counts): &(f64, [[u64; 2]; 2])| {
            let [[true_no, false_yes], [false_no, true_yes]] = counts;
            let (hits, misses) = (true_yes + false_no, true_no + false_yes);
            let true_positive_rate = ratio(true_yes as f64, hits as f64);
            let false_positive_rate = ratio(false_yes as f64, misses as f64);
            let rates = true_positive_rate.zip(false_positive_rate);
            Some(DetectionRow {
                horizon_s,
                hits,
                misses,
                true_positive_rate,
                false_positive_rate,
                likelihood_ratio: rates.and_then(|(right, wrong)| ratio(right, wrong)),
                accuracy: ratio((true_yes + true_no) as f64, (hits + misses) as f64)?,
            })
        };
        self.horizons.iter().filter_map(row).collect()
    }
}
