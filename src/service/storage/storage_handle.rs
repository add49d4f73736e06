//! The storage thread, which writes the journal and the saved state.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Receiver, Sender};
use crossbeam::queue::ArrayQueue;
use leadtime_engine::{State, stored};
use tokio::sync::watch;

use super::space::Space;
use super::{JournalEntry, STATE_FILE, claim, journal, report};
use crate::Clock;
use crate::clock::read_clocks;
use crate::faults::{Fault, Faults};
use crate::status::StorageStatus;

const NEXT_STATE_FILE: &str = "state.json.new";
/// Entries wait in memory, up to this many, while the disk fails.
const MOST_UNWRITTEN: usize = 8192;
const ENTRIES_IN_A_WRITE: usize = 64;
/// How long the cautions on what a start has read back stand.
const RECALL_SHOWN: Duration = Duration::from_secs(600);

const UNKNOWN: u64 = u64::MAX;

/// The newest state that has yet to be saved.
type StateSlot = Arc<ArrayQueue<Arc<State>>>;

enum Job {
    Journal(Box<JournalEntry>),
    /// Passed when all that came before, and the state in the slot, is on the disk or has failed.
    Mark(u64),
}

/// The network thread's end. None of it waits for the disk.
pub struct StorageHandle {
    jobs: Sender<Job>,
    slot: StateSlot,
    stored: watch::Receiver<u64>,
    marked: u64,
    /// The mark that `poke` waits for, and since when.
    poked: (u64, Instant),
    lost: u64,
    dir: String,
    free_bytes: Arc<AtomicU64>,
}

impl StorageHandle {
    /// Also gives the work of the storage thread.
    pub fn new(
        folder: PathBuf,
        journal_bytes: u64,
        clock: Arc<dyn Clock>,
        faults: Faults,
    ) -> (StorageHandle, impl FnOnce()) {
        let (jobs, waiting) = channel::bounded(MOST_UNWRITTEN);
        let (passed, stored) = watch::channel(0);
        let slot = Arc::new(ArrayQueue::new(1));
        let room = Space::of(&folder).map_or(u64::MAX, Space::for_journal);
        let journal = journal::Writer::new(&folder, journal_bytes.min(room));
        let free_bytes = Arc::new(AtomicU64::new(UNKNOWN));
        let storage_handle = StorageHandle {
            jobs,
            slot: Arc::clone(&slot),
            stored,
            marked: 0,
            poked: (0, Instant::now()),
            lost: 0,
            dir: folder.display().to_string(),
            free_bytes: Arc::clone(&free_bytes),
        };
        let disk =
            Disk { folder, journal, slot, clock, faults, free_bytes, removed: None, lock: None };
        (storage_handle, move || disk.run(&waiting, &passed))
    }

    pub fn journal(&mut self, entry: JournalEntry) {
        self.lost += u64::from(self.jobs.try_send(Job::Journal(Box::new(entry))).is_err());
    }

    /// Gives its mark.
    pub fn save(&mut self, state: Arc<State>) -> u64 {
        self.slot.force_push(state);
        self.mark()
    }

    pub fn status(&self) -> StorageStatus {
        let free_bytes = Some(self.free_bytes.load(Relaxed)).filter(|bytes| *bytes != UNKNOWN);
        StorageStatus { dir: self.dir.clone(), free_bytes }
    }

    pub fn mark(&mut self) -> u64 {
        self.marked += 1;
        // If there is no room, a later mark stands for this one.
        let _ = self.jobs.try_send(Job::Mark(self.marked));
        self.marked
    }

    /// Call it every second: it has a failed write tried again, and tells how long the disk has been silent.
    pub fn poke(&mut self) -> Duration {
        if self.stored() >= self.poked.0 {
            self.poked = (self.marked + 1, Instant::now());
        }
        if self.jobs.is_empty() {
            self.mark();
        }
        self.poked.1.elapsed()
    }

    pub fn stored(&self) -> u64 {
        *self.stored.borrow()
    }

    /// Waits until another mark has been passed.
    pub async fn progress(&mut self) {
        if self.stored.changed().await.is_err() {
            std::future::pending().await
        }
    }

    /// Waits until everything so far is stored, or patience runs out.
    pub async fn settle(&mut self, patience: Duration) {
        let mark = self.mark();
        let _ =
            tokio::time::timeout(patience, self.stored.wait_for(|stored| *stored >= mark)).await;
    }

    pub fn lost(&self) -> u64 {
        self.lost
    }
}

struct Disk {
    folder: PathBuf,
    journal: journal::Writer,
    slot: StateSlot,
    clock: Arc<dyn Clock>,
    faults: Faults,
    free_bytes: Arc<AtomicU64>,
    /// When the folder was last found removed.
    removed: Option<Instant>,
    /// On a folder that we have made again.
    lock: Option<File>,
}

impl Disk {
    fn run(mut self, jobs: &Receiver<Job>, passed: &watch::Sender<u64>) {
        let (started, mut unwritten, mut unsaved) = (Instant::now(), Vec::new(), None);
        // An empty write opens this run's file, and shows at once whether the disk can be used.
        let mut failing = !self.write_journal(&[]);
        let mut asked = 0;
        let mut latest = None;
        loop {
            let first = if asked > *passed.borrow() { None } else { jobs.recv().ok() };
            if first.is_none() && asked == *passed.borrow() {
                return;
            }
            let mut gather = |first: Option<Job>| {
                for job in first.into_iter().chain(jobs.try_iter().take(MOST_UNWRITTEN)) {
                    match job {
                        Job::Journal(entry) => unwritten.push(*entry),
                        Job::Mark(number) => asked = number,
                    }
                }
                asked
            };
            let mark = gather(first);
            if let Some(state) = self.slot.pop() {
                latest = Some(state);
                unsaved.clone_from(&latest);
            }
            if self.notice_removal() {
                failing = true;
                unsaved.clone_from(&latest);
            }
            // The journal is never behind the state: what led up to it is written first.
            gather(None);
            while failing || !unwritten.is_empty() {
                let batch = unwritten.len().min(ENTRIES_IN_A_WRITE);
                failing = !self.write_journal(&unwritten[..batch]);
                if failing {
                    unwritten.drain(..unwritten.len().saturating_sub(MOST_UNWRITTEN));
                    break;
                }
                unwritten.drain(..batch);
            }
            unsaved = unsaved.filter(|state| !self.write_state(state));
            let free_bytes = Space::of(&self.folder).map_or(UNKNOWN, |space| space.free);
            self.free_bytes.store(free_bytes, Relaxed);
            passed.send_replace(mark);
            if started.elapsed() > RECALL_SHOWN {
                self.faults.clear(Fault::Damage);
                self.faults.clear(Fault::ClockAtStart);
            }
        }
    }

    /// Whether the journal's file has gone, so that the folder must be made and filled again.
    fn notice_removal(&mut self) -> bool {
        let was_removed = self.journal.was_removed();
        if was_removed {
            self.removed = Some(Instant::now());
            self.lock = claim(&self.folder).ok().flatten().or(self.lock.take());
            let folder = self.folder.display();
            let text = format_args!(
                "The journal in {folder} was removed, and its history is lost. A new one is begun. Find out what removed it."
            );
            self.faults.raise(Fault::Removed, text);
        } else if self.removed.take_if(|removed| removed.elapsed() > RECALL_SHOWN).is_some() {
            self.faults.clear(Fault::Removed);
        }
        was_removed
    }

    fn write_journal(&mut self, entries: &[JournalEntry]) -> bool {
        let written = self.journal.append(entries, self.clock.now());
        report(&self.faults, Fault::Journal, &self.folder, written)
    }

    /// The old state stays whole until the new one is.
    fn write_state(&self, state: &State) -> bool {
        let next = self.folder.join(NEXT_STATE_FILE);
        let written = File::create(&next).and_then(|mut file| {
            let clocks = read_clocks(&*self.clock);
            file.write_all(stored::to_json_with(state, Some(clocks)).as_bytes())?;
            file.sync_data()?;
            fs::rename(&next, self.folder.join(STATE_FILE))?;
            File::open(&self.folder)?.sync_all()
        });
        report(&self.faults, Fault::State, &self.folder, written)
    }
}
