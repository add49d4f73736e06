//! The way of a message from its arrival, through the engine's thread, to its results' release.

mod broker_watch;
mod dispatch;
mod hold;
mod intake;
mod latency;
mod outlet;
mod queue;
mod saving;
mod vitals;
mod worker;

pub use broker_watch::BrokerWatch;
pub use dispatch::Dispatcher;
pub use intake::{Arrival, Intake};
pub use outlet::outlet;
pub use queue::Queue;
pub use worker::{Worker, WorkerControls};
