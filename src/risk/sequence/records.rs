//! The Monte Carlo runs one by one, step by step: what the paper's figures 21 to 28 are drawn from.

use leadtime_base::seeded;

use super::conditions::{ConditionsMemory, CrewConflict};
use super::runs::{BLOCK, draw_shares, end_states};
use super::{EndStates, Sequence, Trial};
use crate::crew::Crew;

/// Each list has a value for each run.
#[derive(Clone, Debug, Default)]
pub struct RunRecords {
    /// The steps that are not yet done, and then the start of the disconnection.
    pub steps: Vec<StepRecords>,
    /// From now until the unit is back under control, if every step takes its drawn time.
    pub total_s: Vec<f64>,
    pub ends: Vec<EndStates>,
    /// The chance that the disconnection's equipment works, which is the same in every run.
    pub equipment_works: f64,
}

#[derive(Clone, Debug, Default)]
pub struct StepRecords {
    pub name: String,
    /// Of success, were it reached.
    pub chances: Vec<f64>,
    /// As drawn, whether or not there was that much time.
    pub times_s: Vec<f64>,
}

impl Sequence {
    /// The same runs as [`Sequence::run`] sums up.
    pub fn record_runs(&self, crew: &Crew, trial: Trial) -> Result<RunRecords, CrewConflict> {
        let mut conditions = Vec::new();
        self.each_condition(crew, &mut ConditionsMemory::new(self), |condition| {
            conditions.push(condition.clone())
        })?;
        let done = trial.done.min(self.recovery.len() - 1);
        let named = self
            .steps()
            .skip(done)
            .map(|step| StepRecords { name: step.name.clone(), ..StepRecords::default() });
        let mut records = RunRecords {
            steps: named.collect(),
            equipment_works: conditions.iter().map(|it| it.chance * it.equipment_works).sum(),
            ..RunRecords::default()
        };
        let mut rng = seeded(trial.seed);
        let mut shares = vec![[0.0; BLOCK]; records.steps.len()];
        let mut times_s = shares.clone();
        for first in (0..trial.runs as usize).step_by(BLOCK) {
            let note = |index: usize, run: usize, drawn_s| times_s[index - done][run] = drawn_s;
            draw_shares(self, trial.deadlines, done, &mut rng, &mut shares, note);
            let (ok, disconnect) = end_states(&conditions, done, &shares);
            for run in 0..BLOCK.min(trial.runs as usize - first) {
                for (place, step) in records.steps.iter_mut().enumerate() {
                    let each = conditions.iter().map(|condition| {
                        let reliability =
                            condition.recovery.get(done + place).unwrap_or(&condition.start);
                        condition.chance * reliability.of_all_events(shares[place][run])
                    });
                    step.chances.push(each.sum());
                    step.times_s.push(times_s[place][run]);
                }
                let recovery_s: f64 =
                    times_s[..times_s.len() - 1].iter().map(|step| step[run]).sum();
                records.total_s.push(recovery_s + self.settle_s);
                records.ends.push(EndStates::of(ok[run], disconnect[run]));
            }
        }
        Ok(records)
    }
}
