//! The clock time in the advice on an iceberg. Once told, it does not move without good cause.

use leadtime_advice::Stance;
use leadtime_advice::response::Verdict;
use leadtime_base::Time;
use serde::{Deserialize, Serialize};

use super::counsel::IcebergFacts;

/// A clock time stands until the new one is earlier, or later, by this share of the time left.
const EARLIER: f64 = 0.15;
const LATER: f64 = 0.5;
/// A time nearer than this cannot be told to the minute.
const TOO_NEAR_S: f64 = 60.0;
/// On station and under way: how long a later time must be called for before a decision is put off.
const LATER_FOR_S: [f64; 2] = [3600.0, 120.0];
/// A decision whose time has come, with waiting still best, is put off by this long.
const LOOK_AGAIN_S: [f64; 2] = [600.0, 120.0];

/// What the clock time in the advice is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Due {
    Decision,
    Start,
    Arrival,
}

pub(super) fn due(verdict: &Verdict, facts: &IcebergFacts) -> Option<(Due, f64)> {
    let early_s = facts.arrives_in_s.map(|time| time.p05);
    match verdict.advice.stance {
        Stance::Wait => Some((Due::Decision, verdict.advice.decide_in_s.or(early_s)?)),
        Stance::Act => match verdict.action_runs_out_in_s.filter(|in_s| *in_s >= TOO_NEAR_S) {
            Some(in_s) => Some((Due::Start, in_s)),
            None => Some((Due::Arrival, early_s?)),
        },
        Stance::Ignore | Stance::Unknown => None,
    }
}

/// Since when a much later decision has been called for without a break, and the soonest of those times.
///
/// The cost of waiting is nearly flat, so its cheapest time can move by hours from one fix to the next.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct PutOff(Option<(Time, Time)>);

impl PutOff {
    /// Comes forward at once and goes back slowly. It is not after the last time to start the action.
    pub fn decision_time(
        &mut self,
        told: Option<Time>,
        cheapest_s: f64,
        verdict: &Verdict,
        facts: &IcebergFacts,
    ) -> Time {
        let (now, footing) = (facts.now, usize::from(facts.under_way));
        let runs_out_s = verdict.action_runs_out_in_s.or(verdict.last_action_in_s);
        let safe_s = verdict.advice.action.and(runs_out_s).unwrap_or(f64::INFINITY);
        let (in_s, safe_s) = match cheapest_s.min(safe_s) {
            _ if safe_s < TOO_NEAR_S => (LOOK_AGAIN_S[footing], LOOK_AGAIN_S[footing]),
            ..TOO_NEAR_S => (LOOK_AGAIN_S[footing].min(safe_s), safe_s),
            in_s => (in_s, safe_s),
        };
        let (wanted, before) = (round_time(now, in_s), self.0.take());
        let Some(told) = told.filter(|told| told.since(now) <= safe_s.min(in_s * (1.0 + EARLIER)))
        else {
            return wanted;
        };
        if told.since(now) >= in_s * (1.0 - LATER) {
            return told;
        }
        let before = before.filter(|(_, soonest)| *soonest > now);
        let (since, soonest) = before.unwrap_or((now, wanted));
        let soonest = soonest.min(wanted);
        if told <= now || now.since(since) >= LATER_FOR_S[footing] {
            return soonest;
        }
        self.0 = Some((since, soonest));
        told
    }
}

pub(super) fn look_again(facts: &IcebergFacts) -> Time {
    round_time(facts.now, LOOK_AGAIN_S[usize::from(facts.under_way)])
}

/// For a start or an arrival: the time that was told, while it is near enough.
pub(super) fn steady_time(told: Option<Time>, now: Time, in_s: f64) -> Time {
    let near =
        |time: &Time| (in_s * (1.0 - LATER)..=in_s * (1.0 + EARLIER)).contains(&time.since(now));
    told.filter(near).unwrap_or_else(|| round_time(now, in_s))
}

/// Rounded down, so that it is never late.
fn round_time(now: Time, in_s: f64) -> Time {
    let round_s = match in_s {
        ..1800.0 => 60,
        ..7200.0 => 300,
        _ => 900,
    };
    now.plus(in_s).floor(round_s).max(now)
}
