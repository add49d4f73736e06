//! The MQTT client: the daemon's lasting link, and the commands' brief one.

mod denials;
mod endpoint;
mod link;
mod listener;
mod outbox;
mod probe;
mod read_back;
mod remote;
mod routes;
mod tls;

pub use denials::{Denial, Denials};
pub use endpoint::{Endpoint, reachable};
pub use link::{Link, LinkEvent};
pub use listener::Listener;
pub use outbox::Outbox;
pub use read_back::ReadBack;
pub use remote::{Received, Remote};
pub use routes::TopicRoutes;

/// What every topic of a site starts with.
pub fn site_prefix(site: &str) -> String {
    format!("leadtime/{site}/")
}

/// MQTT 3.1.1 hides the retain flag from those already subscribed, so the embedded broker shows it by putting
/// this before a retained command's topic.
pub const RETAINED_COMMAND: &str = "cmd/retained/";
