//! Starts the daemon's threads and runtimes.

use std::sync::Arc;
use std::thread::JoinHandle;

use leadtime_config::Settings;
use leadtime_config::service::ModbusSettings;
use tokio::runtime::Runtime;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;

use crate::faults::Faults;
use crate::modbus;
use crate::mqtt::{Link, LinkEvent, ReadBack};
use crate::outputs::{Outputs, Panel};
use crate::pipeline::Dispatcher;
use crate::socket_feed::SocketFeed;

/// The state is large and is moved by value, as it is on a main thread.
const STACK_BYTES: usize = 8 << 20;

/// All that speaks to the outside past the broker.
pub struct Adapters {
    feeds: Vec<SocketFeed>,
    panels: Vec<Panel>,
    servers: Vec<ModbusSettings>,
    pub outputs: Outputs,
}

impl Adapters {
    pub fn open(settings: &Settings) -> anyhow::Result<Adapters> {
        Ok(Adapters {
            feeds: SocketFeed::open_all(&settings.feed)?,
            panels: Panel::open_all(&settings.panel)?,
            servers: settings.modbus.clone(),
            outputs: Outputs::new(),
        })
    }
}

/// The dispatcher is the runtime's main future, which another thread can wake without a lock.
pub fn spawn_network(
    dispatcher: Dispatcher,
    (link, link_events): (Link, mpsc::UnboundedReceiver<LinkEvent>),
    read_back: Option<ReadBack>,
    Adapters { feeds, panels, servers, outputs }: Adapters,
    faults: Faults,
    stop: oneshot::Receiver<()>,
) -> std::io::Result<JoinHandle<()>> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    spawn("network", move || {
        runtime.block_on(async {
            let mut readers = JoinSet::new();
            for feed in feeds {
                readers.spawn(feed.run(Arc::clone(&link.intake), faults.clone()));
            }
            for panel in panels {
                readers.spawn(panel.run(Arc::clone(&link.intake), outputs.clone(), faults.clone()));
            }
            for server in servers {
                let intake = Arc::clone(&link.intake);
                readers.spawn(modbus::follow(server, intake, outputs.clone(), faults.clone()));
            }
            readers.spawn(async { Ok(link.run(read_back).await) });
            tokio::select! {
                biased;
                () = dispatcher.run(link_events, stop) => {}
                failure = readers.join_next() => tracing::error!("a feed's reader has ended: {failure:?}"),
            }
        });
        runtime.shutdown_background();
    })
}

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<JoinHandle<()>> {
    std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(work)
}

/// A runtime that works by itself, on one thread.
pub fn server_runtime(name: &str) -> std::io::Result<Runtime> {
    tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .thread_name(name)
        .enable_all()
        .build()
}
