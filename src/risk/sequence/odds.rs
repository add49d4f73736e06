//! The end states for any pair of deadlines, from tables over time that are made when the crew changes.
//!
//! Recovery runs until it is over or its time is up, and starting the disconnection gets what is left.
//! That start succeeds with `sum of gain x filled` over the thirds of its time, where the gains depend
//! only on the crew and `filled` only on time. So it is enough to keep, against time, the chance of
//! having recovered and of having tried and failed, each weighted by the three gains. Crew and
//! equipment stay joint throughout, since the weighting is done for one condition at a time.

use super::conditions::{ConditionsMemory, CrewCondition, CrewConflict};
use super::curve::TimeTable;
use super::draws::RUNS;
use super::human::THIRDS;
use super::{Allocation, EndStates, Sequence};
use crate::crew::Crew;

const CELLS: usize = 1024;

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

/// The tables for one number of steps already done.
#[derive(Clone, Debug, Default)]
struct StepTables {
    /// The chance of having recovered: plain, then weighted by each gain.
    recovered: TimeTable<{ 1 + THIRDS }>,
    /// The chance of having been through every step in vain, weighted by each gain.
    failed: TimeTable<THIRDS>,
    /// The chance of being through the steps that must come before a disconnection.
    ready: TimeTable<1>,
    /// The chance of being through those and the start itself.
    started: TimeTable<1>,
}

/// Call [`Odds::update`] before anything else.
#[derive(Clone, Debug, Default)]
pub struct Odds {
    made_for: Option<(u64, Crew, Result<(), CrewConflict>)>,
    workspace: ConditionsMemory,
    tables: OddsTables,
}

#[derive(Clone, Debug, Default)]
struct OddsTables {
    by_steps_done: Vec<StepTables>,
    start: TimeTable<THIRDS>,
    /// What each third of the start's time adds to the chance of a disconnection that works.
    gains: [f64; THIRDS],
    equipment_works: f64,
    settle_s: f64,
    steps_before_start: usize,
}

impl Odds {
    /// Makes the tables again if the model or the crew has changed. Only a new model allocates.
    /// Levels that cannot occur together are an error, and leave the odds of the model's own crew.
    pub fn update(&mut self, sequence: &Sequence, crew: &Crew) -> Result<(), CrewConflict> {
        match &self.made_for {
            Some((model, known, result)) if *model == sequence.fingerprint => {
                if known == crew {
                    return *result;
                }
            }
            _ => {
                self.workspace = ConditionsMemory::new(sequence);
                self.tables = OddsTables::new(sequence);
            }
        }
        let result = self.tables.fill(sequence, crew, &mut self.workspace);
        if result.is_err() {
            (self.tables.fill(sequence, &Crew::default(), &mut self.workspace))
                .expect("loading checked that the model's own crew is possible");
        }
        self.made_for = Some((sequence.fingerprint, crew.clone(), result));
        result
    }

    /// Try to recover for as long as that can succeed, then disconnect. `done` steps are behind us.
    pub fn recover_first(&self, done: usize, deadlines: Deadlines) -> EndStates {
        self.recover_until(done, f64::INFINITY, deadlines)
    }

    /// Try to recover for at most `give_up_s`, then disconnect.
    pub fn recover_until(&self, done: usize, give_up_s: f64, deadlines: Deadlines) -> EndStates {
        let (tables, rest) = (&self.tables, self.after_steps(done));
        let useful_s = (deadlines.red_s - tables.settle_s).max(0.0);
        let trying_s = useful_s.min(give_up_s.max(0.0)).min(rest.failed.end_s());
        let start_by_s = (deadlines.limit_s - deadlines.disconnect_s).max(0.0);
        let [ok, recovered @ ..] = rest.recovered.by(trying_s);
        let unrecovered = std::array::from_fn(|third| tables.gains[third] - recovered[third]);
        let failed_by = |time_s| rest.failed.by(time_s);
        EndStates::of(ok, tables.disconnects(start_by_s, trying_s, unrecovered, failed_by))
    }

    /// Disconnect without trying to recover.
    pub fn disconnect_now(&self, done: usize, deadlines: Deadlines) -> EndStates {
        let (tables, ready) = (&self.tables, &self.after_steps(done).ready);
        let start_by_s = (deadlines.limit_s - deadlines.disconnect_s).max(0.0);
        let latest_s = if done < tables.steps_before_start { ready.end_s() } else { 0.0 };
        let ready_by = |time_s| {
            let [chance] = ready.by(time_s);
            tables.gains.map(|gain| gain * chance)
        };
        EndStates::of(0.0, tables.disconnects(start_by_s, latest_s, tables.gains, ready_by))
    }

    /// The seconds within which the crew gets a disconnection started, with the given confidence.
    pub fn time_to_start(&self, done: usize, confidence: f64) -> f64 {
        self.after_steps(done).started.time_to_reach(confidence)
    }

    /// The chance that a disconnection works once it has been started in time.
    pub fn equipment_works(&self) -> f64 {
        self.tables.equipment_works
    }

    /// The last step is never taken as done: until the unit settles, nobody knows that it worked.
    fn after_steps(&self, done: usize) -> &StepTables {
        let by_steps_done = &self.tables.by_steps_done;
        by_steps_done.get(done).or(by_steps_done.last()).expect("`update` comes first")
    }
}

impl OddsTables {
    fn new(sequence: &Sequence) -> OddsTables {
        let (draws, steps) = (&sequence.draws, sequence.recovery.len());
        let steps_before_start = sequence.detected();
        let steps_left = |done: usize| {
            let mut rest = StepTables::default();
            rest.ready.reset(CELLS, draws.longest_s);
            rest.started.reset(CELLS, draws.longest_s);
            for row in draws.rows.chunks(steps + 2) {
                let ready_s: f64 = row[..steps_before_start].iter().skip(done).sum();
                rest.ready.add(ready_s, [1.0 / RUNS as f64]);
                rest.started.add(ready_s + row[steps], [1.0 / RUNS as f64]);
            }
            rest.ready.accumulate();
            rest.started.accumulate();
            rest
        };
        OddsTables {
            by_steps_done: (0..steps).map(steps_left).collect(),
            start: draws.start.clone(),
            settle_s: sequence.settle_s,
            steps_before_start,
            ..OddsTables::default()
        }
    }

    fn fill(
        &mut self,
        sequence: &Sequence,
        crew: &Crew,
        workspace: &mut ConditionsMemory,
    ) -> Result<(), CrewConflict> {
        for rest in &mut self.by_steps_done {
            rest.recovered.reset(CELLS, sequence.draws.longest_s);
            rest.failed.reset(CELLS, sequence.draws.longest_s);
        }
        (self.gains, self.equipment_works) = Default::default();
        // The conditions share the runs by their chances, so an uncertain crew costs little more.
        let mut rows = sequence.draws.rows.chunks(self.by_steps_done.len() + 2).cycle();
        sequence.each_condition(crew, workspace, |condition| {
            let runs = (condition.chance * RUNS as f64).ceil() as usize;
            self.add(sequence, condition, rows.by_ref().take(runs), runs);
        })?;
        for rest in &mut self.by_steps_done {
            rest.recovered.accumulate();
            rest.failed.accumulate();
        }
        Ok(())
    }

    fn add<'a>(
        &mut self,
        sequence: &Sequence,
        condition: &CrewCondition,
        rows: impl Iterator<Item = &'a [f64]>,
        runs: usize,
    ) {
        let last = self.by_steps_done.len() - 1;
        let gains = condition
            .start
            .gains
            .map(|gain| gain * condition.start.possible * condition.equipment_works);
        for (total, gain) in self.gains.iter_mut().zip(gains) {
            *total += condition.chance * gain;
        }
        self.equipment_works += condition.chance * condition.equipment_works;
        let weight = condition.chance / runs as f64;
        let weighted = |ok: f64| [1.0, gains[0], gains[1], gains[2]].map(|gain| gain * ok * weight);
        let last_step = &condition.recovery[last];
        let parts = THIRDS * last_step.events as usize;
        for row in rows {
            let success = |step: usize| {
                condition.recovery[step].of_all_events(match sequence.allocation {
                    Allocation::Needed => 1.0,
                    Allocation::Sampled => row[step] / sequence.recovery[step].time.mean_s,
                })
            };
            let (mut before_last, mut before_last_s, last_ok) = (1.0, 0.0, success(last));
            for (done, rest) in self.by_steps_done.iter_mut().enumerate().rev() {
                if done < last {
                    before_last *= success(done);
                    before_last_s += row[done];
                }
                let (ok, over_s) = (before_last * last_ok, before_last_s + row[last]);
                rest.failed.add(over_s, gains.map(|gain| gain * (1.0 - ok) * weight));
                if sequence.allocation == Allocation::Sampled {
                    rest.recovered.add(over_s, weighted(ok));
                    continue;
                }
                // Only the last step can be cut short and still succeed: a step with no time fails.
                let mut so_far = 0.0;
                for part in 0..parts {
                    let reached = last_step.of_all_events((part + 1) as f64 / parts as f64);
                    let share = (part as f64 + row[last + 2]) / parts as f64;
                    let gained = weighted(before_last * (reached - so_far));
                    rest.recovered.add(before_last_s + share * row[last], gained);
                    so_far = reached;
                }
            }
        }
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
