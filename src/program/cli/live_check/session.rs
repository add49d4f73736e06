//! Follows all that a site publishes, and gives it commands.

use std::time::{Duration, Instant};

use anyhow::Context;
use leadtime_engine::message::{EVENT_TOPIC, PANEL_TOPIC, STATUS_TOPIC};
use leadtime_service::{HORN_TOPIC, TEST_ALERT_TOPIC, random_word};
use serde_json::{Value, json};

use crate::cli::site::Site;

pub const PATIENCE: Duration = Duration::from_secs(8);

pub struct Session {
    pub site: Site,
    pub horn: Value,
    /// All that has come on `out/nmea`.
    pub sentences: String,
    statuses: u64,
    answered: Vec<Value>,
}

impl Session {
    pub fn open(site: Site) -> anyhow::Result<Session> {
        for topic in [EVENT_TOPIC, PANEL_TOPIC, HORN_TOPIC] {
            site.remote.subscribe(&site.topic(topic))?;
        }
        Ok(Session {
            site,
            horn: Value::Null,
            sentences: String::new(),
            statuses: 0,
            answered: Vec::new(),
        })
    }

    /// From a command to its answer, through the broker both ways.
    pub fn round_trip(&mut self) -> anyhow::Result<Option<Duration>> {
        let sent = Instant::now();
        Ok(self.command(TEST_ALERT_TOPIC, json!({"on": false}))?.then(|| sent.elapsed()))
    }

    /// Whether it was obeyed.
    pub fn command(&mut self, topic: &str, mut command: Value) -> anyhow::Result<bool> {
        let id = json!(random_word()?);
        command["request_id"] = id.clone();
        command["by"] = json!("leadtime check");
        self.site.remote.publish(&self.site.topic(topic), command.to_string().as_bytes(), false)?;
        let answer = |session: &Session| {
            session
                .answered
                .iter()
                .find(|answer| answer["request_id"] == id)
                .map(|it| it["accepted"] == true)
        };
        self.wait_until(PATIENCE, |session| answer(session).is_some())?;
        Ok(answer(self) == Some(true))
    }

    pub fn next_status(&mut self) -> anyhow::Result<Value> {
        let before = self.statuses;
        let has_come = self.wait_until(PATIENCE, |session| session.statuses > before)?;
        has_come
            .then(|| self.site.status.clone())
            .context("the daemon has stopped publishing its status; see its log")
    }

    pub fn listen_for(&mut self, span: Duration) -> anyhow::Result<()> {
        self.wait_until(span, |_| false).map(drop)
    }

    /// Whether it came to hold in time.
    pub fn wait_until(
        &mut self,
        patience: Duration,
        holds: impl Fn(&Session) -> bool,
    ) -> anyhow::Result<bool> {
        let deadline = Instant::now() + patience;
        let prefix = self.site.topic("");
        while !holds(self) {
            let Some(message) = self.site.remote.receive(deadline)? else { return Ok(false) };
            let json: Value = serde_json::from_slice(&message.payload).unwrap_or_default();
            match message.topic.strip_prefix(&prefix).unwrap_or_default() {
                STATUS_TOPIC if json["state"] == "online" => {
                    self.site.status = json;
                    self.statuses += 1;
                }
                EVENT_TOPIC if json["event"] == "answer" => self.answered.push(json),
                PANEL_TOPIC => self.sentences += &String::from_utf8_lossy(&message.payload),
                HORN_TOPIC => self.horn = json,
                topic => match topic.strip_prefix("out/alert/") {
                    Some(id) if json.is_object() => drop(self.site.alerts.insert(id.into(), json)),
                    Some(id) => drop(self.site.alerts.remove(id)),
                    None => {}
                },
            }
        }
        Ok(true)
    }
}

pub fn items(list: &Value) -> impl Iterator<Item = &Value> + Clone {
    list.as_array().into_iter().flatten()
}
