//! Publishes a simulation or a replay to a site's broker, but never over a live site.

use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use leadtime_config::Loaded;
use leadtime_engine::message::{Mode, Published, STATUS_TOPIC};
use serde::Deserialize;
use tokio::runtime::Runtime;

use crate::{Endpoint, Received, Remote, Status, broker, site_prefix};

/// A daemon's status is retained, and renewed every second besides.
const STATUS_PATIENCE: Duration = Duration::from_millis(1500);
/// A broker of our own needs a moment to hand on the last messages.
const LINGER: Duration = Duration::from_millis(200);

/// What matters here of a site's status. One that says too little counts as live.
#[derive(Deserialize)]
struct Seen {
    state: String,
    mode: Option<Mode>,
    #[serde(default)]
    training: bool,
}

pub struct Publisher {
    remote: Remote,
    endpoint: Endpoint,
    site: String,
    daemon_is_online: bool,
    /// Whether the broker is a daemon's embedded one, where nobody else may write `out/`.
    guest: bool,
    /// The status to leave behind, once we have published one.
    farewell: Option<Vec<u8>>,
    served: Option<Runtime>,
}

impl Publisher {
    /// Connects to the broker of the settings. If they ask for the embedded one and nobody serves it, we do.
    pub fn connect(loaded: &Loaded) -> anyhow::Result<Publisher> {
        let (site, embedded) = (&loaded.settings.site.name, loaded.settings.mqtt.served());
        if let Some(address) = embedded {
            let runtime = super::threads::server_runtime("broker")?;
            match runtime.block_on(broker::serve(address, loaded, Default::default())) {
                Ok(endpoint) => {
                    return Ok(Publisher {
                        served: Some(runtime),
                        ..Publisher::to(endpoint, site)?
                    });
                }
                Err(error) if super::sockets::is_taken(&error) => {}
                Err(error) => return Err(error),
            }
        }
        let mut publisher = Publisher::to(Endpoint::of(loaded)?, site)?;
        if let Some(status) = publisher.remote.receive(Instant::now() + STATUS_PATIENCE)? {
            publisher.heed(&status)?;
        }
        Ok(Publisher { guest: embedded.is_some(), ..publisher })
    }

    pub(super) fn to(endpoint: Endpoint, site: &str) -> anyhow::Result<Publisher> {
        let remote = watch(&endpoint, site, None)?;
        let site = site.into();
        Ok(Publisher {
            remote,
            endpoint,
            site,
            daemon_is_online: false,
            guest: false,
            farewell: None,
            served: None,
        })
    }

    /// Whether a training or demo daemon is there to take inputs.
    pub fn daemon_is_online(&self) -> bool {
        self.daemon_is_online
    }

    pub fn url(&self) -> String {
        self.endpoint.url.to_string()
    }

    /// Publishes on a topic relative to the site. It fails as soon as the site has come online and live.
    pub fn publish(
        &mut self,
        Published { topic, payload, retained }: Published<'_>,
    ) -> anyhow::Result<()> {
        while let Some(status) = self.remote.receive(Instant::now())? {
            self.heed(&status)?;
        }
        ensure!(
            !(self.guest && topic.starts_with("out/")),
            "{} is the embedded broker of another leadtime, which alone may write out/; stop it, or give another mqtt.url",
            self.endpoint.url
        );
        self.remote.publish(&(site_prefix(&self.site) + topic), payload, retained)
    }

    /// Publishes a replay's status. From the first, `offline` follows however the replay ends.
    pub fn publish_status(&mut self, status: &Status) -> anyhow::Result<()> {
        if self.farewell.is_none() {
            let farewell = Status::offline(status.mode, status.speed, status.training).to_json();
            let with_will = watch(&self.endpoint, &self.site, Some(farewell.clone()))?;
            std::mem::replace(&mut self.remote, with_will).close()?;
            self.farewell = Some(farewell);
        }
        self.publish(Published { topic: STATUS_TOPIC, payload: &status.to_json(), retained: true })
    }

    /// Waits until the broker has everything.
    pub fn finish(mut self) -> anyhow::Result<()> {
        if let Some(farewell) = self.farewell.take() {
            self.publish(Published { topic: STATUS_TOPIC, payload: &farewell, retained: true })?;
        }
        self.remote.close()?;
        if self.served.is_some() {
            std::thread::sleep(LINGER);
        }
        Ok(())
    }

    fn heed(&mut self, status: &Received) -> anyhow::Result<()> {
        let Ok(seen) = serde_json::from_slice::<Seen>(&status.payload) else { return Ok(()) };
        let mode = seen.mode.unwrap_or(Mode::Live);
        self.daemon_is_online = seen.state == "online" && mode != Mode::Replay;
        if self.daemon_is_online && mode == Mode::Live && !seen.training {
            bail!(
                "site {} is online and live at {}, and a simulation must not reach it; use another site.name, or set site.training = true in the daemon's settings",
                self.site,
                self.endpoint.url
            );
        }
        Ok(())
    }
}

/// A connection that hears the site's status.
fn watch(endpoint: &Endpoint, site: &str, will: Option<Vec<u8>>) -> anyhow::Result<Remote> {
    let topic = site_prefix(site) + STATUS_TOPIC;
    let remote = Remote::connect(endpoint, will.map(|will| (topic.clone(), will)))?;
    remote.subscribe(&topic)?;
    Ok(remote)
}
