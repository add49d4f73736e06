//! What the common policy must be told of an iceberg, and the rules on one.

use leadtime_advice::Stance;
use leadtime_advice::forecast::Quantiles;
use leadtime_advice::policy::ladder::{self, Ladder, Prospect};
use leadtime_advice::policy::{
    Basis, DeadlineSlack, Level, Persistence, Policy, PolicyInputs, Proposal, Rule,
};
use leadtime_advice::response::{Circumstances, ResponseModel, Verdict};
use leadtime_base::Time;
use leadtime_feed::ActionStatus;

use crate::tuning::{TUNING, Tempo};

pub const RULES: [Rule<RuleFacts>; 7] = [
    ladder::action_under_way(),
    ladder::never_tolerated(),
    Rule { basis: Basis::new("keep-in-view", "it may come close"), apply: keep_in_view },
    ladder::last_chance(),
    ladder::in_turn(),
    ladder::too_late(),
    ladder::running_out(),
];

pub struct RuleFacts {
    ladder: Ladder,
    is_worth_a_caution: bool,
}

impl AsRef<Ladder> for RuleFacts {
    fn as_ref(&self) -> &Ladder {
        &self.ladder
    }
}

/// The costs may find nothing worth doing about an iceberg that is close. That is no reason for silence.
fn keep_in_view(facts: &RuleFacts, proposal: Proposal) -> Option<Proposal> {
    proposal.raised_to(Level::Caution, facts.ladder.next).filter(|_| facts.is_worth_a_caution)
}

/// One assessment of an iceberg.
#[derive(Clone, Copy)]
pub struct IcebergFacts<'a> {
    pub model: &'a ResponseModel,
    pub circumstances: Circumstances<'a>,
    pub fix_time: Time,
    pub p_accident: f64,
    pub p_limit: f64,
    /// When it reaches the zone.
    pub arrives_in_s: Option<Quantiles>,
    pub under_way: bool,
    /// Own unit has steamed clear of wherever the iceberg can be, so no new fix is needed to show it.
    pub steamed_clear: bool,
    /// It follows an old fix that has only just arrived: more may be on their way.
    pub catching_up: bool,
}

impl IcebergFacts<'_> {
    /// Steadies the verdict's advice. Returns whether a rise is waiting for the rest of a history.
    pub fn advise(&self, policy: &mut Policy, verdict: &mut Verdict) -> bool {
        let (now, tempo) = (self.circumstances.now, self.tempo());
        let prospect = self.prospect(verdict);
        let caution_from = if policy.level() >= Level::Caution {
            TUNING.advice.caution_until
        } else {
            TUNING.advice.caution_from
        };
        let chance = self.p_accident.max(self.p_limit / TUNING.advice.zone_to_accident);
        let waits = verdict.advice.stance == Stance::Wait
            || verdict.forced.is_none()
                && verdict.p_remaining >= self.circumstances.never_tolerated;
        let facts = RuleFacts {
            ladder: Ladder::new(self.model, verdict, &self.circumstances, prospect, policy),
            is_worth_a_caution: self.is_close(verdict) || waits && chance >= caution_from,
        };
        let ruling = facts.ladder.by_cost(&verdict.advice).under(&RULES, &facts);
        let inputs = PolicyInputs {
            now,
            steps: &facts.ladder.steps,
            seen: if self.steamed_clear { now } else { self.fix_time },
            still_coming: self.p_accident >= TUNING.advice.caution_from,
            accident_in_s: if prospect.likely_s.is_finite() { prospect.likely_s } else { 0.0 },
            slack: DeadlineSlack {
                reserve: TUNING.advice.deadline_reserve,
                put_off_s: tempo.eased_s,
            },
        };
        let persistence = Persistence {
            rise_s: if self.catching_up { TUNING.advice.burst_s } else { 0.0 },
            fall_s: if ruling.proposal.level <= Level::Watch {
                tempo.gone_s
            } else {
                tempo.eased_s
            },
        };
        policy.settle(ruling, &inputs, persistence, &mut verdict.advice);
        verdict.price_advice();
        ruling.proposal.level > policy.level()
    }

    fn tempo(&self) -> &'static Tempo {
        if self.under_way { &TUNING.advice.under_way } else { &TUNING.advice.on_station }
    }

    fn is_close(&self, verdict: &Verdict) -> bool {
        let averted = verdict
            .advice
            .options
            .iter()
            .any(|option| option.status == Some(ActionStatus::Succeeded));
        let nears_zone =
            self.p_limit >= TUNING.advice.caution_from * TUNING.advice.zone_to_accident;
        !averted && (nears_zone || verdict.p_remaining >= TUNING.advice.fair_chance)
    }

    fn prospect(&self, verdict: &Verdict) -> Prospect {
        let needs_s =
            self.model.actions.iter().map(|action| action.needs_s(self.circumstances.conditions));
        let quickest_s = needs_s.fold(f64::INFINITY, f64::min);
        let in_zone_s = self.arrives_in_s.map(|time| (time.p05, time.p50));
        let (early_s, likely_s) =
            verdict.accident_in_s.or(in_zone_s).unwrap_or((f64::INFINITY, f64::INFINITY));

        let was_worth_acting = verdict.p_remaining >= TUNING.advice.fair_chance
            && self
                .model
                .actions
                .iter()
                .any(|action| verdict.advice.ignore_cost > Some(action.cost));
        let entering = self.p_limit >= TUNING.advice.likely
            && self.arrives_in_s.is_some_and(|time| time.p50 <= quickest_s);
        let out_of_time = verdict.advice.stance == Stance::Ignore
            && !verdict.is_under_way
            && verdict.forced.is_none()
            && verdict.last_action_in_s.is_none_or(|in_s| in_s <= 0.0);
        // One that only crosses the zone is a warning.
        let may_hit = self.p_accident >= TUNING.advice.caution_from;
        Prospect {
            if_unchecked: None,
            early_s,
            likely_s,
            notice_s: self.tempo().notice_s,
            hopeless: verdict.hopeless
                || out_of_time && self.is_close(verdict) && (was_worth_acting || entering),
            grave: may_hit,
            likely: may_hit,
            alarm_margin_s: quickest_s,
        }
    }
}
