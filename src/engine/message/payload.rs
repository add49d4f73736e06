//! The shapes of the published JSON.

use leadtime_advice::alert::Reminder;
use leadtime_advice::alert::{Alert, Change, ChangeKind, Priority};
use leadtime_base::{Id, Name, Sentence, Time, Word};
use leadtime_feed::{ActionStatus, AlertVerb, Command, RequestId};
use leadtime_ship::helm::Manoeuvre;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::published::{EVENT_TOPIC, Mode};
use crate::event::Answer;
use crate::threats::AnyThreat;

/// `out/threat/<id>`.
#[derive(Serialize, JsonSchema)]
pub struct ThreatPayload<'a> {
    #[serde(flatten)]
    pub threat: &'a AnyThreat,
    pub mode: Mode,
}

/// `out/manoeuvre`.
#[derive(Serialize, JsonSchema)]
pub struct ManoeuvrePayload<'a> {
    #[serde(flatten)]
    pub manoeuvre: &'a Manoeuvre,
    pub mode: Mode,
}

/// `out/alert/<id>`.
#[derive(Serialize, JsonSchema)]
pub struct AlertPayload<'a> {
    #[serde(flatten)]
    pub alert: &'a Alert,
    pub mode: Mode,
}

/// `out/event`.
#[derive(Serialize, JsonSchema)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum EventPayload<'a> {
    /// An alert changed. Its fields follow as they now stand.
    Alert {
        time: Time,
        change: ChangeKind,
        by: Option<&'a Name>,
        /// What the situation itself calls for; `priority` is higher if a warning went unanswered.
        called_for: Priority,
        /// Why a `resumed` alert sounds again, if no silence or shelving ended.
        cause: Option<Reminder>,
        #[serde(flatten)]
        alert: &'a Alert,
        mode: Mode,
    },
    /// The answer to a command, or to a report on `in/action`, `in/crew`, `in/plant` or `in/evidence`.
    Answer {
        time: Time,
        request_id: Option<&'a RequestId>,
        command: &'static str,
        /// The alert or threat that it named.
        alert: Option<&'a Id>,
        /// What `in/action` reported.
        action: Option<&'a Word>,
        status: Option<ActionStatus>,
        by: Option<&'a Name>,
        accepted: bool,
        /// Why it was refused.
        reason: Option<&'a Sentence>,
        mode: Mode,
    },
}

impl<'a> EventPayload<'a> {
    pub fn of_change(change: &'a Change, mode: Mode) -> Self {
        EventPayload::Alert {
            time: change.time,
            change: change.kind,
            by: change.by.as_ref(),
            called_for: change.called_for,
            cause: change.cause,
            alert: &change.alert,
            mode,
        }
    }

    pub fn of_answer(time: Time, answer: &'a Answer<'a>, mode: Mode) -> Self {
        let report =
            if let Command::Action(report) = &answer.request.command { Some(report) } else { None };
        EventPayload::Answer {
            time,
            request_id: answer.request.request_id.as_ref(),
            command: command_name(&answer.request.command),
            alert: answer.about.as_ref(),
            action: report.map(|report| &report.action),
            status: report.map(|report| report.status),
            by: answer.request.by.as_ref(),
            accepted: answer.refusal.is_none(),
            reason: answer.refusal.as_ref(),
            mode,
        }
    }
}

/// The change that a published message tells of, if it does.
pub fn read_change(topic: &str, payload: &[u8]) -> Option<Change> {
    #[derive(Deserialize)]
    struct Told {
        time: Time,
        change: ChangeKind,
        by: Option<Name>,
        called_for: Priority,
        cause: Option<Reminder>,
        #[serde(flatten)]
        alert: Alert,
    }
    let told = (topic == EVENT_TOPIC).then(|| serde_json::from_slice(payload).ok());
    told.flatten().map(|Told { time, change, by, called_for, cause, alert }| Change {
        time,
        kind: change,
        by,
        alert,
        called_for,
        cause,
    })
}

/// As an answer and the journal call it.
pub fn command_name(command: &Command) -> &'static str {
    match command {
        Command::Alert { verb: AlertVerb::Ack, .. } => "ack",
        Command::Alert { verb: AlertVerb::Silence, .. } => "silence",
        Command::Alert { verb: AlertVerb::Shelve(_), .. } => "shelve",
        Command::Alert { verb: AlertVerb::Unshelve, .. } => "unshelve",
        Command::Panel { .. } => "acn",
        Command::Operation(_) => "operation",
        Command::Attending { .. } => "ship",
        Command::Radar { .. } => "radar",
        Command::Move(_) => "move",
        Command::Action(_) => "action",
        Command::Crew(_) => "crew",
        Command::Plant(_) => "plant",
        Command::Evidence { .. } => "evidence",
        Command::Unreadable { .. } => "unreadable",
    }
}
