//! Reads lines from a TCP server, and connects again for good.

use std::convert::Infallible;
use std::io;
use std::time::{Duration, Instant};

use leadtime_feed::feed_settings::{FeedSettings, Format};
use leadtime_feed::limits;
use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::READ_BYTES;
use super::outage::{self, Trouble};
use crate::faults::Faults;
use crate::pipeline::Intake;
use crate::sockets::Backoff;

const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
/// A serial server that is in use takes a connection, perhaps says so, and hangs up. That is not being up.
const UP_AFTER: Duration = Duration::from_secs(2);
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
    tokio::select! {
        never = keep_connected(server, feed, intake, &trouble) => never,
        never = outage::report(&feed.source, server, &trouble, faults) => never,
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
    let mut stream = timeout(CONNECT_PATIENCE, TcpStream::connect(server)).await??;
    SockRef::from(&stream).set_tcp_keepalive(&KEEP_ALIVE)?;
    // These two send nothing until they are asked.
    let request = match feed.format {
        Format::Gpsd => "?WATCH={\"enable\":true,\"json\":true,\"scaled\":true}\n",
        Format::Signalk => "{\"context\":\"*\",\"subscribe\":[{\"path\":\"*\"}]}\r\n",
        Format::Nmea | Format::AisCatcher => "",
    };
    stream.write_all(request.as_bytes()).await?;
    let mut reading = std::pin::pin!(read_lines(stream, feed.input_topic(), intake));
    if let Ok(ended) = timeout(UP_AFTER, &mut reading).await {
        return ended;
    }
    trouble.send_replace(None);
    reading.await
}

async fn read_lines(
    mut stream: TcpStream,
    topic: String,
    intake: &Intake,
) -> io::Result<Infallible> {
    let (mut line, mut chunk) = (Vec::new(), vec![0; READ_BYTES]);
    let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
    loop {
        let length = timeout(SILENCE, stream.read(&mut chunk)).await??;
        if length == 0 {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the server hung up"));
        }
        for piece in chunk[..length].split_inclusive(ends_line) {
            // An endless line is kept only as far as it takes to be counted as too large.
            if line.len() <= limits::MESSAGE_BYTES {
                line.extend_from_slice(piece);
            }
            if piece.last().is_some_and(ends_line) {
                if !line.trim_ascii().is_empty() {
                    intake.offer(&topic, line.trim_ascii(), false);
                }
                line.clear();
            }
        }
        tokio::task::yield_now().await;
    }
}
