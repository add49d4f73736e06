//! The service's own cautions. They enter the engine as messages, so they are recorded and replay.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::{Arc, Mutex, PoisonError};

use crate::pipeline::Intake;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    DiskSilent,
    Journal,
    State,
    Recorder,
    /// What was read back at the start was damaged.
    Damage,
    Broker,
    Clock,
    Overflow,
    Reload,
}

impl Fault {
    /// A full disk is one situation, however many files it stops.
    fn alert(self) -> &'static str {
        match self {
            Fault::DiskSilent | Fault::Journal | Fault::State | Fault::Recorder => "storage",
            Fault::Damage => "journal",
            Fault::Broker => "broker",
            Fault::Clock => "clock",
            Fault::Overflow => "overflow",
            Fault::Reload => "reload",
        }
    }
}

#[derive(Clone)]
pub struct Faults {
    standing: Arc<Mutex<BTreeMap<Fault, String>>>,
    intake: Arc<Intake>,
}

impl Faults {
    pub fn new(intake: Arc<Intake>) -> Faults {
        Faults { standing: Arc::default(), intake }
    }

    pub fn raise(&self, fault: Fault, text: impl Display) {
        self.set(fault, Some(text.to_string()));
    }

    pub fn clear(&self, fault: Fault) {
        self.set(fault, None);
    }

    /// Tells the engine only of a change, so it may be called at any rate.
    pub fn set(&self, fault: Fault, text: Option<String>) {
        let mut standing = self.standing.lock().unwrap_or_else(PoisonError::into_inner);
        let shown = |standing: &BTreeMap<Fault, String>| {
            let first = standing.iter().find(|(other, _)| other.alert() == fault.alert());
            first.map(|(_, text)| text.clone())
        };
        let before = shown(&standing);
        match text {
            Some(text) => standing.insert(fault, text),
            None => standing.remove(&fault),
        };
        let text = shown(&standing);
        if text != before {
            let payload = serde_json::json!({"id": fault.alert(), "text": text});
            self.intake.offer_fault(payload.to_string().into_bytes());
        }
    }
}
