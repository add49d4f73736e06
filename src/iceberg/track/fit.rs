//! Fits the motion model to one track.
//!
//! No one rule suits every track, so a bank of Kalman filters runs side by side: each kind of water
//! with each size of fix error. A filter learns a factor on all of its variances, and is weighted by
//! the Student-t likelihood of its recent predictions. Foreseeing the next fix says little of
//! tomorrow, so the blend also tests itself 6 to 18 hours ahead, and widens by what it finds.

use std::array::from_fn;

use leadtime_base::units::HOUR_S;
use leadtime_base::{Frame, Ne, Time};
use serde::{Deserialize, Serialize};

use super::history::TrackFix;
use super::motion::{Belief, DriftTransition, Energy, Waters, coriolis_rad_s};

#[rustfmt::skip]
const WATERS: [Waters; 6] = [
    // A steady stream; eddying; stormy; tidal; ringing after a gale; quiet.
    Waters { slow: 0.10, meanders: 0.3, eddies: 0.03, jolts: 0.01, ripples: 0.00, tide: 0.002, inertial: 0.002 },
    Waters { slow: 0.17, meanders: 0.1, eddies: 0.22, jolts: 0.02, ripples: 0.00, tide: 0.01, inertial: 0.01 },
    Waters { slow: 0.20, meanders: 0.0, eddies: 0.10, jolts: 0.20, ripples: 0.10, tide: 0.04, inertial: 0.05 },
    Waters { slow: 0.17, meanders: 0.0, eddies: 0.10, jolts: 0.02, ripples: 0.01, tide: 0.18, inertial: 0.05 },
    Waters { slow: 0.17, meanders: 0.0, eddies: 0.20, jolts: 0.03, ripples: 0.02, tide: 0.04, inertial: 0.10 },
    Waters { slow: 0.20, meanders: 0.0, eddies: 0.10, jolts: 0.03, ripples: 0.03, tide: 0.08, inertial: 0.03 },
];
/// The error of a fix that states none: a GPS beacon, a radar, an Argos beacon, an aircraft or satellite.
const UNSTATED_ERROR_M: [f64; 4] = [15.0, 70.0, 300.0, 1200.0];
/// Factors on a stated error.
const STATED_ERROR: [f64; 4] = [0.7, 1.0, 1.7, 3.0];
/// A tumbling iceberg has no centre to better than this.
const LEAST_ERROR_M: f64 = 10.0;
const FILTERS: usize = WATERS.len() * UNSTATED_ERROR_M.len();

/// Evidence fades over this long; a gap counts as three hours at most.
const MEMORY_S: f64 = 48.0 * HOUR_S;
const LONGEST_FADE_S: f64 = 3.0 * HOUR_S;
/// The factor on a filter's variances starts at what the weather leaves unexplained, with the weight of this many fixes.
const PRIOR_FIXES: f64 = 6.0;
/// Half the degrees of freedom of the likelihood.
const TAIL: f64 = 6.0;
/// One fix counts for at most this many times the expected squared error.
const MOST_SURPRISE: f64 = 12.0;
/// A filter with less weight than this is left out of the blend.
const NEGLIGIBLE: f64 = 1e-5;

const TEST_FROM_S: f64 = 6.0 * HOUR_S;
const TEST_TO_S: f64 = 18.0 * HOUR_S;
const TEST_MEMORY_S: f64 = 150.0 * HOUR_S;
/// The widening starts at this, with the weight of this many whole tests, and never falls below the last.
const FIRST_WIDENING: f64 = 1.4;
const PRIOR_TESTS: f64 = 1.5;
const LEAST_WIDENING: f64 = 0.6;

/// No iceberg moves faster.
const FASTEST_MPS: f64 = 2.5;
/// A fix is wild if it is off the forecast by this many times the expected error, and also by more
/// than a change of drift of this speed and this distance could explain.
const WILD_ERRORS: f64 = 4.0;
const WILD_MPS: f64 = 0.5;
const WILD_M: f64 = 300.0;
/// Until it has this many fixes, a track knows too little of its drift to call a possible one wild.
const SETTLED_FIXES: u32 = 3;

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
    Energy::of(&WATERS[filter / UNSTATED_ERROR_M.len()])
}

/// The mean square of the fix's error, as this filter takes it.
fn fix_variance(filter: usize, fix: &TrackFix) -> f64 {
    let level = filter % UNSTATED_ERROR_M.len();
    let stated = fix.accuracy_m.map(|stated| stated.max(LEAST_ERROR_M) * STATED_ERROR[level]);
    let error_m = stated.unwrap_or(UNSTATED_ERROR_M[level]);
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
        <= FASTEST_MPS * to.time.since(from.time) + slack_m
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
        if self.taken < SETTLED_FIXES || fix.towed {
            return false;
        }
        let best = (0..FILTERS)
            .max_by(|a, b| self.filters[*a].log_weight.total_cmp(&self.filters[*b].log_weight));
        let best = best.expect("the bank is not empty");
        let mut belief = self.filters[best].belief;
        belief.advance(&leg(&self.last, fix), &energy(best));
        let expected = (belief.variance() + fix_variance(best, fix)) * self.scale(best);
        let explained_m = WILD_M + WILD_MPS * fix.time.since(self.last.time);
        (offset - belief.position()).length() > explained_m.max(WILD_ERRORS * expected.sqrt())
    }

    fn trust(&mut self, fix: &TrackFix, offset: Ne) {
        let duration_s = fix.time.since(self.last.time);
        let leg = leg(&self.last, fix);
        let fade = libm::exp(-duration_s.min(LONGEST_FADE_S) / MEMORY_S);
        for index in 0..FILTERS {
            let scale = self.scale(index);
            let filter = &mut self.filters[index];
            filter.belief.advance(&leg, &energy(index));
            if fix.towed {
                filter.belief.loosen((FASTEST_MPS * duration_s).powi(2));
            } else {
                let expected = filter.belief.variance() + fix_variance(index, fix);
                let error = offset - filter.belief.position();
                let surprise = error.dot(error) / (expected * scale);
                filter.log_weight = fade * filter.log_weight
                    - libm::log(expected * scale)
                    - (TAIL + 1.0) * libm::log1p(surprise / TAIL);
                filter.surprise = fade * filter.surprise + scale * surprise.min(MOST_SURPRISE);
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
            if lead_s >= TEST_FROM_S {
                let mut belief = estimate.belief;
                belief.advance(&leg(made_at, &self.last), &estimate.energy);
                let error = estimate.frame.offset(self.last.position) - belief.position();
                let expected = belief.variance() + 2.0 * estimate.fix_error_m.powi(2);
                let counted_s = since_last_s.min(TEST_TO_S - TEST_FROM_S);
                let (share, fade) =
                    (counted_s / (TEST_TO_S - TEST_FROM_S), libm::exp(-counted_s / TEST_MEMORY_S));
                self.tests = fade * self.tests + share;
                self.test_surprise = fade * self.test_surprise
                    + share * (error.dot(error) / expected).min(MOST_SURPRISE);
            }
            if lead_s < TEST_TO_S {
                return;
            }
        }
        self.on_test = Some((self.blend(1.0), self.last));
    }

    fn scale(&self, filter: usize) -> f64 {
        (PRIOR_FIXES * (1.0 - self.prior.explained) + self.filters[filter].surprise)
            / (PRIOR_FIXES + self.evidence)
    }

    pub fn estimate(&self) -> Estimate {
        let widening =
            (PRIOR_TESTS * FIRST_WIDENING + self.test_surprise) / (PRIOR_TESTS + self.tests);
        self.blend(widening.max(LEAST_WIDENING))
    }

    fn blend(&self, widening: f64) -> Estimate {
        let best = self.filters.iter().map(|filter| filter.log_weight).fold(f64::MIN, f64::max);
        let weights: [f64; FILTERS] =
            from_fn(|index| libm::exp(self.filters[index].log_weight - best));
        let members = (0..FILTERS).filter(|index| weights[*index] > NEGLIGIBLE);
        let total: f64 = members.clone().map(|index| weights[index]).sum();
        let (mut blended, mut variance) = (Energy::default(), 0.0);
        for index in members.clone() {
            let weight = weights[index] / total * self.scale(index);
            blended.add(&energy(index), weight * widening);
            variance += weight * fix_variance(index, &self.last);
        }
        Estimate {
            time: self.last.time,
            frame: Frame::at(self.last.position),
            belief: Belief::blend(members.map(|index| {
                (&self.filters[index].belief, weights[index] / total, self.scale(index) * widening)
            })),
            energy: blended,
            fix_error_m: (0.5 * variance).sqrt(),
            contradicted: self.doubted.is_some(),
        }
    }
}
