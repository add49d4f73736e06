//! `in/plant`. A gateway repeats it at every poll, so it is read without allocating.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use leadtime_base::{Name, Sentence};
use schemars::{JsonSchema, Schema, schema_for};
use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::parse::{is_too_deep, text};
use crate::command::RequestId;
use crate::message::Decoded;
use crate::out::Out;
use crate::plant::{PartState, PlantReport};
use crate::reject::Cause;
use crate::topic::Input;

pub fn schema() -> (Input, Schema) {
    /// Each part with its state, or null if that is unknown.
    #[derive(JsonSchema)]
    #[expect(dead_code, reason = "it only describes what is read key by key")]
    struct Plant {
        #[serde(flatten)]
        parts: BTreeMap<String, Option<PartState>>,
        /// Who gives it. Without a name it is a sensor's report.
        by: Option<String>,
        /// Echoed in the answer on `out/event`. One that repeats is refused.
        request_id: Option<String>,
    }
    (Input::Plant, schema_for!(Plant))
}

pub fn read_plant(payload: &[u8], out: &mut Out<'_>) {
    let mut report = PlantReport { source: Name::new(out.feed), ..PlantReport::default() };
    let mut json = serde_json::Deserializer::from_slice(payload);
    let is_object = !is_too_deep(payload)
        && json.deserialize_map(Entries(&mut report)).and_then(|()| json.end()).is_ok();
    if !is_object || (report.parts.is_empty() && report.flaw.is_none()) {
        let mend =
            "give parts and their states as a JSON object, such as {\"generator-2\": \"failed\"}";
        report.parts.clear();
        report.flaw = Some(Sentence::new(mend));
        out.reject(Cause::BadJson);
    } else if out.is_retained() {
        report.parts.clear();
        report.flaw = Some(Sentence::new(
            "a retained report may be of any age: send it without the retain flag",
        ));
        out.reject(Cause::Retained);
    } else if report.flaw.is_some() {
        out.reject(Cause::UnknownWord);
    }
    (out.sink)(Decoded::Plant(&report), false);
}

struct Entries<'a>(&'a mut PlantReport);

impl<'de> Visitor<'de> for Entries<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            let word = (value.get() != "null").then(|| text(value).unwrap_or_default());
            self.take(text(key).unwrap_or_default().trim(), word.as_deref());
        }
        Ok(())
    }
}

impl Entries<'_> {
    fn take(&mut self, key: &str, word: Option<&str>) {
        match key {
            "time" => {}
            "by" => self.0.by = word.map(Name::new),
            "request_id" => {
                self.0.request_id = word.and_then(RequestId::whole);
                if word.is_some() && self.0.request_id.is_none() {
                    self.note_flaw("`request_id` must be text of at most 64 bytes");
                }
            }
            part => self.take_part(part, word.map(str::trim)),
        }
    }

    fn take_part(&mut self, part: &str, word: Option<&str>) {
        let Some(part) = Name::whole(part) else {
            return self.note_flaw("the name of a part is at most 48 bytes");
        };
        let word = word.filter(|word| !word.eq_ignore_ascii_case("unknown"));
        let named = |word: &str| {
            PartState::ALL.into_iter().find(|state| word.eq_ignore_ascii_case(state.name()))
        };
        let state = word.and_then(named);
        if word.is_some() && state.is_none() {
            self.note_flaw(format_args!(
                "the state of `{part}` must be ok, degraded, failed or null"
            ));
        } else if self.0.parts.try_push((part, state)).is_err() {
            let most = self.0.parts.capacity();
            self.note_flaw(format_args!("a report holds at most {most} parts"));
        }
    }

    fn note_flaw(&mut self, why: impl Display) {
        self.0.flaw.get_or_insert_with(|| Sentence::of(why));
    }
}
