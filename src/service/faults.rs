//! The service's own alerts. They enter the engine as messages, so they are recorded and replay.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use leadtime_advice::alert::{Change, ChangeKind, Priority, Subject, Title};
use leadtime_base::{Id, Name};
use leadtime_engine::FaultReport;

use crate::pipeline::{Intake, TEST_ALERT_ID};

/// Of those that share an alert, the first here is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    DiskSilent,
    Journal,
    State,
    Recorder,
    /// What was read back at the start was damaged.
    Damage,
    /// The storage folder, or a part of it, was removed while we ran.
    Removed,
    Broker,
    FeedsDenied,
    CommandsDenied,
    OutputDenied,
    Socket {
        source: Name,
        address: Name,
    },
    Serial {
        source: Name,
    },
    /// A Modbus server gives nothing.
    Modbus {
        source: Name,
    },
    /// It refuses some of what we read.
    Registers {
        source: Name,
    },
    /// It refuses a coil that we write.
    Coils {
        source: Name,
    },
    Panel {
        name: Name,
    },
    Standby,
    Test,
    Clock,
    /// The clock stepped between the last run and this one.
    ClockAtStart,
    Overflow,
    Reload,
}

impl Fault {
    /// A full disk is one situation, however many files it stops.
    fn alert(self) -> Id {
        Id::new(match self {
            Fault::DiskSilent | Fault::Journal | Fault::State | Fault::Recorder => "storage",
            Fault::Damage | Fault::Removed => "journal",
            Fault::Broker => "broker",
            Fault::FeedsDenied | Fault::CommandsDenied => "broker-read",
            Fault::OutputDenied => "broker-write",
            Fault::Socket { source, .. } => return Id::from_name("socket", &source),
            Fault::Serial { source } => return Id::from_name("serial", &source),
            Fault::Modbus { source } | Fault::Registers { source } => {
                return Id::from_name("modbus", &source);
            }
            Fault::Coils { source } => return Id::from_name("horn", &source),
            Fault::Panel { name } => return Id::from_name("panel", &name),
            Fault::Standby => "standby",
            Fault::Test => TEST_ALERT_ID,
            Fault::Clock | Fault::ClockAtStart => "clock",
            Fault::Overflow => "overflow",
            Fault::Reload => "reload",
        })
    }

    fn title(self) -> Option<Title> {
        Some(Title::new(match self {
            Fault::Broker => "Broker lost",
            Fault::FeedsDenied | Fault::CommandsDenied | Fault::OutputDenied => "Access denied",
            Fault::Socket { .. } | Fault::Serial { .. } | Fault::Modbus { .. } => "Feed down",
            Fault::Registers { .. } => "Values missing",
            Fault::Coils { .. } => "Horn fault",
            Fault::Panel { .. } => "Panel down",
            Fault::Standby => "Standby fault",
            Fault::Test => "Test",
            _ => return None,
        }))
    }
}

#[derive(Clone)]
pub struct Faults {
    known: Arc<Mutex<KnownFaults>>,
    intake: Arc<Intake>,
}

#[derive(Default)]
struct KnownFaults {
    standing: BTreeMap<Fault, FaultReport>,
    /// The warnings that stood when the last run ended, until this one has looked for itself.
    inherited: BTreeSet<Id>,
}

impl Faults {
    pub fn new(intake: Arc<Intake>) -> Faults {
        Faults { known: Arc::default(), intake }
    }

    /// Takes each alert's last change in the journal.
    pub fn inherit(&self, journalled: &[Change]) {
        let stood = journalled.iter().filter(|Change { kind, alert, .. }| {
            let is_warning = alert.subject == Subject::System && alert.priority > Priority::Caution;
            is_warning && alert.is_active() && *kind != ChangeKind::Cleared
        });
        self.known().inherited = stood.map(|change| change.alert.id).collect();
    }

    /// Whether its warning stood when the last run ended.
    pub fn was_warned_of(&self, fault: Fault) -> bool {
        self.known().inherited.contains(&fault.alert())
    }

    /// As a caution.
    pub fn raise(&self, fault: Fault, text: impl Display) {
        self.set(fault, Some(text.to_string()));
    }

    pub fn raise_as(&self, fault: Fault, priority: Priority, text: String) {
        self.update(fault, Some(priority), Some(text));
    }

    pub fn clear(&self, fault: Fault) {
        self.set(fault, None);
    }

    /// Raises a caution, or clears it.
    pub fn set(&self, fault: Fault, text: Option<String>) {
        self.update(fault, None, text);
    }

    /// The text of each alert.
    pub fn standing(&self) -> BTreeMap<Id, String> {
        let known = self.known();
        known
            .standing
            .values()
            .rev()
            .filter_map(|report| Some((report.id, report.text.clone()?)))
            .collect()
    }

    /// For an engine that has taken over another daemon's alerts.
    pub fn tell_again(&self) {
        let known = self.known();
        for id in known.standing.values().map(|report| report.id).collect::<BTreeSet<_>>() {
            self.tell(&known.shown(id));
        }
    }

    fn tell(&self, report: &FaultReport) {
        self.intake.offer_fault(serde_json::to_vec(report).expect("a report is only text"));
    }

    /// Tells the engine only of a change, so it may be called at any rate.
    fn update(&self, fault: Fault, priority: Option<Priority>, text: Option<String>) {
        let id = fault.alert();
        let mut known = self.known();
        let before = known.shown(id);
        match text {
            Some(_) => {
                let report = FaultReport { id, text, priority, title: fault.title() };
                known.standing.insert(fault, report)
            }
            None => known.standing.remove(&fault),
        };
        let shown = known.shown(id);
        if known.inherited.remove(&id) || shown != before {
            self.tell(&shown);
        }
    }

    fn known(&self) -> MutexGuard<'_, KnownFaults> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl KnownFaults {
    fn shown(&self, id: Id) -> FaultReport {
        let first = self.standing.values().find(|report| report.id == id);
        first.cloned().unwrap_or(FaultReport { id, text: None, priority: None, title: None })
    }
}
