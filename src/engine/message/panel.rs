//! Sentences for a bridge alert panel: ALF, ALC, ARC and HBT.

use std::fmt::{self, Display};
use std::io::Write;

use leadtime_advice::alert::{Alert, AlertList, AlertState, ChangeKind, PANEL_MNEMONIC, Priority};
use leadtime_base::{Text, Time};
use leadtime_feed::Command;
use leadtime_feed::nmea::checksum_of;

use crate::event::Event;

/// A user-configured talker, since no standard one names this kind of equipment.
const TALKER: &str = "U1";
/// With `$`, the checksum and the line's end, this makes the standard's 82 characters.
const LONGEST_BODY: usize = 76;
const LONGEST_TITLE: usize = 16;
/// Three of the longest entries fit in one ALC, and a list has at most 99 sentences.
const ALERTS_PER_ALC: usize = 3;
const MOST_ALC: usize = 99;
const HEARTBEAT_S: u32 = 30;

type Body = Text<LONGEST_BODY>;

#[derive(Default)]
pub(super) struct Panel {
    alf_sequence: u32,
    list_sequence: u32,
}

impl Panel {
    pub fn write(&mut self, time: Time, event: Event<'_>, out: &mut Vec<u8>) {
        match event {
            Event::Alert(change) => {
                self.write_alert(&change.alert, change.kind == ChangeKind::Cleared, out)
            }
            Event::Repeat(alert) => self.write_alert(alert, false, out),
            Event::RollCall(list) => self.write_list(list, out),
            Event::Answer(answer) => {
                if let (Command::Panel { mnemonic, number, instance, letter }, Some(_)) =
                    (&answer.request.command, answer.refusal)
                {
                    let mut body = Body::of(format_args!("{TALKER}ARC,{},", time_of_day(time)));
                    append_text(&mut body, mnemonic, 3);
                    body.append(format_args!(",{},{},", or_empty(*number), or_empty(*instance)));
                    append_text(&mut body, letter.encode_utf8(&mut [0; 4]), 1);
                    finish(&body, out);
                }
            }
            _ => {}
        }
    }

    fn write_alert(&mut self, alert: &Alert, cleared: bool, out: &mut Vec<u8>) {
        self.alf_sequence = (self.alf_sequence + 1) % 10;
        let category = if alert.subject.is_threat() { 'A' } else { 'B' };
        let priority = match alert.priority {
            Priority::Emergency => 'E',
            Priority::Alarm => 'A',
            Priority::Warning => 'W',
            Priority::Caution => 'C',
        };
        let state = match alert.state {
            _ if cleared => 'N',
            AlertState::Unacknowledged => 'V',
            AlertState::Silenced => 'S',
            // A panel knows no shelving; to it the alert is active and quiet.
            AlertState::Acknowledged | AlertState::Shelved => 'A',
            AlertState::Rectified => 'U',
        };
        let (sequence, changed) = (self.alf_sequence, time_of_day(alert.changed));
        let identity = format_args!("{},{}", identity(alert), alert.panel.escalation);

        let mut body = Body::of(format_args!(
            "{TALKER}ALF,2,1,{sequence},{changed},{category},{priority},{state},{identity},"
        ));
        append_text(&mut body, &alert.title, LONGEST_TITLE);
        finish(&body, out);
        let mut body = Body::of(format_args!("{TALKER}ALF,2,2,{sequence},,,,,{identity},"));
        append_text(&mut body, &description(alert), LONGEST_BODY);
        finish(&body, out);
    }

    fn write_list(&mut self, list: &AlertList, out: &mut Vec<u8>) {
        self.list_sequence = (self.list_sequence + 1) % 100;
        let sequence = self.list_sequence;
        let count = list.alerts().count().min(ALERTS_PER_ALC * MOST_ALC);
        let total = count.div_ceil(ALERTS_PER_ALC).max(1);
        // Should the list overflow, it is the least urgent that fall off its end.
        let mut alerts = list.most_urgent_first();
        for number in 1..=total {
            let entries = (count - (number - 1) * ALERTS_PER_ALC).min(ALERTS_PER_ALC);
            let mut body = Body::of(format_args!(
                "{TALKER}ALC,{total:02},{number:02},{sequence:02},{entries}"
            ));
            alerts
                .by_ref()
                .take(entries)
                .for_each(|alert| body.append(format_args!(",{}", identity(alert))));
            finish(&body, out);
        }
        finish(&Body::of(format_args!("{TALKER}HBT,{HEARTBEAT_S},A,{}", sequence % 10)), out);
    }
}

/// One sentence has room for some 40 characters: the action and its time come before the name.
fn description(alert: &Alert) -> Text<256> {
    let id = alert.id;
    let Some((action, deadline)) = alert.deadline_for.zip(alert.deadline) else {
        return match alert.action.filter(|_| alert.subject.is_threat()) {
            Some(action) => Text::of(format_args!("{action} {id}")),
            None => Text::new(&alert.text),
        };
    };
    match deadline.since(alert.changed) {
        ..=0.0 => Text::of(format_args!("{action} now {id}")),
        _ => Text::of(format_args!("{action} by {} {id}", deadline.clock_exact())),
    }
}

fn identity(alert: &Alert) -> impl Display {
    let (number, panel) = (alert.subject.panel_number(), alert.panel);
    fmt::from_fn(move |f| {
        write!(f, "{PANEL_MNEMONIC},{number},{},{}", panel.instance, panel.revision)
    })
}

fn time_of_day(time: Time) -> impl Display {
    let at = time.civil();
    fmt::from_fn(move |f| {
        write!(
            f,
            "{:02}{:02}{:02}.{:02}",
            at.hour(),
            at.minute(),
            at.second(),
            at.millisecond() / 10
        )
    })
}

fn or_empty(number: Option<u32>) -> impl Display {
    fmt::from_fn(move |f| number.map_or(Ok(()), |number| number.fmt(f)))
}

/// Keeps a name from ending the field or the sentence: the standard's reserved characters become spaces.
fn append_text(body: &mut Body, text: &str, most: usize) {
    for character in text.chars().take(most) {
        body.append(match character {
            '!' | '$' | '*' | ',' | '\\' | '^' | '~' => ' ',
            ' '..='}' => character,
            _ => '?',
        });
    }
}

fn finish(body: &Body, out: &mut Vec<u8>) {
    let checksum = checksum_of(body.as_bytes());
    write!(out, "${body}*{checksum:02X}\r\n").expect("writing to memory cannot fail");
}
