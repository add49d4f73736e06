//! Reads lines from a TCP server, and connects again for good.

use std::convert::Infallible;
use std::io;
use std::time::{Duration, Instant};

use leadtime_base::Name;
use leadtime_feed::feed_settings::{FeedSettings, Format};
use leadtime_feed::limits;
use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::READ_BYTES;
use super::lines::LineSplitter;
use super::outage::{self, Trouble};
use crate::faults::{Fault, Faults};
use crate::pipeline::Intake;
use crate::sockets::Backoff;

const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
/// A gateway that is restarted is back before this.
const GRACE: Duration = Duration::from_secs(30);
/// A server that has lost power never says so. Keep-alive finds that out in 10 s.
const KEEP_ALIVE: TcpKeepalive = TcpKeepalive::new()
    .with_time(Duration::from_secs(4))
    .with_interval(Duration::from_secs(2))
    .with_retries(3);
/// A server can also hang while its computer answers: after this much silence we connect again.
const SILENCE: Duration = Duration::from_secs(60);

pub async fn follow(
    server: &str,
    feed: &FeedSettings,
    intake: &Intake,
    faults: &Faults,
) -> Infallible {
    let trouble = Trouble::new(Some("it has not answered yet".into()));
    let source = &feed.source;
    let fault = Fault::Socket { source: Name::new(source), address: Name::new(server) };
    let text = |why: &str| {
        format!("Feed {source} from {server} is down: {why}. Check that device and the network.")
    };
    tokio::select! {
        never = keep_connected(server, feed, intake, &trouble) => never,
        never = outage::report(fault, GRACE, text, &trouble, faults) => never,
    }
}

async fn keep_connected(
    server: &str,
    feed: &FeedSettings,
    intake: &Intake,
    trouble: &Trouble,
) -> Infallible {
    let (mut backoff, mut logged) = (Backoff::default(), None);
    loop {
        let started = Instant::now();
        let Err(error) = session(server, feed, intake, trouble).await;
        if logged.replace(error.kind()) != Some(error.kind()) || started.elapsed() > 2 * SILENCE {
            tracing::warn!("feed {} from {server}: {error}; trying again", feed.source);
        }
        trouble.send_replace(Some(error.to_string()));
        backoff.wait(started.elapsed()).await;
    }
}

async fn session(
    server: &str,
    feed: &FeedSettings,
    intake: &Intake,
    trouble: &Trouble,
) -> io::Result<Infallible> {
    let mut stream = connect(server).await?;
    // These two send nothing until they are asked.
    let request = match feed.format {
        Format::Gpsd => "?WATCH={\"enable\":true,\"json\":true,\"scaled\":true}\n",
        Format::Signalk => "{\"context\":\"*\",\"subscribe\":[{\"path\":\"*\"}]}\r\n",
        Format::Nmea | Format::AisCatcher | Format::Weather => "",
    };
    stream.write_all(request.as_bytes()).await?;
    tokio::select! {
        ended = read_lines(stream, feed.input_topic(), intake) => ended,
        never = outage::clear_soon(trouble) => Ok(never),
    }
}

pub async fn connect(server: &str) -> io::Result<TcpStream> {
    let stream = timeout(CONNECT_PATIENCE, TcpStream::connect(server)).await;
    let stream =
        stream.map_err(|_| io::Error::new(io::ErrorKind::TimedOut, "it does not answer"))??;
    tune(&stream)?;
    Ok(stream)
}

pub fn tune(stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    SockRef::from(stream).set_tcp_keepalive(&KEEP_ALIVE)
}

async fn read_lines(
    mut stream: TcpStream,
    topic: String,
    intake: &Intake,
) -> io::Result<Infallible> {
    let mut lines = LineSplitter::new(limits::MESSAGE_BYTES);
    let mut chunk = vec![0; READ_BYTES];
    loop {
        let length = timeout(SILENCE, stream.read(&mut chunk)).await??;
        if length == 0 {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the server hung up"));
        }
        lines.take(&chunk[..length], |line| intake.offer(&topic, line, false));
        tokio::task::yield_now().await;
    }
}
