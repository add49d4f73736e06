//! What a start reads back.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use leadtime_advice::alert::Change;
use leadtime_engine::{State, stored};

use super::{JournalEntry, STATE_FILE, journal};
use crate::faults::{Fault, Faults};

/// The saved state, and each alert's last change in the journal. Damage raises a caution and stops nothing.
pub fn recall(folder: &Path, faults: &Faults) -> (Option<State>, Vec<Change>) {
    let mut last = BTreeMap::new();
    let damage = journal::read(folder, |entry| {
        if let JournalEntry::Alert(change) = entry {
            last.insert(change.alert.id, change);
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
        fs::read(&path).map_err(|error| error.to_string()).and_then(|json| stored::from_json(&json))
    };
    let state = path.is_file().then(read).and_then(|state| {
        let text =
            |why| format!("Tracks and started actions are forgotten: {why} ({}).", path.display());
        state.map_err(|why| faults.raise(Fault::Damage, text(why))).ok()
    });
    if state.as_ref().is_some_and(|opened| opened.is_cold) {
        tracing::info!(
            "another build saved the state: all of it is restored, and the filters warm up again"
        );
    }
    (state.map(|opened| opened.state), changes)
}
