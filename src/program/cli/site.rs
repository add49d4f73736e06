//! How `status`, `ack` and `journal` find their daemon.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::bail;
use leadtime_base::Name;
use leadtime_config::Loaded;
use leadtime_config::service::BrokerUrl;
use leadtime_engine::message::STATUS_TOPIC;
use leadtime_service::{Endpoint, Remote, local_snapshot, site_prefix};
use serde_json::Value;

const PACKAGED_SETTINGS: &str = "/etc/leadtime/leadtime.toml";
/// A daemon renews its status every second.
const STATUS_PATIENCE: Duration = Duration::from_secs(4);
/// A broker sends what it retains at once.
const RETAINED_PATIENCE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct SettingsFlag {
    /// The daemon's settings [default: /etc/leadtime/leadtime.toml, if it is there]
    #[arg(long, value_name = "FILE", env = "LEADTIME_CONFIG")]
    config: Option<PathBuf>,
}

impl SettingsFlag {
    pub fn of(config: Option<PathBuf>) -> SettingsFlag {
        SettingsFlag {
            config: config.or_else(|| std::env::var_os("LEADTIME_CONFIG").map(PathBuf::from)),
        }
    }

    pub fn file(&self) -> Option<&Path> {
        self.config.as_deref().or(Some(Path::new(PACKAGED_SETTINGS)).filter(|file| file.exists()))
    }
}

#[derive(clap::Args)]
pub struct SiteFlags {
    #[command(flatten)]
    settings: SettingsFlag,
    /// The broker, in place of the settings' [default: mqtt://127.0.0.1:1883]
    #[arg(long)]
    url: Option<BrokerUrl>,
    /// The site's name, in place of the settings' [default: the only site on the broker]
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
}

/// A site as its broker shows it.
pub struct Site {
    pub name: String,
    pub remote: Remote,
    pub status: Value,
    /// By id.
    pub alerts: BTreeMap<String, Value>,
    pub url: BrokerUrl,
    /// The daemon's own, if we have them.
    settings: Option<Loaded>,
}

impl SiteFlags {
    pub fn of(settings: SettingsFlag) -> SiteFlags {
        SiteFlags { settings, url: None, site: None }
    }

    pub fn visit(&self) -> anyhow::Result<Site> {
        // The package's accounts are not for a broker that is named on the command line.
        let file =
            if self.url.is_some() { self.settings.config.as_deref() } else { self.settings.file() };
        let mut loaded = Loaded::from_file_or_default(file)?;
        if self.url.is_some() {
            (loaded.settings.mqtt.url, loaded.settings.mqtt.embedded) =
                (self.url.clone(), Some(false));
        }
        let endpoint = Endpoint::of(&loaded)?;
        let is_their_own =
            file.is_some() && self.site.as_ref().is_none_or(|it| *it == loaded.settings.site.name);
        let settings = is_their_own.then(|| loaded.clone());
        let remote = Remote::connect(&endpoint, None).map_err(|error| {
            let is_embedded = loaded.settings.mqtt.served().is_some();
            error.context(who_is_down(settings.as_ref(), is_embedded))
        })?;
        let name = match self.site.clone().or(file.map(|_| loaded.settings.site.name)) {
            Some(name) => name,
            None => only_site(&remote, &endpoint.url)?,
        };
        let mut site = Site {
            name,
            remote,
            status: Value::Null,
            alerts: BTreeMap::new(),
            url: endpoint.url,
            settings,
        };
        site.listen()?;
        if site.status.is_null() {
            bail!("site {} has no status at {}; {}", site.name, site.url, site.why_silent());
        }
        Ok(site)
    }
}

impl Site {
    pub fn topic(&self, relative: &str) -> String {
        site_prefix(&self.name) + relative
    }

    pub fn require_online(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            self.status["state"] == "online",
            "site {} is offline at {}; {}",
            self.name,
            self.url,
            self.why_silent()
        );
        Ok(())
    }

    fn why_silent(&self) -> &'static str {
        match self.settings.as_ref().and_then(local_snapshot) {
            Some(_) => {
                "the broker answers and the daemon is running, but it does not publish there: see its page, and check its account and the access list"
            }
            None => "the broker answers, so the daemon is down: start it",
        }
    }

    /// A retained status may be a dead daemon's, so only a new one shows that it is online. By the time
    /// that comes, so have the retained alerts.
    fn listen(&mut self) -> anyhow::Result<()> {
        let (alerts, status) = (self.topic("out/alert/"), self.topic(STATUS_TOPIC));
        self.remote.subscribe(&format!("{alerts}+"))?;
        self.remote.subscribe(&status)?;
        let deadline = Instant::now() + STATUS_PATIENCE;
        while let Some(message) = self.remote.receive(deadline)? {
            let json = serde_json::from_slice(&message.payload).ok().filter(Value::is_object);
            match (message.topic.strip_prefix(&alerts), json) {
                (Some(id), Some(alert)) => drop(self.alerts.insert(id.into(), alert)),
                (Some(id), None) => drop(self.alerts.remove(id)),
                (None, Some(json)) if message.topic == status => {
                    self.status = json;
                    if !message.retained || self.status["state"] != "online" {
                        return Ok(());
                    }
                }
                (None, _) => {}
            }
        }
        if self.status.is_object() {
            self.status["state"] = "offline".into();
        }
        Ok(())
    }
}

/// For a broker that does not let us in. The daemon's page tells whether that is all.
fn who_is_down(settings: Option<&Loaded>, is_embedded: bool) -> String {
    let snapshot = settings.and_then(local_snapshot);
    let page = settings.map(|loaded| format!("http://{}/", loaded.settings.web.address()));
    let page = page.unwrap_or_default();
    match snapshot {
        Some(snapshot) if snapshot["status"]["connected"] == true => {
            format!("the daemon is running and has its broker, but this command cannot get in; use the page at {page}")
        }
        Some(_) => {
            format!("the broker is down, but the daemon is running; start the broker, and meanwhile use the page at {page}")
        }
        None if is_embedded => "found no daemon; start it, or name its settings with --config".into(),
        None if settings.is_some_and(|loaded| loaded.settings.web.enabled) => {
            format!("the broker is out of reach, and we found no daemon at {page} either; start both")
        }
        None => "the broker is out of reach, so we found no daemon and cannot tell whether one runs; check the broker".into(),
    }
}

fn only_site(remote: &Remote, url: &BrokerUrl) -> anyhow::Result<String> {
    remote.subscribe(&(site_prefix("+") + STATUS_TOPIC))?;
    let (mut names, deadline) =
        (std::collections::BTreeSet::new(), Instant::now() + RETAINED_PATIENCE);
    while let Some(status) = remote.receive(deadline)? {
        names.extend(status.topic.split('/').nth(1).map(|name| Name::new(name).to_string()));
    }
    match Vec::from_iter(names).as_slice() {
        [name] => Ok(name.clone()),
        [] => bail!(
            "no site has a status at {url}; start the daemon, or name its settings with --config"
        ),
        names => bail!("{url} has several sites; choose one with --site: {}", names.join(", ")),
    }
}
