//! The engine's end of the recorder. It only ever puts things on a queue.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use leadtime_base::Time;
use leadtime_engine::{Engine, Setup, State};

use crate::pipeline::{Arrival, Queue};

const WAITING_RECORDS: usize = 16_384;
const WAITING_BYTES: usize = 32 << 20;
/// What a state is taken to weigh, so that only a few can wait.
const STATE_BYTES: usize = 4 << 20;

pub(super) enum RecorderJob {
    /// Starts a new file.
    Head(Time, Arc<Setup>, Box<State>),
    Input(Arrival),
    Tick(Time),
    /// A standby goes on from the active daemon's state.
    State(Time, Box<State>),
    Reload(Time, Arc<Setup>),
}

pub(super) struct RecorderQueue {
    pub records: Queue<RecorderJob>,
    /// Set by either end, when a file is full or has a gap.
    pub wants_head: AtomicBool,
}

pub struct RecorderHandle {
    pub(super) queue: Arc<RecorderQueue>,
    /// Whether a record was lost. What follows a gap would replay wrongly, so it waits for a new file.
    torn: bool,
}

impl RecorderHandle {
    pub(crate) fn new() -> RecorderHandle {
        let records = Queue::new(WAITING_RECORDS, WAITING_BYTES);
        RecorderHandle {
            queue: Arc::new(RecorderQueue { records, wants_head: AtomicBool::new(true) }),
            torn: false,
        }
    }

    pub fn record_input(&mut self, arrival: Arrival) {
        let bytes = arrival.bytes();
        self.record(RecorderJob::Input(arrival), bytes);
    }

    pub fn record_tick(&mut self, now: Time) {
        self.record(RecorderJob::Tick(now), 0);
    }

    pub fn record_reload(&mut self, engine: &Engine) {
        self.record(RecorderJob::Reload(engine.now(), Arc::clone(engine.setup())), 0);
    }

    pub fn record_state(&mut self, now: Time, engine: &Engine) {
        self.record(RecorderJob::State(now, Box::new(engine.state().clone())), STATE_BYTES);
    }

    pub fn start_file_if_due(&mut self, engine: &Engine) {
        if self.queue.wants_head.swap(false, Ordering::Relaxed) || self.torn {
            let state = Box::new(engine.state().clone());
            let head = RecorderJob::Head(engine.now(), Arc::clone(engine.setup()), state);
            self.torn = self.queue.records.push(head, STATE_BYTES).is_err();
        }
    }

    pub fn lost(&self) -> u64 {
        self.queue.records.lost()
    }

    fn record(&mut self, record: RecorderJob, bytes: usize) {
        self.torn = self.torn || self.queue.records.push(record, bytes).is_err();
        if self.torn {
            self.queue.records.count_lost();
        }
    }
}
