//! What all our sockets share: waiting before another try, and saying why a port cannot be had.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

pub const FIRST_WAIT: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Waits that double from a tenth of a second to five.
#[derive(Default)]
pub struct Backoff(Duration);

impl Backoff {
    /// A connection that lasted starts the series again.
    pub async fn wait(&mut self, lasted: Duration) {
        let doubled = (self.0 * 2).clamp(FIRST_WAIT, LONGEST_WAIT);
        self.0 = if lasted > 2 * LONGEST_WAIT { FIRST_WAIT } else { doubled };
        tokio::time::sleep(self.0).await;
    }
}

/// Names the port, the setting and the mend.
pub fn cannot_listen(key: &str, address: SocketAddr, error: anyhow::Error) -> anyhow::Error {
    let text = if is_taken(&error) {
        format!(
            "{key}: port {} is taken on {}; stop what uses it, or choose another",
            address.port(),
            address.ip()
        )
    } else {
        format!("{key}: cannot listen on {address}")
    };
    error.context(text)
}

pub fn is_taken(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::AddrInUse)
}
