//! The fixed limits, at their best: tuned for each kind of unit, on fixes cleaned of wild ones.
//!
//! The warning circle lies around the set point. It is the smallest that station keeping in a wind sea never
//! crosses in the tuning; at sea, the cheapest of several multiples of that. The order to
//! disconnect comes at a distance, or at a straight-line time to the riser's limit, and at red at the latest.

use std::fmt;

use leadtime_risk::sequence::EndStates;
use leadtime_simulators::unit::SensorReading;

use super::bridge::Bridge;
use super::cases::{Case, HULLS};
use super::play::{DISCONNECT_S, Mix, Orders, Policy, RISER_LIMIT_M, Script};

const RED_M: f64 = 50.0;
/// For each kind of unit: a third of the 100 h in which our own watch must not warn.
const QUIET_SPELLS: (usize, u32) = (20, 6000);

#[derive(Clone, Copy)]
pub enum Rule {
    Distance {
        offset_m: f64,
    },
    /// The speed is taken over this many fixes.
    Time {
        left_s: f64,
        to_m: f64,
        fixes: usize,
    },
}

impl Rule {
    /// The paper has one deadline, the red circle, and gives up recovery 40 s before it.
    pub const PAPER: Rule = Rule::Time { left_s: DISCONNECT_S, to_m: RED_M, fixes: 6 };

    fn candidates() -> impl Iterator<Item = Rule> {
        let distances = (3..=25).map(|step| Rule::Distance { offset_m: f64::from(2 * step) });
        let times = [3, 6, 10].into_iter().flat_map(|fixes| {
            (10..=50).map(move |step| Rule::Time {
                left_s: f64::from(4 * step),
                to_m: RISER_LIMIT_M,
                fixes,
            })
        });
        distances.chain(times)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Rule::Distance { offset_m } => write!(f, "at {offset_m} m"),
            Rule::Time { left_s, to_m, .. } => write!(f, "{left_s} s from {to_m} m"),
        }
    }
}

/// Warns at a distance, and keeps the fixes so that every rule can be tried on them afterwards.
pub struct Limit {
    warning_m: f64,
    /// The last three distances from the well, and from the set point.
    raw_m: [[f64; 3]; 2],
    /// Seconds, and the median of each.
    ranges: Vec<(f64, f64, f64)>,
}

impl Limit {
    pub fn new(warning_m: f64) -> Limit {
        Limit { warning_m, raw_m: [[0.0; 3]; 2], ranges: Vec::new() }
    }

    pub fn first_met(&self, rule: Rule) -> Option<f64> {
        let met = |(index, &(now_s, range_m, off_m)): (usize, &(f64, f64, f64))| {
            let met = match rule {
                Rule::Distance { offset_m } => range_m >= offset_m,
                Rule::Time { left_s, to_m, fixes } => {
                    let (then_s, then_m, _) = self.ranges[index.saturating_sub(fixes)];
                    range_m + left_s * (range_m - then_m) / (now_s - then_s) >= to_m
                }
            };
            (range_m >= RED_M || (met && off_m > self.warning_m)).then_some(now_s)
        };
        self.ranges.iter().enumerate().find_map(met)
    }
}

impl Policy for Limit {
    fn orders(&mut self, second: u32, fix: Option<SensorReading>, _: &mut Bridge) -> Orders {
        let Some(fix) = fix else { return Orders::default() };
        let distances = [fix.offset, fix.offset - fix.set_point.unwrap_or_default()];
        for (raw_m, distance) in self.raw_m.iter_mut().zip(distances) {
            *raw_m = [raw_m[1], raw_m[2], distance.length()];
        }
        let [range_m, off_m] = self.raw_m.map(|mut sorted| {
            sorted.sort_by(f64::total_cmp);
            sorted[1]
        });
        self.ranges.push((second.into(), range_m, off_m));
        Orders { warn: off_m > self.warning_m, disconnect: false }
    }
}

/// The warning circle and the rule that do best for this kind of unit.
pub fn tune(
    hull: usize,
    mix: Mix,
    encounters: u64,
    bridges: &[Bridge; 3],
    costs: EndStates,
) -> (f64, Rule) {
    let seeds = || (hull as u64..).step_by(HULLS.len());
    let mut quiet = Limit::new(f64::INFINITY);
    for seed in seeds().take(QUIET_SPELLS.0) {
        let mut voyage = Case::holding(seed).start(bridges);
        voyage.watched = false;
        while voyage.second < QUIET_SPELLS.1 {
            let fix = voyage.step();
            quiet.orders(voyage.second, fix, &mut voyage.bridge);
        }
    }
    // Two wild fixes in a row get past the median, and must not set the circle.
    let lasting_m = |three: &[(f64, f64, f64)]| {
        three.iter().map(|(_, range_m, _)| *range_m).fold(RED_M, f64::min)
    };
    let quiet_m = quiet.ranges.windows(3).map(lasting_m).fold(0.0, f64::max);
    let best_with = |warning_m: f64| {
        let played: Vec<_> = (seeds().take(encounters as usize / 2))
            .map(|seed| {
                let mut limit = Limit::new(warning_m);
                (Script::new(seed, mix).play(bridges, &mut limit), limit)
            })
            .collect();
        let cost = |rule: Rule| -> f64 {
            played
                .iter()
                .map(|(played, limit)| played.outcome(limit.first_met(rule), costs).cost)
                .sum()
        };
        Rule::candidates()
            .map(|rule| (cost(rule), warning_m, rule))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let multiples: &[f64] = if mix == Mix::AtSea { &[0.5, 0.75, 1.0, 1.5, 2.25] } else { &[1.0] };
    let each = multiples.iter().filter_map(|multiple| best_with(multiple * quiet_m));
    let (_, warning_m, rule) =
        each.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are candidates");
    (warning_m, rule)
}
