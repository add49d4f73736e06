//! What the web server sees of a running engine, whether a daemon or a replay drives it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use arc_swap::ArcSwapOption;
use bytes::Bytes;
use leadtime_engine::Picture;
use leadtime_engine::message::Published;
use leadtime_feed::Input;
use tokio::sync::broadcast;

use crate::Status;
use crate::pipeline::Intake;

/// A listener that falls further behind than this loses messages, and is told so.
const BROADCAST_BACKLOG: usize = 1024;
/// Bounds that backlog in bytes. Only a large network is longer, and the snapshot has it.
const BROADCAST_MESSAGE_BYTES: usize = 32 << 10;
/// Snapshots come every second.
const STALE_AFTER: Duration = Duration::from_secs(3);

/// A published message. Its topic is relative to the site, and an empty payload clears a retained one.
#[derive(Clone, Debug)]
pub struct Publication {
    pub topic: Arc<str>,
    pub payload: Bytes,
    pub retained: bool,
}

impl From<Published<'_>> for Publication {
    fn from(Published { topic, payload, retained }: Published<'_>) -> Publication {
        Publication { topic: topic.into(), payload: Bytes::copy_from_slice(payload), retained }
    }
}

#[derive(Clone)]
pub struct Snapshot {
    /// When the engine gave the picture and the status.
    pub taken: Instant,
    pub picture: Arc<Picture>,
    pub status: Arc<Status>,
    /// The threats, alerts and networks as published, by topic.
    pub retained: BTreeMap<Arc<str>, Bytes>,
}

impl Snapshot {
    pub fn is_stale(&self) -> bool {
        self.taken.elapsed() > STALE_AFTER
    }
}

/// The reading side. Nothing that a holder does can delay the engine.
#[derive(Clone)]
pub struct Handle {
    snapshot: Arc<ArcSwapOption<Snapshot>>,
    published: broadcast::Sender<Publication>,
    intake: Option<Arc<Intake>>,
}

impl Handle {
    /// Renewed every second and on every change of an alert. `None` before the first.
    pub fn snapshot(&self) -> Option<Arc<Snapshot>> {
        self.snapshot.load_full()
    }

    /// Every message from now on, except the status, which the snapshot holds.
    pub fn subscribe(&self) -> broadcast::Receiver<Publication> {
        self.published.subscribe()
    }

    /// How many messages the engine has taken since the start; `None` while more wait for it.
    pub fn messages_taken(&self) -> Option<u64> {
        self.intake.as_ref()?.taken()
    }

    /// Hands the engine a command or an operator's report, such as `cmd` or `in/action`. Its answer is
    /// published on `out/event`.
    pub fn submit(&self, topic: &str, payload: &[u8]) -> Result<(), &'static str> {
        let intake = self.intake.as_ref().ok_or("a replay takes no commands")?;
        if !Input::of(topic).is_some_and(|(input, _)| input.is_request()) {
            return Err("this is not the topic of a command or of an operator's report");
        }
        intake.offer_local(topic, payload);
        Ok(())
    }
}

/// The writing side.
pub struct Display {
    handle: Handle,
    retained: BTreeMap<Arc<str>, Bytes>,
}

impl Display {
    /// For a replay, which takes no commands.
    pub fn read_only() -> Display {
        Display::new(None)
    }

    pub(super) fn new(intake: Option<Arc<Intake>>) -> Display {
        let published = broadcast::Sender::new(BROADCAST_BACKLOG);
        let handle = Handle { snapshot: Arc::default(), published, intake };
        Display { handle, retained: BTreeMap::new() }
    }

    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    pub fn publish(&mut self, message: Publication) {
        match (message.retained, message.payload.is_empty()) {
            (true, true) => self.retained.remove(&message.topic),
            (true, false) => self.retained.insert(message.topic.clone(), message.payload.clone()),
            (false, _) => None,
        };
        if message.payload.len() <= BROADCAST_MESSAGE_BYTES {
            // It fails only when nobody listens.
            let _ = self.handle.published.send(message);
        }
    }

    /// Call it at least once in a real second.
    pub fn show(&self, picture: Picture, status: Status) {
        self.store(Snapshot {
            taken: Instant::now(),
            picture: Arc::new(picture),
            status: Arc::new(status),
            retained: self.retained.clone(),
        });
    }

    /// Brings what was published into the snapshot, which is no younger for it.
    pub(super) fn refresh(&self) {
        if let Some(last) = self.handle.snapshot() {
            self.store(Snapshot { retained: self.retained.clone(), ..Snapshot::clone(&last) });
        }
    }

    /// Whether that changed anything.
    pub(super) fn replace(&mut self, retained: BTreeMap<Arc<str>, Bytes>) -> bool {
        std::mem::replace(&mut self.retained, retained) != self.retained
    }

    pub(super) fn retained(&self) -> &BTreeMap<Arc<str>, Bytes> {
        &self.retained
    }

    fn store(&self, snapshot: Snapshot) {
        self.handle.snapshot.store(Some(Arc::new(snapshot)));
    }
}
