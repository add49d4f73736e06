//! What to do about an iceberg: the response model is asked about the forecast's futures, and its
//! verdict is steadied and put into words.

mod counsel;
mod severity;
mod words;

use arrayvec::ArrayVec;

pub use counsel::{BURST_S, Counsel, Grounds, Level};
pub use severity::{Severity, cost_factor};
pub use words::Story;

use super::response::{Future, Futures, Model, Situation, Solver, Verdict};
use super::{PlanStep, Stance};
use crate::forecast::iceberg::{Ensemble, FUTURES};

const KEPT_IN_VIEW_FROM: f64 = 0.01;

/// Working memory, shared by all icebergs.
#[derive(Clone, Debug)]
pub struct Adviser {
    solver: Solver,
}

impl Default for Adviser {
    fn default() -> Adviser {
        Adviser { solver: Solver::with_room_for(FUTURES) }
    }
}

impl Adviser {
    /// The verdict on the ensemble's last run, and the mean cost of an accident if one is foreseen.
    pub fn advise(
        &mut self,
        model: &Model,
        ensemble: &Ensemble,
        cost_of_energy: impl Fn(f64) -> f64,
        situation: &Situation<'_>,
    ) -> (Verdict, Option<f64>) {
        let endings = ensemble.endings().iter().map(|ending| Future {
            weight: ending.weight,
            chance: ending.chance,
            loss: if ending.chance > 0.0 { cost_of_energy(ending.energy_j) } else { 0.0 },
            in_s: ending.in_s,
        });
        let each: ArrayVec<Future, FUTURES> = endings.collect();
        let (steps_s, signals) = ensemble.later();
        let miss = [Future { weight: 1.0, ..Future::default() }];
        let futures = match each.is_empty() {
            true => Futures { each: &miss, steps_s: &[], signals: &[] },
            false => Futures { each: &each, steps_s, signals },
        };
        let (chance, loss) = each.iter().fold((0.0, 0.0), |(chance, loss), future| {
            let share = future.weight * future.chance;
            (chance + share, loss + share * future.loss)
        });
        let mut verdict = self.solver.advise(model, &futures, situation);
        keep_in_view(&mut verdict, chance);
        (verdict, (chance > 0.0).then(|| loss / chance))
    }
}

/// The solver weighs only some later moments, and may find none at which a costly last resort pays.
/// A fair chance of an accident is not dismissed on that account: the decision is only put off.
fn keep_in_view(verdict: &mut Verdict, p_accident: f64) {
    let advice = &mut verdict.advice;

    let last_resort = advice.options.iter().rfind(|option| option.status.is_none());
    if let (Stance::Ignore, Some(last_resort), Some(decide_in_s)) =
        (advice.stance, last_resort, verdict.last_action_in_s)
        && verdict.p_remaining >= KEPT_IN_VIEW_FROM
    {
        let action = last_resort.action;
        (advice.stance, advice.action, advice.decide_in_s) =
            (Stance::Wait, Some(action), Some(decide_in_s));
        advice.plan = [PlanStep { action, decide_in_s }].into_iter().collect();
        advice.p_wait_from = Some(KEPT_IN_VIEW_FROM.min(p_accident));
    }
}
