//! Puts the daemon together.

use std::fs::File;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::ensure;
use tokio::runtime::Runtime;
use tokio::sync::{mpsc, oneshot};

use super::faults::Faults;
use super::mqtt::{Link, Outbox, Routes};
use super::pipeline::{Controls, Dispatcher, Intake, Worker, outlet};
use super::reload::Reloader;
use super::socket_feed::SocketFeed;
use super::sockets;
use super::storage::{self, Keeper, Recorder};
use super::supervisor::{Signals, Supervisor, Threads};
use super::threads::{server_runtime, spawn, spawn_network};
use super::web::Guard;
use super::{
    Clock, Display, Endpoint, Handle, Publisher, Status, SteadyClock, Stopper, WebServer, broker,
    secrets,
};
use crate::base::Time;
use crate::config::Loaded;
use crate::config::service::{BrokerUrl, MqttSettings};
use crate::engine::{Engine, Setup};
use crate::message::Mode;

const SUBSCRIBED_PATIENCE: Duration = Duration::from_secs(10);
/// The embedded broker needs a moment to hand the status `offline` on.
const LINGER: Duration = Duration::from_millis(100);

pub struct Options {
    pub mode: Mode,
    pub clock: Arc<dyn Clock>,
    /// What SIGHUP reads again.
    pub settings_file: Option<PathBuf>,
}

impl Options {
    pub fn live(settings_file: PathBuf) -> Options {
        Options {
            mode: Mode::Live,
            clock: Arc::new(SteadyClock::live()),
            settings_file: Some(settings_file),
        }
    }

    /// A demo stores nothing and connects to nothing but its own broker. It takes free ports for taken ones.
    pub fn demo(start: Time, speed: f64) -> Options {
        let clock = Arc::new(SteadyClock::starting_at(start, speed));
        Options { mode: Mode::Demo, clock, settings_file: None }
    }
}

/// Checks the secrets and certificates that the settings name, and opens no socket.
pub fn check_files(loaded: &Loaded) -> anyhow::Result<()> {
    secrets::accounts(loaded)?;
    Endpoint::of(loaded)?;
    Guard::new(loaded).map(drop)
}

/// A running daemon. Call [`Daemon::wait`], which supervises it.
pub struct Daemon {
    supervisor: Supervisor,
    signals: Signals,
    site: String,
    clock: Arc<dyn Clock>,
    endpoint: Endpoint,
    broker: Option<Runtime>,
    web: Option<WebServer>,
    _storage_lock: Option<File>,
}

impl Daemon {
    /// Returns once the ports are open and the engine runs. The broker need not be there yet.
    pub fn start(mut loaded: Loaded, options: Options) -> anyhow::Result<Daemon> {
        let Options { mode, clock, settings_file } = options;
        let (signals, live) = (Signals::catch()?, mode == Mode::Live);
        if !live {
            let url = loaded.settings.mqtt.served().map(BrokerUrl::plain);
            let account = std::mem::take(&mut loaded.settings.mqtt.account);
            loaded.settings.mqtt =
                MqttSettings { url, embedded: Some(true), account, ..MqttSettings::default() };
            loaded.settings.feed.clear();
        }
        let (setup, settings) = (Arc::new(Setup::load(&loaded)?), &loaded.settings);
        let intake = Arc::new(Intake::new(Arc::clone(&clock)));
        let (faults, display) =
            (Faults::new(Arc::clone(&intake)), Display::new(Some(Arc::clone(&intake))));
        let handle = display.handle();

        let (broker, endpoint, client_id) = open_broker(&loaded, &intake, !live)?;
        let web = settings
            .web
            .enabled
            .then(|| WebServer::start(&loaded, handle.clone(), !live))
            .transpose()?;
        let feeds = SocketFeed::open_all(&settings.feed)?;

        let folder = live.then(|| storage::folder(&loaded)).transpose()?;
        let storage_lock = folder.as_deref().map(storage::claim).transpose()?.flatten();
        let (saved, journalled) =
            folder.as_ref().map(|folder| storage::recall(folder, &faults)).unwrap_or_default();
        let (mut keeper, mut storage, mut tape, mut recorder) = (None, None, None, None);
        if let Some(folder) = folder {
            tracing::info!("storage is in {}", folder.display());
            if settings.storage.record {
                let (its_tape, work) = Recorder::new(&folder, &settings.storage, faults.clone());
                (tape, recorder) = (Some(its_tape), Some(spawn("recorder", || work.run())?));
            }
            let journal_bytes = settings.storage.journal_mb.bytes();
            let (its_keeper, work) =
                Keeper::new(folder, journal_bytes, Arc::clone(&clock), faults.clone());
            (keeper, storage) = (Some(its_keeper), Some(spawn("storage", work)?));
        }

        let ((mut outlet, drain), routes) = (outlet(mode), Routes::new(settings));
        let outputs = (display, Outbox::new(routes.prefix.clone()), keeper);
        let dispatcher = Dispatcher::new(drain, outputs, Arc::clone(&clock), faults.clone());
        let will = Status::offline(mode, clock.speed(), settings.site.training).to_json();
        let ((events, link_events), (stop_network, stopped)) =
            (mpsc::unbounded_channel(), oneshot::channel());
        let link = Link {
            endpoint: endpoint.clone(),
            client_id,
            routes,
            will,
            intake: Arc::clone(&intake),
            events,
        };
        let network = spawn_network(dispatcher, (link, link_events), feeds, stopped)?;

        let engine = Engine::resume(setup, saved, journalled, clock.now(), &mut outlet);
        let worker =
            Worker::new(engine, (Arc::clone(&clock), mode), (Arc::clone(&intake), outlet), tape);
        let controls = Arc::new(Controls::default());
        let steered = Arc::clone(&controls);
        let engine = spawn("engine", move || worker.run(&steered))?;

        let reloader = settings_file.map(|file| {
            Arc::new(Reloader {
                file,
                started_with: settings.clone(),
                controls: Arc::clone(&controls),
                faults,
            })
        });
        let (threads, stopper) =
            (Threads { engine, network, storage, recorder }, Stopper::default());
        let supervisor =
            Supervisor { threads, handle, intake, controls, reloader, stopper, stop_network };
        let site = settings.site.name.clone();
        Ok(Daemon {
            supervisor,
            signals,
            site,
            clock,
            endpoint,
            broker,
            web,
            _storage_lock: storage_lock,
        })
    }

    pub fn broker_url(&self) -> &BrokerUrl {
        &self.endpoint.url
    }

    pub fn web_address(&self) -> Option<SocketAddr> {
        self.web.as_ref().map(WebServer::address)
    }

    pub fn clock(&self) -> Arc<dyn Clock> {
        Arc::clone(&self.clock)
    }

    pub fn handle(&self) -> Handle {
        self.supervisor.handle.clone()
    }

    pub fn stopper(&self) -> Stopper {
        self.supervisor.stopper.clone()
    }

    /// A publisher on the daemon's broker, given once the daemon is listening there.
    pub fn publisher(&self) -> anyhow::Result<Publisher> {
        let connected = || self.handle().snapshot()?.status.running.as_ref()?.connected;
        let started = Instant::now();
        while connected() != Some(true) {
            ensure!(
                started.elapsed() < SUBSCRIBED_PATIENCE,
                "{} does not answer",
                self.endpoint.url
            );
            std::thread::sleep(Duration::from_millis(10));
        }
        Publisher::to(self.endpoint.clone(), &self.site)
    }

    /// Runs until SIGTERM, SIGINT or the stopper, and stops cleanly. After an error, end the process.
    pub fn wait(self) -> anyhow::Result<()> {
        let outcome = self.supervisor.run(self.signals);
        if let Some(broker) = self.broker {
            std::thread::sleep(LINGER);
            broker.shutdown_background();
        }
        outcome
    }
}

/// Serves the embedded broker if there is to be one. Also gives the way in, and our client id.
fn open_broker(
    loaded: &Loaded,
    intake: &Intake,
    or_any_port: bool,
) -> anyhow::Result<(Option<Runtime>, Endpoint, String)> {
    let Some(address) = loaded.settings.mqtt.served() else {
        // With a fixed id the broker ends our old connection, and sends its will, before it starts the new.
        return Ok((
            None,
            Endpoint::of(loaded)?,
            format!("leadtime/{}", loaded.settings.site.name),
        ));
    };
    let runtime = server_runtime("broker")?;
    let serve = |address| {
        runtime.block_on(broker::serve(address, loaded, Arc::clone(&intake.lost_in_broker)))
    };
    let endpoint = match serve(address) {
        Err(error) if or_any_port && sockets::is_taken(&error) => serve((address.ip(), 0).into()),
        served => served,
    }?;
    // Here any client could throw us out by taking our id, so it is one that nobody can guess.
    Ok((Some(runtime), endpoint, secrets::random_word()?))
}
