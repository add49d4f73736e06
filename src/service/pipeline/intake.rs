//! The queues before the engine. Each lane has its own, so that a flood in one delays no other.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;
use std::time::Instant;

use bytes::Bytes;
use crossbeam::queue::SegQueue;
use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_engine::FAULT_TOPIC;
use leadtime_feed::{Input, Lane, Message, cut_into_pieces, limits, split_by_lane};
use tokio::sync::mpsc;

use super::{Queue, Receipt, TEST_ALERT_TOPIC};
use crate::Clock;
use crate::status::Overflow;

const LANE_BYTES: usize = 16 << 20;
const OWN_MESSAGES: usize = 8192;
const TRAFFIC_MESSAGES: usize = 16_384;
const COMMAND_MESSAGES: usize = 1024;

/// A command that goes to the dispatcher first: a test alert, and any while we stand by.
pub struct Diverted {
    pub topic: String,
    pub payload: Vec<u8>,
    pub retained: bool,
    /// It was given on this computer, and no other daemon has heard it.
    pub is_local: bool,
}

/// What the pair needs of the engine. It comes before any message that waits.
pub enum Order {
    /// Go on from another daemon's state. Its clock is `ahead_s` ahead of ours.
    Adopt {
        json: Bytes,
        receipts: Vec<Receipt>,
        ahead_s: f64,
    },
    /// With the payload of `sys/take-over`.
    TakeOver(Vec<u8>),
    SaveAndReport,
}

/// A message that waits for the engine.
#[derive(Clone)]
pub struct Arrival {
    pub at: Instant,
    pub time: Time,
    topic: Box<str>,
    payload: Box<[u8]>,
    retained: bool,
    /// It is a command from this computer's page or panel.
    pub is_local: bool,
}

impl Arrival {
    pub fn new(time: Time, topic: &str, payload: Box<[u8]>, retained: bool) -> Arrival {
        Arrival {
            at: Instant::now(),
            time,
            topic: topic.into(),
            payload,
            retained,
            is_local: false,
        }
    }

    pub fn message(&self) -> Message<'_> {
        let Arrival { time, retained, .. } = *self;
        Message { time, topic: &self.topic, payload: &self.payload, retained }
    }

    pub fn bytes(&self) -> usize {
        self.topic.len() + self.payload.len()
    }
}

pub struct Intake {
    clock: Arc<dyn Clock>,
    faults: Queue<Arrival>,
    command: Queue<Arrival>,
    own: Queue<Arrival>,
    environment: Queue<Arrival>,
    traffic: Queue<Arrival>,
    /// Zero if there is none.
    own_mmsi: AtomicU32,
    engine: OnceLock<Thread>,
    offered: AtomicU64,
    orders: SegQueue<Order>,
    stands_by: AtomicBool,
    diverted: mpsc::Sender<Diverted>,
    pub lost_in_broker: Arc<AtomicU64>,
}

impl Intake {
    pub fn new(clock: Arc<dyn Clock>) -> (Intake, mpsc::Receiver<Diverted>) {
        let (diverted, receiver) = mpsc::channel(COMMAND_MESSAGES);
        let intake = Intake {
            clock,
            faults: Queue::new(COMMAND_MESSAGES, LANE_BYTES),
            command: Queue::new(COMMAND_MESSAGES, LANE_BYTES),
            own: Queue::new(OWN_MESSAGES, LANE_BYTES),
            environment: Queue::new(TRAFFIC_MESSAGES, LANE_BYTES),
            traffic: Queue::new(TRAFFIC_MESSAGES, LANE_BYTES),
            own_mmsi: AtomicU32::new(0),
            engine: OnceLock::new(),
            offered: AtomicU64::new(0),
            orders: SegQueue::new(),
            stands_by: AtomicBool::new(false),
            diverted,
            lost_in_broker: Arc::default(),
        };
        (intake, receiver)
    }

    /// Takes a message from outside. `sys/` topics are ours alone, and are never taken.
    pub fn offer(&self, topic: &str, payload: &[u8], retained: bool) {
        if topic.starts_with("sys/") {
            return;
        }
        // One byte over the limit is enough for the engine to count it as too large.
        let payload = &payload[..payload.len().min(limits::MESSAGE_BYTES + 1)];
        let waits = |(input, _): (Input, &str)| waits_for_active(input);
        if topic == TEST_ALERT_TOPIC || (self.stands_by() && Input::of(topic).is_some_and(waits)) {
            let topic = topic.into();
            return self.divert(Diverted {
                topic,
                payload: payload.into(),
                retained,
                is_local: false,
            });
        }
        let own_mmsi = Some(self.own_mmsi.load(Relaxed)).filter(|mmsi| *mmsi != 0);
        for (lane, run) in split_by_lane(topic, payload, own_mmsi) {
            let queue = match lane {
                Lane::Own => &self.own,
                Lane::Environment => &self.environment,
                Lane::Command => &self.command,
                Lane::Traffic => &self.traffic,
            };
            let now = self.clock.now();
            cut_into_pieces(topic, run, &mut |piece| {
                self.queue(queue, Arrival::new(now, topic, piece.into(), retained))
            });
        }
        self.offered.fetch_add(1, Release);
    }

    /// Takes a command from this computer's page or panel.
    pub fn offer_local(&self, topic: &str, payload: &[u8]) {
        let payload = payload[..payload.len().min(limits::MESSAGE_BYTES + 1)].into();
        let command = Diverted { topic: topic.into(), payload, retained: false, is_local: true };
        if topic == TEST_ALERT_TOPIC || self.stands_by() {
            self.divert(command);
        } else {
            self.obey(&command);
        }
    }

    /// Gives a command to the engine, whatever our role.
    pub(crate) fn obey(&self, command: &Diverted) {
        let Diverted { topic, payload, retained, is_local } = command;
        if topic == TEST_ALERT_TOPIC {
            return;
        }
        let arrival = Arrival::new(self.clock.now(), topic, payload[..].into(), *retained);
        self.queue(&self.command, Arrival { is_local: *is_local, ..arrival });
        self.offered.fetch_add(1, Release);
    }

    fn divert(&self, command: Diverted) {
        // The channel counts messages. So that its bytes are bounded too, only a few may be large.
        let is_large = command.topic.len() + command.payload.len() > LANE_BYTES / COMMAND_MESSAGES;
        let waiting = COMMAND_MESSAGES - self.diverted.capacity();
        let has_room = !is_large || waiting < LANE_BYTES / limits::MESSAGE_BYTES;
        if !has_room || self.diverted.try_send(command).is_err() {
            self.command.count_lost();
        }
    }

    pub(crate) fn order(&self, order: Order) {
        self.orders.push(order);
        self.wake_engine();
    }

    pub(super) fn next_order(&self) -> Option<Order> {
        self.orders.pop()
    }

    pub(crate) fn stands_by(&self) -> bool {
        self.stands_by.load(Relaxed)
    }

    pub(crate) fn set_standing_by(&self, stands_by: bool) {
        self.stands_by.store(stands_by, Relaxed);
    }

    /// How many messages have come from outside, if the engine has taken them all.
    pub(crate) fn taken(&self) -> Option<u64> {
        let offered = self.offered.load(Acquire);
        [&self.own, &self.command, &self.environment, &self.traffic]
            .into_iter()
            .all(Queue::is_empty)
            .then_some(offered)
    }

    pub(crate) fn offer_fault(&self, payload: Vec<u8>) {
        self.queue(
            &self.faults,
            Arrival::new(self.clock.now(), FAULT_TOPIC, payload.into(), false),
        );
    }

    fn queue(&self, queue: &Queue<Arrival>, arrival: Arrival) {
        let bytes = arrival.bytes();
        queue.push_out(arrival, bytes);
        self.wake_engine();
    }

    pub fn wake_engine(&self) {
        if let Some(engine) = self.engine.get() {
            engine.unpark();
        }
    }

    /// Makes the calling thread the one that an arrival wakes.
    pub(super) fn attend(&self) {
        self.engine.get_or_init(std::thread::current);
    }

    pub(super) fn follow(&self, settings: &Settings) {
        self.own_mmsi.store(settings.site.mmsi.map_or(0, |mmsi| mmsi.0), Relaxed);
    }

    /// One message from each lane that has any, so that no lane can starve another.
    pub(super) fn round(&self) -> impl Iterator<Item = Arrival> {
        [&self.faults, &self.own, &self.command, &self.environment, &self.traffic]
            .into_iter()
            .filter_map(Queue::pop)
    }

    pub(super) fn overflow(&self) -> Overflow {
        Overflow {
            own: self.own.lost() + self.environment.lost(),
            command: self.command.lost(),
            traffic: self.traffic.lost(),
            broker: self.lost_in_broker.load(Relaxed),
            ..Overflow::default()
        }
    }
}

/// Whether a standby leaves it to the active daemon. What a sensor may stream does the same on both.
pub(super) fn waits_for_active(input: Input) -> bool {
    input.is_request() && !matches!(input, Input::Evidence | Input::Plant)
}
