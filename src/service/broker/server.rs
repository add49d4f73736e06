//! Sets up rmqtt, whose defaults are open to all and keep nothing.

use std::net::SocketAddr;
use std::num::NonZeroU16;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

use leadtime_config::Loaded;
use leadtime_config::service::Secret;
use leadtime_feed::limits;
use rmqtt::context::ServerContext;
use rmqtt::hook::{Priority, Type};
use rmqtt::net::Builder;
use rmqtt::server::MqttServer;

use super::access::{Access, DAEMON};
use super::backlog::Backlog;
use super::mailboxes::Mailboxes;
use super::retained::Retained;
use super::routing::Routing;
use crate::{Endpoint, secrets, sockets};

const MOST_CLIENTS: usize = 512;
/// A larger packet ends its sender's connection. Between the engine's limit and this, it is counted.
const LARGEST_PACKET: usize = 4 * limits::MESSAGE_BYTES;
/// For each subscriber: more than the widest window of its mailbox holds, so that rmqtt drops none.
const QUEUED_MESSAGES: usize = 20_000;
const IN_FLIGHT: NonZeroU16 = NonZeroU16::new(256).expect("it is not zero");
const MOST_SUBSCRIPTIONS: usize = 1024;
const MOST_TOPIC_LEVELS: usize = 64;
const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(10);

/// Serves on the current runtime, until that ends. Gives the daemon's own way in.
/// `lost` counts the messages that are dropped on their way to the daemon.
pub async fn serve(
    address: SocketAddr,
    loaded: &Loaded,
    lost: Arc<AtomicU64>,
) -> anyhow::Result<Endpoint> {
    let password = Secret::new(secrets::random_word()?);
    let listener = Builder::new()
        .laddr(address)
        .reuseaddr(Some(true))
        .nodelay(true)
        // Even a client without a name is shown to `Access`, which must see its last will.
        .allow_anonymous(false)
        .handshake_timeout(HANDSHAKE_PATIENCE)
        .max_connections(MOST_CLIENTS)
        .max_packet_size(LARGEST_PACKET as u32)
        .max_mqueue_len(QUEUED_MESSAGES)
        .max_inflight(IN_FLIGHT)
        .max_subscriptions(MOST_SUBSCRIPTIONS)
        .max_topic_levels(MOST_TOPIC_LEVELS)
        .bind()
        .map_err(|error| sockets::cannot_listen("mqtt.url", address, error))?;
    let access = Access::new(loaded, password.clone())?;
    // A busy computer is when the alarms matter, so it is no reason to refuse a client.
    let context = ServerContext::new().busy_check_enable(false);
    let context = context.mqtt_max_sessions(MOST_CLIENTS as isize).build().await;
    *context.extends.retain_mut().await = Box::new(Retained::default());
    let hooks = context.extends.hook_mgr().register();
    for moment in [Type::ClientAuthenticate, Type::MessagePublish, Type::MessagePublishCheckAcl] {
        hooks.add(moment, Box::new(access.clone())).await;
    }
    let routing = Routing::new(&context, Mailboxes::new(Arc::clone(&lost)));
    *context.extends.shared_mut().await = Box::new(routing.clone());
    for moment in [
        Type::SessionCreated,
        Type::ClientConnected,
        Type::MessagePublishCheckAcl,
        Type::ClientDisconnected,
        Type::SessionTerminated,
    ] {
        // Before `Access`, whose verdict is final.
        hooks.add_priority(moment, Priority::MAX, Box::new(routing.clone())).await;
    }
    let backlog = Backlog::new(&loaded.settings, lost);
    for moment in [Type::MessageExpiryCheck, Type::MessageDropped] {
        hooks.add(moment, Box::new(backlog.clone())).await;
    }
    hooks.start().await;
    let address = listener.local_addr()?;
    tokio::spawn(MqttServer::new(context).listener_by_id(listener, address.port()).build().run());
    Ok(Endpoint::local(address, Some((DAEMON, password))))
}
