//! The embedded broker's retained messages, in memory.

use std::collections::BTreeMap;
use std::time::Duration;

use rmqtt::retain::RetainStorage;
use rmqtt::types::{Retain, TopicFilter, TopicName};
use tokio::sync::RwLock;

use super::access::DAEMON;

/// Clients may retain this much between them. Beyond it their messages are delivered and not kept;
/// the daemon's own are always kept.
const MOST_BYTES: usize = 32 << 20;
/// What keeping a message costs besides its topic and payload.
const OVERHEAD_BYTES: usize = 1024;

#[derive(Default)]
pub struct Retained(RwLock<RetainedMessages>);

#[derive(Default)]
struct RetainedMessages {
    messages: BTreeMap<String, Retain>,
    bytes: usize,
}

fn charge(message: &Retain) -> usize {
    let size = OVERHEAD_BYTES + message.publish.topic.len() + message.publish.payload.len();
    if message.from.id.username_ref() == DAEMON { 0 } else { size }
}

#[async_trait::async_trait]
impl RetainStorage for Retained {
    fn enable(&self) -> bool {
        true
    }

    fn need_sync(&self) -> bool {
        false
    }

    async fn set(
        &self,
        topic: &TopicName,
        mut message: Retain,
        _: Option<Duration>,
    ) -> rmqtt::Result<()> {
        let kept = &mut *self.0.write().await;
        kept.bytes -= kept.messages.remove(&**topic).as_ref().map_or(0, charge);
        if !message.publish.payload.is_empty() && kept.bytes + charge(&message) <= MOST_BYTES {
            kept.bytes += charge(&message);
            // As they came, these are slices that would keep a whole receive buffer alive.
            message.publish.payload = message.publish.payload.to_vec().into();
            message.publish.topic = topic.to_string().into();
            kept.messages.insert(topic.to_string(), message);
        }
        Ok(())
    }

    async fn get(&self, filter: &TopicFilter) -> rmqtt::Result<Vec<(TopicName, Retain)>> {
        let kept = self.0.read().await;
        let matching = kept.messages.iter().filter(|(topic, _)| rumqttc::matches(topic, filter));
        Ok(matching.map(|(_, message)| (message.publish.topic.clone(), message.clone())).collect())
    }

    async fn count(&self) -> isize {
        self.0.read().await.messages.len() as isize
    }

    async fn max(&self) -> isize {
        (MOST_BYTES / OVERHEAD_BYTES) as isize
    }
}
