//! All that touches the outside: MQTT, sockets, serial lines, Modbus, the web, the disk, signals and systemd.
//!
//! ```text
//! network thread ─ four lanes ── engine thread ─ outlet ─ network thread ─ MQTT, page
//!                                     │                        │
//!                              recorder thread           storage thread
//! ```
//!
//! The engine waits for nothing outside. The network thread waits for no disk and no subscriber.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

mod broker;
mod clock;
mod daemon;
mod faults;
mod feed_clock;
mod handle;
mod logging;
mod modbus;
mod mqtt;
mod outputs;
mod page;
mod pair;
mod pipeline;
mod publisher;
mod reload;
mod secrets;
mod socket_feed;
mod sockets;
mod status;
pub mod storage;
mod supervisor;
mod threads;
mod web;

pub use clock::{Clock, SteadyClock};
pub use daemon::{Daemon, DaemonOptions, check_files};
pub use feed_clock::FeedClock;
pub use handle::{Display, Handle, Publication, Snapshot};
pub use logging::Logger;
pub use mqtt::{Endpoint, Received, Remote, site_prefix};
pub use outputs::{HORN_TOPIC, Horn};
pub use pipeline::{TEST_ALERT_ID, TEST_ALERT_TOPIC, TestCommand};
pub use publisher::Publisher;
pub use secrets::random_word;
pub use status::{Running, Status};
pub use supervisor::Stopper;
pub use web::{WebServer, local_snapshot};
