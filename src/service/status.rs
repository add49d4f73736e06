//! The payload of `out/status`.

use std::collections::BTreeMap;

use leadtime_base::Time;
use leadtime_engine::message::{Mode, write_json};
use leadtime_engine::{Engine, Health};
use leadtime_feed::Rejects;
use schemars::JsonSchema;
use serde::Serialize;

/// `out/status`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Status {
    pub state: Presence,
    /// Engine time. `null` in the last will, which is written long before it is sent.
    pub time: Option<Time>,
    /// Engine seconds to a real one.
    pub speed: f64,
    pub mode: Mode,
    /// Whether simulations may feed this site while it is live.
    pub training: bool,
    /// The version of leadtime.
    pub version: &'static str,
    /// A standby publishes no status: only its own page shows one.
    pub role: Role,
    /// This run of the daemon: its computer's name and a random word. `null` in a replay.
    pub daemon: Option<String>,
    /// Given while online.
    #[serde(flatten)]
    pub running: Option<Running>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Presence {
    Online,
    Offline,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Active,
    Standby,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Running {
    #[serde(flatten)]
    pub health: Health,
    /// Messages that the engine has taken from its queues since the start.
    pub messages: u64,
    pub overflow: Overflow,
    /// `null` if there was no input in the last minute or two.
    pub latency_s: Option<Latency>,
    /// Whether the daemon is connected to its broker; `null` in a replay.
    pub connected: Option<bool>,
    /// Whether the broker's access list keeps the daemon from reading its input or writing its output.
    pub access_denied: bool,
    /// The `daemon` of the standby, while one is ready to take over.
    pub standby: Option<String>,
    /// What each feed has sent since the start, by its name. Up to 64 are counted.
    pub inputs: BTreeMap<String, InputStatus>,
    /// The panels and the coils.
    pub outputs: Vec<OutputStatus>,
    /// `null` in a demo or a replay.
    pub storage: Option<StorageStatus>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct InputStatus {
    pub messages: u64,
    /// Messages and lines dropped, by cause.
    #[schemars(with = "BTreeMap<String, u64>")]
    pub rejected: Rejects,
    /// Sound NMEA sentences that are not read, by type.
    pub skipped: BTreeMap<String, u64>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct OutputStatus {
    /// Of the panel, or of the Modbus server.
    pub name: String,
    pub kind: OutputKind,
    /// Whether it can be written to.
    pub connected: bool,
    /// Since the start: the alerts sent to a panel, the times that a horn was switched on, or the heartbeats.
    pub sent: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum OutputKind {
    Panel,
    Horn,
    Heartbeat,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct StorageStatus {
    pub dir: String,
    /// On that disk. `null` if it cannot be found out.
    pub free_bytes: Option<u64>,
}

/// Messages lost since the start because a queue was full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Overflow {
    /// Own position, weather and icebergs.
    pub own: u64,
    pub command: u64,
    /// AIS and radar.
    pub traffic: u64,
    /// Dropped by the embedded broker on their way to the daemon.
    pub broker: u64,
    /// Handled, but missing from the recording.
    pub recorder: u64,
    /// Published, but missing from the journal.
    pub journal: u64,
    /// Not published, because the broker was away or behind for too long.
    pub outbox: u64,
}

impl Overflow {
    pub fn by_queue(&self) -> [(&'static str, u64); 7] {
        [
            ("own", self.own),
            ("command", self.command),
            ("traffic", self.traffic),
            ("broker", self.broker),
            ("recorder", self.recorder),
            ("journal", self.journal),
            ("outbox", self.outbox),
        ]
    }
}

/// Seconds from an input's arrival until its results leave the engine, over the last minute or two.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct Latency {
    pub p50: f64,
    pub p99: f64,
    pub max: f64,
}

impl Status {
    /// The status of an engine alone. The daemon adds what it knows of its queues.
    pub fn online(engine: &Engine, mode: Mode, speed: f64) -> Status {
        let running = Running {
            health: engine.health(),
            messages: 0,
            overflow: Overflow::default(),
            latency_s: None,
            connected: None,
            access_denied: false,
            standby: None,
            inputs: BTreeMap::new(),
            outputs: Vec::new(),
            storage: None,
        };
        Status {
            state: Presence::Online,
            time: Some(engine.now()),
            running: Some(running),
            ..Status::offline(mode, speed, engine.setup().settings.site.training)
        }
    }

    pub fn offline(mode: Mode, speed: f64, training: bool) -> Status {
        let version = env!("CARGO_PKG_VERSION");
        Status {
            state: Presence::Offline,
            time: None,
            speed,
            mode,
            training,
            version,
            role: Role::Active,
            daemon: None,
            running: None,
        }
    }

    pub fn to_json(&self) -> Vec<u8> {
        let mut json = Vec::new();
        write_json(&mut json, self);
        json
    }
}
