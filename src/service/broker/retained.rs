//! The embedded broker's retained messages, in memory.

use std::collections::BTreeMap;
use std::time::Duration;

use rmqtt::retain::RetainStorage;
use rmqtt::types::{Retain, TopicFilter, TopicName};
use tokio::sync::RwLock;

use super::access::DAEMON;
use super::message::{detach, nobody, weight};

/// Clients may retain this much between them. Beyond it their messages are delivered and not kept;
/// the daemon's own are always kept.
const MOST_BYTES: usize = 32 << 20;
/// What its place in the store adds to a message.
const OVERHEAD_BYTES: usize = 512;

#[derive(Default)]
pub struct Retained(RwLock<RetainedMessages>);

#[derive(Default)]
struct RetainedMessages {
    /// Each with its cost.
    messages: BTreeMap<TopicName, (Retain, usize)>,
    bytes: usize,
}

fn cost(message: &Retain) -> usize {
    let is_own = message.from.id.username_ref() == DAEMON;
    if is_own { 0 } else { OVERHEAD_BYTES + weight(&message.publish) }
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
        kept.bytes -= kept.messages.remove(topic).map_or(0, |(_, cost)| cost);
        let cost = cost(&message);
        if !message.publish.payload.is_empty() && kept.bytes + cost <= MOST_BYTES {
            kept.bytes += cost;
            detach(&mut message.publish);
            message.from = nobody();
            kept.messages.insert(message.publish.topic.clone(), (message, cost));
        }
        Ok(())
    }

    async fn get(&self, filter: &TopicFilter) -> rmqtt::Result<Vec<(TopicName, Retain)>> {
        let kept = self.0.read().await;
        let matching = kept.messages.iter().filter(|(topic, _)| rumqttc::matches(topic, filter));
        Ok(matching.map(|(topic, (message, _))| (topic.clone(), message.clone())).collect())
    }

    async fn count(&self) -> isize {
        self.0.read().await.messages.len() as isize
    }

    async fn max(&self) -> isize {
        (MOST_BYTES / OVERHEAD_BYTES) as isize
    }
}
