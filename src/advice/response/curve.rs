//! The chance that an action fails, against the time `t` left for it.
//!
//! - logarithmic (equation 13): `start - fall log_base((t - from) / unit + 1)`, and flat beyond `to`
//! - gamma (equation 14): the chance that `from` plus a gamma-distributed time exceeds `t`
//! - table: straight lines between rows, and flat beyond the last
//!
//! With less time than `from`, or than the first row, the action is certain to fail.

use leadtime_base::number::{Amount, Probability};
use leadtime_base::{Span, checked_number};
use schemars::JsonSchema;
use serde::Deserialize;
use statrs::function::gamma::checked_gamma_ur;

checked_number!(Base(f64), 1.001, 1e6, "a base from 1.001 to 1,000,000");
checked_number!(Shape(f64), 0.1, 1000, "a shape from 0.1 to 1,000");

pub(super) fn one_hour() -> Span {
    Span::from_seconds(3600.0)
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum FailureCurve {
    Logarithmic {
        from: Span,
        to: Span,
        start: Probability,
        fall: Amount,
        base: Base,
        #[serde(default = "one_hour")]
        unit: Span,
    },
    Gamma {
        #[serde(default)]
        from: Span,
        shape: Shape,
        scale: Span,
        /// The chance of failing however long there is.
        floor: Option<Probability>,
    },
    Table(Vec<(Span, Probability)>),
}

impl FailureCurve {
    pub fn check(&self) -> Result<(), &'static str> {
        match self {
            FailureCurve::Logarithmic { from, to, .. } if to <= from => {
                Err("`to` must be after `from`")
            }
            FailureCurve::Logarithmic { unit: span, .. }
            | FailureCurve::Gamma { scale: span, .. }
                if span.seconds() < 0.001 =>
            {
                Err("`unit` and `scale` must be longer than zero")
            }
            FailureCurve::Table(rows) if rows.is_empty() => {
                Err("give a row, such as [\"4h\", 0.5]")
            }
            FailureCurve::Table(rows) if !rows.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1) => {
                Err("the times must rise from row to row, and the chance of failure must not")
            }
            _ => Ok(()),
        }
    }

    pub fn at(&self, left_s: f64) -> f64 {
        let (least_s, flat_s) = self.extent_s();
        if left_s < least_s {
            return 1.0;
        }
        let spare_s = left_s.min(flat_s) - least_s;
        match self {
            FailureCurve::Logarithmic { start, fall, base, unit, .. } => (start.0
                - fall.0 * libm::log1p(spare_s / unit.seconds()) / libm::log(base.0))
            .max(0.0),
            FailureCurve::Gamma { shape, scale, floor, .. } => {
                let unfinished = checked_gamma_ur(shape.0, spare_s / scale.seconds());
                let floor = floor.map_or(0.0, |floor| floor.0);
                floor + (1.0 - floor) * unfinished.unwrap_or(1.0)
            }
            FailureCurve::Table(rows) => {
                interpolate(rows, left_s, |row| (row.0.seconds(), row.1.0))
            }
        }
    }

    /// The least time that is of any use, and the time beyond which more does not help.
    fn extent_s(&self) -> (f64, f64) {
        match self {
            FailureCurve::Logarithmic { from, to, .. } => (from.seconds(), to.seconds()),
            FailureCurve::Gamma { from, shape, scale, .. } => {
                // Less than a billionth of any gamma distribution lies beyond this.
                let tail = shape.0 + 7.0 * shape.0.sqrt() + 20.0;
                (from.seconds(), from.seconds() + tail * scale.seconds())
            }
            FailureCurve::Table(rows) => (rows[0].0.seconds(), rows[rows.len() - 1].0.seconds()),
        }
    }
}

/// Straight lines between rows that rise in their first value, and flat beyond them. Needs a row.
pub(super) fn interpolate<T>(rows: &[T], at: f64, point: impl Fn(&T) -> (f64, f64)) -> f64 {
    let next = rows.partition_point(|row| point(row).0 <= at);
    let (x0, y0) = point(&rows[next.saturating_sub(1)]);
    let (x1, y1) = point(&rows[next.min(rows.len() - 1)]);
    if x1 > x0 { y0 + (y1 - y0) * (at - x0) / (x1 - x0) } else { y0 }
}

/// A curve sampled at load, because the live solver reads it thousands of times in each call.
#[derive(Clone, Debug)]
pub(super) struct SampledCurve {
    least_s: f64,
    per_s: f64,
    failures: Box<[f64; SampledCurve::INTERVALS + 2]>,
}

impl SampledCurve {
    const INTERVALS: usize = 1024;

    pub fn of(curve: &FailureCurve) -> SampledCurve {
        let (least_s, flat_s) = curve.extent_s();
        let per_s = SampledCurve::INTERVALS as f64 / (flat_s - least_s).max(1e-3);
        let failures = std::array::from_fn(|index| curve.at(least_s + index as f64 / per_s));
        SampledCurve { least_s, per_s, failures: Box::new(failures) }
    }

    #[inline]
    pub fn at(&self, left_s: f64) -> f64 {
        if left_s < self.least_s {
            return 1.0;
        }
        let place = ((left_s - self.least_s) * self.per_s).min(SampledCurve::INTERVALS as f64);
        let index = (place as u32 as usize).min(SampledCurve::INTERVALS);
        let (before, after) = (self.failures[index], self.failures[index + 1]);
        before + (after - before) * (place - index as f64)
    }

    /// The least time that leaves half of the best chance of success.
    pub fn needs_s(&self) -> f64 {
        let half = (1.0 + self.at(f64::INFINITY)) / 2.0;
        self.least_s + self.failures.partition_point(|failure| *failure > half) as f64 / self.per_s
    }
}
