//! The fixed limits, at their best: tuned for each kind of unit.
//!
//! A limit warns on offset, speed and thrust, and on a failure that the DP system reports. Each threshold is the
//! cheapest of several multiples of the smallest that station keeping in a wind sea never crosses in the tuning.
//! The order to disconnect comes at a distance, at a straight-line time to the riser's limit or on thrust that
//! pushes away, and at red at the latest.

use std::collections::BTreeMap;
use std::fmt;

use leadtime_risk::sequence::EndStates;
use leadtime_simulators::unit::SensorReading;

use super::bridge::Bridge;
use super::cases::{Case, HULLS};
use super::play::{
    DISCONNECT_S, FalseWarnings, Mix, Orders, Played, Policy, RISER_LIMIT_M, Script,
};
use super::signs::{ALARMS, PUSHING_AWAY, Recorder, SPANS, Signs, Sizes};
use crate::tally::Outcome;

const RED_M: f64 = 50.0;
/// For each kind of unit: a third of the 100 h in which our own watch must not warn.
const QUIET_SPELLS: (usize, u32) = (20, 6000);
const OFF: f64 = f64::INFINITY;

#[derive(Clone, Copy)]
pub enum Rule {
    Distance {
        offset_m: f64,
    },
    /// `span` is an index into `SPANS`.
    Time {
        left_s: f64,
        to_m: f64,
        span: usize,
    },
}

impl Rule {
    /// The paper has one deadline, the red circle, and gives up recovery 40 s before it.
    const PAPER: Rule = Rule::Time { left_s: DISCONNECT_S, to_m: RED_M, span: 1 };

    fn candidates() -> impl Iterator<Item = Rule> {
        let distances = (3..=25).map(|step| Rule::Distance { offset_m: f64::from(2 * step) });
        let times = (0..SPANS.len()).flat_map(|span| {
            (10..=50).map(move |step| Rule::Time {
                left_s: f64::from(4 * step),
                to_m: RISER_LIMIT_M,
                span,
            })
        });
        distances.chain(times)
    }

    fn is_met(self, signs: &Signs) -> bool {
        match self {
            Rule::Distance { offset_m } => signs.range_m >= offset_m,
            Rule::Time { left_s, to_m, span } => {
                signs.range_m + left_s * signs.range_mps[span] >= to_m
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Limit {
    thresholds: Sizes,
    rule: Rule,
    orders_on_thrust: bool,
}

impl Limit {
    pub fn as_in_the_paper(self) -> Limit {
        Limit { rule: Rule::PAPER, orders_on_thrust: false, ..self }
    }

    fn warns(&self, signs: &Signs) -> bool {
        signs.failure_is_reported
            || signs.sizes.iter().zip(&self.thresholds).any(|(size, threshold)| size > threshold)
    }

    /// `sounding` holds the signs at which it warns, or the unit is past red.
    fn outcome(&self, (played, sounding): &(Played, Vec<Signs>), costs: EndStates) -> Outcome {
        let orders = |signs: &&Signs| {
            let is_pushed = signs.sizes[PUSHING_AWAY] > self.thresholds[PUSHING_AWAY];
            signs.range_m >= RED_M || self.rule.is_met(signs) || self.orders_on_thrust && is_pushed
        };
        played.outcome(sounding.iter().find(orders).map(|signs| signs.at_s), costs)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("warn at ")?;
        for ((name, unit), threshold) in ALARMS.into_iter().zip(self.thresholds) {
            if threshold < OFF {
                write!(f, "{name} {threshold:.2} {unit}, ")?;
            }
        }
        match self.rule {
            Rule::Distance { offset_m } => write!(f, "disconnect at {offset_m} m")?,
            Rule::Time { left_s, to_m, .. } => write!(f, "disconnect {left_s} s from {to_m} m")?,
        }
        f.write_str(if self.orders_on_thrust { " or on thrust that pushes away" } else { "" })
    }
}

/// Warns at one second, and keeps the signs.
struct WarnsAt(Option<u32>, Recorder);

impl Policy for WarnsAt {
    fn orders(&mut self, second: u32, fix: Option<SensorReading>, _: &mut Bridge) -> Orders {
        if let Some(fix) = fix {
            self.1.note(second, &fix);
        }
        Orders { warn: self.0 == Some(second), disconnect: false }
    }
}

/// One encounter under any limit. A limit changes the unit's motion only by when it first warns of the failure,
/// so the encounter is played once for each such second.
pub struct Trial<'a> {
    script: &'a Script,
    bridges: &'a [Bridge; 3],
    before_failure: Vec<Signs>,
    after_failure: BTreeMap<Option<u32>, (Played, Vec<Signs>)>,
}

impl<'a> Trial<'a> {
    pub fn new(script: &'a Script, bridges: &'a [Bridge; 3]) -> Trial<'a> {
        let mut trial =
            Trial { script, bridges, before_failure: Vec::new(), after_failure: BTreeMap::new() };
        trial.before_failure = trial.play(None);
        trial
    }

    /// The outcome, and the number of false warnings.
    pub fn under(&mut self, limit: &Limit, costs: EndStates) -> (Outcome, u32) {
        let heard = self.hear(limit);
        (limit.outcome(&heard, costs), heard.0.false_warnings.count)
    }

    /// Gives the signs before the failure, and keeps the rest.
    fn play(&mut self, warned: Option<u32>) -> Vec<Signs> {
        let mut policy = WarnsAt(warned, Recorder::default());
        let played = self.script.play(self.bridges, &mut policy);
        let mut signs = policy.1.signs;
        let failure_s = self.script.failure_s().unwrap_or(f64::INFINITY);
        let after = signs.split_off(signs.partition_point(|signs| signs.at_s < failure_s));
        self.after_failure.insert(warned, (played, after));
        signs
    }

    fn hear(&mut self, limit: &Limit) -> (Played, Vec<Signs>) {
        let first = self.after_failure[&None].1.iter().find(|signs| limit.warns(signs));
        let warned = first.map(|signs| signs.at_s as u32).filter(|_| !self.script.obvious);
        if !self.after_failure.contains_key(&warned) {
            self.play(warned);
        }
        let (played, after) = &self.after_failure[&warned];
        let counts = |signs: &&Signs| signs.range_m >= RED_M || limit.warns(signs);
        let mut sounding: Vec<Signs> = self.before_failure.iter().filter(counts).copied().collect();
        let mut false_warnings = FalseWarnings::default();
        sounding.iter().for_each(|signs| false_warnings.note(signs.at_s));
        sounding.extend(after.iter().filter(counts));
        (played.with(false_warnings), sounding)
    }
}

fn seeds(hull: usize) -> impl Iterator<Item = u64> {
    (hull as u64..).step_by(HULLS.len())
}

/// The most that each sign reaches in station keeping in a wind sea.
fn quiet_sizes(hull: usize, bridges: &[Bridge; 3]) -> Sizes {
    let mut most = Sizes::default();
    for seed in seeds(hull).take(QUIET_SPELLS.0) {
        let mut voyage = Case::holding(seed).start(bridges);
        voyage.watched = false;
        let mut recorder = Recorder::default();
        while voyage.second < QUIET_SPELLS.1 {
            if let Some(fix) = voyage.step() {
                recorder.note(voyage.second, &fix);
            }
        }
        // Two wild fixes in a row get past the median, and must not set a threshold.
        for three in recorder.signs.windows(3) {
            for (alarm, most) in most.iter_mut().enumerate() {
                *most = most.max(three.iter().map(|signs| signs.sizes[alarm]).fold(OFF, f64::min));
            }
        }
    }
    most
}

/// The limits that do best for this kind of unit: with every alarm, and with that on the offset alone.
pub fn tune(
    hull: usize,
    mix: Mix,
    encounters: u64,
    bridges: &[Bridge; 3],
    costs: EndStates,
) -> [Limit; 2] {
    let quiet = quiet_sizes(hull, bridges);
    let seeds = seeds(hull).take((encounters as usize).div_ceil(HULLS.len()));
    let scripts: Vec<Script> = seeds.map(|seed| Script::new(seed, mix)).collect();
    let mut trials: Vec<Trial> = scripts.iter().map(|script| Trial::new(script, bridges)).collect();
    let multiples: &[f64] = match mix {
        Mix::AtSea => &[0.5, 0.75, 1.0, 1.5, 2.25, OFF],
        Mix::Failures => &[1.0, 1.5, OFF],
    };
    let mut with_best_order = |thresholds: Sizes| {
        let warning = Limit { thresholds, rule: Rule::PAPER, orders_on_thrust: false };
        let heard: Vec<_> = trials.iter_mut().map(|trial| trial.hear(&warning)).collect();
        let limits = Rule::candidates().flat_map(|rule| {
            [false, true].map(|orders_on_thrust| Limit { thresholds, rule, orders_on_thrust })
        });
        let cost = |limit: Limit| heard.iter().map(|it| limit.outcome(it, costs).cost).sum::<f64>();
        limits.map(|limit| (cost(limit), limit)).reduce(cheaper).expect("there are candidates")
    };
    let mut with_best_threshold = |mut thresholds: Sizes, alarm: usize| {
        let each = multiples.iter().map(|multiple| {
            thresholds[alarm] = multiple * quiet[alarm];
            with_best_order(thresholds)
        });
        each.reduce(cheaper).expect("there are multiples").1
    };
    let offset_only = with_best_threshold([OFF; ALARMS.len()], 0);
    // One alarm at a time, with the others as they stand, and twice over.
    let alarms = (1..=2 * ALARMS.len()).map(|turn| turn % ALARMS.len());
    let best = alarms.fold(offset_only, |best, alarm| with_best_threshold(best.thresholds, alarm));
    [best, offset_only]
}

fn cheaper(a: (f64, Limit), b: (f64, Limit)) -> (f64, Limit) {
    if b.0 < a.0 { b } else { a }
}
