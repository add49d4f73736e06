//! How a daemon follows what another publishes, and asks for the voice.
//!
//! A request that fails here needs no care: the connection is then going down, and all starts again.

use std::sync::Arc;

use leadtime_engine::message::STATUS_TOPIC;
use rumqttc::{AsyncClient, PublishOptions, QoS};
use tokio::sync::Notify;

use crate::pair;

const ALL_OUTPUT: &str = "out/#";
/// Nobody subscribes to it, so unsubscribing does nothing but get an answer.
const ROUND_TRIP: &str = "pair/round-trip";

#[derive(Clone)]
pub struct Listener {
    client: AsyncClient,
    prefix: Arc<str>,
    wants_voice: Arc<Notify>,
    wants_hang_up: Arc<Notify>,
}

impl Listener {
    /// A refusal ends nothing: a lone daemon need not read any of this. With QoS 0 a broker holds no
    /// message back, so none is overtaken by the answer to a round trip.
    pub(super) fn subscribe(client: AsyncClient, prefix: &str) -> Result<Listener, String> {
        for topic in pair::TOPICS.into_iter().chain([ALL_OUTPUT]) {
            let asked = client.try_subscribe(format!("{prefix}{topic}"), QoS::AtMostOnce);
            asked.map_err(|error| error.to_string())?;
        }
        let prefix = prefix.into();
        Ok(Listener { client, prefix, wants_voice: Arc::default(), wants_hang_up: Arc::default() })
    }

    /// Of its own output, the active daemon reads only the status back.
    pub fn stop_mirroring(&self) {
        let _ = self.client.try_subscribe(self.whole(STATUS_TOPIC), QoS::AtMostOnce);
        for topic in [ALL_OUTPUT, pair::STATE_TOPIC] {
            let _ = self.client.try_unsubscribe(self.whole(topic));
        }
    }

    pub fn start_round_trip(&self) {
        let _ = self.client.try_unsubscribe(self.whole(ROUND_TRIP));
    }

    pub fn publish(&self, topic: &str, payload: Vec<u8>) {
        let options = PublishOptions::new(QoS::AtMostOnce);
        let _ = self.client.try_publish(self.whole(topic), payload, options);
    }

    pub fn connect_voice(&self) {
        self.wants_voice.notify_one();
    }

    pub fn hang_up(&self) {
        self.wants_hang_up.notify_one();
    }

    pub(super) async fn voice_is_wanted(&self) {
        self.wants_voice.notified().await;
    }

    pub(super) async fn hang_up_is_wanted(&self) {
        self.wants_hang_up.notified().await;
    }

    fn whole(&self, topic: &str) -> String {
        format!("{}{topic}", self.prefix)
    }
}
