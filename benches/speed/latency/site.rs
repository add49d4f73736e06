//! The two processes under test: the daemon, and a client that only relays.

use std::fs;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rumqttc::{AsyncClient, Event, MqttOptions, NetworkOptions, Packet, PublishOptions, QoS};
use tempfile::TempDir;

use super::fleet::{PROBE_TOPIC, SITE};

pub const DAEMON_PREFIX: &str = "leadtime/bench/";
pub const RELAY_PREFIX: &str = "relay/";

pub struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

pub struct Site {
    pub broker: SocketAddr,
    daemon: Process,
    _folder: TempDir,
}

impl Site {
    /// A drilling unit that journals and records, as it does at sea.
    pub fn start(program: &str, given: Option<SocketAddr>) -> Result<Site> {
        let broker = given.map_or_else(|| TcpListener::bind("127.0.0.1:0")?.local_addr(), Ok)?;
        let folder = TempDir::new()?;
        let settings = format!(
            "site = {{ name = 'bench', profile = 'drilling', latitude = {}, longitude = {} }}\n\
             mqtt = {{ url = 'mqtt://{broker}', embedded = {} }}\n\
             web.listen = '127.0.0.1:0'\nstorage.dir = 'storage'",
            SITE.lat,
            SITE.lon,
            given.is_none()
        );
        let file = folder.path().join("site.toml");
        fs::write(&file, settings)?;
        let mut daemon = Command::new(program);
        let daemon =
            daemon.args(["run", "--config"]).arg(file).env("LEADTIME_LOG", "error").spawn();
        let (daemon, started) = (Process(daemon.context("cannot start PROGRAM")?), Instant::now());
        while !folder.path().join("storage/state.json").exists()
            || TcpStream::connect(broker).is_err()
        {
            ensure!(started.elapsed() < Duration::from_secs(30), "the daemon did not start");
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(Site { broker, daemon, _folder: folder })
    }

    pub fn start_relay(&self) -> Result<Process> {
        let mut relay = Command::new(std::env::current_exe()?);
        Ok(Process(
            relay
                .args(["latency", "relay", &self.broker.to_string()])
                .stdout(Stdio::null())
                .spawn()?,
        ))
    }

    /// The share of one core that the daemon uses during `work`.
    pub fn processor_share<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
        let (before, started) = (self.processor_s()?, Instant::now());
        let result = work()?;
        Ok((result, (self.processor_s()? - before) / started.elapsed().as_secs_f64()))
    }

    fn processor_s(&self) -> Result<f64> {
        let mut nanoseconds = 0.0;
        for thread in fs::read_dir(format!("/proc/{}/task", self.daemon.0.id()))? {
            let counts = fs::read_to_string(thread?.path().join("schedstat"))?;
            nanoseconds += counts.split(' ').next().unwrap_or_default().parse::<f64>()?;
        }
        Ok(nanoseconds / 1e9)
    }

    pub fn peak_resident_mb(&self) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.daemon.0.id()))?;
        let line =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no VmHWM")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0 / 1e6)
    }
}

/// Takes the same load through the same client library, and sends only the probes on, as they came.
#[tokio::main(flavor = "current_thread")]
pub async fn relay(broker: SocketAddr) -> Result<serde_json::Value> {
    let options = MqttOptions::new("relay", (broker.ip().to_string(), broker.port()));
    let (client, mut events) = AsyncClient::builder(options).capacity(1024).build();
    let mut network = NetworkOptions::new();
    network.set_tcp_nodelay(true);
    events.set_network_options(network);
    client.try_subscribe(format!("{RELAY_PREFIX}in/#"), QoS::AtLeastOnce)?;
    let output = format!("{RELAY_PREFIX}out");
    loop {
        if let Event::Incoming(Packet::Publish(message)) = events.poll().await?
            && message.topic.ends_with(PROBE_TOPIC.as_bytes())
        {
            client.try_publish(&output, message.payload, PublishOptions::at_most_once())?;
        }
    }
}
