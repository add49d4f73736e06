//! Asks a broker whether we may write a topic.
//!
//! MQTT 3.1.1 acknowledges a message that it throws away, so this speaks MQTT 5. It has a connection of
//! its own, because some brokers hang up on a client that they refuse.

use std::time::Duration;

use rumqttc_v5::{AsyncClient, Event, EventLoop, Packet, PubAckReason, PublishOptions};

use super::Endpoint;

const PATIENCE: Duration = Duration::from_secs(4);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Taken,
    Refused,
    /// The broker has no MQTT 5, or hung up, or was not asked.
    Unknown,
}

pub struct Probe {
    endpoint: Endpoint,
    client_id: String,
    connection: Option<(AsyncClient, EventLoop)>,
}

impl Probe {
    pub fn new(endpoint: Endpoint, client_id: String) -> Probe {
        Probe { endpoint, client_id, connection: None }
    }

    /// After an outage the old connection is dead, and would pass for a refusal.
    pub fn hang_up(&mut self) {
        self.connection = None;
    }

    /// Publishes an empty message. `None` if the broker is silent, which says nothing of its access list.
    pub async fn write(&mut self, topic: &str) -> Option<Reply> {
        let kept = self.connection.take();
        let (client, mut events) =
            kept.unwrap_or_else(|| self.endpoint.client_v5(self.client_id.clone()));
        client.try_publish(topic, Vec::new(), PublishOptions::at_least_once()).ok()?;
        let acknowledged = async {
            loop {
                if let Event::Incoming(Packet::PubAck(answer)) = events.poll().await.ok()? {
                    return Some(answer.reason);
                }
            }
        };
        let Some(reason) = tokio::time::timeout(PATIENCE, acknowledged).await.ok()? else {
            return Some(Reply::Unknown);
        };
        self.connection = Some((client, events));
        Some(match reason {
            PubAckReason::Success | PubAckReason::NoMatchingSubscribers => Reply::Taken,
            PubAckReason::NotAuthorized => Reply::Refused,
            _ => Reply::Unknown,
        })
    }
}
