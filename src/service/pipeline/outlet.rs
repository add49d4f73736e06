//! The queue behind the engine. Each event is encoded into a buffer, and emptied buffers come back for reuse.

use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use crossbeam::queue::ArrayQueue;
use futures_util::task::AtomicWaker;
use leadtime_advice::alert::{Change, ChangeKind};
use leadtime_base::{Id, Time};
use leadtime_engine::message::{Encoder, Mode, Published};
use leadtime_engine::{Event, Output, Picture, State};
use leadtime_feed::{Cause, Command, Rejects};

use super::Receipt;
use crate::storage::Obeyed;
use crate::{Publication, Status};

/// Made at the start. A larger burst makes more, of which up to `MOST_SPARE` are kept.
const FIRST_SPARE: usize = 256;
const MOST_SPARE: usize = 1024;
const MOST_WAITING: usize = 2048;
const BUFFER_BYTES: usize = 8 << 10;
const BUFFER_TOPIC_BYTES: usize = 256;
const BUFFER_MESSAGES: usize = 4;
const ANSWERS_TO_A_MESSAGE: usize = 16;

pub enum OutletItem {
    Event(Box<EncodedEvent>),
    Report(Box<EngineReport>),
    /// To be saved.
    State(Arc<State>, Vec<Receipt>),
    /// It follows the state that shows it.
    Local(Box<LocalCommand>),
    /// Another daemon's state has been taken up, if it could be read.
    Adopted {
        is_read: bool,
    },
    /// The events of a take-over follow.
    TakingOver,
}

/// A command from this computer's page or panel that was obeyed.
pub struct LocalCommand {
    pub topic: String,
    pub payload: Vec<u8>,
    /// The changes by which it took alerts off somebody's hands.
    pub confirmed: Vec<Change>,
}

/// What the engine tells of itself every second.
pub struct EngineReport {
    pub picture: Picture,
    pub status: Status,
    /// The topic and cause of the latest reject since the last report.
    pub reject: Option<(Id, Cause)>,
    /// It comes between the seconds, to bring the page up to date, and is not published.
    pub is_extra: bool,
}

#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "it lives in a recycled box")]
pub enum Content {
    Plain,
    /// `confirms` if it tells a person that the alert is now off their hands.
    Change {
        change: Change,
        confirms: bool,
    },
    /// With what the journal keeps of the command.
    Answer(Option<Obeyed>),
}

/// The messages of one event.
pub struct EncodedEvent {
    pub content: Content,
    topics: String,
    payloads: Vec<u8>,
    /// The length of each message's topic and payload, and whether it is retained.
    messages: Vec<(usize, usize, bool)>,
}

impl EncodedEvent {
    fn new() -> Box<EncodedEvent> {
        Box::new(EncodedEvent {
            content: Content::Plain,
            topics: String::with_capacity(BUFFER_TOPIC_BYTES),
            payloads: Vec::with_capacity(BUFFER_BYTES),
            messages: Vec::with_capacity(BUFFER_MESSAGES),
        })
    }

    fn add(&mut self, Published { topic, payload, retained }: Published<'_>) {
        self.topics.push_str(topic);
        self.payloads.extend_from_slice(payload);
        self.messages.push((topic.len(), payload.len(), retained));
    }

    fn take(&mut self) -> Vec<Publication> {
        let (mut topics, mut payloads) = (self.topics.as_str(), self.payloads.as_slice());
        let messages = self.messages.drain(..).map(|(topic_length, payload_length, retained)| {
            let (topic, payload);
            (topic, topics) = topics.split_at(topic_length);
            (payload, payloads) = payloads.split_at(payload_length);
            Published { topic, payload, retained }.into()
        });
        let messages = messages.collect();
        self.topics.clear();
        self.payloads.clear();
        messages
    }
}

struct Pipe {
    waiting: ArrayQueue<OutletItem>,
    spare: ArrayQueue<Box<EncodedEvent>>,
    reader: AtomicWaker,
}

pub fn outlet(mode: Mode) -> (Outlet, OutletReceiver) {
    let (waiting, spare) = (ArrayQueue::new(MOST_WAITING), ArrayQueue::new(MOST_SPARE));
    for _ in 0..FIRST_SPARE {
        spare.force_push(EncodedEvent::new());
    }
    let pipe = Arc::new(Pipe { waiting, spare, reader: AtomicWaker::new() });
    let outlet = Outlet {
        pipe: Arc::clone(&pipe),
        encoder: Encoder::new(mode),
        answers: Vec::with_capacity(ANSWERS_TO_A_MESSAGE),
        obeying: false,
        must_save: false,
        reject: None,
        rejected: Rejects::default(),
        confirmed: None,
    };
    (outlet, OutletReceiver(pipe))
}

/// The engine's end.
pub struct Outlet {
    pipe: Arc<Pipe>,
    encoder: Encoder,
    /// Kept back until the state that they vouch for has been handed to the disk.
    #[expect(clippy::vec_box, reason = "the boxes are recycled")]
    answers: Vec<Box<EncodedEvent>>,
    /// Whether the message in hand is a command.
    pub obeying: bool,
    /// Whether a command left something that only the saved state can bring back.
    pub must_save: bool,
    pub reject: Option<(Id, Cause)>,
    /// Of the message in hand.
    pub rejected: Rejects,
    /// Gathered while the message in hand is a local command.
    pub confirmed: Option<Vec<Change>>,
}

impl Output for Outlet {
    fn emit(&mut self, time: Time, event: Event<'_>) {
        let content = match event {
            Event::Rejected { topic, cause } => {
                self.rejected.add(cause);
                return self.reject = Some((Id::new(topic), cause));
            }
            Event::Alert(change) => {
                use ChangeKind::{Acknowledged, Cleared, Shelved};
                let confirms =
                    self.obeying && matches!(change.kind, Acknowledged | Shelved | Cleared);
                self.must_save |= self.obeying;
                if let Some(confirmed) = self.confirmed.as_mut().filter(|_| confirms) {
                    confirmed.push(*change);
                }
                Content::Change { change: *change, confirms }
            }
            Event::Answer(answer) => {
                // A sensor's evidence may stream, so unless it changes an alert it is saved with the second.
                let is_evidence =
                    matches!(answer.request.command, Command::Evidence { .. } | Command::Plant(_));
                let streams = is_evidence && answer.request.by.is_none();
                self.must_save |= answer.refusal.is_none() && !streams;
                Content::Answer(
                    Obeyed::of(time, answer.request).filter(|_| answer.refusal.is_none()),
                )
            }
            _ => Content::Plain,
        };
        let mut encoded = self.pipe.spare.pop().unwrap_or_else(EncodedEvent::new);
        encoded.content = content;
        self.encoder.encode(time, event, &mut |message| encoded.add(message));
        match content {
            Content::Answer(_) => self.answers.push(encoded),
            _ => self.pipe.send(OutletItem::Event(encoded)),
        }
    }
}

impl Outlet {
    pub fn report(&self, report: EngineReport) {
        self.pipe.send(OutletItem::Report(Box::new(report)));
    }

    pub fn save(&self, state: State, receipts: Vec<Receipt>) {
        self.pipe.send(OutletItem::State(Arc::new(state), receipts));
    }

    pub fn send(&self, item: OutletItem) {
        self.pipe.send(item);
    }

    /// Sends the answers, and wakes the reader if anything waits for it.
    pub fn flush(&mut self) {
        self.answers.drain(..).for_each(|answer| self.pipe.send(OutletItem::Event(answer)));
        if !self.pipe.waiting.is_empty() {
            self.pipe.reader.wake();
        }
    }
}

impl Pipe {
    /// No event is ever dropped. The reader waits for nothing outside, so a full queue soon has room.
    fn send(&self, mut item: OutletItem) {
        while let Err(refused) = self.waiting.push(item) {
            item = refused;
            self.reader.wake();
            std::thread::sleep(Duration::from_micros(100));
        }
    }
}

/// The network thread's end.
pub struct OutletReceiver(Arc<Pipe>);

impl OutletReceiver {
    /// Waits for an item, which `pop` then gives.
    pub async fn ready(&self) {
        std::future::poll_fn(|context| {
            self.0.reader.register(context.waker());
            if self.0.waiting.is_empty() { Poll::Pending } else { Poll::Ready(()) }
        })
        .await;
    }

    pub fn pop(&self) -> Option<OutletItem> {
        self.0.waiting.pop()
    }

    /// Copies an encoded event's messages out, and gives it back to the engine.
    pub fn unpack(&self, mut encoded: Box<EncodedEvent>) -> (Content, Vec<Publication>) {
        let unpacked = (encoded.content, encoded.take());
        self.0.spare.force_push(encoded);
        unpacked
    }
}
