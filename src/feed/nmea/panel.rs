//! ACN: a command from a bridge alert panel.

use leadtime_base::Text;

use super::frame::NmeaSentence;
use super::lines::each_sentence;
use crate::command::{Command, Request};
use crate::out::Out;
use crate::reject::Cause;

/// A panel's other sentences, such as its heartbeat, ask nothing of us.
pub fn read_panel(payload: &[u8], out: &mut Out<'_>) {
    each_sentence(payload, out, |sentence, out| {
        if sentence.kind() != b"ACN" {
            return Ok(());
        }
        let why = "write $--ACN,hhmmss.ss,mnemonic,id,instance,A/Q/O/S,C";
        let command = acn(sentence);
        let result = command.as_ref().map(drop).ok_or(Cause::BadCommand);
        let command = command.unwrap_or(Command::Unreadable { why });
        out.request(Request { command, by: None, request_id: None });
        result
    });
}

fn acn(sentence: &NmeaSentence<'_>) -> Option<Command> {
    let fields = sentence.fields().ok()?;
    let letter =
        fields.required(4).ok().filter(|letter| matches!(letter, 'A' | 'Q' | 'O' | 'S'))?;
    // Without the closing C the sentence is a report, not a command.
    (fields.text(5) == "C").then_some(Command::Panel {
        mnemonic: Text::whole(fields.text(1))?,
        number: fields.optional(2).ok()?,
        instance: fields.optional(3).ok()?,
        letter,
    })
}
