//! The way of a message from its arrival, through the engine's thread, to its results' release.

mod broker_watch;
mod destinations;
mod dispatch;
mod hold;
mod intake;
mod latency;
mod outlet;
mod queue;
mod recent;
mod saving;
mod tally;
mod test_alert;
mod vitals;
mod worker;

pub use broker_watch::BrokerWatch;
pub use destinations::Destinations;
pub use dispatch::Dispatcher;
pub use intake::{Arrival, Diverted, Intake, Order};
pub use outlet::{LocalCommand, outlet};
pub use queue::Queue;
pub use recent::Receipt;
pub use test_alert::{TEST_ALERT_ID, TEST_ALERT_TOPIC, TestCommand};
pub use worker::{Worker, WorkerControls};
