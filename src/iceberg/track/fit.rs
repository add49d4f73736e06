//! Fits the motion model to one track.
//!
//! No one rule suits every track, so a bank of Kalman filters runs side by side: each kind of water
//! with each size of fix error. A filter learns a factor on all of its variances, and is weighted by
//! the Student-t likelihood of its recent predictions. Foreseeing the next fix says little of
//! tomorrow, so the blend also tests itself 6 to 18 hours ahead, and widens by what it finds.

use std::array::from_fn;

use leadtime_base::{Frame, Ne, Time};
use serde::{Deserialize, Serialize};

use super::history::TrackFix;
use super::motion::{Belief, DriftTransition, Energy, coriolis_rad_s};
use crate::tuning::TUNING;

const FILTERS: usize = TUNING.fit.waters.len() * TUNING.fit.unstated_error_m.len();

/// A filter with less weight than this is left out of the blend.
const NEGLIGIBLE: f64 = 1e-5;

/// What is believed of a track before its first fix.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Prior {
    /// Of the factor by which the force balance's leeway is wrong.
    pub gain_variance: f64,
    /// The share of the variance of an iceberg's drift that the known weather accounts for.
    pub explained: f64,
}

/// All that the track tells, at the time of its last trusted fix.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub time: Time,
    /// Centred on that fix.
    pub frame: Frame,
    pub belief: Belief,
    pub energy: Energy,
    /// One standard deviation of a fix, along one axis.
    pub fix_error_m: f64,
    /// A later fix was too wild to trust on its own.
    pub contradicted: bool,
}

#[derive(Clone, Copy, Debug)]
struct CandidateFilter {
    belief: Belief,
    log_weight: f64,
    /// The faded sum of its squared errors, each over what it expected.
    surprise: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Fit {
    filters: [CandidateFilter; FILTERS],
    prior: Prior,
    last: TrackFix,
    /// A wild fix, until the next one shows whether to believe it.
    doubted: Option<TrackFix>,
    taken: u32,
    /// The faded count of fixes.
    evidence: f64,
    /// The forecast under test, and the fix that it was made at.
    on_test: Option<(Estimate, TrackFix)>,
    tests: f64,
    test_surprise: f64,
}

fn energy(filter: usize) -> Energy {
    Energy::of(&TUNING.fit.waters[filter / TUNING.fit.unstated_error_m.len()])
}

/// The mean square of the fix's error, as this filter takes it.
fn fix_variance(filter: usize, fix: &TrackFix) -> f64 {
    let level = filter % TUNING.fit.unstated_error_m.len();
    let stated = fix
        .accuracy_m
        .map(|stated| stated.max(TUNING.fit.least_error_m) * TUNING.fit.stated_error[level]);
    let error_m = stated.unwrap_or(TUNING.fit.unstated_error_m[level]);
    2.0 * error_m * error_m
}

fn leg(from: &TrackFix, to: &TrackFix) -> DriftTransition {
    DriftTransition::new(
        to.time.since(from.time),
        coriolis_rad_s(from.position.lat),
        to.forced - from.forced,
    )
}

/// Whether one iceberg could have been at both.
fn possible(from: &TrackFix, to: &TrackFix) -> bool {
    let worst = |fix| fix_variance(FILTERS - 1, fix);
    let slack_m = 2.0 * (worst(from) + worst(to)).sqrt();
    Frame::at(from.position).offset(to.position).length()
        <= TUNING.track.fastest_mps * to.time.since(from.time) + slack_m
}

impl Fit {
    pub fn new(first: &TrackFix, prior: Prior) -> Fit {
        // Undoes the factor that every variance starts with.
        let gain_variance = prior.gain_variance / (1.0 - prior.explained);
        let filter = |index| CandidateFilter {
            belief: Belief::first(&energy(index), gain_variance, fix_variance(index, first)),
            log_weight: 0.0,
            surprise: 0.0,
        };
        Fit {
            filters: from_fn(filter),
            prior,
            last: *first,
            doubted: None,
            taken: 1,
            evidence: 0.0,
            on_test: None,
            tests: 0.0,
            test_surprise: 0.0,
        }
    }

    /// Takes a fix that is later than all before it.
    pub fn take(&mut self, fix: &TrackFix) {
        let offset = Frame::at(self.last.position).offset(fix.position);
        if !self.is_wild(fix, offset) {
            self.doubted = None;
            return self.trust(fix, offset);
        }
        match self.doubted.replace(*fix) {
            // Two fixes agree against the track: it is the track that was wrong.
            Some(doubted) if possible(&doubted, fix) => {
                *self = Fit::new(&doubted, self.prior);
                self.take(fix);
            }
            _ if self.taken == 1 => *self = Fit::new(fix, self.prior),
            _ => {}
        }
    }

    fn is_wild(&self, fix: &TrackFix, offset: Ne) -> bool {
        if !possible(&self.last, fix) {
            return true;
        }
        if self.taken < TUNING.track.settled_fixes || fix.towed {
            return false;
        }
        let best = (0..FILTERS)
            .max_by(|a, b| self.filters[*a].log_weight.total_cmp(&self.filters[*b].log_weight));
        let best = best.expect("the bank is not empty");
        let mut belief = self.filters[best].belief;
        belief.advance(&leg(&self.last, fix), &energy(best));
        let expected = (belief.variance() + fix_variance(best, fix)) * self.scale(best);
        let explained_m =
            TUNING.track.wild_m + TUNING.track.wild_mps * fix.time.since(self.last.time);
        (offset - belief.position()).length()
            > explained_m.max(TUNING.track.wild_errors * expected.sqrt())
    }

    fn trust(&mut self, fix: &TrackFix, offset: Ne) {
        let duration_s = fix.time.since(self.last.time);
        let leg = leg(&self.last, fix);
        let fade = libm::exp(-duration_s.min(TUNING.fit.longest_fade_s) / TUNING.fit.memory_s);
        for index in 0..FILTERS {
            let scale = self.scale(index);
            let filter = &mut self.filters[index];
            filter.belief.advance(&leg, &energy(index));
            if fix.towed {
                filter.belief.loosen((TUNING.track.fastest_mps * duration_s).powi(2));
            } else {
                let expected = filter.belief.variance() + fix_variance(index, fix);
                let error = offset - filter.belief.position();
                let surprise = error.dot(error) / (expected * scale);
                filter.log_weight = fade * filter.log_weight
                    - libm::log(expected * scale)
                    - (TUNING.fit.tail + 1.0) * libm::log1p(surprise / TUNING.fit.tail);
                filter.surprise =
                    fade * filter.surprise + scale * surprise.min(TUNING.fit.most_surprise);
            }
            filter.belief.observe(offset, fix_variance(index, fix));
        }
        (self.last, self.taken) = (*fix, self.taken + 1);
        if fix.towed {
            self.on_test = None;
        } else {
            self.evidence = fade * self.evidence + 1.0;
            self.test_forecast(duration_s);
        }
    }

    fn test_forecast(&mut self, since_last_s: f64) {
        if let Some((estimate, made_at)) = &self.on_test {
            let lead_s = self.last.time.since(made_at.time);
            if lead_s >= TUNING.fit.test_from_s {
                let mut belief = estimate.belief;
                belief.advance(&leg(made_at, &self.last), &estimate.energy);
                let error = estimate.frame.offset(self.last.position) - belief.position();
                let expected = belief.variance() + 2.0 * estimate.fix_error_m.powi(2);
                let counted_s = since_last_s.min(TUNING.fit.test_to_s - TUNING.fit.test_from_s);
                let share = counted_s / (TUNING.fit.test_to_s - TUNING.fit.test_from_s);
                let fade = libm::exp(-counted_s / TUNING.fit.test_memory_s);
                self.tests = fade * self.tests + share;
                self.test_surprise = fade * self.test_surprise
                    + share * (error.dot(error) / expected).min(TUNING.fit.most_surprise);
            }
            if lead_s < TUNING.fit.test_to_s {
                return;
            }
        }
        self.on_test = Some((self.blend(1.0), self.last));
    }

    fn scale(&self, filter: usize) -> f64 {
        (TUNING.fit.prior_fixes * (1.0 - self.prior.explained) + self.filters[filter].surprise)
            / (TUNING.fit.prior_fixes + self.evidence)
    }

    pub fn estimate(&self) -> Estimate {
        let widening = (TUNING.fit.prior_tests * TUNING.fit.first_widening + self.test_surprise)
            / (TUNING.fit.prior_tests + self.tests);
        self.blend(widening.max(TUNING.fit.least_widening))
    }

    /// One standard deviation of a fix, along one axis.
    pub fn fix_error_m(&self) -> f64 {
        let variance = |(index, weight): (usize, f64)| {
            weight * self.scale(index) * fix_variance(index, &self.last)
        };
        (0.5 * self.members().map(variance).sum::<f64>()).sqrt()
    }

    /// The filters that count, each with its share of the weight.
    fn members(&self) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let best = self.filters.iter().map(|filter| filter.log_weight).fold(f64::MIN, f64::max);
        let weights: [f64; FILTERS] =
            from_fn(|index| libm::exp(self.filters[index].log_weight - best));
        let members = weights.into_iter().enumerate().filter(|(_, weight)| *weight > NEGLIGIBLE);
        let total: f64 = members.clone().map(|(_, weight)| weight).sum();
        members.map(move |(index, weight)| (index, weight / total))
    }

    fn blend(&self, widening: f64) -> Estimate {
        let members = self.members();
        let mut blended = Energy::default();
        for (index, weight) in members.clone() {
            blended.add(&energy(index), weight * self.scale(index) * widening);
        }
        Estimate {
            time: self.last.time,
            frame: Frame::at(self.last.position),
            belief: Belief::blend(members.map(|(index, weight)| {
                (&self.filters[index].belief, weight, self.scale(index) * widening)
            })),
            energy: blended,
            fix_error_m: self.fix_error_m(),
            contradicted: self.doubted.is_some(),
        }
    }
}
