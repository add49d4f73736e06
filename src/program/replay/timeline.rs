//! A replay in a mariner's words: what was raised when.

use std::collections::BTreeMap;
use std::fmt::Write;

use leadtime_advice::alert::{Alert, Change, ChangeKind};
use leadtime_base::{Id, Time};
use leadtime_engine::{Answer, Event};
use leadtime_feed::{Command, Label};

const INDENT: &str = "                     ";
const TEXT_WIDTH: usize = 78;

#[derive(Default)]
pub struct Timeline {
    day: Option<jiff::civil::Date>,
    /// The action that each standing alert advises.
    standing: BTreeMap<Id, Option<Label>>,
}

impl Timeline {
    /// Appends the lines that an event deserves, if any.
    pub fn tell(&mut self, time: Time, event: Event<'_>, out: &mut String) {
        match event {
            Event::Alert(change) => self.tell_change(change, out),
            Event::Answer(answer) => self.tell_answer(time, answer, out),
            _ => {}
        }
    }

    /// Whether there is nothing to tell of this alert: it has been told, or it is over.
    pub fn knows(&self, alert: &Alert) -> bool {
        !alert.is_active() || self.standing.contains_key(&alert.id)
    }

    fn tell_change(&mut self, change: &Change, out: &mut String) {
        let alert = &change.alert;
        let before = self.standing.remove(&alert.id);
        if still_stands(change) {
            self.standing.insert(alert.id, alert.action);
        }
        let priority = alert.priority.name().to_uppercase();
        let by = change.by.map_or(String::new(), |by| format!(" by {by}"));
        let (word, remark, with_text) = match change.kind {
            ChangeKind::Escalated if alert.priority > change.called_for => {
                ("ALARM", ": nobody acknowledged the warning".into(), false)
            }
            ChangeKind::Updated if before.is_some_and(|action| action == alert.action) => return,
            ChangeKind::Restored => (priority.as_str(), ": already standing".into(), true),
            ChangeKind::Raised | ChangeKind::Escalated => (priority.as_str(), String::new(), true),
            ChangeKind::Updated => (priority.as_str(), ": new advice".into(), true),
            ChangeKind::Lowered => (priority.as_str(), ": less urgent".into(), true),
            ChangeKind::Acknowledged => ("", format!(": acknowledged{by}"), false),
            ChangeKind::Silenced => ("", format!(": silenced{by}"), false),
            ChangeKind::Shelved => ("", format!(": shelved{by}"), false),
            ChangeKind::Resumed => ("", format!(": back in force{by}"), false),
            ChangeKind::Cleared if change.by.is_some() => {
                ("", format!(": acknowledged{by}"), false)
            }
            ChangeKind::Cleared if !alert.is_active() => return,
            ChangeKind::Rectified | ChangeKind::Cleared => ("over", String::new(), false),
        };
        self.line(change.time, word, format_args!("{} ({}){remark}", alert.title, alert.id), out);
        if with_text {
            wrap(&alert.text, out);
        }
    }

    fn tell_answer(&mut self, time: Time, answer: &Answer<'_>, out: &mut String) {
        let lowercase = |value: &dyn std::fmt::Debug| format!("{value:?}").to_lowercase();
        let told = match (&answer.request.command, answer.refusal) {
            (_, Some(why)) => format!("a command was refused: {why}"),
            (Command::Action(report), None) => {
                format!("{} {} ({})", report.action, lowercase(&report.status), report.threat)
            }
            (Command::Operation { state, .. }, None) => {
                format!("the unit is now {}", lowercase(state))
            }
            _ => return,
        };
        self.line(time, "", format_args!("{told}"), out);
    }

    fn line(&mut self, time: Time, word: &str, what: std::fmt::Arguments<'_>, out: &mut String) {
        let day = time.civil().date();
        if self.day.replace(day) != Some(day) {
            let _ = writeln!(out, "{day} (UTC)");
        }
        let _ = writeln!(out, "{}  {word:<9}  {what}", time.clock_seconds());
    }
}

pub(super) fn still_stands(change: &Change) -> bool {
    change.alert.is_active() && change.kind != ChangeKind::Cleared
}

fn wrap(text: &str, out: &mut String) {
    let mut line = String::new();
    for word in text.split_whitespace() {
        if !line.is_empty() && line.len() + word.len() > TEXT_WIDTH {
            let _ = writeln!(out, "{INDENT}{}", std::mem::take(&mut line).trim_end());
        }
        line.extend([word, " "]);
    }
    let _ = writeln!(out, "{INDENT}{}", line.trim_end());
}
