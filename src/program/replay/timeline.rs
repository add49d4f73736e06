//! A replay in a mariner's words: what was ordered when, and which deadlines and limits were passed.

use leadtime_ship::helm::{Manoeuvre, Phase};
use std::collections::BTreeMap;
use std::fmt::Write;

use leadtime_advice::alert::{Alert, AlertState, Change, ChangeKind, Reminder};
use leadtime_base::{Id, Time};
use leadtime_config::Settings;
use leadtime_engine::{Answer, Event};
use leadtime_feed::Command;

use super::deadline::Deadline;
use super::limits::{Limits, ThreatRange};

const INDENT: &str = "                     ";
const TEXT_WIDTH: usize = 78;
/// The summary and the report list no more than this. The timeline itself has all.
const MOST_PASSINGS: usize = 1000;

/// A limit or a deadline that was passed.
pub struct Passing {
    pub time: Time,
    pub id: Id,
    pub is_limit: bool,
    pub text: String,
}

/// What the reader knows of a standing alert.
struct Told {
    alert: Alert,
    /// When to say that its deadline has passed; `None` once that is said.
    passes: Option<Time>,
    /// That nobody answers it is said once, and not at each reminder.
    is_known_unanswered: bool,
}

#[derive(Default)]
pub struct Timeline {
    day: Option<jiff::civil::Date>,
    standing: BTreeMap<Id, Told>,
    limits: Limits,
    /// The phase, course and share of speed that were last told.
    helm: Option<(Phase, f64, f64)>,
    passings: Vec<Passing>,
}

impl Timeline {
    /// Call it before the first event, and whenever the settings may have changed.
    pub fn follow_settings(&mut self, settings: &Settings) {
        self.limits.follow_settings(settings);
    }

    /// Appends the lines that an event deserves, if any.
    pub fn tell(&mut self, time: Time, event: Event<'_>, out: &mut String) {
        self.tell_deadlines(|_, passes| passes < time, out);
        match event {
            Event::Alert(change) => self.tell_change(change, out),
            Event::Answer(answer) => self.tell_answer(time, answer, out),
            Event::Threat(threat) => self.tell_range(time, &threat.into(), out),
            Event::ThreatEnded(id) => self.forget_range(id),
            Event::Manoeuvre(manoeuvre) => self.tell_manoeuvre(time, manoeuvre, out),
            _ => {}
        }
    }

    pub fn tell_range(&mut self, time: Time, threat: &ThreatRange, out: &mut String) {
        self.tell_deadlines(|_, passes| passes < time, out);
        for crossing in self.limits.follow(threat) {
            if crossing.is_passing {
                self.pass(
                    Passing { time, id: crossing.id, is_limit: true, text: crossing.text },
                    out,
                );
            } else {
                self.line(time, "", &crossing.text, out);
            }
        }
    }

    pub fn forget_range(&mut self, id: &Id) {
        self.limits.forget(id);
    }

    /// Whether there is nothing to tell of this alert: it has been told, or it is over.
    pub fn knows(&self, alert: &Alert) -> bool {
        !alert.is_active() || self.standing.contains_key(&alert.id)
    }

    pub fn passings(&self) -> &[Passing] {
        &self.passings
    }

    fn tell_deadlines(&mut self, has_passed: impl Fn(&Id, Time) -> bool, out: &mut String) {
        let mut passed = Vec::new();
        for (id, told) in &mut self.standing {
            if let Some(time) = told.passes.take_if(|passes| has_passed(id, *passes))
                && let Some(deadline) = Deadline::of(&told.alert)
            {
                let text = format!("{} ({id}): {}", told.alert.title, deadline.at(time));
                passed.push(Passing { time, id: *id, is_limit: false, text });
            }
        }
        passed.sort_by_key(|passing| passing.time);
        passed.into_iter().for_each(|passing| self.pass(passing, out));
    }

    fn tell_manoeuvre(&mut self, time: Time, manoeuvre: Option<&Manoeuvre>, out: &mut String) {
        let helm =
            manoeuvre.map(|it| (it.phase, it.alteration.course_deg, it.alteration.speed_share));
        let before = std::mem::replace(&mut self.helm, helm);
        if let Some(manoeuvre) = manoeuvre.filter(|_| helm != before) {
            self.line(time, "HELM", &manoeuvre.text, out);
        }
    }

    fn tell_change(&mut self, change: &Change, out: &mut String) {
        let alert = &change.alert;
        if change.cause == Some(Reminder::Overdue) {
            self.tell_deadlines(|id, _| *id == alert.id, out);
        }
        let before = self.standing.remove(&alert.id);
        if let Some(Remark { word, text, with_advice }) = remark(change, before.as_ref()) {
            let deadline = Deadline::of(alert).filter(|_| !word.is_empty() && still_stands(change));
            let due = deadline.map(|deadline| deadline.at(change.time));
            let parts: Vec<String> =
                [text].into_iter().chain(due).filter(|part| !part.is_empty()).collect();
            let colon = if parts.is_empty() { "" } else { ": " };
            let what = format!("{} ({}){colon}{}", alert.title, alert.id, parts.join("; "));
            self.line(change.time, &word, &what, out);
            if with_advice {
                wrap(&alert.text, out);
            }
        }
        if still_stands(change) {
            self.standing.insert(alert.id, Told::after(change, before));
        }
    }

    fn tell_answer(&mut self, time: Time, answer: &Answer<'_>, out: &mut String) {
        let lowercase = |value: &dyn std::fmt::Debug| format!("{value:?}").to_lowercase();
        let told = match (&answer.request.command, answer.refusal) {
            (Command::Plant(changes), Some(why)) if !changes.is_empty() => {
                format!("plant: {changes}; {why}")
            }
            (_, Some(why)) => format!("a command was refused: {why}"),
            (Command::Action(report), None) => {
                format!("{} {} ({})", report.action, lowercase(&report.status), report.threat)
            }
            (Command::Plant(changes), None) if !changes.is_empty() => format!("plant: {changes}"),
            (Command::Operation(change), None) => format!("the unit is now {change}"),
            (Command::Attending { ship, attending }, None) => {
                format!("{ship} is marked as {}attending", if *attending { "" } else { "not " })
            }
            _ => return,
        };
        self.line(time, "", &told, out);
    }

    fn pass(&mut self, passing: Passing, out: &mut String) {
        let word = if passing.is_limit { "LIMIT" } else { "DEADLINE" };
        self.line(passing.time, word, &passing.text, out);
        if self.passings.len() < MOST_PASSINGS {
            self.passings.push(passing);
        }
    }

    fn line(&mut self, time: Time, word: &str, what: &str, out: &mut String) {
        let day = time.civil().date();
        if self.day.replace(day) != Some(day) {
            let _ = writeln!(out, "{day} (UTC)");
        }
        let _ = writeln!(out, "{}  {word:<9}  {what}", time.clock_seconds());
    }
}

impl Told {
    fn after(change: &Change, before: Option<Told>) -> Told {
        let alert = change.alert;
        // One that was past from the start was never there to be kept. One that is brought forward to the past was.
        let was_awaited = before.as_ref().is_some_and(|before| {
            before.passes.is_some() && before.alert.deadline_for == alert.deadline_for
        });
        let awaited = alert.deadline.filter(|deadline| was_awaited || *deadline > change.time);
        let is_unanswered =
            matches!(alert.state, AlertState::Unacknowledged | AlertState::Silenced);
        Told {
            alert,
            passes: awaited.map(|deadline| deadline.max(change.time)),
            is_known_unanswered: is_unanswered
                && (change.cause == Some(Reminder::Unanswered)
                    || before.is_some_and(|before| before.is_known_unanswered)),
        }
    }
}

/// What to say of a change. A line with a word also gives the deadline.
struct Remark {
    word: String,
    text: String,
    with_advice: bool,
}

fn remark(change: &Change, before: Option<&Told>) -> Option<Remark> {
    let alert = &change.alert;
    let by = change.by.map_or(String::new(), |by| format!(" by {by}"));
    let is_new_order = before.is_none_or(|before| !is_same_order(&before.alert, alert));
    let is_new_deadline = before.is_some_and(|before| {
        before.alert.deadline != alert.deadline && !is_still_overdue(&before.alert, change)
    });
    let was_sounding =
        before.is_some_and(|before| before.alert.state == AlertState::Unacknowledged);
    let urgent = |text: &str, with_advice| {
        Some(Remark { word: alert.priority.name().to_uppercase(), text: text.into(), with_advice })
    };
    // Any change carries the latest wording with it, and that may be a new order.
    let plain = |text: String| {
        if is_new_order && still_stands(change) {
            return urgent(&format!("{text}; new advice"), true);
        }
        Some(Remark { word: String::new(), text, with_advice: false })
    };
    match (change.kind, change.cause) {
        (ChangeKind::Escalated, _) if alert.priority > change.called_for => {
            urgent("nobody acknowledged the warning", is_new_order)
        }
        (ChangeKind::Restored, _) => urgent("already standing", true),
        (ChangeKind::Raised | ChangeKind::Escalated, _) => urgent("", true),
        (ChangeKind::Lowered, _) => urgent("less urgent", true),
        (_, Some(Reminder::Imminent)) => urgent("the accident is imminent", true),
        (ChangeKind::Updated, _) | (_, Some(_)) if is_new_order => urgent("new advice", true),
        (ChangeKind::Updated, _) if is_new_deadline && alert.deadline.is_some() => {
            urgent("new deadline", false)
        }
        (ChangeKind::Updated, _) if is_new_deadline => plain("there is no deadline now".into()),
        (ChangeKind::Updated, _) => None,
        (_, Some(Reminder::Overdue)) if was_sounding => None,
        (_, Some(Reminder::Overdue)) => plain("sounds again, as nothing was reported".into()),
        (_, Some(_)) if before.is_some_and(|before| before.is_known_unanswered) => None,
        (_, Some(_)) => plain("sounds again until somebody answers".into()),
        (ChangeKind::Acknowledged, _) => plain(format!("acknowledged{by}")),
        (ChangeKind::Silenced, _) => plain(format!("silenced{by}")),
        (ChangeKind::Shelved, _) => plain(format!("shelved{by}")),
        (ChangeKind::Resumed, _) => plain(format!("back in force{by}")),
        (ChangeKind::Cleared, _) if change.by.is_some() => plain(format!("acknowledged{by}")),
        (ChangeKind::Cleared, _) if !alert.is_active() => None,
        (ChangeKind::Rectified | ChangeKind::Cleared, _) => {
            Some(Remark { word: "over".into(), text: String::new(), with_advice: false })
        }
    }
}

/// Whether the deadline of the same action was past before this change, and is so still.
fn is_still_overdue(before: &Alert, change: &Change) -> bool {
    let is_past = |alert: &Alert| alert.deadline.is_some_and(|deadline| deadline <= change.time);
    before.deadline_for == change.alert.deadline_for && is_past(before) && is_past(&change.alert)
}

/// One action can be ordered in several ways, such as a turn to either side, so the words count too.
fn is_same_order(a: &Alert, b: &Alert) -> bool {
    let same_words = !a.subject.is_threat() || order_words(&a.text).eq(order_words(&b.text));
    a.action == b.action && a.title == b.title && same_words
}

/// The first sentence, without its clock times.
fn order_words(text: &str) -> impl Iterator<Item = &str> {
    let is_clock =
        |word: &&str| word.contains(':') && word.starts_with(|first: char| first.is_ascii_digit());
    let sentence = text.split_once(". ").map_or(text.trim_end_matches('.'), |(first, _)| first);
    sentence.split(' ').filter(move |word| !is_clock(word))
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
