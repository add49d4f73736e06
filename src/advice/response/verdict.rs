//! From the costs of ignoring, acting and waiting to a stance, its thresholds and a plan.

use arrayvec::ArrayVec;

use super::circumstances::{Circumstances, Remaining};
use super::costs::{ChoiceCosts, EFFECTIVE, ROUNDING, last_call};
use super::line::{CostLine, cheapest};
use super::model::ResponseModel;
use crate::{Advice, CostAt, MOST_ACTIONS, PlanStep, Stance};

/// Advice without its sentences, and what a caller needs to write them and to set the priority.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    pub advice: Advice,
    /// The chance of an accident if nothing more is done than has been reported.
    pub p_remaining: f64,
    /// The threat matters, and no untried action can still succeed. The stance is `act`, with no action.
    pub imminent: bool,
    /// The costs alone would have given a calmer stance: the chance is one that is never tolerated.
    pub intolerable: bool,
    /// Seconds until the last effective action is down to half of its chance, should the accident
    /// come early. `None` if no accident is foreseen or no such action is left.
    pub last_action_in_s: Option<f64>,
    /// The same for the advised action: the time by which to start it.
    pub action_runs_out_in_s: Option<f64>,
    /// Seconds until the result of a started action is due.
    pub result_in_s: Option<f64>,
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
            advice: self.without_stance(),
            p_remaining: costs.p_accident * costs.exposure,
            result_in_s: remaining.result_in_s,
            ..Verdict::default()
        };
        if costs.ignore.hit <= 0.0 && verdict.p_remaining <= 0.0 {
            verdict.advice.stance = self.calmest();
            verdict.advice.decide_in_s = remaining.result_in_s;
            return verdict;
        }
        let barred = verdict.p_remaining >= self.circumstances.never_tolerated;
        let successes = costs.actions.iter().map(|own| (own.success_now, own.success_next));
        let last_call = last_call(&remaining.open, successes);
        let forced = last_call.filter(|_| barred);
        let now = self.best_now(forced.unwrap_or(if barred { EFFECTIVE } else { 0.0 }));
        let (by_cost, mut wait_from, mut act_from) = self.by_cost(now, false);
        let (by_duty, _, duty_from) = self.by_cost(now, true);

        let hopeless = costs.actions.iter().all(|own| own.success_now < EFFECTIVE);
        let least_cost =
            self.model.actions.iter().map(|action| action.cost).fold(f64::MAX, f64::min);
        // With nothing left to try, a threat still matters if any action would have been worth it.
        let matters_from = least_cost / costs.ignore.hit;
        let barred_from = self.circumstances.never_tolerated / costs.exposure;
        verdict.imminent = hopeless
            && by_cost != Stance::Act
            && (barred || (costs.p_accident > matters_from && remaining.result_in_s.is_none()));
        let stance = match by_cost {
            _ if verdict.imminent || forced.is_some() => Stance::Act,
            Stance::Ignore | Stance::Wait if barred && by_duty == Stance::Act => Stance::Act,
            Stance::Ignore if barred => Stance::Wait,
            Stance::Ignore => self.calmest(),
            other => other,
        };
        verdict.intolerable = barred && stance != by_cost;

        if hopeless && remaining.result_in_s.is_none() {
            act_from = act_from.min(matters_from);
        }
        let can_wait = !hopeless && last_call.is_none();
        act_from = act_from.min(if can_wait { barred_from.max(duty_from) } else { barred_from });
        wait_from = if self.calmest() == Stance::Wait { 0.0 } else { wait_from.min(barred_from) };
        let advice = &mut verdict.advice;
        advice.stance = stance;
        (advice.p_wait_from, advice.p_act_from) = self.thresholds(stance, wait_from, act_from);

        let first = match stance {
            Stance::Act if !verdict.imminent => now.map(|index| (index, 0.0)),
            Stance::Wait => self.best_later(0, remaining.result_in_s.unwrap_or(0.0), true),
            _ => None,
        };
        self.set_expected_cost(advice, first);
        advice.plan = self.plan(first, barred);
        advice.action = advice.plan.first().map(|step| step.action);
        advice.decide_in_s = match stance {
            Stance::Act => Some(0.0),
            _ => first.map(|(_, in_s)| in_s).or(remaining.result_in_s),
        };
        let runs_out = |index: usize| (costs.earliest_s - remaining.open[index].needs_s()).max(0.0);
        verdict.action_runs_out_in_s = first.map(|(index, _)| runs_out(index));
        verdict.last_action_in_s = (0..costs.actions.len())
            .filter(|index| costs.actions[*index].success_now >= EFFECTIVE)
            .map(runs_out)
            .chain(verdict.action_runs_out_in_s)
            .reduce(f64::max);
        verdict
    }

    /// A threat is not dropped while an action against it is under way.
    fn calmest(&self) -> Stance {
        let under_way = self.remaining.result_in_s.is_some() && !self.remaining.averted;
        if under_way { Stance::Wait } else { Stance::Ignore }
    }

    fn without_stance(&self) -> Advice {
        let costs = self.costs;
        let mut options = self.circumstances.options(self.model);
        let open = options.iter_mut().filter(|option| option.status.is_none());
        for (option, own) in open.zip(&costs.actions) {
            option.costs.push(CostAt { in_s: 0.0, expected_cost: own.now.at(costs.prior) });
            option.costs.extend(own.later.iter().copied());
        }
        let ignore_cost = Some(costs.ignore.at(costs.prior));
        let value_of_prediction = Some(0.0);
        Advice {
            options,
            ignore_cost,
            expected_cost: ignore_cost,
            value_of_prediction,
            ..Advice::default()
        }
    }

    /// What a cost is multiplied by when it belongs to the standing advice.
    fn favour(&self, stance: Stance, index: Option<usize>) -> f64 {
        let standing = self.circumstances.standing;
        let same_action = index
            .is_none_or(|index| standing.action == Some(self.remaining.open[index].action.name));
        if standing.stance == stance && same_action { 1.0 - self.circumstances.favour } else { 1.0 }
    }

    fn acting(&self, index: usize) -> CostLine {
        self.costs.actions[index].now.times(self.favour(Stance::Act, Some(index)))
    }

    fn best_now(&self, least_success: f64) -> Option<usize> {
        let able = |index: &usize| {
            let success = self.costs.actions[*index].success_now;
            success > 0.0 && success >= least_success
        };
        cheapest((0..self.costs.actions.len()).filter(able), |index| {
            self.acting(*index).at(self.costs.prior)
        })
    }

    /// The stance that the costs give, and the chances from which they give waiting and acting.
    /// Where the chance is `barred`, acting need only beat waiting.
    fn by_cost(&self, now: Option<usize>, barred: bool) -> (Stance, f64, f64) {
        let ChoiceCosts { prior, ignore, negligible, .. } = *self.costs;
        let waits = || {
            let lines = self.costs.wait.iter().chain(&self.costs.other_waits);
            lines.map(|wait| wait.times(1.0 + ROUNDING))
        };
        let calm = ignore.times(self.favour(Stance::Ignore, None));
        let hurdle =
            if self.circumstances.standing.stance == Stance::Wait { 0.0 } else { negligible };
        let wait_from = waits()
            .filter_map(|wait| wait.plus(hurdle).beats_from(calm))
            .fold(f64::INFINITY, f64::min);

        let forced_later =
            |wait: &CostLine| self.costs.forestall && wait.at(prior) > ignore.at(prior);
        let ignore = self.costs.wait.filter(forced_later).unwrap_or(ignore);
        let rivals = |index: usize| {
            waits()
                .map(move |wait| wait.plus(negligible + self.costs.actions[index].doubt))
                .chain((!barred).then_some(ignore))
        };
        let beats_all_from = |index: usize| {
            let from = |rival| self.acting(index).beats_from(rival).unwrap_or(f64::INFINITY);
            rivals(index).map(from).fold(0.0, f64::max)
        };
        let act_from =
            (0..self.costs.actions.len()).map(beats_all_from).fold(f64::INFINITY, f64::min);
        let beats_all =
            |index| rivals(index).all(|rival| self.acting(index).at(prior) < rival.at(prior));
        let stance = if now.is_some_and(beats_all) {
            Stance::Act
        } else if waits().any(|wait| wait.plus(hurdle).at(prior) < calm.at(prior)) {
            Stance::Wait
        } else {
            Stance::Ignore
        };
        (stance, wait_from, act_from)
    }

    /// The lines hold for the plan that is best at the present chance. Far from it they may cross in
    /// the wrong order, so each threshold is kept on the side of that chance where the stance puts it.
    fn thresholds(&self, stance: Stance, wait: f64, act: f64) -> (Option<f64>, Option<f64>) {
        let prior = self.costs.prior;
        let act = if stance == Stance::Act { act.min(prior) } else { act.max(prior.next_up()) };
        let wait =
            if stance == Stance::Ignore { wait.max(prior.next_up()) } else { wait.min(prior) };
        (Some(wait.min(act).min(1.0)), Some(act.min(1.0)))
    }

    fn set_expected_cost(&self, advice: &mut Advice, first: Option<(usize, f64)>) {
        let ChoiceCosts { prior, ignore, wait, ref actions, .. } = *self.costs;
        let ignoring = ignore.at(prior);
        let best_now = actions.iter().map(|own| own.now.at(prior)).fold(ignoring, f64::min);
        let waiting = wait.map_or(ignoring, |wait| wait.at(prior));
        advice.value_of_prediction = Some((best_now - waiting).max(0.0));
        advice.expected_cost = Some(match (advice.stance, first) {
            (Stance::Act, Some((index, _))) => actions[index].now.at(prior),
            (Stance::Wait, _) => waiting,
            _ => ignoring,
        });
    }

    /// The action from `first` on, and the time from `from_s` on, that are best to decide on. Of equal
    /// costs the latest wins. If none pays and one is `needed`, the last to be effective.
    fn best_later(&self, first: usize, from_s: f64, needed: bool) -> Option<(usize, f64)> {
        let costs = self.costs;
        let ignoring = costs.ignore.at(costs.prior);
        let mut best = None;
        let mut least = f64::INFINITY;
        for (index, own) in costs.actions.iter().enumerate().skip(first) {
            let favour = self.favour(Stance::Wait, Some(index));
            let pays = |at: &&CostAt| at.expected_cost < ignoring * (1.0 - ROUNDING);
            for at in own.later.iter().rev().filter(|at| at.in_s >= from_s).filter(pays) {
                if at.expected_cost * favour < least * (1.0 - ROUNDING) {
                    (best, least) = (Some((index, at.in_s)), at.expected_cost * favour);
                }
            }
        }
        best.or_else(|| {
            let effective = (first..costs.actions.len())
                .filter(|index| needed && costs.actions[*index].success_now >= EFFECTIVE);
            let last = cheapest(effective, |index| self.remaining.open[*index].needs_s())?;
            Some((last, (costs.earliest_s - self.remaining.open[last].needs_s()).max(0.0)))
        })
    }

    fn plan(&self, first: Option<(usize, f64)>, barred: bool) -> ArrayVec<PlanStep, MOST_ACTIONS> {
        let action = |index: usize| self.remaining.open[index].action;
        let after_failure = |&(index, in_s): &(usize, f64)| {
            self.best_later(index + 1, in_s + action(index).failure_known_after_s, barred)
                .map(|(next, next_s)| (next, next_s.max(in_s)))
        };
        std::iter::successors(first, after_failure)
            .map(|(index, decide_in_s)| PlanStep { action: action(index).name, decide_in_s })
            .collect()
    }
}
