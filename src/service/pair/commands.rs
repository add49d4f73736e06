//! Commands that must not fall between two daemons.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use leadtime_advice::alert::{Alert, AlertState, Change, ChangeKind};
use leadtime_base::{Span, Time};
use leadtime_feed::Input;
use serde_json::{Value, json};

use crate::pipeline::{Diverted, LocalCommand};

const MOST_KEPT: usize = 1024;
const KEPT_BYTES: usize = 16 << 20;
/// A daemon that is still heard this long after a command has dealt with it, or never got it.
const DEALT_WITH_AFTER: Duration = Duration::from_secs(4);

/// What a standby has heard and the active daemon has not answered. It is obeyed on taking over.
#[derive(Default)]
pub struct Unanswered(VecDeque<(Instant, Option<String>, Diverted)>);

impl Unanswered {
    pub fn keep(&mut self, command: Diverted) {
        self.0.push_back((Instant::now(), request_id(&command.payload), command));
        trim(&mut self.0, |(_, id, command)| {
            id.as_ref().map_or(0, String::len) + command.topic.len() + command.payload.len()
        });
    }

    /// Commands without an id are answered in their order.
    pub fn note_event(&mut self, payload: &[u8]) {
        let event: Value = serde_json::from_slice(payload).unwrap_or_default();
        // A standby obeys what a sensor may stream as it comes, and keeps none of it here.
        let id = id_in(&event);
        if event["event"] == "answer"
            && (id.is_some()
                || !["evidence", "plant"].iter().any(|streams| event["command"] == *streams))
            && let Some(index) = self.0.iter().position(|(_, kept, _)| *kept == id)
        {
            self.0.remove(index);
        }
    }

    pub fn note_status(&mut self) {
        self.0.retain(|(heard, ..)| heard.elapsed() < DEALT_WITH_AFTER);
    }

    pub fn take(&mut self) -> impl Iterator<Item = Diverted> {
        self.0.drain(..).map(|(.., command)| command)
    }
}

/// What was given on this computer's page or panel and obeyed, while the broker has no state that shows it.
/// If another daemon's state takes the place of ours, these are given again.
#[derive(Default)]
pub struct Unshared(VecDeque<(u64, Obeyed)>);

enum Obeyed {
    /// The other daemon knows the alert under another revision, so the command cannot be sent as it came.
    OnAlert {
        change: Box<Change>,
        request_id: Option<String>,
    },
    Other {
        topic: String,
        payload: Vec<u8>,
    },
}

impl Unshared {
    /// `mark` is that of the first state that shows it.
    pub fn keep(&mut self, mark: u64, command: LocalCommand) {
        let LocalCommand { topic, payload, confirmed } = command;
        if matches!(Input::of(&topic), Some((Input::Alert | Input::Panel, _))) {
            for change in confirmed {
                let obeyed =
                    Obeyed::OnAlert { change: Box::new(change), request_id: request_id(&payload) };
                self.0.push_back((mark, obeyed));
            }
        } else {
            self.0.push_back((mark, Obeyed::Other { topic, payload }));
        }
        trim(&mut self.0, |(_, obeyed)| match obeyed {
            Obeyed::OnAlert { request_id, .. } => request_id.as_ref().map_or(0, String::len),
            Obeyed::Other { topic, payload } => topic.len() + payload.len(),
        });
    }

    /// An alert that sounds again needs a new answer.
    pub fn note_change(&mut self, later: &Change) {
        if later.alert.state == AlertState::Unacknowledged {
            self.0.retain(|(_, obeyed)| {
                !matches!(obeyed, Obeyed::OnAlert { change, .. } if change.alert.id == later.alert.id)
            });
        }
    }

    pub fn forget_up_to(&mut self, mark: u64) {
        self.0.retain(|(kept, _)| *kept > mark);
    }

    /// The commands that do the same on a daemon with these alerts.
    pub fn take(&mut self, theirs: &[Alert], now: Time) -> Vec<Diverted> {
        let again = |(_, obeyed)| {
            let (topic, payload) = match obeyed {
                Obeyed::Other { topic, payload } => (topic, payload),
                Obeyed::OnAlert { change, request_id } => {
                    let alert = theirs.iter().find(|alert| alert.id == change.alert.id)?;
                    let mut command = same_answer(&change, alert, now)?;
                    command["request_id"] = json!(request_id);
                    (Input::Alert.topic().into(), command.to_string().into_bytes())
                }
            };
            Some(Diverted { topic, payload, retained: false, is_local: true })
        };
        self.0.drain(..).filter_map(again).collect()
    }
}

/// Drops the oldest until the rest are within the limits.
fn trim<T>(commands: &mut VecDeque<T>, bytes_of: impl Fn(&T) -> usize) {
    let mut bytes = 0;
    let fits = |command: &&T| {
        bytes += bytes_of(command);
        bytes <= KEPT_BYTES
    };
    let kept = commands.iter().rev().take(MOST_KEPT).take_while(fits).count();
    commands.drain(..commands.len() - kept);
}

/// `None` if their alert says more than the one that was answered.
fn same_answer(change: &Change, theirs: &Alert, now: Time) -> Option<Value> {
    let ours = &change.alert;
    let is_no_graver = theirs.priority <= ours.priority && theirs.action == ours.action;
    let is_covered = !theirs.is_active() || (change.kind != ChangeKind::Cleared && is_no_graver);
    let mut command = json!({"command": "ack", "alert": ours.id, "by": change.by});
    if change.kind == ChangeKind::Shelved && theirs.is_active() {
        command["command"] = json!("shelve");
        command["for"] = json!(Span::from_seconds(ours.until?.since(now).ceil().max(0.0)));
    }
    (is_covered && theirs.state != AlertState::Acknowledged).then_some(command)
}

fn request_id(payload: &[u8]) -> Option<String> {
    id_in(&serde_json::from_slice(payload).ok()?)
}

/// An answer gives a numeric id back as text.
fn id_in(message: &Value) -> Option<String> {
    match &message["request_id"] {
        Value::Null => None,
        Value::String(id) => Some(id.clone()),
        id => Some(id.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use leadtime_advice::alert::{AlertList, Condition, Priority, Subject};
    use leadtime_base::Id;

    use super::*;

    fn raised(priority: Priority) -> Change {
        let mut changes = Vec::new();
        let condition = Condition::new(Id::new("ship-1"), Subject::Ship, priority, "", "");
        AlertList::default().hold(Time::default(), &condition, &mut |change| changes.push(*change));
        changes[0]
    }

    fn with_an_acknowledged_warning() -> Unshared {
        let confirmed =
            vec![Change { kind: ChangeKind::Acknowledged, ..raised(Priority::Warning) }];
        let mut unshared = Unshared::default();
        unshared.keep(5, LocalCommand { topic: "cmd/nmea".into(), payload: Vec::new(), confirmed });
        unshared
    }

    #[test]
    fn an_acknowledgement_is_given_again_only_for_what_the_officer_saw() {
        let count = |mut unshared: Unshared, priority| {
            unshared.take(&[raised(priority).alert], Time::default()).len()
        };
        assert_eq!(count(with_an_acknowledged_warning(), Priority::Warning), 1);
        assert_eq!(count(with_an_acknowledged_warning(), Priority::Alarm), 0);
        let mut sounded_again = with_an_acknowledged_warning();
        sounded_again.note_change(&raised(Priority::Warning));
        assert_eq!(count(sounded_again, Priority::Warning), 0);
        for (mark, left) in [(4, 1), (5, 0)] {
            let mut shared = with_an_acknowledged_warning();
            shared.forget_up_to(mark);
            assert_eq!(count(shared, Priority::Warning), left);
        }
    }

    #[test]
    fn a_standby_keeps_only_what_has_had_no_answer() {
        let mut unanswered = Unanswered::default();
        let payloads = [r#"{"n":1}"#, r#"{"request_id":7}"#, r#"{"request_id":"x"}"#, r#"{"n":2}"#];
        for payload in payloads {
            let (topic, payload) = ("cmd".into(), payload.into());
            unanswered.keep(Diverted { topic, payload, retained: false, is_local: false });
        }
        unanswered.note_event(br#"{"event":"answer","request_id":"7"}"#);
        unanswered.note_event(br#"{"event":"answer","request_id":null,"command":"evidence"}"#);
        unanswered.note_event(br#"{"event":"answer","request_id":null,"command":"ack"}"#);
        let left: Vec<_> = unanswered.take().map(|command| command.payload).collect();
        assert_eq!(left, [payloads[2].as_bytes(), payloads[3].as_bytes()]);
    }
}
