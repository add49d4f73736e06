//! The queues before the engine. Each lane has its own, so that a flood in one delays no other.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;
use std::time::Instant;

use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_engine::FAULT_TOPIC;
use leadtime_feed::{Lane, Message, cut_into_pieces, limits, split_by_lane};

use super::Queue;
use crate::Clock;
use crate::status::Overflow;

const LANE_BYTES: usize = 16 << 20;
const OWN_MESSAGES: usize = 8192;
const TRAFFIC_MESSAGES: usize = 16_384;
const COMMAND_MESSAGES: usize = 1024;

/// A message that waits for the engine.
pub struct Arrival {
    pub at: Instant,
    pub time: Time,
    topic: Box<str>,
    payload: Box<[u8]>,
    retained: bool,
}

impl Arrival {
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
    pub lost_in_broker: Arc<AtomicU64>,
}

impl Intake {
    pub fn new(clock: Arc<dyn Clock>) -> Intake {
        Intake {
            clock,
            faults: Queue::new(COMMAND_MESSAGES, LANE_BYTES),
            command: Queue::new(COMMAND_MESSAGES, LANE_BYTES),
            own: Queue::new(OWN_MESSAGES, LANE_BYTES),
            environment: Queue::new(TRAFFIC_MESSAGES, LANE_BYTES),
            traffic: Queue::new(TRAFFIC_MESSAGES, LANE_BYTES),
            own_mmsi: AtomicU32::new(0),
            engine: OnceLock::new(),
            offered: AtomicU64::new(0),
            lost_in_broker: Arc::default(),
        }
    }

    /// Takes a message from outside. `sys/` topics are ours alone, and are never taken.
    pub fn offer(&self, topic: &str, payload: &[u8], retained: bool) {
        if topic.starts_with("sys/") {
            return;
        }
        // One byte over the limit is enough for the engine to count it as too large.
        let payload = &payload[..payload.len().min(limits::MESSAGE_BYTES + 1)];
        let own_mmsi = Some(self.own_mmsi.load(Relaxed)).filter(|mmsi| *mmsi != 0);
        for (lane, run) in split_by_lane(topic, payload, own_mmsi) {
            let queue = match lane {
                Lane::Own => &self.own,
                Lane::Environment => &self.environment,
                Lane::Command => &self.command,
                Lane::Traffic => &self.traffic,
            };
            cut_into_pieces(topic, run, &mut |piece| {
                self.queue(queue, topic, piece.into(), retained)
            });
        }
        self.offered.fetch_add(1, Release);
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
        self.queue(&self.faults, FAULT_TOPIC, payload.into(), false);
    }

    fn queue(&self, queue: &Queue<Arrival>, topic: &str, payload: Box<[u8]>, retained: bool) {
        let (at, time) = (Instant::now(), self.clock.now());
        let arrival = Arrival { at, time, topic: topic.into(), payload, retained };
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
