//! How much room the disk has, and how it is shared. The journal and the state come before recordings.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

/// Recordings leave this much free, or a quarter of a smaller disk.
const RESERVE_BYTES: u64 = 64_000_000;
/// A state is written beside the old one, and may have grown.
const STATES_IN_THE_RESERVE: u64 = 3;
/// With less, not even the head of a recording fits.
const LEAST_FOR_RECORDINGS: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub free: u64,
    pub total: u64,
    /// The size of the saved state.
    state: u64,
}

impl Space {
    pub fn of(storage: &Path) -> Option<Space> {
        let disk = rustix::fs::statvfs(storage).ok().filter(|disk| disk.f_blocks > 0)?;
        let state = fs::metadata(storage.join(super::STATE_FILE)).map_or(0, |file| file.len());
        Some(Space {
            free: disk.f_bavail * disk.f_frsize,
            total: disk.f_blocks * disk.f_frsize,
            state,
        })
    }

    fn reserve(self) -> u64 {
        RESERVE_BYTES.min(self.total / 4).max(STATES_IN_THE_RESERVE * self.state)
    }

    /// Whether the recordings must not grow as they had planned to.
    pub fn is_short(self) -> bool {
        self.free < self.reserve() / 2
    }

    /// The most that the journal may take.
    pub fn for_journal(self) -> u64 {
        self.total / 4
    }

    /// The most that recordings may take, of which they have `held`. `None` if none can be made.
    pub fn for_recordings(self, held: u64) -> Option<u64> {
        // If something else fills the disk, deleting them would only feed it, and they may be evidence.
        let is_others_fault = self.is_short() && held <= self.total / 4;
        let room = (held + self.free).saturating_sub(self.reserve());
        (!is_others_fault && room >= LEAST_FOR_RECORDINGS).then_some(room)
    }
}

/// The limit on the size of a file, as `ulimit -f` and `LimitFSIZE` set it.
pub fn largest_file() -> u64 {
    getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX)
}

/// A file that has been deleted or moved takes every write without complaint.
pub fn is_still_at(file: &File, path: &Path) -> bool {
    match (file.metadata(), fs::metadata(path)) {
        (Ok(open), Ok(there)) => (open.dev(), open.ino()) == (there.dev(), there.ino()),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MB: u64 = 1_000_000;

    fn room(total_mb: u64, free_mb: u64, held_mb: u64) -> Option<u64> {
        let space = Space { free: free_mb * MB, total: total_mb * MB, state: MB };
        space.for_recordings(held_mb * MB).map(|bytes| bytes / MB)
    }

    #[test]
    fn recordings_leave_room_and_give_back_what_they_took_but_not_what_others_did() {
        assert_eq!(room(40, 40, 0), Some(30), "a small disk");
        assert_eq!(room(32_000, 1000, 500), Some(1436), "a large one");
        assert_eq!(room(40, 0, 38), Some(28), "they have filled it");
        assert_eq!(room(32_000, 10, 2000), None, "something else has");
        assert_eq!(room(4, 3, 0), None, "only the state fits");
    }
}
