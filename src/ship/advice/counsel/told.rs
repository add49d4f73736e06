//! Which action is told, and by when: neither changes without good cause.

use leadtime_advice::response::{EFFECTIVE, LastAdvice, Verdict};
use leadtime_advice::{Advice, PlanStep, Stance};
use leadtime_base::{Time, Word};

use super::{EncounterFacts, IMMINENT_FROM, INTRUDES_WITHIN_S, RISE_S, ShipAdviser, ShipLevel};

/// A deadline that has been given is moved only by more than this.
const EARLIER_BY_S: f64 = 30.0;
const LATER_BY_S: f64 = 120.0;

impl ShipAdviser {
    /// Brings the verdict's advice into line with the level that is told.
    pub(super) fn tell(
        &mut self,
        case: &EncounterFacts<'_>,
        verdict: Verdict,
        level: ShipLevel,
    ) -> Advice {
        let (stance, was) = (level.stance(), self.standing);
        let mut advice = verdict.advice;
        let acts_by_cost = advice.stance == Stance::Act;
        let imminent = verdict.imminent && case.hazard.p_accident >= IMMINENT_FROM;
        // Once said it stands, unless the costs find something that can be done after all.
        self.imminent = stance == Stance::Act
            && (imminent || self.imminent && !(acts_by_cost && advice.action.is_some()));

        let rung = |name: Word| case.model.actions.iter().position(|action| action.name == name);
        let untried = |rung: &usize| self.progress.of(&case.model.actions[*rung].name).is_none();
        let chosen = advice.action.and_then(rung);
        let kept = was.action.and_then(rung).filter(untried);
        let effective = |rung: &usize| {
            let action = &case.model.actions[*rung];
            1.0 - action.failure(case.hazard.contact_in_s, case.conditions) >= EFFECTIVE
        };
        // The model's first action is worth a try however late it is. No other is ordered in vain.
        let first = (0..case.model.actions.len()).filter(untried).find(effective);
        let first = first.or(Some(0).filter(untried));
        let told = match stance {
            _ if self.imminent => None,
            // The ladder is climbed, never descended.
            Stance::Act if was.stance == Stance::Act => {
                kept.max(chosen.filter(|_| acts_by_cost)).or(first)
            }
            Stance::Act => chosen.filter(|_| acts_by_cost).or(first),
            // The cheapest step comes first, whichever the costs would pick if only one could be taken.
            Stance::Wait if verdict.result_in_s.is_none() => first,
            Stance::Wait => chosen.and(first),
            Stance::Ignore | Stance::Unknown => None,
        };
        let action = told.map(|rung| &case.model.actions[rung]);

        let runs_out_s =
            action.map(|action| case.hazard.contact_in_s - action.needs_s(case.conditions));
        let ample_s =
            self.conduct.role.map(|role| case.hazard.contact_in_s - role.window().closes_s);
        // An order needs a minute in hand to be given a clock time.
        let in_hand_s = if stance == Stance::Act { 60.0 } else { 0.0 };
        let ample_s = ample_s.filter(|left_s| *left_s > in_hand_s);
        let in_s = match stance {
            Stance::Act => {
                earliest([runs_out_s, ample_s, case.intrudes_in_s.filter(|in_s| *in_s > 0.0)])
            }
            Stance::Wait => {
                let by_cost_s =
                    if acts_by_cost { Some(RISE_S) } else { best_time_s(&advice, told) };
                let by_cost_s =
                    by_cost_s.map(|in_s| in_s.max(self.too_soon_by_s(case).unwrap_or(0.0)));
                let called_s = case
                    .intrudes_in_s
                    .map(|in_s| in_s - INTRUDES_WITHIN_S)
                    .filter(|in_s| *in_s > 0.0);
                (self.stands_on_for_s(case.hazard).or(verdict.result_in_s))
                    .or(earliest([by_cost_s, called_s, ample_s, runs_out_s]))
            }
            Stance::Ignore | Stance::Unknown => None,
        };
        self.standing = LastAdvice { stance, action: action.map(|action| action.name) };
        self.move_deadline(case.now, in_s, was != self.standing);

        (advice.stance, advice.action) = (stance, self.standing.action);
        let waits_s = self.deadline.map(|deadline| deadline.since(case.now).max(0.0));
        advice.decide_in_s = if stance == Stance::Act { Some(0.0) } else { waits_s };
        advice.plan.retain(|step| told.is_some() && rung(step.action) > told);
        if let Some((action, decide_in_s)) = advice.action.zip(advice.decide_in_s) {
            advice
                .plan
                .iter_mut()
                .for_each(|step| step.decide_in_s = step.decide_in_s.max(decide_in_s));
            advice.plan.insert(0, PlanStep { action, decide_in_s });
        }
        if self.is_too_soon(case) {
            // No chance, however high, would call for action yet.
            advice.p_act_from = advice.p_act_from.and(Some(1.0));
        }
        bracket(&mut advice, case.hazard.p_accident);
        advice
    }

    fn move_deadline(&mut self, now: Time, in_s: Option<f64>, afresh: bool) {
        let due = in_s.map(|in_s| now.plus(in_s.max(0.0)));
        let stands = self.deadline.zip(due).is_some_and(|(told, due)| {
            let overdue = told <= now;
            match self.standing.stance {
                Stance::Act => overdue || due.since(told) >= -EARLIER_BY_S,
                _ => !overdue && (-EARLIER_BY_S..=LATER_BY_S).contains(&due.since(told)),
            }
        });
        if afresh || !stands {
            self.deadline = due;
        }
    }
}

/// When it is cheapest to decide on the action of this rung.
fn best_time_s(advice: &Advice, rung: Option<usize>) -> Option<f64> {
    let later = advice.options.get(rung?)?.costs.iter().skip(1);
    later.rev().min_by(|a, b| a.expected_cost.total_cmp(&b.expected_cost)).map(|best| best.in_s)
}

fn earliest<const N: usize>(times_s: [Option<f64>; N]) -> Option<f64> {
    times_s.into_iter().flatten().reduce(f64::min)
}

/// Keeps each threshold on the side of the chance where the stance that is told puts it.
fn bracket(advice: &mut Advice, p_accident: f64) {
    let side = |threshold: Option<f64>, reached: bool| {
        threshold.map(|from| {
            if reached { from.min(p_accident) } else { from.max(p_accident.next_up()).min(1.0) }
        })
    };
    advice.p_wait_from = side(advice.p_wait_from, advice.stance != Stance::Ignore);
    advice.p_act_from = side(advice.p_act_from, advice.stance == Stance::Act);
}
