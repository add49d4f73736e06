//! What is heard on the bridge without a browser: alert panels and the horn.

mod horn;
mod panel;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use tokio::sync::{broadcast, watch};

pub use horn::{HORN_TOPIC, Horn};
pub use panel::Panel;

use crate::status::{OutputKind, OutputStatus};

/// A slower panel loses the oldest. The next list of alerts makes it ask for them again.
const WAITING_SENTENCES: usize = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Signals {
    /// A standby writes to no panel and no coil.
    pub is_active: bool,
    pub is_sounding: bool,
    pub has_alerts: bool,
    /// Counts the engine's reports, so it stops if the engine does.
    pub beats: u64,
}

/// The dispatcher writes here, and the task of each panel and each Modbus server reads.
#[derive(Clone)]
pub struct Outputs {
    sentences: broadcast::Sender<Bytes>,
    signals: watch::Sender<Signals>,
    statuses: Arc<Mutex<Vec<OutputStatus>>>,
}

/// One output's line in the status.
#[derive(Clone)]
pub struct OutputReport {
    outputs: Outputs,
    index: usize,
}

impl Outputs {
    pub fn new() -> Outputs {
        Outputs {
            sentences: broadcast::Sender::new(WAITING_SENTENCES),
            signals: watch::Sender::default(),
            statuses: Arc::default(),
        }
    }

    pub fn send_sentences(&self, sentences: Bytes) {
        if self.signals.borrow().is_active {
            // It fails only when there is no panel.
            let _ = self.sentences.send(sentences);
        }
    }

    pub fn set_active(&self, is_active: bool) {
        if self.signals.borrow().is_active != is_active {
            self.signals.send_modify(|signals| signals.is_active = is_active);
        }
    }

    pub fn set_horn(&self, horn: &Horn) {
        self.signals.send_modify(|signals| {
            signals.is_sounding = horn.sounding;
            signals.has_alerts = horn.has_alerts;
        });
    }

    pub fn beat(&self) {
        self.signals.send_modify(|signals| signals.beats += 1);
    }

    pub fn signals(&self) -> watch::Receiver<Signals> {
        self.signals.subscribe()
    }

    pub fn add(&self, name: &str, kind: OutputKind) -> OutputReport {
        let mut statuses = self.lock();
        statuses.push(OutputStatus { name: name.into(), kind, connected: false, sent: 0 });
        OutputReport { outputs: self.clone(), index: statuses.len() - 1 }
    }

    pub fn statuses(&self) -> Vec<OutputStatus> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<OutputStatus>> {
        self.statuses.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl OutputReport {
    pub fn set_connected(&self, connected: bool) {
        self.outputs.lock()[self.index].connected = connected;
    }

    pub fn count_sent(&self) {
        self.outputs.lock()[self.index].sent += 1;
    }
}
