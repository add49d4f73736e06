//! The recorder's thread. Every file starts with the settings and the state, so any one replays alone.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use leadtime_base::Time;
use leadtime_config::service::StorageSettings;
use leadtime_engine::{SETUP_TOPIC, STATE_TOPIC, Setup, State, TICK_TOPIC, stored};
use leadtime_feed::Message;
use leadtime_logs::recording::{write_header, write_line};

use super::capped_folder::CappedFolder;
use super::recorder_handle::{RecorderHandle, RecorderJob, RecorderQueue};
use super::report;
use super::space::{Space, is_still_at};
use crate::faults::{Fault, Faults};

/// The engine never wakes us, which would cost it a system call. Short turns also keep us out of its way.
const BUSY_POLL: Duration = Duration::from_millis(10);
const IDLE_POLL: Duration = Duration::from_millis(100);
/// A crash of the process costs the first of these; a power loss, the second.
const FLUSH_EVERY: Duration = Duration::from_secs(1);
const SYNC_EVERY: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(5);

pub struct Recorder {
    queue: Arc<RecorderQueue>,
    storage: PathBuf,
    capped_folder: CappedFolder,
    /// The cap of the settings. A small disk lowers it.
    most_bytes: u64,
    rotate_every: Duration,
    faults: Faults,
    file: Option<Recording>,
    failed: Option<Instant>,
}

impl Recorder {
    pub fn new(
        storage: &Path,
        settings: &StorageSettings,
        faults: Faults,
    ) -> (RecorderHandle, Recorder) {
        let (recorder_handle, cap_bytes) = (RecorderHandle::new(), settings.recordings_mb.bytes());
        let capped_folder =
            CappedFolder { folder: storage.join("recordings"), extension: ".jsonl.gz", cap_bytes };
        let rotate_every = Duration::from_secs_f64(settings.rotate_every.seconds());
        let queue = Arc::clone(&recorder_handle.queue);
        (
            recorder_handle,
            Recorder {
                queue,
                storage: storage.into(),
                capped_folder,
                most_bytes: cap_bytes,
                rotate_every,
                faults,
                file: None,
                failed: None,
            },
        )
    }

    /// Runs until its handle has been dropped and all of it is written.
    pub fn run(mut self) {
        loop {
            let is_last = Arc::strong_count(&self.queue) == 1;
            let mut inputs = 0;
            while let Some(record) = self.queue.records.pop() {
                inputs += usize::from(matches!(record, RecorderJob::Input(_)));
                let written = self.write(record).and_then(|()| self.tend());
                self.note(written);
            }
            if is_last {
                let closed = self.close();
                return self.note(closed);
            }
            let tended = self.tend();
            self.note(tended);
            std::thread::sleep(if inputs > 1 { BUSY_POLL } else { IDLE_POLL });
        }
    }

    fn write(&mut self, record: RecorderJob) -> io::Result<()> {
        match (record, &mut self.file) {
            (RecorderJob::Head(time, setup, state), _) => {
                self.close()?;
                self.fit_to_disk()?;
                self.file = Some(Recording::start(&self.capped_folder, time, &setup, &state)?);
                self.faults.clear(Fault::Recorder);
                Ok(())
            }
            // The disk has failed, and its caution says so.
            (_, None) => Ok(()),
            (RecorderJob::Input(arrival), Some(file)) => {
                write_line(&mut file.out, &arrival.message())
            }
            (RecorderJob::Tick(time), Some(file)) => file.write(time, TICK_TOPIC, "{}"),
            (RecorderJob::State(time, state), Some(file)) => {
                file.write(time, STATE_TOPIC, &stored::to_json(&state))
            }
            (RecorderJob::Reload(time, setup), Some(file)) => {
                file.write(time, SETUP_TOPIC, &setup.to_json())
            }
        }
    }

    fn fit_to_disk(&mut self) -> io::Result<()> {
        let Some(space) = Space::of(&self.storage) else { return Ok(()) };
        let room = space.for_recordings(self.capped_folder.held_bytes());
        let room = room.ok_or_else(|| {
            io::Error::other("what room is left is kept for the journal and the state")
        })?;
        self.capped_folder.cap_bytes = self.most_bytes.min(room);
        Ok(())
    }

    /// Flushes when it is time, and asks the engine for the head of a new file when one is needed.
    fn tend(&mut self) -> io::Result<()> {
        let wants_head = match &mut self.file {
            Some(file) if file.flushed.elapsed() >= FLUSH_EVERY => {
                let full = file.flush()? >= self.capped_folder.file_bytes();
                let is_short = Space::of(&self.storage).is_some_and(Space::is_short);
                let was_removed = !is_still_at(file.out.get_ref().get_ref(), &file.path);
                let due =
                    full || is_short || was_removed || file.started.elapsed() >= self.rotate_every;
                due && !std::mem::replace(&mut file.is_ending, true)
            }
            Some(_) => false,
            None => self.failed.take_if(|failed| failed.elapsed() >= RETRY_AFTER).is_some(),
        };
        self.queue.wants_head.fetch_or(wants_head, Ordering::Relaxed);
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        self.file.take().map_or(Ok(()), |file| file.out.into_inner()?.finish()?.sync_data())
    }

    fn note(&mut self, written: io::Result<()>) {
        if written.is_err() {
            (self.file, self.failed) = (None, Some(Instant::now()));
            report(&self.faults, Fault::Recorder, &self.capped_folder.folder, written);
        }
    }
}

struct Recording {
    out: BufWriter<GzEncoder<File>>,
    path: PathBuf,
    started: Instant,
    flushed: Instant,
    synced: Instant,
    /// Whether the head of the next file has been asked for.
    is_ending: bool,
}

impl Recording {
    fn start(
        capped_folder: &CappedFolder,
        time: Time,
        setup: &Setup,
        state: &State,
    ) -> io::Result<Recording> {
        let (file, path) = capped_folder.create(time)?;
        let (out, now) =
            (BufWriter::new(GzEncoder::new(file, Compression::fast())), Instant::now());
        let mut recording = Recording {
            out,
            path: path.clone(),
            started: now,
            flushed: now,
            synced: now,
            is_ending: false,
        };
        let written = write_header(&mut recording.out)
            .and_then(|()| recording.write(time, SETUP_TOPIC, &setup.to_json()))
            .and_then(|()| recording.write(time, STATE_TOPIC, &stored::to_json(state)))
            .and_then(|()| recording.flush());
        // On a full disk, each try would otherwise leave a useless file.
        written.map(|_| recording).inspect_err(|_| drop(std::fs::remove_file(path)))
    }

    fn write(&mut self, time: Time, topic: &str, payload: &str) -> io::Result<()> {
        write_line(
            &mut self.out,
            &Message { time, topic, payload: payload.as_bytes(), retained: false },
        )
    }

    /// Ends a gzip block, so that all up to here can be unpacked. Gives the length of the file.
    fn flush(&mut self) -> io::Result<u64> {
        self.out.flush()?;
        self.flushed = Instant::now();
        let mut file = self.out.get_ref().get_ref();
        if self.synced.elapsed() >= SYNC_EVERY {
            file.sync_data()?;
            self.synced = Instant::now();
        }
        file.stream_position()
    }
}
