//! What a start reads back.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use leadtime_advice::alert::Change;
use leadtime_base::Id;
use leadtime_base::limits::STORED_BYTES;
use leadtime_base::units::duration;
use leadtime_engine::{LEAST_STEP_S, Restart, State, stored};

use super::{JournalEntry, STATE_FILE, journal};
use crate::clock::{Clock, read_clocks};
use crate::faults::{Fault, Faults};

/// A long journal tells of every ship that was ever a threat. Only so many alerts are recalled.
const MOST_RECALLED: usize = 20_000;

pub struct Recalled {
    pub state: Option<State>,
    /// Each alert's last change in the journal.
    pub changes: Vec<Change>,
    pub restart: Restart,
}

/// Damage raises a caution and stops nothing.
pub fn recall(folder: &Path, clock: &dyn Clock, faults: &Faults) -> Recalled {
    let mut last = BTreeMap::new();
    let damage = journal::read(folder, |entry| {
        if let JournalEntry::Alert(change) = entry {
            last.insert(change.alert.id, change);
            forget_the_oldest(&mut last);
        }
    });
    if let Some(damage) = damage.iter().flatten().find(|damage| damage.is_new) {
        let (file, what) = (damage.file.display(), &damage.what);
        faults.raise(
            Fault::Damage,
            format!("The journal was not read whole: {what} in {file}. The rest is restored."),
        );
    }
    let mut changes: Vec<Change> = last.into_values().collect();
    changes.sort_by_key(|change| change.alert.revision);
    let path = folder.join(STATE_FILE);
    let read = || {
        let mut json = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(STORED_BYTES.get() as u64 + 1).read_to_end(&mut json))
            .map_err(|error| error.to_string())?;
        Ok((stored::from_json(&json)?, stored::clocks_in(&json)))
    };
    let saved = path.is_file().then(read).and_then(|state| {
        let text = |why: String| {
            format!("Tracks and started actions are forgotten: {why} ({}).", path.display())
        };
        state.map_err(|why| faults.raise(Fault::Damage, text(why))).ok()
    });
    let (state, last_clocks) = saved.unzip();
    if state.as_ref().is_some_and(|opened| opened.is_cold) {
        tracing::info!(
            "another build saved the state: all of it is restored, and the filters warm up again"
        );
    }
    let state = state.map(|opened| opened.state);
    let last_clocks = last_clocks.flatten();
    let clocks = read_clocks(clock);
    let restart = match &last_clocks {
        Some(last) => Restart::between(last, &clocks),
        None => clocks.engine.into(),
    };
    if let Some(state) = &state {
        let known_s = last_clocks.map_or(0.0, |last| last.step_s());
        report_step(restart.step_from(state.now()).by_s, known_s, faults);
    }
    Recalled { state, changes, restart }
}

/// Those that have ended go first.
fn forget_the_oldest(last: &mut BTreeMap<Id, Change>) {
    if last.len() < 2 * MOST_RECALLED {
        return;
    }
    let worth =
        |change: &Change| (change.alert.is_active(), change.alert.revision, change.alert.id);
    let mut worths: Vec<_> = last.values().map(worth).collect();
    let least_kept = *worths.select_nth_unstable(MOST_RECALLED).1;
    last.retain(|_, change| worth(change) >= least_kept);
}

/// The last run has already told of `known_s`, and asked for this restart.
fn report_step(step_s: f64, known_s: f64, faults: &Faults) {
    if step_s == 0.0 {
        return;
    }
    let text = format!(
        "The clock is {} {} that of the last run. Tracks, reports and timers have kept their ages.",
        duration(step_s.abs()),
        if step_s > 0.0 { "ahead of" } else { "behind" }
    );
    if (step_s - known_s).abs() < LEAST_STEP_S {
        return tracing::info!("{text}");
    }
    let mend = "If the time is wrong, set the clock and restart leadtime.";
    faults.raise(Fault::ClockAtStart, format_args!("{text} {mend}"));
}
