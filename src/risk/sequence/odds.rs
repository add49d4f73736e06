//! The end states for any pair of deadlines, from tables over time that are weighed when the evidence changes.
//!
//! Recovery runs until it is over or its time is up, and starting the disconnection gets what is left.
//! That start succeeds with `sum of gain x filled` over the thirds of its time, where the gains depend
//! only on the crew and `filled` only on time. So it is enough to keep, against time, the chance of
//! having recovered and of having tried and failed, each weighted by the three gains. Crew and
//! equipment stay joint throughout, since the weighting is done for one condition at a time.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::conditions::{ConditionsMemory, CrewConflict};
use super::curve::TimeTable;
use super::draws::RUNS;
use super::human::THIRDS;
use super::progress::{Progress, StepTimes, add_to};
use super::{EndStates, Sequence};
use crate::crew::Crew;
use crate::evidence::{NodeFinding, SequenceEvidence};

/// Seconds from now. A limit that is never reached is infinitely far.
#[derive(Clone, Copy, Debug)]
pub struct Deadlines {
    /// Recovery, with its settling, must end by here.
    pub red_s: f64,
    /// Disconnection must end by here.
    pub limit_s: f64,
    /// How long disconnection takes once it has been started.
    pub disconnect_s: f64,
}

/// Call [`Odds::update`] before anything else.
#[derive(Clone, Debug, Default)]
pub struct Odds {
    model: Option<u64>,
    stamp: u64,
    conflict: Option<CrewConflict>,
    memory: ConditionsMemory,
    /// These two are by the number of steps done.
    times: Arc<[StepTimes]>,
    progress: Vec<Progress>,
    start: TimeTable<THIRDS>,
    /// What each third of the start's time adds to the chance of a disconnection that works.
    gains: [f64; THIRDS],
    equipment_works: f64,
    settle_s: f64,
    steps_before_start: usize,
}

impl Odds {
    /// For a crew, with nothing else known.
    pub fn update(&mut self, sequence: &Sequence, crew: &Crew) -> Result<(), CrewConflict> {
        self.update_given(sequence, crew, SequenceEvidence::NONE)
    }

    /// Weighs the tables again if the model, the crew or the evidence has changed. Only a new model allocates.
    /// Findings that cannot hold together are an error, and leave the model's own crew with the equipment as it is.
    pub fn update_given(
        &mut self,
        sequence: &Sequence,
        crew: &Crew,
        evidence: &SequenceEvidence,
    ) -> Result<(), CrewConflict> {
        let stamp = FxBuildHasher.hash_one((sequence.fingerprint, crew, evidence));
        if self.model != Some(sequence.fingerprint) {
            *self = Odds::new(sequence);
        } else if self.stamp == stamp {
            return self.conflict.map_or(Ok(()), Err);
        }
        self.stamp = stamp;
        self.conflict = self.weigh(sequence, crew, &evidence.nodes, evidence).err();
        if self.conflict.is_some() {
            self.weigh(sequence, &Crew::default(), &[], evidence)
                .expect("loading checked that the model's own crew is possible");
        }
        self.conflict.map_or(Ok(()), Err)
    }

    /// Changes whenever the odds may have, so that what was worked out from them is known to be out of date.
    pub fn stamp(&self) -> u64 {
        self.stamp
    }

    /// Try to recover for as long as that can succeed, then disconnect. `done` steps are behind us.
    pub fn recover_first(&self, done: usize, deadlines: Deadlines) -> EndStates {
        self.recover_until(done, f64::INFINITY, deadlines)
    }

    /// Try to recover for at most `give_up_s`, then disconnect.
    pub fn recover_until(&self, done: usize, give_up_s: f64, deadlines: Deadlines) -> EndStates {
        let (times, progress) = self.after_steps(done);
        let useful_s = (deadlines.red_s - self.settle_s).max(0.0);
        let trying_s = useful_s.min(give_up_s.max(0.0)).min(times.over.end_s());
        let start_by_s = (deadlines.limit_s - deadlines.disconnect_s).max(0.0);
        let [ok, recovered @ ..] = progress.recovered_by(times, trying_s);
        let unrecovered = std::array::from_fn(|third| self.gains[third] - recovered[third]);
        let failed_by = |time_s| progress.failed_by(times, time_s);
        EndStates::of(ok, self.disconnects(start_by_s, trying_s, unrecovered, failed_by))
    }

    /// Disconnect without trying to recover.
    pub fn disconnect_now(&self, done: usize, deadlines: Deadlines) -> EndStates {
        let ready = &self.after_steps(done).0.ready;
        let start_by_s = (deadlines.limit_s - deadlines.disconnect_s).max(0.0);
        let latest_s = if done < self.steps_before_start { ready.end_s() } else { 0.0 };
        let ready_by = |time_s| {
            let [chance] = ready.by(time_s);
            self.gains.map(|gain| gain * chance)
        };
        EndStates::of(0.0, self.disconnects(start_by_s, latest_s, self.gains, ready_by))
    }

    /// The seconds within which the crew gets a disconnection started, with the given confidence.
    pub fn time_to_start(&self, done: usize, confidence: f64) -> f64 {
        self.after_steps(done).0.started.time_to_reach(confidence)
    }

    /// The chance that a disconnection works once it has been started in time.
    pub fn equipment_works(&self) -> f64 {
        self.equipment_works
    }

    fn new(sequence: &Sequence) -> Odds {
        Odds {
            model: Some(sequence.fingerprint),
            memory: ConditionsMemory::new(sequence),
            times: Arc::clone(sequence.step_times()),
            progress: vec![Progress::new(sequence.allocation); sequence.recovery.len()],
            start: sequence.draws.start.clone(),
            settle_s: sequence.settle_s,
            steps_before_start: sequence.detected(),
            ..Odds::default()
        }
    }

    /// The last step is never taken as done: until the unit settles, nobody knows that it worked.
    fn after_steps(&self, done: usize) -> (&StepTimes, &Progress) {
        let done = done.min(self.times.len().checked_sub(1).expect("`update` comes first"));
        (&self.times[done], &self.progress[done])
    }

    fn weigh(
        &mut self,
        sequence: &Sequence,
        crew: &Crew,
        findings: &[(usize, NodeFinding)],
        equipment: &SequenceEvidence,
    ) -> Result<(), CrewConflict> {
        self.progress
            .iter_mut()
            .zip(&*self.times)
            .for_each(|(progress, times)| progress.reset(times));
        self.gains = [0.0; THIRDS];
        self.equipment_works = 0.0;
        let width = sequence.recovery.len() + 2;
        let row = |run: usize| &sequence.draws.rows[run % RUNS * width..][..width];
        let mut first_run = 0;
        sequence.each_condition_given(
            crew,
            findings,
            equipment,
            &mut self.memory,
            |condition| {
                let works = condition.start.possible * condition.equipment_works;
                let gains = condition.start.gains.map(|gain| gain * works);
                add_to(&mut self.gains, gains.map(|gain| gain * condition.chance));
                self.equipment_works += condition.chance * condition.equipment_works;
                // The conditions share the runs by their chances, so an uncertain crew costs little more.
                let runs = first_run..first_run + (condition.chance * RUNS as f64).ceil() as usize;
                first_run = runs.end;
                for (done, progress) in self.progress.iter_mut().enumerate() {
                    progress.add(sequence, done, condition, gains, runs.clone().map(row));
                }
            },
        )?;
        self.progress.iter_mut().for_each(Progress::finish);
        Ok(())
    }

    /// The chance of a disconnection that works. `turned_by` gives the weighted chance of having turned
    /// to it by a time, and at `latest_s` everyone has who ever will, which is `all`.
    fn disconnects(
        &self,
        start_by_s: f64,
        latest_s: f64,
        all: [f64; THIRDS],
        turned_by: impl Fn(f64) -> [f64; THIRDS],
    ) -> f64 {
        let mut from_s = (start_by_s - latest_s).max(0.0);
        let mut filled = self.start.by(from_s);
        let mut chance: f64 = (0..THIRDS).map(|third| filled[third] * all[third]).sum();
        for (to_s, further) in self.start.edges_after(from_s) {
            let turned = turned_by(start_by_s - (from_s + to_s) / 2.0);
            for third in 0..THIRDS {
                chance += (further[third] - filled[third]) * turned[third];
            }
            (from_s, filled) = (to_s, further);
        }
        chance
    }
}
