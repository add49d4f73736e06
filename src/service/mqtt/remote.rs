//! A blocking client for commands that talk to a broker and then end. It never reconnects.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use bytes::Bytes;
use crossbeam::channel::{self, Receiver, RecvTimeoutError};
use rumqttc::{AsyncClient, Event, LastWill, Packet, PublishOptions, QoS};
use tokio::runtime::Runtime;

use super::Endpoint;
use crate::secrets::random_word;

const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Debug)]
pub struct Received {
    pub topic: String,
    pub payload: Bytes,
    /// Whether the broker had it before we subscribed.
    pub retained: bool,
}

pub struct Remote {
    runtime: Runtime,
    client: AsyncClient,
    received: Receiver<Received>,
    /// Why the connection ended, once it has.
    trouble: Arc<std::sync::OnceLock<String>>,
}

impl Remote {
    /// `will` is a topic and the payload to retain there if we vanish.
    pub fn connect(endpoint: &Endpoint, will: Option<(String, Vec<u8>)>) -> anyhow::Result<Remote> {
        let runtime = crate::threads::server_runtime("client")?;
        let will =
            will.map(|(topic, payload)| LastWill::new(topic, payload, QoS::AtLeastOnce, true));
        let (client, mut events) =
            endpoint.client(format!("leadtime-{:.14}", random_word()?), will);
        runtime.block_on(events.poll()).map_err(|error| anyhow!(endpoint.explain(&error)))?;
        let (sender, received) = channel::unbounded();
        let trouble = Arc::new(std::sync::OnceLock::new());
        let (ended, endpoint) = (Arc::clone(&trouble), endpoint.clone());
        runtime.spawn(async move {
            loop {
                match events.poll().await {
                    Ok(Event::Incoming(Packet::Publish(message))) => {
                        let topic = String::from_utf8_lossy(&message.topic).into();
                        let _ = sender.send(Received {
                            topic,
                            payload: message.payload,
                            retained: message.retain,
                        });
                    }
                    Ok(_) => {}
                    Err(error) => break ended.set(endpoint.explain(&error)),
                }
            }
        });
        Ok(Remote { runtime, client, received, trouble })
    }

    /// Returns once the broker has agreed.
    pub fn subscribe(&self, filter: &str) -> anyhow::Result<()> {
        self.wait(async {
            let answer = self.client.subscribe_tracked(filter, QoS::AtLeastOnce).await?;
            answer.wait_completion_async().await.with_context(|| format!("cannot read {filter}"))
        })
    }

    /// Returns once the message is queued, which waits while the broker is behind.
    pub fn publish(&self, topic: &str, payload: &[u8], retained: bool) -> anyhow::Result<()> {
        let options = PublishOptions::at_least_once().retain(retained);
        self.wait(async { Ok(self.client.publish(topic, payload, options).await?) })
    }

    /// The next message, or `None` at the deadline.
    pub fn receive(&self, deadline: Instant) -> anyhow::Result<Option<Received>> {
        match self.received.recv_deadline(deadline) {
            Ok(message) => Ok(Some(message)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(closed) => Err(self.blame(closed.into())),
        }
    }

    /// Waits until the broker has every message, and leaves without the last will.
    pub fn close(self) -> anyhow::Result<()> {
        self.wait(async { Ok(self.client.disconnect().await?) })?;
        let deadline = Instant::now() + PATIENCE;
        loop {
            match self.received.recv_deadline(deadline) {
                Ok(_) => {}
                Err(RecvTimeoutError::Timeout) => anyhow::bail!("the broker does not answer"),
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }

    fn wait(&self, work: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
        let done = self.runtime.block_on(async { tokio::time::timeout(PATIENCE, work).await });
        done.context("the broker does not answer").flatten().map_err(|error| self.blame(error))
    }

    fn blame(&self, error: anyhow::Error) -> anyhow::Error {
        self.trouble.get().map_or(error, |trouble| anyhow!("{trouble}"))
    }
}
