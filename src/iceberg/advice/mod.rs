//! What to do about an iceberg: the response model is asked about the forecast's futures, and its
//! verdict is steadied and put into words.

mod adviser;
mod severity;
mod words;

use arrayvec::ArrayVec;

pub use adviser::{IcebergFacts, RULES};

pub use severity::{Severity, cost_factor};
pub use words::IcebergWording;

use leadtime_advice::response::{Circumstances, Future, Futures, ResponseModel, Solver, Verdict};

use crate::forecast::{FUTURES, IcebergEnsemble};

/// Working memory, shared by all icebergs.
#[derive(Clone, Debug)]
pub struct IcebergSolver {
    solver: Solver,
}

impl Default for IcebergSolver {
    fn default() -> IcebergSolver {
        IcebergSolver { solver: Solver::with_room_for(FUTURES) }
    }
}

impl IcebergSolver {
    /// The verdict on the ensemble's last run, and the mean cost of an accident if one is foreseen.
    pub fn advise(
        &mut self,
        model: &ResponseModel,
        ensemble: &IcebergEnsemble,
        cost_of_energy: impl Fn(f64) -> f64,
        situation: &Circumstances<'_>,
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
        (self.solver.advise(model, &futures, situation), (chance > 0.0).then(|| loss / chance))
    }
}
