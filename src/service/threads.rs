//! Starts the daemon's threads and runtimes.

use std::sync::Arc;
use std::thread::JoinHandle;

use tokio::runtime::Runtime;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;

use crate::faults::Faults;
use crate::mqtt::{Link, LinkEvent, ReadBack};
use crate::pipeline::Dispatcher;
use crate::socket_feed::SocketFeed;

/// The state is large and is moved by value, as it is on a main thread.
const STACK_BYTES: usize = 8 << 20;

/// The dispatcher is the runtime's main future, which another thread can wake without a lock.
pub fn spawn_network(
    dispatcher: Dispatcher,
    (link, link_events): (Link, mpsc::UnboundedReceiver<LinkEvent>),
    read_back: Option<ReadBack>,
    feeds: Vec<SocketFeed>,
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
