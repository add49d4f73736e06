//! What all our sockets share: waiting before another try, and saying why a port cannot be had.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

pub const FIRST_WAIT: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Waits that double from a tenth of a second, by default to five.
pub struct Backoff {
    last: Duration,
    longest: Duration,
}

impl Default for Backoff {
    fn default() -> Backoff {
        Backoff::up_to(LONGEST_WAIT)
    }
}

impl Backoff {
    pub fn up_to(longest: Duration) -> Backoff {
        Backoff { last: Duration::ZERO, longest }
    }

    /// A connection that lasted starts the series again.
    pub async fn wait(&mut self, lasted: Duration) {
        let doubled = (self.last * 2).clamp(FIRST_WAIT, self.longest);
        self.last = if lasted > 2 * self.longest { FIRST_WAIT } else { doubled };
        tokio::time::sleep(self.last).await;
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
