//! Keeps one Modbus server polled, and tells when it is not.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use leadtime_advice::alert::Priority;
use leadtime_base::{Name, Span};
use leadtime_config::service::{ModbusSettings, Target};
use leadtime_feed::Input;
use serde_json::{Value, json};
use tokio::sync::Notify;
use tokio::time::{MissedTickBehavior, interval, timeout};
use tokio_modbus::Slave;
use tokio_modbus::client::{Context, tcp::attach_slave};

use super::coils::Coils;
use super::requests::{Readings, Requests};
use super::values::{fields, number};
use crate::faults::{Fault, Faults};
use crate::outputs::Outputs;
use crate::pipeline::Intake;
use crate::socket_feed::outage::{self, Trouble};
use crate::socket_feed::tcp;
use crate::sockets::Backoff;

const GRACE: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// Values become unknown after this many polls have failed, but no sooner than after `LEAST_LAPSE`.
const POLLS_TO_LAPSE: u32 = 3;
const LEAST_LAPSE: Duration = Duration::from_secs(3);
/// A server that is busy for a moment troubles nobody.
const REFUSED_FOR: Duration = Duration::from_secs(2);
const MOST_REFUSALS_NAMED: usize = 3;

struct Server {
    settings: ModbusSettings,
    source: Name,
    requests: Requests,
    every: Duration,
    lapse: Duration,
    intake: Arc<Intake>,
    faults: Faults,
    trouble: Trouble,
    /// A poll has given its values.
    polled: Notify,
}

/// What lasts from one connection to the next.
#[derive(Default)]
struct Progress {
    /// The `alive` counters, and since when they have stood.
    counters: Option<(Vec<Option<f64>>, Instant)>,
    refused_since: Option<Instant>,
}

pub async fn follow(
    settings: ModbusSettings,
    intake: Arc<Intake>,
    outputs: Outputs,
    faults: Faults,
) -> io::Result<Infallible> {
    let every = Duration::from_secs_f64(settings.every.seconds());
    let server = Server {
        source: Name::new(&settings.source),
        requests: Requests::new(&settings.read),
        every,
        lapse: (every * POLLS_TO_LAPSE).max(LEAST_LAPSE),
        intake,
        faults,
        trouble: Trouble::new(None),
        polled: Notify::new(),
        settings,
    };
    let ModbusSettings { source, tcp, read, horn_coil, .. } = &server.settings;
    let loss = match (read.is_empty(), horn_coil) {
        (false, None) => " Its values are unknown.",
        (false, Some(_)) => " Its values are unknown, and the horn may not sound.",
        (true, Some(_)) => " The horn may not sound.",
        (true, None) => "",
    };
    let text = |why: &str| {
        format!(
            "Modbus server {source} at {tcp} is down: {why}.{loss} Check that device, its unit number and the network."
        )
    };
    let fault = Fault::Modbus { source: server.source };
    tokio::select! {
        never = server.keep_connected(&outputs) => Ok(never),
        never = server.withdraw_when_silent() => Ok(never),
        never = outage::report(fault, GRACE, text, &server.trouble, &server.faults) => Ok(never),
    }
}

impl Server {
    async fn keep_connected(&self, outputs: &Outputs) -> Infallible {
        let mut coils = Coils::new(&self.settings, outputs);
        let mut progress = Progress::default();
        let mut backoff = Backoff::up_to(LONGEST_WAIT);
        loop {
            let started = Instant::now();
            let Err(error) = self.session(outputs, &mut coils, &mut progress).await;
            coils.forget();
            if self.trouble.send_replace(Some(error.to_string())).is_none() {
                tracing::warn!("Modbus server {}: {error}; trying again", self.source);
            }
            backoff.wait(started.elapsed()).await;
        }
    }

    async fn session(
        &self,
        outputs: &Outputs,
        coils: &mut Coils,
        progress: &mut Progress,
    ) -> io::Result<Infallible> {
        let stream = tcp::connect(&self.settings.tcp).await?;
        let mut server = attach_slave(stream, Slave(self.settings.unit.0));
        let only_writes = self.settings.read.is_empty();
        let mut signals = outputs.signals();
        let mut polls = interval(self.every);
        polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let now = *signals.borrow_and_update();
            let has_answered = coils.write(&mut server, now).await?;
            if only_writes && (has_answered || !now.is_active) {
                self.trouble.send_replace(None);
            }
            self.report_coils(coils.refusal());
            tokio::select! {
                _ = polls.tick(), if !only_writes => self.poll(&mut server, progress).await?,
                _ = signals.changed() => {}
            }
        }
    }

    async fn poll(&self, server: &mut Context, progress: &mut Progress) -> io::Result<()> {
        let (readings, refusals) = self.requests.read(server).await?;
        let trouble = if readings.is_empty() {
            Some(format!("it refuses {}", refusals[0]))
        } else {
            self.is_frozen(&readings, progress).then(|| "its `alive` counter stands still".into())
        };
        if trouble.is_none() {
            self.offer(&readings);
            self.polled.notify_one();
            self.report_refusals(&refusals, progress);
        }
        self.trouble.send_replace(trouble);
        Ok(())
    }

    /// A gateway may go on answering with the last values of a controller that has stopped.
    fn is_frozen(&self, readings: &Readings, progress: &mut Progress) -> bool {
        let points = self.settings.read.iter().filter(|point| point.to == Target::Alive);
        let counters: Vec<_> =
            points.map(|point| number(point, self.settings.word_order, readings)).collect();
        let has_counters = !counters.is_empty();
        progress.counters.take_if(|(before, _)| *before != counters);
        let (_, since) = progress.counters.get_or_insert((counters, Instant::now()));
        has_counters && since.elapsed() > self.lapse
    }

    fn offer(&self, readings: &Readings) {
        for (topic, mut payload) in fields(&self.settings, readings) {
            let has = |field: &str| payload.get(field).is_some_and(|value| !value.is_null());
            let is_sent = match Input::of(topic) {
                Some((Input::Dp, _)) => {
                    (has("north_m") && has("east_m")) || (has("lat") && has("lon"))
                }
                Some((Input::Weather, _)) => {
                    let has_any = payload.keys().any(|field| has(field));
                    payload
                        .insert("for".into(), json!(Span::from_seconds(self.lapse.as_secs_f64())));
                    has_any
                }
                _ => true,
            };
            if is_sent {
                let payload = Value::Object(payload).to_string();
                self.intake.offer(
                    &format!("{topic}/{}", self.settings.source),
                    payload.as_bytes(),
                    false,
                );
            }
        }
    }

    /// A position ages and the weather lapses by themselves. A component keeps its state until it is withdrawn.
    async fn withdraw_when_silent(&self) -> Infallible {
        if !fields(&self.settings, &Readings::new()).contains_key(Input::Plant.topic()) {
            return std::future::pending().await;
        }
        loop {
            if timeout(self.lapse, self.polled.notified()).await.is_err() {
                self.offer(&Readings::new());
                self.polled.notified().await;
            }
        }
    }

    fn report_refusals(&self, refusals: &[String], progress: &mut Progress) {
        let fault = Fault::Registers { source: self.source };
        if refusals.is_empty() {
            progress.refused_since = None;
            return self.faults.clear(fault);
        }
        if progress.refused_since.get_or_insert_with(Instant::now).elapsed() >= REFUSED_FOR {
            let named = refusals[..refusals.len().min(MOST_REFUSALS_NAMED)].join(", ");
            let more = if refusals.len() > MOST_REFUSALS_NAMED { " and more" } else { "" };
            let source = self.source;
            let text = format_args!(
                "Modbus server {source} refuses {named}{more}, so those values are unknown. Check the table: addresses count from 0."
            );
            self.faults.raise(fault, text);
        }
    }

    fn report_coils(&self, refusal: Option<&str>) {
        let source = self.source;
        let fault = Fault::Coils { source };
        let Some(refusal) = refusal else { return self.faults.clear(fault) };
        let text = format!(
            "Modbus server {source} refuses {refusal}, so the horn cannot be relied on. Check horn_coil and heartbeat_coil, and that we may write them."
        );
        self.faults.raise_as(fault, Priority::Warning, text);
    }
}
