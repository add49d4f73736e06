//! Hands a replay's events to all who want them: standard output, the live view and the report.

use std::io::Write;

use anyhow::Result;
use leadtime_advice::alert::{Alert, Change, ChangeKind};
use leadtime_base::Time;
use leadtime_engine::message::{Encoder, Mode, Published};
use leadtime_engine::{Engine, Event, Output};

use super::summary::Summary;
use super::timeline::Timeline;
use super::{LiveView, Playback};
use crate::report::Incident;

/// A silence is skipped, not sat through, if it is this long both in the log and in real time.
const IDLE_S: f64 = 120.0;
const IDLE_REAL_S: f64 = 10.0;

pub struct ReplayOutput {
    json: bool,
    encoder: Encoder,
    timeline: Timeline,
    summary: Summary,
    live_view: LiveView,
    /// With the whole of the timeline.
    incident: Option<(Incident, String)>,
    unprinted: Vec<u8>,
    failure: Option<anyhow::Error>,
}

impl ReplayOutput {
    pub fn new(json: bool, live_view: LiveView, report: bool) -> ReplayOutput {
        ReplayOutput {
            json,
            encoder: Encoder::new(Mode::Replay),
            timeline: Timeline::default(),
            summary: Summary::default(),
            live_view,
            incident: report.then(Default::default),
            unprinted: Vec::new(),
            failure: None,
        }
    }

    /// Tells of the alerts that stand in a recorded state. They were published before it, so only the
    /// timeline and the live view hear of them.
    pub(super) fn take_over(&mut self, engine: &Engine) {
        let (json, unknown) =
            (std::mem::take(&mut self.json), |alert: &&Alert| !self.timeline.knows(alert));
        let (time, printed) = (engine.now(), self.unprinted.len());
        let order = engine.health().alerts;
        let mut alerts: Vec<&Alert> = engine.alerts().filter(unknown).collect();
        alerts.sort_by_key(|alert| order.iter().position(|id| *id == alert.id));
        for alert in alerts {
            let change = Change {
                time,
                kind: ChangeKind::Restored,
                by: None,
                alert: *alert,
                called_for: alert.priority,
                cause: None,
            };
            self.emit(time, Event::Alert(&change));
        }
        self.json = json;
        if json {
            self.unprinted.truncate(printed);
        }
    }

    /// Brings the engine up to the next message's time, no faster than the live view allows.
    pub(super) fn lead_up_to(
        &mut self,
        engine: &mut Engine,
        time: Time,
        out: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.timeline.follow_settings(&engine.setup().settings);
        let Some(speed) = self.live_view.speed() else { return Ok(()) };
        if time.since(engine.now()) > IDLE_S.max(IDLE_REAL_S * speed) {
            self.live_view.skip();
            return Ok(());
        }
        while engine.now() < time {
            let reached = self.live_view.wait(engine.now(), time);
            engine.advance(reached, self);
            self.follow(engine, out)?;
        }
        Ok(())
    }

    /// Passes on what the last step gave.
    pub(super) fn follow(
        &mut self,
        engine: &Engine,
        out: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        if !self.unprinted.is_empty() {
            out(&self.unprinted)?;
            self.unprinted.clear();
        }
        if let Some((incident, _)) = &mut self.incident {
            incident.note_own(engine);
        }
        self.live_view.show(engine)
    }

    /// The summary, and the report if one was asked for.
    pub fn finish(self, playback: &Playback) -> Result<(String, Option<String>)> {
        self.live_view.close()?;
        let engine = playback.check_it_could_see()?;
        let summary = self.summary.text(playback, engine, self.timeline.passings());
        let report = self
            .incident
            .map(|(incident, timeline)| {
                incident.to_html(engine, &summary, &timeline, self.timeline.passings())
            })
            .transpose()?;
        Ok((summary, report))
    }
}

impl Output for ReplayOutput {
    fn emit(&mut self, time: Time, event: Event<'_>) {
        let mut lines = String::new();
        self.timeline.tell(time, event, &mut lines);
        self.summary.note(event);
        if let Some((incident, timeline)) = &mut self.incident {
            incident.note_event(event);
            *timeline += &lines;
        }
        if !self.json {
            self.unprinted.extend(lines.bytes());
        }
        if self.json || self.live_view.is_watched() {
            self.encoder.encode(time, event, &mut |message| {
                if self.json {
                    write_line(time, message, &mut self.unprinted);
                }
                if self.failure.is_none() {
                    self.failure = self.live_view.publish(message).err();
                }
            });
        }
    }
}

/// A published message in the shape of a recording's line.
fn write_line(time: Time, message: Published<'_>, out: &mut Vec<u8>) {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    write!(out, "{{\"t\":\"{time}\",\"topic\":{},\"payload\":", quoted(message.topic))
        .expect("memory takes every write");
    match message.payload.first() {
        None => out.extend(b"null"),
        Some(b'{') => out.extend(message.payload),
        Some(_) => out.extend(quoted(&String::from_utf8_lossy(message.payload)).bytes()),
    }
    out.extend(b"}\n");
}
