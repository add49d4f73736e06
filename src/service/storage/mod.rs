//! The daemon's folder: the journal of alerts, the saved state, and the recordings.

mod entry;
pub mod journal;
mod keeper;
mod recorder;
mod shelf;
mod tape;

use std::fs::{File, TryLockError};
use std::path::PathBuf;

use anyhow::{Context, bail};

pub use entry::{Entry, Obeyed};
pub(super) use keeper::{Keeper, recall};
pub(super) use recorder::Recorder;
pub(super) use tape::Tape;

use crate::config::Loaded;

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
pub(super) fn claim(folder: &std::path::Path) -> anyhow::Result<Option<File>> {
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
