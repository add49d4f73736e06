//! What we owe the broker, in order.
//!
//! Alert changes, answers and clears are *owed*: they go with QoS 1, are kept until the broker has them, and
//! outlast an outage. Threats and the status are soon renewed: they go with QoS 0, and after an outage
//! only the latest of each is sent.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use bytes::Bytes;
use leadtime_engine::message::{PANEL_TOPIC, STATUS_TOPIC};
use memchr::memmem;
use rumqttc::{AsyncClient, PublishOptions, QoS};

use super::LinkEvent;
use crate::Publication;
use crate::outputs::HORN_TOPIC;
use crate::pair::STATE_TOPIC;

/// Room for over 15,000 alert changes, each of three messages.
const OWED_BYTES: usize = 32 << 20;
/// Behind a slow broker, the oldest threats give way beyond this.
const RENEWED_BYTES: usize = 16 << 20;
/// A message's boxes and its place in the queue.
const OVERHEAD_BYTES: usize = 160;
/// Below the client's own limit, at which it would let later messages overtake.
const MOST_IN_FLIGHT: usize = 64;

pub struct Outbox {
    prefix: String,
    /// Or else why there is none.
    client: Result<AsyncClient, String>,
    /// Each message, and whether it is owed.
    waiting: VecDeque<(Publication, bool)>,
    /// Of those that wait: the renewed ones, and the owed ones.
    bytes: [usize; 2],
    in_flight: VecDeque<Publication>,
    lost: u64,
}

/// The state for a standby does not count: it is shared one at a time, and must not crowd out alerts.
fn weight(message: &Publication) -> usize {
    let payload_bytes = if &*message.topic == STATE_TOPIC { 0 } else { message.payload.len() };
    OVERHEAD_BYTES + message.topic.len() + payload_bytes
}

impl Outbox {
    pub fn new(prefix: String) -> Outbox {
        let (waiting, in_flight) = (VecDeque::new(), VecDeque::new());
        let client = Err("it has not answered yet".into());
        Outbox { prefix, client, waiting, bytes: [0; 2], in_flight, lost: 0 }
    }

    pub fn push(&mut self, message: Publication) {
        let owed = match &*message.topic {
            // A late heartbeat or roll call would mislead the panel; a late alert is still news.
            PANEL_TOPIC => memmem::find(&message.payload, b"ALF,").is_some(),
            STATUS_TOPIC => false,
            // After an outage only the horn's present state is of use.
            HORN_TOPIC => self.client.is_ok(),
            topic => !topic.starts_with("out/threat/") || message.payload.is_empty(),
        };
        if owed || self.client.is_ok() {
            self.queue(message, owed);
        }
    }

    /// The last message, which must arrive.
    pub fn close(&mut self, farewell: Publication) {
        self.queue(farewell, true);
    }

    fn queue(&mut self, message: Publication, owed: bool) {
        let bytes = &mut self.bytes[usize::from(owed)];
        *bytes += weight(&message);
        self.waiting.push_back((message, owed));
        while *bytes > if owed { OWED_BYTES } else { RENEWED_BYTES }
            && let Some(oldest) = self.waiting.iter().position(|(_, other)| *other == owed)
            && let Some((dropped, _)) = self.waiting.remove(oldest)
        {
            *bytes -= weight(&dropped);
            self.lost += 1;
        }
    }

    /// `retained` is what the broker should hold.
    pub fn handle(&mut self, event: LinkEvent, retained: &BTreeMap<Arc<str>, Bytes>) {
        match event {
            LinkEvent::Up(client) => {
                self.client = Ok(client);
                self.renew(retained);
            }
            LinkEvent::Down(trouble) => {
                self.client = Err(trouble);
                self.waiting.retain(|(_, owed)| *owed);
                while let Some(message) = self.in_flight.pop_back() {
                    self.waiting.push_front((message, true));
                }
                // By the time that we are back, another daemon may have shared a later one.
                self.waiting.retain(|(message, _)| &*message.topic != STATE_TOPIC);
                self.bytes = [0, self.waiting.iter().map(|(message, _)| weight(message)).sum()];
            }
            LinkEvent::Delivered => drop(self.in_flight.pop_front()),
            _ => {}
        }
    }

    /// The topic of the message that the broker will acknowledge next.
    pub fn oldest_in_flight(&self) -> Option<&str> {
        self.in_flight.front().map(|message| &*message.topic)
    }

    /// Another daemon has spoken since, so what we owed is out of date.
    pub fn discard(&mut self) {
        self.waiting.clear();
        self.bytes = [0; 2];
    }

    /// Publishes again all that the broker should hold.
    pub fn renew(&mut self, retained: &BTreeMap<Arc<str>, Bytes>) {
        let topics = self.waiting.iter().map(|(message, _)| message.topic.clone());
        let coming: BTreeSet<_> = topics.collect();
        for (topic, payload) in retained {
            // An alert's last change is already on its way; of a threat, only a clear can be.
            if !(coming.contains(topic) && topic.starts_with("out/alert/")) {
                self.push(Publication {
                    topic: topic.clone(),
                    payload: payload.clone(),
                    retained: true,
                });
            }
        }
    }

    /// Hands the client as much as it has room for.
    pub fn flush(&mut self) {
        let Ok(client) = &self.client else { return };
        while self.in_flight.len() < MOST_IN_FLIGHT
            && let Some((message, owed)) = self.waiting.pop_front()
        {
            let qos = if owed { QoS::AtLeastOnce } else { QoS::AtMostOnce };
            let (topic, options) =
                ([&self.prefix, &*message.topic].concat(), PublishOptions::new(qos));
            if client
                .try_publish(topic, message.payload.clone(), options.retain(message.retained))
                .is_err()
            {
                return self.waiting.push_front((message, owed));
            }
            self.bytes[usize::from(owed)] -= weight(&message);
            if owed {
                self.in_flight.push_back(message);
            }
        }
    }

    /// Flushes, and disconnects once the broker has everything. Tells whether the link is still up.
    pub fn flush_and_leave(&mut self) -> bool {
        self.flush();
        if let Ok(client) = &self.client
            && self.waiting.is_empty()
            && self.in_flight.is_empty()
        {
            return client.try_disconnect().is_ok();
        }
        self.client.is_ok()
    }

    /// Why the broker is out of reach, if it is.
    pub fn trouble(&self) -> Option<&str> {
        self.client.as_ref().err().map(String::as_str)
    }

    pub fn lost(&self) -> u64 {
        self.lost
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn during_an_outage_the_oldest_give_way_by_their_size_and_are_counted() {
        let mut outbox = Outbox::new(String::new());
        let payload = Bytes::from(vec![b'x'; 1_000_000]);
        for number in 0..100 {
            let topic = format!("out/alert/{number}").into();
            outbox.push(Publication { topic, payload: payload.clone(), retained: true });
        }
        // 32 MiB hold 33 of them.
        assert_eq!(outbox.lost(), 67);
        assert_eq!(&*outbox.waiting[0].0.topic, "out/alert/67");
    }
}
