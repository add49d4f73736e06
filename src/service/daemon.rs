//! Puts the daemon together.

use std::fs::File;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::ensure;
use leadtime_config::Loaded;
use leadtime_config::service::BrokerUrl;
use leadtime_engine::message::Mode;
use leadtime_engine::{Engine, Setup};
use tokio::runtime::Runtime;
use tokio::sync::{mpsc, oneshot};

use crate::faults::{Fault, Faults};
use crate::mqtt::{Link, Outbox, ReadBack, TopicRoutes};
use crate::pair::{self, Pair};
use crate::pipeline::{
    BrokerWatch, Destinations, Dispatcher, Intake, Worker, WorkerControls, outlet,
};
use crate::reload::Reloader;

use crate::storage::{self, Recalled, Recorder, StorageHandle};
use crate::supervisor::{Signals, Supervisor, Threads};
use crate::threads::{Adapters, server_runtime, spawn, spawn_network};
use crate::web::Guard;
use crate::{
    Clock, Display, Endpoint, Handle, Publisher, Status, SteadyClock, Stopper, WebServer, broker,
    secrets, sockets,
};

const SUBSCRIBED_PATIENCE: Duration = Duration::from_secs(10);
/// The embedded broker needs a moment to hand the status `offline` on.
const LINGER: Duration = Duration::from_millis(100);

pub struct DaemonOptions {
    pub mode: Mode,
    pub clock: Arc<dyn Clock>,
    /// What SIGHUP reads again.
    pub settings_file: Option<PathBuf>,
}

impl DaemonOptions {
    pub fn live(settings_file: PathBuf) -> DaemonOptions {
        DaemonOptions {
            mode: Mode::Live,
            clock: Arc::new(SteadyClock::live()),
            settings_file: Some(settings_file),
        }
    }

    /// A demo stores nothing. Where the settings name no address, a free port stands in for a taken one.
    pub fn demo(clock: Arc<dyn Clock>) -> DaemonOptions {
        DaemonOptions { mode: Mode::Demo, clock, settings_file: None }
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
    endpoint: Endpoint,
    broker: Option<Runtime>,
    web: Option<WebServer>,
    _storage_lock: Option<File>,
}

impl Daemon {
    /// Returns once the ports are open and the engine runs. The broker need not be there yet.
    pub fn start(loaded: Loaded, options: DaemonOptions) -> anyhow::Result<Daemon> {
        let DaemonOptions { mode, clock, settings_file } = options;
        let (signals, live) = (Signals::catch()?, mode == Mode::Live);
        let (setup, settings) = (Arc::new(Setup::load(&loaded)?), &loaded.settings);
        let (intake, diverted) = Intake::new(Arc::clone(&clock));
        let intake = Arc::new(intake);
        let name = pair::daemon_name()?;
        let (faults, display) =
            (Faults::new(Arc::clone(&intake)), Display::new(Some(Arc::clone(&intake))));
        let handle = display.handle();

        let any_broker_port = !live && settings.mqtt.url.is_none();
        let any_web_port = !live && settings.web.listen.is_none();
        let (broker, endpoint, client_id) = open_broker(&loaded, &name, &intake, any_broker_port)?;
        let web = settings
            .web
            .enabled
            .then(|| WebServer::start(&loaded, handle.clone(), any_web_port))
            .transpose()?;
        let adapters = Adapters::open(settings)?;

        let folder = live.then(|| storage::folder(&loaded)).transpose()?;
        let storage_lock = folder.as_deref().map(storage::claim).transpose()?.flatten();
        let recalled = folder.as_ref().map(|folder| storage::recall(folder, &*clock, &faults));
        recalled.iter().for_each(|recalled| faults.inherit(&recalled.changes));
        let (mut storage_handle, mut storage, mut recorder_handle, mut recorder) =
            (None, None, None, None);
        if let Some(folder) = folder {
            tracing::info!("storage is in {}", folder.display());
            if settings.storage.record {
                let (its_recorder_handle, work) =
                    Recorder::new(&folder, &settings.storage, faults.clone());
                (recorder_handle, recorder) =
                    (Some(its_recorder_handle), Some(spawn("recorder", || work.run())?));
            }
            let journal_bytes = settings.storage.journal_mb.bytes();
            let (its_storage_handle, work) =
                StorageHandle::new(folder, journal_bytes, Arc::clone(&clock), faults.clone());
            (storage_handle, storage) = (Some(its_storage_handle), Some(spawn("storage", work)?));
        }

        let ((mut outlet, drain), routes) = (outlet(mode), TopicRoutes::new(settings));
        let outbox = Outbox::new(routes.prefix.clone());
        let to = Destinations::new(display, outbox, storage_handle, adapters.outputs.clone(), mode);
        let saved = recalled.as_ref().and_then(|recalled| Some(recalled.state.as_ref()?.now()));
        let pair = broker.is_none().then(|| {
            let parts = (Arc::clone(&clock), Arc::clone(&intake), faults.clone());
            Pair::new(name.clone(), settings.mqtt.expects_standby, saved, parts)
        });
        let voice_id = pair.is_some().then(|| format!("leadtime/{}", settings.site.name));
        let broker_watch = BrokerWatch::new(faults.clone(), endpoint.url.to_string(), &routes);
        let dispatcher = Dispatcher::new(
            (drain, diverted),
            to,
            (name.clone(), pair),
            Arc::clone(&clock),
            faults.clone(),
            broker_watch,
        );
        let was_denied = faults.was_warned_of(Fault::FeedsDenied);
        let read_back =
            broker.is_none().then(|| ReadBack::new(&endpoint, &client_id, &routes, was_denied));
        let offline = Status::offline(mode, clock.speed(), settings.site.training);
        let will = Status { daemon: Some(name), ..offline }.to_json();
        let ((events, link_events), (stop_network, stopped)) =
            (mpsc::unbounded_channel(), oneshot::channel());
        let link = Link {
            endpoint: endpoint.clone(),
            client_id,
            voice_id,
            routes,
            will,
            intake: Arc::clone(&intake),
            events,
            heard: Default::default(),
        };
        let network = spawn_network(
            dispatcher,
            (link, link_events),
            read_back,
            adapters,
            faults.clone(),
            stopped,
        )?;

        let engine = match recalled {
            Some(Recalled { state, changes, restart }) => {
                Engine::resume(setup, state, changes, restart, &mut outlet)
            }
            None => Engine::new(setup, clock.now()),
        };
        let worker = Worker::new(
            engine,
            (Arc::clone(&clock), mode),
            (Arc::clone(&intake), outlet),
            recorder_handle,
        );
        let controls = Arc::new(WorkerControls::default());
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
        Ok(Daemon { supervisor, signals, site, endpoint, broker, web, _storage_lock: storage_lock })
    }

    pub fn broker_url(&self) -> &BrokerUrl {
        &self.endpoint.url
    }

    pub fn web_address(&self) -> Option<SocketAddr> {
        self.web.as_ref().map(WebServer::address)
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
    name: &str,
    intake: &Intake,
    or_any_port: bool,
) -> anyhow::Result<(Option<Runtime>, Endpoint, String)> {
    let Some(address) = loaded.settings.mqtt.served() else {
        return Ok((
            None,
            Endpoint::of(loaded)?,
            format!("leadtime/{}/{name}", loaded.settings.site.name),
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
