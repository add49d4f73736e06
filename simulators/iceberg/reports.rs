//! What observers make of the truth: noisy fixes with gaps, measured weather and imperfect forecasts.

use leadtime_base::units::HOUR_S;
use leadtime_base::{Ne, Rng, seeded};
use rand::RngExt;

use super::sea::{SmoothNoise, wave_height_m};
use super::{Drift, IcebergPlan};
use crate::noise::scatter;

const MEASURED_EVERY_S: f64 = 1800.0;
const FORECAST_EVERY_S: f64 = 6.0 * HOUR_S;
const FORECAST_STEP_S: f64 = 3.0 * HOUR_S;
const FORECAST_STEPS: u32 = 12;
/// The error of the forecast wind: at once, and more for each day ahead.
const FORECAST_ERROR_MPS: (f64, f64) = (1.5, 1.5);
const ANEMOMETER_ERROR_MPS: f64 = 0.5;
const LENGTH_ERROR: f64 = 0.2;
const FIXES_IN_A_GAP: f64 = 3.0;

/// Times are seconds from the start of the scenario, and positions are metres from the site.
#[derive(Clone, Copy, Debug)]
pub enum IceReport {
    Fix { at_s: f64, offset: Ne, length_m: f64 },
    Weather { issued_s: f64, valid_s: f64, wind: Ne, wave_height_m: f64 },
}

impl IceReport {
    /// Negative for the history that is sent at the start.
    pub fn sent_s(&self) -> f64 {
        match *self {
            IceReport::Fix { at_s, .. } => at_s,
            IceReport::Weather { issued_s, .. } => issued_s,
        }
    }
}

/// Every report on this track, in the order of sending.
pub fn reports(plan: &IcebergPlan, drift: &Drift, seed: u64) -> Vec<IceReport> {
    let mut rng = seeded(!seed);
    let mut reports = Vec::new();
    if plan.weather {
        weather(drift, &mut rng, &mut reports);
    }
    fixes(plan, drift, &mut rng, &mut reports);
    reports.sort_by(|a, b| a.sent_s().total_cmp(&b.sent_s()));
    reports
}

/// The whole multiples of `every_s` between two times.
fn schedule((first_s, last_s): (f64, f64), every_s: f64) -> impl Iterator<Item = f64> {
    ((first_s / every_s) as i64..=(last_s / every_s) as i64).map(move |n| n as f64 * every_s)
}

fn fixes(plan: &IcebergPlan, drift: &Drift, rng: &mut Rng, reports: &mut Vec<IceReport>) {
    let length_m = (plan.length_m.0 * libm::exp(scatter(rng, LENGTH_ERROR).north)).ceil();
    let mut lost = false;
    for at_s in schedule(drift.span_s(), plan.fix_every.seconds().max(1.0)) {
        if rng.random_bool(1.0 / FIXES_IN_A_GAP) {
            lost = rng.random_bool(plan.dropout.0);
        }
        // The fix at the start is never lost, so that every scenario opens with its iceberg in sight.
        if !lost || at_s == 0.0 {
            let offset = drift.at(at_s) + scatter(rng, plan.accuracy_m.0);
            reports.push(IceReport::Fix { at_s, offset, length_m });
        }
    }
}

fn weather(drift: &Drift, rng: &mut Rng, reports: &mut Vec<IceReport>) {
    for at_s in schedule(drift.span_s(), MEASURED_EVERY_S) {
        let wind = drift.sea.wind(at_s) + scatter(rng, ANEMOMETER_ERROR_MPS);
        let wave_height_m = drift.wave_height_m(at_s);
        reports.push(IceReport::Weather { issued_s: at_s, valid_s: at_s, wind, wave_height_m });
    }
    for issued_s in schedule((0.0, drift.span_s().1), FORECAST_EVERY_S) {
        let error = SmoothNoise::new(rng, 1.0, 12.0, 96.0);
        for step in 1..=FORECAST_STEPS {
            let ahead_s = f64::from(step) * FORECAST_STEP_S;
            let size = FORECAST_ERROR_MPS.0 + FORECAST_ERROR_MPS.1 * ahead_s / (24.0 * HOUR_S);
            let valid_s = issued_s + ahead_s;
            let wind = drift.sea.broad_wind(valid_s) + error.at(ahead_s) * size;
            reports.push(IceReport::Weather {
                issued_s,
                valid_s,
                wind,
                wave_height_m: wave_height_m(wind),
            });
        }
    }
}
