//! The payload of `out/status`.

use leadtime_base::Time;
use leadtime_engine::message::{Mode, write_json};
use leadtime_engine::{Engine, Health};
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
            running: None,
        }
    }

    pub fn to_json(&self) -> Vec<u8> {
        let mut json = Vec::new();
        write_json(&mut json, self);
        json
    }
}
