//! A replay in a mariner's words: what was raised when, and a summary.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::Playback;
use crate::alert::{Alert, Change, ChangeKind, Priority, Subject};
use crate::base::units::{distance, duration};
use crate::base::{Id, Name, Quality, Time};
use crate::engine::threat::{Detail, Threat};
use crate::engine::{Answer, Engine, Event};
use crate::feed::{Command, Label};

const INDENT: &str = "                     ";
const TEXT_WIDTH: usize = 78;

#[derive(Default)]
pub struct Timeline {
    day: Option<jiff::civil::Date>,
    /// Each standing alert's action, and the highest priority that its situation has called for.
    standing: BTreeMap<Id, (Option<Label>, Priority)>,
    /// How many alerts reached each priority and no higher: on threats, and on feeds and the system.
    counts: [BTreeMap<Priority, u64>; 2],
    nearest_ship: Option<(f64, Id, Name, Time)>,
}

impl Timeline {
    /// Appends the lines that an event deserves, if any.
    pub fn tell(&mut self, time: Time, event: Event<'_>, out: &mut String) {
        match event {
            Event::Alert(change) => self.tell_change(change, out),
            Event::Answer(answer) => self.tell_answer(time, answer, out),
            Event::Threat(threat) => self.note_range(threat),
            _ => {}
        }
    }

    /// Whether there is nothing to tell of this alert: it has been told, or it is over.
    pub fn knows(&self, alert: &Alert) -> bool {
        !alert.is_active() || self.standing.contains_key(&alert.id)
    }

    pub fn summary(&self, playback: &Playback, engine: &Engine) -> String {
        let (health, site) = (engine.health(), &engine.setup().settings.site);
        let mut lines = Vec::new();
        if let Some((from, to)) = playback.span() {
            lines.push((
                "Period",
                format!("{} to {} ({})", from.floor(1), to.floor(1), duration(to.since(from))),
            ));
        }
        lines.push(("Site", format!("{}, profile {}", site.name, site.profile.name())));
        lines.push(("Read", format!("{} messages", playback.messages())));
        let feeds = health
            .feeds
            .iter()
            .map(|feed| format!("{} from {} ({})", feed.kind.name(), feed.source, feed.count));
        lines.push(("Feeds", feeds.collect::<Vec<_>>().join(", ")));
        let dropped = playback.logs().rejects() + health.rejected;
        if dropped.total() > 0 {
            lines.push(("Dropped", dropped.to_string()));
        }
        lines.push(("Threat alerts", tally(&self.counts[0])));
        lines.push(("Other alerts", tally(&self.counts[1])));
        if let Some((range_m, id, name, time)) = self.nearest_ship {
            lines.push((
                "Nearest threat",
                format!("{name} ({id}), {} at {}", distance(range_m), time.clock_seconds()),
            ));
        }
        lines.extend(playback.logs().notes().iter().map(|note| ("Note", note.clone())));
        lines.iter().map(|(label, value)| format!("  {label:<16}{value}\n")).collect()
    }

    fn tell_change(&mut self, change: &Change, out: &mut String) {
        let alert = &change.alert;
        let before = self.count(change);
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

    /// Counts each alert once, under the highest priority that its situation called for. Returns its last action.
    fn count(&mut self, change: &Change) -> Option<Option<Label>> {
        let alert = &change.alert;
        let before = self.standing.remove(&alert.id);
        if alert.is_active() && change.kind != ChangeKind::Cleared {
            let counts = &mut self.counts
                [usize::from(matches!(alert.subject, Subject::Feed | Subject::System))];
            let highest =
                before.map_or(change.called_for, |(_, highest)| highest.max(change.called_for));
            if let Some((_, counted)) = before {
                counts.entry(counted).and_modify(|count| *count -= 1);
            }
            *counts.entry(highest).or_default() += 1;
            self.standing.insert(alert.id, (alert.action, highest));
        }
        before.map(|(action, _)| action)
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

    fn note_range(&mut self, threat: &Threat) {
        if let (Detail::Ship(_), Quality::Good, Some(range_m)) =
            (&threat.detail, threat.quality, threat.range_m)
            && self.nearest_ship.is_none_or(|(nearest_m, ..)| range_m < nearest_m)
        {
            self.nearest_ship = Some((range_m, threat.id, threat.name, threat.time));
        }
    }

    fn line(&mut self, time: Time, word: &str, what: std::fmt::Arguments<'_>, out: &mut String) {
        let day = time.civil().date();
        if self.day.replace(day) != Some(day) {
            let _ = writeln!(out, "{day} (UTC)");
        }
        let _ = writeln!(out, "{}  {word:<9}  {what}", time.clock_seconds());
    }
}

fn tally(counts: &BTreeMap<Priority, u64>) -> String {
    let some = counts.iter().rev().filter(|(_, count)| **count > 0);
    let parts: Vec<String> =
        some.map(|(priority, count)| format!("{}: {count}", priority.name())).collect();
    if parts.is_empty() { "none".into() } else { parts.join(", ") }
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
