//! Reads lines from a serial port, and opens it again for good: a USB adapter may be pulled at any time.

use std::convert::Infallible;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use leadtime_base::Name;
use leadtime_feed::feed_settings::{Baud, FeedSettings};
use leadtime_feed::limits;
use serial2_tokio::{SerialPort, Settings};

use super::lines::LineSplitter;
use super::outage::{self, Trouble};
use crate::faults::{Fault, Faults};
use crate::pipeline::Intake;
use crate::sockets::Backoff;

/// An adapter that resets itself is back before this.
const GRACE: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const READ_BYTES: usize = 4096;
/// A line is garbled once this many bytes have come, over this long, with no sentence among them.
const GARBLED_AFTER: (usize, Duration) = (32, Duration::from_secs(3));

pub async fn follow(
    path: &Path,
    feed: &FeedSettings,
    intake: &Intake,
    faults: &Faults,
) -> Infallible {
    let source = &feed.source;
    let trouble = Trouble::new(Some("it has not been opened yet".into()));
    let keep_open = async {
        let mut backoff = Backoff::up_to(LONGEST_WAIT);
        let mut logged = None;
        loop {
            let started = Instant::now();
            let Err(error) = session(path, feed, intake, &trouble).await;
            let why = explain(path, &error);
            if logged.replace(error.kind()) != Some(error.kind()) || started.elapsed() > GRACE {
                tracing::warn!("feed {source}: {why}; trying again");
            }
            trouble.send_replace(Some(why));
            backoff.wait(started.elapsed()).await;
        }
    };
    let fault = Fault::Serial { source: Name::new(source) };
    let text = |why: &str| format!("Feed {source} is down: {why}.");
    tokio::select! {
        never = keep_open => never,
        never = outage::report(fault, GRACE, text, &trouble, faults) => never,
    }
}

/// With 8 data bits, no parity, 1 stop bit and no handshake, as IEC 61162 has it.
pub fn open(path: &Path, baud: Baud) -> io::Result<SerialPort> {
    SerialPort::open(path, |mut settings: Settings| {
        settings.set_raw();
        settings.set_baud_rate(baud.0)?;
        Ok(settings)
    })
}

/// What went wrong with a port, and what to do.
pub fn explain(path: &Path, error: &io::Error) -> String {
    let path = path.display();
    match error.kind() {
        io::ErrorKind::NotFound => format!(
            "there is no {path}. Check the adapter, and that the service's drop-in serial.conf names it"
        ),
        io::ErrorKind::PermissionDenied => format!(
            "we may not open {path}. Name it in the service's drop-in serial.conf, or join the group dialout"
        ),
        _ => format!("{path}: {error}. Check that it is a serial port, and that its adapter is in"),
    }
}

async fn session(
    path: &Path,
    feed: &FeedSettings,
    intake: &Intake,
    trouble: &Trouble,
) -> io::Result<Infallible> {
    let baud = feed.baud.unwrap_or(Baud::USUAL);
    let port = open(path, baud)?;
    let topic = feed.input_topic();
    let read = async {
        let mut lines = LineSplitter::new(limits::MESSAGE_BYTES);
        let mut noise = Noise::default();
        let mut chunk = vec![0; READ_BYTES];
        loop {
            let length = port.read(&mut chunk).await?;
            if length == 0 {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it has gone"));
            }
            noise.add(&chunk[..length], Instant::now());
            lines.take(&chunk[..length], |line| {
                intake.offer(&topic, line, false);
                if is_text_of_a_feed(line) {
                    noise = Noise::default();
                    trouble.send_if_modified(|trouble| trouble.take().is_some());
                }
            });
            if noise.is_garbled() {
                trouble.send_replace(Some(format!(
                    "{} gives only unreadable characters at {} baud. Check the baud rate (most sensors use 4800, and AIS 38400), and that wires A and B are not swapped",
                    path.display(),
                    baud.0
                )));
            }
            tokio::task::yield_now().await;
        }
    };
    tokio::select! {
        ended = read => ended,
        never = outage::clear_soon(trouble) => Ok(never),
    }
}

/// What has come since the last sentence.
#[derive(Default)]
struct Noise {
    bytes: usize,
    first: Option<Instant>,
    lasted: Duration,
}

impl Noise {
    fn add(&mut self, chunk: &[u8], now: Instant) {
        if !chunk.trim_ascii().is_empty() {
            self.bytes += chunk.len();
            self.lasted = now - *self.first.get_or_insert(now);
        }
    }

    fn is_garbled(&self) -> bool {
        let (bytes, lasted) = GARBLED_AFTER;
        self.bytes >= bytes && self.lasted >= lasted
    }
}

/// Whether a line begins a sentence or a JSON object. A wrong baud rate gives neither.
fn is_text_of_a_feed(line: &[u8]) -> bool {
    let is_address =
        |letters: &[u8]| letters.iter().all(|it| it.is_ascii_uppercase() || it.is_ascii_digit());
    let begins_sentence = |start: &[u8]| matches!(start[0], b'$' | b'!') && is_address(&start[1..]);
    line.windows(5).any(begins_sentence) || line.starts_with(b"{\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_burst_of_noise_is_no_garbled_line_however_long_the_silence_after_it() {
        let start = Instant::now();
        let mut noise = Noise::default();
        noise.add(&[0xf0; 500], start);
        noise.add(b"\r\n", start + Duration::from_secs(60));
        assert!(!noise.is_garbled());
        noise.add(&[0xf0], start + Duration::from_secs(60));
        assert!(noise.is_garbled());
    }
}
