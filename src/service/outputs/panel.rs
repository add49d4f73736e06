//! A bridge alert panel on a serial line or a socket: alert sentences out, and ACN in.

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use bytes::Bytes;
use leadtime_base::Name;
use leadtime_config::service::PanelSettings;
use leadtime_feed::Input;
use leadtime_feed::feed_settings::Baud;
use leadtime_feed::limits::NMEA_LINE_BYTES;
use leadtime_feed::nmea::checksum_of;
use memchr::memmem;
use socket2::SockRef;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream, UdpSocket};
use tokio::sync::broadcast::error::RecvError;
use tokio::sync::{broadcast, watch};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use super::{OutputReport, Outputs, Signals};
use crate::faults::{Fault, Faults};
use crate::pipeline::Intake;
use crate::socket_feed::lines::LineSplitter;
use crate::socket_feed::outage::{self, Trouble};
use crate::socket_feed::{serial, tcp, udp};
use crate::sockets::{Backoff, FIRST_WAIT, cannot_listen};
use crate::status::OutputKind;

const GRACE: Duration = Duration::from_secs(10);
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// A serial port's buffer of 4 kB takes 9 s to empty at 4,800 baud.
const WRITE_PATIENCE: Duration = Duration::from_secs(20);
const MOST_CLIENTS: usize = 16;
const READ_BYTES: usize = 4096;
/// What a panel sends to get every alert again.
const ASK_FOR_ALL: &str = "U1ACN,,,,,Q,C";

pub struct Panel {
    settings: PanelSettings,
    bound: Bound,
}

/// What is bound at the start, so that a taken port stops it.
enum Bound {
    Nothing,
    Listener(std::net::TcpListener),
    Datagrams { sender: std::net::UdpSocket, receiver: Option<std::net::UdpSocket>, to: SocketAddr },
}

/// What all the connections of one panel share.
struct Line {
    /// The engine's, for its ACN.
    topic: String,
    intake: Arc<Intake>,
    outputs: Outputs,
    report: OutputReport,
    trouble: Trouble,
}

impl Panel {
    pub fn open_all(panels: &[PanelSettings]) -> anyhow::Result<Vec<Panel>> {
        let open = |(index, settings): (usize, &PanelSettings)| {
            Ok(Panel {
                bound: bind(&format!("panel[{index}]"), settings)?,
                settings: settings.clone(),
            })
        };
        panels.iter().enumerate().map(open).collect()
    }

    pub async fn run(
        self,
        intake: Arc<Intake>,
        outputs: Outputs,
        faults: Faults,
    ) -> io::Result<Infallible> {
        let PanelSettings { name, serial, baud, tcp, .. } = &self.settings;
        let line = Arc::new(Line {
            topic: format!("{}/{name}", Input::Panel.topic()),
            intake,
            report: outputs.add(name, OutputKind::Panel),
            outputs,
            trouble: Trouble::new(None),
        });
        let serve = async {
            match (self.bound, serial, tcp) {
                (Bound::Listener(listener), ..) => Arc::clone(&line).accept(listener).await,
                (Bound::Datagrams { sender, receiver, to }, ..) => {
                    line.datagrams(sender, receiver, to).await
                }
                (_, Some(port), _) => {
                    Ok(line.keep_open(|| line.serial(port, baud.unwrap_or(Baud::USUAL))).await)
                }
                (_, _, server) => {
                    Ok(line.keep_open(|| line.connect(server.as_deref().unwrap_or_default())).await)
                }
            }
        };
        let text = |why: &str| format!("Alerts do not reach the panel {name}: {why}.");
        let fault = Fault::Panel { name: Name::new(name) };
        tokio::select! {
            ended = serve => ended,
            never = outage::report(fault, GRACE, text, &line.trouble, &faults) => Ok(never),
        }
    }
}

fn bind(key: &str, settings: &PanelSettings) -> anyhow::Result<Bound> {
    if let Some(address) = settings.tcp_listen {
        let listener = std::net::TcpListener::bind(address)
            .map_err(|error| cannot_listen(&format!("{key}.tcp_listen"), address, error.into()))?;
        listener.set_nonblocking(true)?;
        return Ok(Bound::Listener(listener));
    }
    let Some(to) = settings.udp else { return Ok(Bound::Nothing) };
    let any: SocketAddr = match to {
        _ if to.ip().is_loopback() => (to.ip(), 0).into(),
        SocketAddr::V4(_) => (Ipv4Addr::UNSPECIFIED, 0).into(),
        SocketAddr::V6(_) => (Ipv6Addr::UNSPECIFIED, 0).into(),
    };
    let sender = std::net::UdpSocket::bind(any).with_context(|| format!("{key}.udp"))?;
    sender.set_nonblocking(true)?;
    sender.set_broadcast(to.is_ipv4())?;
    if let Some(interface) = settings.interface.filter(|_| to.ip().is_multicast()) {
        let chosen = SockRef::from(&sender).set_multicast_if_v4(&interface);
        chosen.with_context(|| format!("{key}.interface: this computer has no {interface}"))?;
    }
    let interface = settings.interface.map(|interface| interface.to_string());
    let listen = |address| udp::bind_to((key, "udp_listen"), address, interface.as_deref());
    Ok(Bound::Datagrams { sender, receiver: settings.udp_listen.map(listen).transpose()?, to })
}

impl Line {
    /// A session gives the reason for its end, or none if it was no fault.
    async fn keep_open<F: Future<Output = Option<String>>>(
        &self,
        session: impl Fn() -> F,
    ) -> Infallible {
        let mut backoff = Backoff::up_to(LONGEST_WAIT);
        loop {
            let started = Instant::now();
            self.trouble.send_replace(session().await);
            self.report.set_connected(false);
            backoff.wait(started.elapsed()).await;
        }
    }

    async fn serial(&self, path: &Path, baud: Baud) -> Option<String> {
        let Err(error) = async { self.talk(serial::open(path, baud)?).await }.await;
        Some(serial::explain(path, &error))
    }

    /// A serial server takes one client, so a standby stays away.
    async fn connect(&self, server: &str) -> Option<String> {
        let mut signals = self.outputs.signals();
        // Waiting cannot fail, since we hold a sender.
        let _ = signals.wait_for(|signals| signals.is_active).await;
        tokio::select! {
            Err(error) = async { self.talk(tcp::connect(server).await?).await } => {
                Some(format!("{server}: {error}. Check that device and the network"))
            }
            _ = signals.wait_for(|signals| !signals.is_active) => None,
        }
    }

    async fn accept(self: Arc<Line>, listener: std::net::TcpListener) -> io::Result<Infallible> {
        let listener = TcpListener::from_std(listener)?;
        let mut clients = JoinSet::new();
        loop {
            tokio::select! {
                accepted = listener.accept() => match accepted {
                    Ok((stream, _)) if clients.len() < MOST_CLIENTS => {
                        clients.spawn(Arc::clone(&self).serve_client(stream));
                    }
                    Ok(_) => {}
                    Err(_) => sleep(FIRST_WAIT).await,
                },
                Some(_) = clients.join_next() => self.report.set_connected(!clients.is_empty()),
            }
        }
    }

    async fn serve_client(self: Arc<Line>, stream: TcpStream) -> io::Result<Infallible> {
        tcp::tune(&stream)?;
        self.talk(stream).await
    }

    async fn talk(&self, stream: impl AsyncRead + AsyncWrite) -> io::Result<Infallible> {
        let (mut reader, mut writer) = tokio::io::split(stream);
        self.report.set_connected(true);
        let read = async {
            let mut lines = LineSplitter::new(NMEA_LINE_BYTES);
            let mut chunk = vec![0; READ_BYTES];
            loop {
                let length = reader.read(&mut chunk).await?;
                if length == 0 {
                    return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it hung up"));
                }
                lines.take(&chunk[..length], |line| self.hear(line));
                tokio::task::yield_now().await;
            }
        };
        let write = async {
            let mut sentences = Sentences::new(self);
            loop {
                let payload = sentences.next().await;
                for sentence in payload.split_inclusive(|byte| *byte == b'\n') {
                    timeout(WRITE_PATIENCE, writer.write_all(sentence)).await??;
                }
                self.count(&payload);
            }
        };
        tokio::select! {
            ended = read => ended,
            ended = write => ended,
            never = outage::clear_soon(&self.trouble) => Ok(never),
        }
    }

    async fn datagrams(
        &self,
        sender: std::net::UdpSocket,
        receiver: Option<std::net::UdpSocket>,
        to: SocketAddr,
    ) -> io::Result<Infallible> {
        let sender = UdpSocket::from_std(sender)?;
        let receiver = receiver.map(UdpSocket::from_std).transpose()?;
        self.report.set_connected(true);
        let read = async {
            let mut datagram = vec![0; READ_BYTES];
            loop {
                match receiver.as_ref().unwrap_or(&sender).recv_from(&mut datagram).await {
                    Ok((length, from)) if receiver.is_some() || from.ip() == to.ip() => {
                        let lines = datagram[..length].split(|byte| matches!(byte, b'\r' | b'\n'));
                        lines.for_each(|line| self.hear(line));
                    }
                    Ok(_) => {}
                    Err(_) => sleep(FIRST_WAIT).await,
                }
            }
        };
        let write = async {
            let mut sentences = Sentences::new(self);
            loop {
                let payload = sentences.next().await;
                let mut failure = None;
                for sentence in payload.split_inclusive(|byte| *byte == b'\n') {
                    failure = sender.send_to(sentence, to).await.err().or(failure);
                }
                self.report.set_connected(failure.is_none());
                if failure.is_none() {
                    self.count(&payload);
                }
                self.trouble
                    .send_replace(failure.map(|error| format!("{to}: {error}. Check the network")));
            }
        };
        tokio::select! {
            never = read => never,
            never = write => never,
        }
    }

    /// A panel's other sentences ask nothing of us. A standby is wired to the same panel, and leaves its
    /// commands to the active daemon.
    fn hear(&self, line: &[u8]) {
        if memmem::find(line, b"ACN,").is_some() && !self.intake.stands_by() {
            self.intake.offer_local(&self.topic, line);
        }
    }

    fn count(&self, payload: &[u8]) {
        if memmem::find(payload, b"ALF,").is_some() {
            self.report.count_sent();
        }
    }
}

/// What one connection is to send. It begins with the alerts that stand, and again on becoming active.
struct Sentences<'a> {
    line: &'a Line,
    waiting: broadcast::Receiver<Bytes>,
    signals: watch::Receiver<Signals>,
    was_active: bool,
}

impl Sentences<'_> {
    fn new(line: &Line) -> Sentences<'_> {
        let waiting = line.outputs.sentences.subscribe();
        Sentences { line, waiting, signals: line.outputs.signals(), was_active: false }
    }

    async fn next(&mut self) -> Bytes {
        loop {
            let Signals { is_active, has_alerts, .. } = *self.signals.borrow_and_update();
            if is_active && has_alerts && !self.was_active {
                let ask = format!("${ASK_FOR_ALL}*{:02X}", checksum_of(ASK_FOR_ALL.as_bytes()));
                self.line.intake.offer(&self.line.topic, ask.as_bytes(), false);
            }
            self.was_active = is_active;
            tokio::select! {
                received = self.waiting.recv() => match received {
                    Ok(payload) if is_active || self.signals.borrow().is_active => return payload,
                    Ok(_) | Err(RecvError::Lagged(_) | RecvError::Closed) => {}
                },
                _ = self.signals.changed() => {}
            }
        }
    }
}
