//! The embedded MQTT broker.

#[cfg(feature = "broker")]
mod access;
#[cfg(feature = "broker")]
mod backlog;
#[cfg(feature = "broker")]
mod mailboxes;
#[cfg(feature = "broker")]
mod message;
#[cfg(feature = "broker")]
mod retained;
#[cfg(feature = "broker")]
mod routing;
#[cfg(feature = "broker")]
mod server;

#[cfg(feature = "broker")]
pub use server::serve;

#[cfg(not(feature = "broker"))]
pub async fn serve(
    _: std::net::SocketAddr,
    _: &leadtime_config::Loaded,
    _: std::sync::Arc<std::sync::atomic::AtomicU64>,
) -> anyhow::Result<super::Endpoint> {
    anyhow::bail!(
        "this build has no embedded broker; set mqtt.embedded = false and mqtt.url to a broker of yours"
    )
}
