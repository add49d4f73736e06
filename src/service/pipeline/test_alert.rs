//! `cmd/test-alert`: a warning that tries the horn, the panels and the page, and then ends.

use std::time::{Duration, Instant};

use leadtime_advice::alert::Priority;
use leadtime_base::{Name, Sentence, Time};
use leadtime_engine::Answer;
use leadtime_engine::message::{EVENT_TOPIC, EventPayload, Mode, write_json};
use leadtime_feed::{Command, Request, RequestId};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Diverted;
use crate::Publication;
use crate::faults::{Fault, Faults};

pub const TEST_ALERT_TOPIC: &str = "cmd/test-alert";
pub const TEST_ALERT_ID: &str = "test";
const LONGEST: Duration = Duration::from_secs(30);

#[derive(Default, Deserialize, JsonSchema)]
#[schemars(title = TEST_ALERT_TOPIC)]
pub struct TestCommand {
    /// `true` raises the warning `test`, and `false` ends it.
    on: bool,
    /// Who gave the command.
    by: Option<String>,
    /// The answer on `out/event` repeats it.
    request_id: Option<String>,
}

#[derive(Default)]
pub struct TestAlert {
    raised: Option<Instant>,
}

impl TestAlert {
    /// Gives the answer.
    pub fn obey(
        &mut self,
        command: &Diverted,
        faults: &Faults,
        now: Time,
        mode: Mode,
    ) -> Publication {
        let read = serde_json::from_slice::<TestCommand>(&command.payload);
        let refusal = match &read {
            _ if command.retained => {
                Some("a retained command may be of any age: send it without the retain flag")
            }
            Err(_) => Some("`on` must be true or false"),
            Ok(_) => None,
        };
        let TestCommand { on, by, request_id } = read.unwrap_or_default();
        let by = by.as_deref().map(Name::new);
        if refusal.is_none() {
            self.raised = on.then(Instant::now);
        }
        if refusal.is_none() && on {
            let who = by.map(|by| format!(" It was started by {by}.")).unwrap_or_default();
            let text = format!("This is only a test. There is no danger.{who}");
            faults.raise_as(Fault::Test, Priority::Warning, text);
        }
        self.end_if_due(faults);
        let request_id = request_id.as_deref().map(RequestId::new);
        let request = Request { command: Command::Unreadable { why: "" }, by, request_id };
        let answer = Answer { request: &request, about: None, refusal: refusal.map(Sentence::new) };
        let mut event = EventPayload::of_answer(now, &answer, mode);
        if let EventPayload::Answer { command, .. } = &mut event {
            *command = "test-alert";
        }
        let mut payload = Vec::new();
        write_json(&mut payload, &event);
        Publication { topic: EVENT_TOPIC.into(), payload: payload.into(), retained: false }
    }

    pub fn end_if_due(&mut self, faults: &Faults) {
        if self.raised.is_none_or(|raised| raised.elapsed() >= LONGEST) {
            self.raised = None;
            faults.clear(Fault::Test);
        }
    }
}
