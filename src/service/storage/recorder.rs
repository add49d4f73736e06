//! The recorder's thread. Every file starts with the settings and the state, so any one replays alone.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::report;
use super::shelf::Shelf;
use super::tape::{Record, Reel, Tape};
use crate::base::Time;
use crate::config::service::StorageSettings;
use crate::engine::{SETUP_TOPIC, STATE_TOPIC, Setup, State, TICK_TOPIC};
use crate::feed::Message;
use crate::logs::recording::{write_header, write_line};
use crate::service::faults::{Fault, Faults};

/// The engine never wakes us, which would cost it a system call. Short turns also keep us out of its way.
const BUSY_POLL: Duration = Duration::from_millis(10);
const IDLE_POLL: Duration = Duration::from_millis(100);
/// A crash of the process costs the first of these; a power loss, the second.
const FLUSH_EVERY: Duration = Duration::from_secs(1);
const SYNC_EVERY: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(5);

pub struct Recorder {
    reel: Arc<Reel>,
    shelf: Shelf,
    rotate_every: Duration,
    faults: Faults,
    file: Option<Recording>,
    failed: Option<Instant>,
}

impl Recorder {
    pub fn new(storage: &Path, settings: &StorageSettings, faults: Faults) -> (Tape, Recorder) {
        let (tape, cap_bytes) = (Tape::new(), settings.recordings_mb.bytes());
        let shelf = Shelf { folder: storage.join("recordings"), extension: ".jsonl.gz", cap_bytes };
        let rotate_every = Duration::from_secs_f64(settings.rotate_every.seconds());
        let reel = Arc::clone(&tape.reel);
        (tape, Recorder { reel, shelf, rotate_every, faults, file: None, failed: None })
    }

    /// Runs until the tape has been dropped and all of it is written.
    pub fn run(mut self) {
        loop {
            let is_last = Arc::strong_count(&self.reel) == 1;
            let mut inputs = 0;
            while let Some(record) = self.reel.records.pop() {
                inputs += usize::from(matches!(record, Record::Input(_)));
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

    fn write(&mut self, record: Record) -> io::Result<()> {
        match (record, &mut self.file) {
            (Record::Head(time, setup, state), _) => {
                self.close()?;
                self.file = Some(Recording::start(&self.shelf, time, &setup, &state)?);
                self.faults.clear(Fault::Recorder);
                Ok(())
            }
            // The disk has failed, and its caution says so.
            (_, None) => Ok(()),
            (Record::Input(arrival), Some(file)) => write_line(&mut file.out, &arrival.message()),
            (Record::Tick(time), Some(file)) => file.write(time, TICK_TOPIC, "{}"),
            (Record::Reload(time, setup), Some(file)) => {
                file.write(time, SETUP_TOPIC, &setup.to_json())
            }
        }
    }

    /// Flushes when it is time, and asks the engine for the head of a new file when one is needed.
    fn tend(&mut self) -> io::Result<()> {
        let wants_head = match &mut self.file {
            Some(file) if file.flushed.elapsed() >= FLUSH_EVERY => {
                let full = file.flush()? >= self.shelf.file_bytes();
                let due = full || file.started.elapsed() >= self.rotate_every;
                due && !std::mem::replace(&mut file.is_ending, true)
            }
            Some(_) => false,
            None => self.failed.take_if(|failed| failed.elapsed() >= RETRY_AFTER).is_some(),
        };
        self.reel.wants_head.fetch_or(wants_head, Ordering::Relaxed);
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        self.file.take().map_or(Ok(()), |file| file.out.into_inner()?.finish()?.sync_data())
    }

    fn note(&mut self, written: io::Result<()>) {
        if written.is_err() {
            (self.file, self.failed) = (None, Some(Instant::now()));
            report(&self.faults, Fault::Recorder, &self.shelf.folder, written);
        }
    }
}

struct Recording {
    out: BufWriter<GzEncoder<File>>,
    started: Instant,
    flushed: Instant,
    synced: Instant,
    /// Whether the head of the next file has been asked for.
    is_ending: bool,
}

impl Recording {
    fn start(shelf: &Shelf, time: Time, setup: &Setup, state: &State) -> io::Result<Recording> {
        let (file, path) = shelf.create(time)?;
        let (out, now) =
            (BufWriter::new(GzEncoder::new(file, Compression::fast())), Instant::now());
        let mut recording =
            Recording { out, started: now, flushed: now, synced: now, is_ending: false };
        let written = write_header(&mut recording.out)
            .and_then(|()| recording.write(time, SETUP_TOPIC, &setup.to_json()))
            .and_then(|()| recording.write(time, STATE_TOPIC, &state.to_json()))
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
