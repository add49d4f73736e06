//! The costs may find nothing worth doing about an iceberg that is close. That is no reason for silence.

use leadtime_advice::response::{ResponseModel, Verdict};
use leadtime_advice::{PlanStep, Stance};
use leadtime_feed::ActionStatus;

use super::counsel::{CAUTION_FROM, IcebergFacts, ZONE_TO_ACCIDENT};

/// A chance of an accident that is not dismissed, and one of reaching the zone that is taken as settled.
const FAIR_CHANCE: f64 = 0.01;
const LIKELY: f64 = 0.5;

/// Turns `ignore` into `wait` while there is time, and into protecting people when there is none.
pub fn keep_in_view(verdict: &mut Verdict, model: &ResponseModel, facts: &IcebergFacts) {
    let advice = &mut verdict.advice;
    let averted =
        advice.options.iter().any(|option| option.status == Some(ActionStatus::Succeeded));
    let fair = verdict.p_remaining >= FAIR_CHANCE;
    let nears_zone = facts.p_limit >= CAUTION_FROM * ZONE_TO_ACCIDENT;
    if advice.stance != Stance::Ignore || averted || !(fair || nears_zone) {
        return;
    }
    let was_worth_acting =
        fair && model.actions.iter().any(|action| advice.ignore_cost > Some(action.cost));
    let too_late = verdict.last_action_in_s.is_none_or(|in_s| in_s <= 0.0);
    let entering = facts.p_limit >= LIKELY
        && facts.arrives_in_s.is_some_and(|time| time.p50 <= facts.alarm_margin_s);
    advice.p_wait_from = Some(advice.p_wait_from.unwrap_or(1.0).min(facts.p_accident));
    if too_late && (was_worth_acting || entering) {
        verdict.imminent = true;
        (advice.stance, advice.decide_in_s) = (Stance::Act, Some(0.0));
        advice.p_act_from = Some(facts.p_accident);
        return;
    }
    let last_resort =
        advice.options.iter().rfind(|option| option.status.is_none()).filter(|_| !too_late);
    let step = last_resort
        .zip(verdict.last_action_in_s)
        .map(|(option, decide_in_s)| PlanStep { action: option.action, decide_in_s });
    advice.stance = Stance::Wait;
    (advice.action, advice.decide_in_s) =
        (step.map(|step| step.action), step.map(|step| step.decide_in_s));
    advice.plan = step.into_iter().collect();
}
