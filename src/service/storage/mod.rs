//! The daemon's folder: the journal of alerts, the saved state, and the recordings.

mod capped_folder;
mod entry;
pub mod journal;
mod recall;
mod recorder;
mod recorder_handle;
mod space;
mod storage_handle;

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

pub use entry::{JournalEntry, Obeyed};
pub(super) use recall::{Recalled, recall};
pub(super) use recorder::Recorder;
pub(super) use recorder_handle::RecorderHandle;
pub(super) use storage_handle::StorageHandle;

use leadtime_config::Loaded;

use crate::faults::{Fault, Faults};

const STATE_FILE: &str = "state.json";

pub fn folder(loaded: &Loaded) -> anyhow::Result<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
    let users = || {
        let state = variable("XDG_STATE_HOME")
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
        Some(state.join("leadtime").join(&loaded.settings.site.name))
    };
    let given = loaded.settings.storage.dir.as_ref().map(|dir| loaded.folder.join(dir));
    given
        .or_else(|| variable("STATE_DIRECTORY"))
        .or_else(users)
        .context("there is no home folder; set storage.dir")
}

/// Keeps a second daemon out for as long as the result is held. A folder that cannot be used is no
/// error here: whoever writes to it raises the caution.
pub(super) fn claim(folder: &Path) -> anyhow::Result<Option<File>> {
    let Ok(lock) = std::fs::create_dir_all(folder).and_then(|()| File::open(folder)) else {
        return Ok(None);
    };
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        bail!(
            "storage.dir: another leadtime is using {}; stop it, or choose another",
            folder.display()
        );
    }
    Ok(Some(lock))
}

/// Raises or clears the caution, and tells whether the write succeeded.
fn report(faults: &Faults, fault: Fault, folder: &Path, written: io::Result<()>) -> bool {
    let what = match fault {
        Fault::Journal => "journal",
        Fault::State => "state",
        _ => "recording",
    };
    let text = |error| {
        let folder = folder.display();
        format!(
            "The {what} cannot be written to {folder}: {error}. Monitoring goes on. Free or mend the disk."
        )
    };
    faults.set(fault, written.as_ref().err().map(text));
    written.is_ok()
}
