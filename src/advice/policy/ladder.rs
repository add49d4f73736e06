//! The steps and the rules of any threat that is met by a response model's actions.

use super::Policy;
use super::rules::{Basis, Level, Proposal, Rule, Ruling};
use super::step::{Step, Steps};
use crate::response::{Circumstances, EFFECTIVE, ResponseModel, Verdict};
use crate::{ActionOption, Advice, Stance};

/// A step is shown for this long before the next takes its place.
const TURN_S: f64 = 15.0;
/// The same, with the wait for the next assessment.
const LONGEST_TURN_S: f64 = 25.0;

/// What a threat tells of itself, for the rules here.
#[derive(Clone, Copy, Debug)]
pub struct Prospect {
    /// How many times more is at stake if the other side does nothing, while that cannot be ruled out.
    pub if_unchecked: Option<f64>,

    /// Seconds until it happens: an early estimate, for deadlines, and the median.
    pub early_s: f64,
    pub likely_s: f64,
    /// A step is ordered this long before its deadline.
    pub notice_s: f64,
    /// It matters, and no action is likely to avert it.
    pub hopeless: bool,
    /// Likely enough for an alarm, and to be called imminent once it is hopeless.
    pub grave: bool,
    pub likely: bool,
    /// The alarm comes this long before the last effective action runs out.
    pub alarm_margin_s: f64,
}

pub struct Ladder {
    pub steps: Steps,
    /// The first step that can still be taken.
    pub next: Option<usize>,
    prospect: Prospect,
    is_under_way: bool,
    is_intolerable: bool,
    /// The step that the chance that is never tolerated calls for now.
    forced: Option<usize>,
    /// The last step that is needed and whose deadline is near.
    due: Option<usize>,
    /// The first step that is needed and has not had its turn.
    waiting_its_turn: Option<usize>,
    last_action_in_s: Option<f64>,
}

impl Ladder {
    pub fn new(
        model: &ResponseModel,
        verdict: &Verdict,
        circumstances: &Circumstances<'_>,
        prospect: Prospect,
        policy: &Policy,
    ) -> Ladder {
        let (advice, conditions) = (&verdict.advice, circumstances.conditions);
        let at_stake = advice.ignore_cost.unwrap_or(0.0);
        let stake = at_stake * prospect.if_unchecked.unwrap_or(1.0);

        let is_intolerable = verdict.p_remaining >= circumstances.never_tolerated;
        let success_of = |step: usize| match advice.options[step].status {
            None => 1.0 - model.actions[step].failure(prospect.likely_s, conditions),
            Some(_) => 0.0,
        };
        let mut steps: Steps =
            model.actions.iter().map(|action| Step::named(action.name)).collect();
        let mut last_starts_s = [None; crate::MOST_ACTIONS];
        // From the last step back: each must leave time for those after it, and save what no other does.
        let (mut left_by_later, mut next_ordered_s) = (1.0, f64::INFINITY);
        for (index, action) in model.actions.iter().enumerate().rev() {
            let success = success_of(index);
            let own_s = prospect.early_s - action.needs_s(conditions);
            let start_by_s = own_s.min(next_ordered_s);
            let step = &mut steps[index];
            step.is_open = success >= EFFECTIVE;
            step.pays = is_intolerable || stake * success > action.cost;
            step.start_by_s = Some(start_by_s).filter(|in_s| in_s.is_finite());
            let cheapest_s = cheapest_s(&advice.options[index], at_stake, verdict.result_in_s);
            let soon = cheapest_s.filter(|in_s| (prospect.notice_s..start_by_s).contains(in_s));
            step.decide_by_s = soon.or(step.start_by_s);
            let untried = (0..index).filter(|earlier| !policy.has_advised(*earlier));
            let left_by_earlier: f64 = untried.map(|earlier| 1.0 - success_of(earlier)).product();

            if step.is_open && stake * left_by_earlier * success * left_by_later > action.cost {
                last_starts_s[index] = Some(own_s);
                next_ordered_s = next_ordered_s.min(own_s - prospect.notice_s);
                left_by_later *= 1.0 - success;
            }
        }
        steps.push(Step::protect_people());

        let (floor, order) = (policy.floor(&steps), policy.order(&steps, circumstances.now));
        let open = || (floor..model.actions.len()).filter(|step| steps[*step].is_open);
        let has_had_turn = |step: usize| match order {
            Some((ordered, told_s)) if ordered == step => told_s >= TURN_S,
            _ => policy.has_advised(step),
        };
        let waiting =
            || open().filter(|step| last_starts_s[*step].is_some() && !has_had_turn(*step));

        let is_due = |step: &usize| {
            let turns_s =
                LONGEST_TURN_S * waiting().filter(|earlier| earlier < step).count() as f64;
            last_starts_s[*step].is_some_and(|in_s| in_s <= prospect.notice_s + turns_s)
        };
        // Where the costs say to wait, they have weighed every step's time running out.
        let presses = advice.stance == Stance::Act
            || verdict.forced.is_some()
            || prospect.if_unchecked.is_some();
        let due = open().rfind(is_due).filter(|_| presses);
        let (next, waiting_its_turn) = (open().next(), waiting().next());

        Ladder {
            steps,
            next,
            prospect,
            is_under_way: verdict.is_under_way,
            is_intolerable,
            forced: verdict.forced.and_then(|name| model.place_of(&name)),
            due,
            waiting_its_turn,
            last_action_in_s: verdict.last_action_in_s,
        }
    }

    /// While waiting, the cheapest step is named, whichever the costs would pick if only one could be taken.
    pub fn by_cost(&self, advice: &Advice) -> Ruling {
        let chosen = self.steps.iter().position(|step| Some(step.action) == advice.action);
        let proposal = match advice.stance {
            Stance::Act => Proposal::new(Level::Act, chosen),
            Stance::Wait => Proposal::new(Level::Watch, self.next),
            Stance::Unknown => Proposal::new(Level::Caution, None),
            Stance::Ignore => Proposal::default(),
        };
        Ruling { proposal, basis: Basis::cost(advice.stance) }
    }
}

/// When it is cheapest to decide on this action, if that ever pays. Of equal costs the latest wins.
fn cheapest_s(option: &ActionOption, ignore_cost: f64, result_in_s: Option<f64>) -> Option<f64> {
    let later = option.costs.iter().skip(1).rev();
    let paying =
        later.filter(|at| at.in_s >= result_in_s.unwrap_or(0.0) && at.expected_cost < ignore_cost);
    paying.min_by(|a, b| a.expected_cost.total_cmp(&b.expected_cost)).map(|best| best.in_s)
}

pub const fn action_under_way<F: AsRef<Ladder>>() -> Rule<F> {
    Rule {
        basis: Basis::new("action-under-way", "an action is under way"),
        apply: |facts, proposal| {
            let ladder = facts.as_ref();
            proposal.raised_to(Level::Caution, ladder.next).filter(|_| ladder.is_under_way)
        },
    }
}

pub const fn never_tolerated<F: AsRef<Ladder>>() -> Rule<F> {
    Rule {
        basis: Basis::new("never-tolerated", "such a chance is never tolerated"),
        apply: |facts, proposal| match facts.as_ref() {
            Ladder { forced: Some(step), .. } => Some(Proposal::new(Level::Act, Some(*step))),
            ladder => {
                proposal.raised_to(Level::Watch, ladder.next).filter(|_| ladder.is_intolerable)
            }
        },
    }
}

pub const fn last_chance<F: AsRef<Ladder>>() -> Rule<F> {
    Rule {
        basis: Basis::new("last-chance", "the time for this step is running out"),
        apply: |facts, proposal| {
            let due = facts.as_ref().due?;
            let is_covered = proposal.level >= Level::Act && proposal.step >= Some(due);
            (!is_covered).then_some(Proposal::new(Level::Act, Some(due)))
        },
    }
}

pub const fn in_turn<F: AsRef<Ladder>>() -> Rule<F> {
    Rule {
        basis: Basis::new("in-turn", "this comes first, and the next step is due"),
        apply: |facts, proposal| {
            let step = facts.as_ref().waiting_its_turn;
            let is_passed_over =
                proposal.level >= Level::Act && step.is_some() && step < proposal.step;
            is_passed_over.then_some(Proposal { step, ..proposal })
        },
    }
}

pub const fn too_late<F: AsRef<Ladder>>() -> Rule<F> {
    Rule {
        basis: Basis::new("too-late", "no action is now likely to avert it"),
        apply: |facts, _| {
            let Ladder { prospect, steps, .. } = facts.as_ref();
            let level = if prospect.grave { Level::Urgent } else { Level::Act };
            let protect = Proposal {
                imminent: prospect.likely,
                ..Proposal::new(level, Some(steps.len() - 1))
            };
            prospect.hopeless.then_some(protect)
        },
    }
}

pub const fn running_out<F: AsRef<Ladder>>() -> Rule<F> {
    Rule {
        basis: Basis::new("running-out", "the last effective action is running out"),
        apply: |facts, proposal| {
            let Ladder { prospect, last_action_in_s, .. } = facts.as_ref();
            let is_short = last_action_in_s.is_some_and(|in_s| in_s <= prospect.alarm_margin_s);
            let alarms = proposal.level == Level::Act && prospect.grave && is_short;
            alarms.then_some(Proposal { level: Level::Urgent, ..proposal })
        },
    }
}

impl AsRef<Ladder> for Ladder {
    fn as_ref(&self) -> &Ladder {
        self
    }
}
