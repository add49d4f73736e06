//! The course of a threat over time, in bounded memory.

use leadtime_base::Time;
use serde::{Deserialize, Serialize};

use crate::forecast::Quantiles;

/// More than a chart can show.
const MOST_POINTS: usize = 400;
/// A threat is quiet while it is less likely than this to reach its limit.
const NOTABLE_CHANCE: f64 = 0.01;
const QUIET_LEAD_S: f64 = 600.0;

/// Evenly thinned: whenever it fills, every other point goes and the spacing doubles. The latest always stays.
#[derive(Clone, Debug)]
pub struct Trace<T> {
    points: Vec<(Time, T)>,
    spacing_s: f64,
}

impl<T> Default for Trace<T> {
    fn default() -> Self {
        Trace { points: Vec::new(), spacing_s: 1.0 }
    }
}

impl<T> Trace<T> {
    pub fn push(&mut self, time: Time, value: T) {
        if let [.., (before, _), (latest, _)] = self.points.as_slice()
            && (latest.since(*before) < self.spacing_s || *latest == time)
        {
            self.points.pop();
        }
        if self.points.len() == MOST_POINTS {
            let mut keep = [true, false].into_iter().cycle();
            self.points.retain(|_| keep.next() == Some(true));
            self.spacing_s =
                (2.0 * self.spacing_s).max(time.since(self.points[0].0) / MOST_POINTS as f64);
        }
        self.points.push((time, value));
    }

    pub fn points(&self) -> &[(Time, T)] {
        &self.points
    }
}

/// What is worth plotting of one assessment.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub time: Time,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub p_limit: Option<f64>,
    pub p_accident: Option<f64>,
    pub p_wait_from: Option<f64>,
    pub p_act_from: Option<f64>,
    pub time_available_s: Option<Quantiles>,
}

impl Trace<Sample> {
    /// Keeps little of an opening quiet spell, which would squeeze the trouble after it into a few points.
    pub fn note(&mut self, sample: Sample) {
        let is_quiet = |(_, sample): &(Time, Sample)| {
            sample.p_limit.is_none_or(|chance| chance < NOTABLE_CHANCE)
        };
        let is_old = |(time, _): &(Time, Sample)| sample.time.since(*time) > QUIET_LEAD_S;
        if self.points.first().is_some_and(is_old) && self.points.iter().all(is_quiet) {
            self.points.retain(|point| !is_old(point));
            self.spacing_s = QUIET_LEAD_S / MOST_POINTS as f64 * 2.0;
        }
        self.push(sample.time, sample);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_trace_keeps_its_ends_and_leaves_no_wide_gap() {
        let mut trace = Trace::default();
        (0..100_000).for_each(|second| trace.push(Time::from_millis(second * 1000), second));
        let seconds: Vec<i64> = trace.points().iter().map(|(_, second)| *second).collect();
        assert_eq!((seconds[0], seconds[seconds.len() - 1]), (0, 99_999));
        assert!(
            seconds.len() <= MOST_POINTS && seconds.windows(2).all(|pair| pair[1] - pair[0] < 1000)
        );
    }
}
