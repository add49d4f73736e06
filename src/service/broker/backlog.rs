//! Drops the messages that have grown old while their subscriber was behind.
//!
//! That lets own position through an AIS flood on the same connection.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use leadtime_config::Settings;
use leadtime_feed::{Lane, split_by_lane};
use rmqtt::hook::{Handler, HookResult, Parameter, ReturnType};
use rmqtt::types::{Publish, QoS};

use super::access::DAEMON;
use crate::mqtt::TopicRoutes;

/// How long AIS and radar may wait for the daemon, and a message of QoS 0 for anybody else.
const TRAFFIC_LASTS_MS: i64 = 1000;
const QOS_0_LASTS_MS: i64 = 5000;

#[derive(Clone)]
pub struct Backlog {
    routes: Arc<TopicRoutes>,
    own_mmsi: Option<u32>,
    /// Counts what never reached the daemon.
    lost: Arc<AtomicU64>,
}

impl Backlog {
    pub fn new(settings: &Settings, lost: Arc<AtomicU64>) -> Backlog {
        let own_mmsi = settings.site.mmsi.map(|mmsi| mmsi.0);
        Backlog { routes: Arc::new(TopicRoutes::new(settings)), own_mmsi, lost }
    }

    fn has_expired(&self, subscriber: &str, message: &Publish) -> bool {
        let age_ms =
            message.create_time.map_or(0, |created| rmqtt::utils::timestamp_millis() - created);
        if subscriber != DAEMON {
            return age_ms > QOS_0_LASTS_MS && message.qos == QoS::AtMostOnce;
        }
        let is_traffic = |input| {
            split_by_lane(input, &message.payload, self.own_mmsi)
                .all(|(lane, _)| lane == Lane::Traffic)
        };
        age_ms > TRAFFIC_LASTS_MS
            && self.routes.traffic(&message.topic).as_deref().is_some_and(is_traffic)
    }
}

#[async_trait::async_trait]
impl Handler for Backlog {
    async fn hook(&self, moment: &Parameter, _: Option<HookResult>) -> ReturnType {
        match moment {
            Parameter::MessageExpiryCheck(session, _, message)
                if self.has_expired(session.id.username_ref(), message) =>
            {
                return (false, Some(HookResult::MessageExpiry));
            }
            Parameter::MessageDropped(Some(to), ..) if to.username_ref() == DAEMON => {
                self.lost.fetch_add(1, Ordering::Relaxed);
            }
            _ => {}
        }
        (true, None)
    }
}
