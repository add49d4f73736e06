//! From the costs of ignoring, acting and waiting to a stance and its thresholds.

use leadtime_base::Word;

use super::circumstances::{Circumstances, Remaining};
use super::costs::{ChoiceCosts, EFFECTIVE, ROUNDING, last_call};
use super::line::{CostLine, cheapest};
use super::model::ResponseModel;
use crate::{Advice, CostAt, Stance};

/// What the costs alone advise, and what the rules need to know besides.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    /// Without sentences, plan or deadline.
    pub advice: Advice,
    /// The expected cost of waiting for a better forecast.
    pub wait_cost: Option<f64>,
    /// The chance of an accident if nothing more is done than has been reported.
    pub p_remaining: f64,
    /// Seconds until the accident, if one is foreseen: an early estimate, and the median.
    pub accident_in_s: Option<(f64, f64)>,
    /// The threat matters, and no untried action can still succeed.
    pub hopeless: bool,
    /// The action to take now, because the chance is one that is never tolerated.
    pub forced: Option<Word>,
    /// Seconds until the last effective action is down to half of its chance, should the accident
    /// come early. `None` if no accident is foreseen or no such action is left.
    pub last_action_in_s: Option<f64>,
    /// Seconds until the result of a started action is due.
    pub result_in_s: Option<f64>,
    /// Such a result is awaited, and no success has been reported.
    pub is_under_way: bool,
}

impl Verdict {
    /// Gives `advice.expected_cost` for the stance and action that the advice now has.
    pub fn price_advice(&mut self) {
        let advice = &mut self.advice;
        let ordered = advice.options.iter().find(|option| Some(option.action) == advice.action);
        let cost = match advice.stance {
            Stance::Act => {
                ordered.and_then(|option| option.costs.first()).map(|now| now.expected_cost)
            }
            Stance::Wait => self.wait_cost,
            Stance::Ignore | Stance::Unknown => None,
        };
        advice.expected_cost = cost.or(advice.ignore_cost);
    }
}

pub(super) struct Judge<'a> {
    pub model: &'a ResponseModel,
    pub circumstances: &'a Circumstances<'a>,
    pub remaining: &'a Remaining<'a>,
    pub costs: &'a ChoiceCosts,
}

impl Judge<'_> {
    pub fn verdict(&self) -> Verdict {
        let Judge { costs, remaining, .. } = *self;
        let mut verdict = Verdict {
            advice: self.priced_options(),
            wait_cost: costs.wait.map(|wait| wait.at(costs.prior)),
            p_remaining: costs.p_accident * costs.exposure,
            accident_in_s: costs
                .earliest_s
                .is_finite()
                .then_some((costs.earliest_s, costs.likely_s)),
            result_in_s: remaining.result_in_s,
            is_under_way: remaining.result_in_s.is_some() && !remaining.averted,
            ..Verdict::default()
        };
        if costs.ignore.hit > 0.0 || verdict.p_remaining > 0.0 {
            self.choose(&mut verdict.advice);
            self.weigh_last_chances(&mut verdict);
        }
        verdict.price_advice();
        verdict
    }

    fn priced_options(&self) -> Advice {
        let costs = self.costs;
        let mut options = self.circumstances.options(self.model);
        let open = options.iter_mut().filter(|option| option.status.is_none());
        for (option, own) in open.zip(&costs.actions) {
            option.costs.push(CostAt { in_s: 0.0, expected_cost: own.now.at(costs.prior) });
            option.costs.extend(own.later.iter().copied());
        }
        let ignoring = costs.ignore.at(costs.prior);
        let best_now =
            costs.actions.iter().map(|own| own.now.at(costs.prior)).fold(ignoring, f64::min);
        let waiting = costs.wait.map_or(ignoring, |wait| wait.at(costs.prior));
        Advice {
            stance: Stance::Ignore,
            options,
            ignore_cost: Some(ignoring),
            currency: self.model.currency,
            value_of_prediction: Some((best_now - waiting).max(0.0)),
            ..Advice::default()
        }
    }

    fn choose(&self, advice: &mut Advice) {
        let ChoiceCosts { prior, ignore, negligible, .. } = *self.costs;
        let forced_later =
            |wait: &CostLine| self.costs.forestall && wait.at(prior) > ignore.at(prior);
        let doing_nothing = self.costs.wait.filter(forced_later).unwrap_or(ignore);
        let acting = self.best_now(0.0).filter(|index| self.beats(*index, Some(doing_nothing)));
        let waits = || self.waits().map(|wait| wait.plus(negligible));
        let (stance, first) = match acting {
            Some(index) => (Stance::Act, Some((index, 0.0))),
            None if waits().any(|wait| wait.at(prior) < ignore.at(prior)) => {
                (Stance::Wait, self.best_later())
            }
            None => (Stance::Ignore, None),
        };
        advice.stance = stance;
        advice.action = first.map(|(index, _)| self.name(index));
        advice.decide_in_s = first.map(|(_, in_s)| in_s);

        let beats_all_from = |index: usize| {
            let from =
                |rival| self.costs.actions[index].now.beats_from(rival).unwrap_or(f64::INFINITY);
            self.rivals(index, Some(doing_nothing)).map(from).fold(0.0, f64::max)
        };
        let act_from =
            (0..self.costs.actions.len()).map(beats_all_from).fold(f64::INFINITY, f64::min);
        let wait_from =
            waits().filter_map(|wait| wait.beats_from(ignore)).fold(f64::INFINITY, f64::min);
        // The lines hold for the plans that are best at the present chance. Far from it they may cross
        // in the wrong order, and the side on which the present chance lies is what is known for sure.
        let act_from =
            if stance == Stance::Act { act_from.min(prior) } else { act_from.max(prior.next_up()) };
        let wait_from = if stance == Stance::Ignore {
            wait_from.max(prior.next_up())
        } else {
            wait_from.min(prior)
        };
        advice.p_wait_from = Some(wait_from.min(act_from).min(1.0));
        advice.p_act_from = Some(act_from.min(1.0));
    }

    fn weigh_last_chances(&self, verdict: &mut Verdict) {
        let Judge { costs, remaining, .. } = *self;
        let barred = verdict.p_remaining >= self.circumstances.never_tolerated;
        if barred {
            // Ignoring is no choice, so acting need only beat waiting.
            let successes = costs.actions.iter().map(|own| (own.success_now, own.success_next));
            let last_call = last_call(&remaining.open, successes);
            let best = self.best_now(last_call.unwrap_or(EFFECTIVE));
            let forced = best.filter(|index| last_call.is_some() || self.beats(*index, None));
            verdict.forced = forced.map(|index| self.name(index));
        }
        let effective =
            (0..costs.actions.len()).filter(|index| costs.actions[*index].success_now >= EFFECTIVE);
        let runs_out_s =
            |index: usize| (costs.earliest_s - remaining.open[index].needs_s()).max(0.0);
        verdict.last_action_in_s = effective.map(runs_out_s).reduce(f64::max);

        // With nothing left to try, a threat still matters if any action would have been worth it.
        let least_cost =
            self.model.actions.iter().map(|action| action.cost).fold(f64::MAX, f64::min);
        let matters =
            costs.p_accident * costs.ignore.hit > least_cost && remaining.result_in_s.is_none();
        verdict.hopeless = verdict.last_action_in_s.is_none()
            && verdict.advice.stance != Stance::Act
            && (barred || matters);
    }

    fn name(&self, index: usize) -> Word {
        self.remaining.open[index].action.name
    }

    fn best_now(&self, least_success: f64) -> Option<usize> {
        let actions = &self.costs.actions;
        let able = |index: &usize| {
            actions[*index].success_now > 0.0 && actions[*index].success_now >= least_success
        };
        cheapest((0..actions.len()).filter(able), |index| actions[*index].now.at(self.costs.prior))
    }

    fn waits(&self) -> impl Iterator<Item = CostLine> {
        let lines = self.costs.wait.iter().chain(&self.costs.other_waits);
        lines.map(|wait| wait.times(1.0 + ROUNDING))
    }

    /// What an action must beat. A saving that is negligible, or within the noise, is no reason to wait.
    fn rivals(
        &self,
        index: usize,
        doing_nothing: Option<CostLine>,
    ) -> impl Iterator<Item = CostLine> {
        let margin = self.costs.negligible + self.costs.actions[index].doubt;
        self.waits().map(move |wait| wait.plus(margin)).chain(doing_nothing)
    }

    fn beats(&self, index: usize, doing_nothing: Option<CostLine>) -> bool {
        let prior = self.costs.prior;
        self.rivals(index, doing_nothing)
            .all(|rival| self.costs.actions[index].now.at(prior) < rival.at(prior))
    }

    /// The action and the time that are best to decide on. Of equal costs the latest wins.
    fn best_later(&self) -> Option<(usize, f64)> {
        let from_s = self.remaining.result_in_s.unwrap_or(0.0);
        let (mut best, mut least) = (None, self.costs.ignore.at(self.costs.prior));
        for (index, own) in self.costs.actions.iter().enumerate() {
            for at in own.later.iter().rev().filter(|at| at.in_s >= from_s) {
                if at.expected_cost < least * (1.0 - ROUNDING) {
                    best = Some((index, at.in_s));
                    least = at.expected_cost;
                }
            }
        }
        best
    }
}
