//! Sends reports at an even rate, and times and counts what comes back.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use crossbeam::queue::SegQueue;
use leadtime_service::{Clock, SteadyClock};
use rumqttc::{Packet, Publish};
use serde_json::{Value, json};

use super::fleet::{Fleet, ICEBERGS, PROBE_TOPIC};
use super::site::{DAEMON_PREFIX, RELAY_PREFIX};
use super::wire::Wire;

/// A rate is held if all is handled this soon after the last report was due. The status takes up to 1 s.
const CAUGHT_UP: Duration = Duration::from_millis(1500);
const SILENCE: Duration = Duration::from_secs(120);
const MESSAGES_IN_A_WRITE: u32 = 256;

/// What the subscriber has received, and when. It is read only after a run.
static HEARD: SegQueue<(Instant, Publish)> = SegQueue::new();

#[derive(Clone, Copy, PartialEq)]
pub enum Answerer {
    Daemon,
    Relay,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    sent: u64,
    through: u64,
}

#[derive(Default)]
pub struct Outcome {
    pub latencies_s: Vec<f64>,
    probes: usize,
    /// `reports`, `dp` and `gyro` fixes, and `commands`.
    tallies: BTreeMap<&'static str, Tally>,
    sending_s: f64,
    late: bool,
}

impl Outcome {
    pub fn add(&mut self, other: Outcome) {
        self.latencies_s.extend(other.latencies_s);
        self.probes += other.probes;
        self.sending_s += other.sending_s;
        for (kind, Tally { sent, through }) in other.tallies {
            self.tally(kind).sent += sent;
            self.tally(kind).through += through;
        }
    }

    fn tally(&mut self, kind: &'static str) -> &mut Tally {
        self.tallies.entry(kind).or_default()
    }

    pub fn held(&self) -> bool {
        !self.late && self.tallies.values().all(|tally| tally.through == tally.sent)
    }

    pub fn figures(mut self) -> Value {
        self.latencies_s.sort_by(f64::total_cmp);
        let count = self.latencies_s.len();
        let at = |share: f64| {
            self.latencies_s.get(((count as f64 * share).ceil() as usize).saturating_sub(1))
        };
        let mut figures = json!({"p50_s": at(0.5), "p99_s": at(0.99), "max_s": at(1.0), "timed": count,
            "probes": self.probes, "sending_s": self.sending_s});
        for (kind, Tally { sent, through }) in &self.tallies {
            figures[kind] = json!({"sent": sent, "through": through});
        }
        figures
    }
}

pub struct Load {
    fleet: Fleet,
    ais: Wire,
    /// Own sensors and the officer are other clients than the AIS receiver.
    bridge: Wire,
    started: Instant,
    clock: SteadyClock,
    seconds_run: usize,
    heard: Vec<(Instant, Publish)>,
}

impl Load {
    pub fn start(broker: SocketAddr) -> Result<Load> {
        let filters = [format!("{DAEMON_PREFIX}out/#"), format!("{RELAY_PREFIX}out")];
        let mut subscriber = Wire::connect(broker, "subscriber", &filters)?;
        std::thread::spawn(move || {
            while let Ok(packet) = subscriber.read() {
                if let Packet::Publish(message) = packet {
                    HEARD.push((Instant::now(), message));
                }
            }
        });
        let (ais, mut bridge) =
            (Wire::connect(broker, "ais", &[])?, Wire::connect(broker, "bridge", &[])?);
        let (fleet, clock) = (Fleet::new(), SteadyClock::live());
        for seconds in [-3600.0, -1800.0, 0.0] {
            for number in 0..ICEBERGS {
                bridge.queue(
                    DAEMON_PREFIX,
                    "in/iceberg",
                    &fleet.iceberg(number, clock.now().plus(seconds), seconds),
                )?;
            }
        }
        bridge.flush()?;
        Ok(Load {
            fleet,
            ais,
            bridge,
            started: Instant::now(),
            clock,
            seconds_run: 0,
            heard: Vec::new(),
        })
    }

    /// The next status.
    pub fn status(&mut self) -> Result<Value> {
        let asked = Instant::now();
        while asked.elapsed() < SILENCE {
            let Some((at, message)) = HEARD.pop() else {
                std::thread::sleep(Duration::from_millis(20));
                continue;
            };
            if at > asked && message.topic.ends_with(b"out/status") {
                return Ok(serde_json::from_slice(&message.payload)?);
            }
            self.heard.push((at, message));
        }
        anyhow::bail!("the daemon has stopped publishing its status")
    }

    /// Sends `rate` messages a second, of `lines` reports each.
    pub fn run(
        &mut self,
        answerer: Answerer,
        rate: u32,
        lines: u32,
        seconds: u32,
    ) -> Result<Outcome> {
        let prefix = if answerer == Answerer::Daemon { DAEMON_PREFIX } else { RELAY_PREFIX };
        let (before, mut outcome, mut probes) = (self.status()?, Outcome::default(), Vec::new());
        self.heard.clear();
        self.fleet.shuffle();
        // The daemon's second has just begun: starting now would put every fix right behind its tick.
        std::thread::sleep(Duration::from_secs_f64((self.seconds_run as f64 * 0.618).fract()));
        let (start, total, mut sent, mut fixes) = (Instant::now(), rate * seconds, 0, 0);
        while sent < total {
            let (elapsed_s, at_sea_s) =
                (start.elapsed().as_secs_f64(), self.started.elapsed().as_secs_f64());
            if elapsed_s >= f64::from(fixes) {
                fixes += 1;
                self.send_own(prefix, at_sea_s, &mut outcome)?;
            }
            let due = ((elapsed_s * f64::from(rate)) as u32 + 1)
                .min(total)
                .min(sent + MESSAGES_IN_A_WRITE);
            let mut batch = Vec::new();
            for _ in sent..due {
                let (mut payload, mut topic) = (String::new(), "in/nmea/ais");
                for _ in 0..lines {
                    let ship = self.fleet.next_report(at_sea_s);
                    payload.extend([ship.sentence.as_str(), "\r\n"]);
                    if ship.is_probe() && lines == 1 {
                        topic = PROBE_TOPIC;
                        batch.push(ship.mmsi);
                    }
                }
                self.ais.queue(prefix, topic, &payload)?;
            }
            probes.extend(batch.into_iter().map(|mmsi| (mmsi, Instant::now())));
            self.ais.flush()?;
            sent = due;
            std::thread::sleep(
                Duration::from_secs_f64(f64::from(sent) / f64::from(rate))
                    .saturating_sub(start.elapsed()),
            );
        }
        outcome.sending_s = start.elapsed().as_secs_f64();
        outcome.tally("reports").sent = u64::from(total) * u64::from(lines);

        let (mut after, mut reached) = (self.status()?, Instant::now());
        loop {
            let next = self.status()?;
            if next["observations"] == after["observations"] {
                break;
            }
            (after, reached) = (next, Instant::now());
        }
        outcome.late = reached - start > Duration::from_secs(seconds.into()) + CAUGHT_UP;
        self.count(answerer, (&before, &after), &mut outcome);
        outcome.probes = probes.len();
        outcome.latencies_s = self.latencies(answerer, &probes)?;
        Ok(outcome)
    }

    /// One second's DP fix, heading, command and iceberg fix.
    fn send_own(&mut self, prefix: &str, at_sea_s: f64, outcome: &mut Outcome) -> Result<()> {
        self.seconds_run += 1;
        let iceberg = self.fleet.iceberg(self.seconds_run % ICEBERGS, self.clock.now(), at_sea_s);
        let messages = [
            ("dp", "in/dp", self.fleet.own_fix()),
            ("gyro", "in/nmea/gyro", "$HEHDT,90.0,T*16".into()),
            (
                "commands",
                "cmd",
                json!({"command": "ack", "alert": "none", "by": "bench"}).to_string(),
            ),
            ("icebergs", "in/iceberg", iceberg),
        ];
        for (kind, topic, payload) in messages {
            self.bridge.queue(prefix, topic, &payload)?;
            outcome.tally(kind).sent += 1;
        }
        self.bridge.flush()
    }

    fn count(&self, answerer: Answerer, (before, after): (&Value, &Value), outcome: &mut Outcome) {
        if answerer == Answerer::Relay {
            return outcome.tallies.clear();
        }
        let heard_from = |status: &Value, source: &str| {
            let feeds = status["feeds"]
                .as_array()
                .into_iter()
                .flatten()
                .filter(|feed| feed["source"] == source);
            feeds.filter_map(|feed| feed["count"].as_u64()).max().unwrap_or(0)
        };
        for (kind, source) in [
            ("reports", "ais"),
            ("reports", "probe"),
            ("dp", "dp"),
            ("gyro", "gyro"),
            ("icebergs", "iceberg"),
        ] {
            outcome.tally(kind).through += heard_from(after, source) - heard_from(before, source);
        }
        let is_answer = |message: &Publish| message.payload.starts_with(br#"{"event":"answer""#);
        outcome.tally("commands").through =
            self.heard.iter().filter(|(_, message)| is_answer(message)).count() as u64;
    }

    /// The relay answers every probe, in order. A threat answers its ship's latest report if that made
    /// it, which shows in its two times being the same; one that a tick renewed answers nothing.
    fn latencies(&self, answerer: Answerer, probes: &[(u32, Instant)]) -> Result<Vec<f64>> {
        let mut latencies = Vec::new();
        let mut relayed = probes.iter();
        for (at, message) in &self.heard {
            let topic = str::from_utf8(&message.topic)?;
            let probe = match (answerer, topic.split_once("out/threat/ship-")) {
                (Answerer::Relay, _) if topic.starts_with(RELAY_PREFIX) => relayed.next(),
                (Answerer::Daemon, Some((_, mmsi))) if !message.payload.is_empty() => {
                    let (mmsi, threat): (u32, Value) =
                        (mmsi.parse()?, serde_json::from_slice(&message.payload)?);
                    let earlier = &probes[..probes.partition_point(|(_, sent)| sent < at)];
                    let by_report =
                        threat.get("time").context("a threat has a time")? == &threat["fix_time"];
                    earlier.iter().rfind(|probe| probe.0 == mmsi).filter(|_| by_report)
                }
                _ => None,
            };
            latencies.extend(probe.map(|(_, sent)| (*at - *sent).as_secs_f64()));
        }
        Ok(latencies)
    }
}
