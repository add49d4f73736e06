//! Recognises one line of a log, and makes it a record with the stamp that it carries.

use leadtime_base::{Name, Time};
use leadtime_config::Settings;
use leadtime_feed::nmea::ReceiverTime;
use leadtime_feed::{Cause, Input, json};
use serde_json::value::RawValue;

use crate::form::{Form, Keys, Skip};
use crate::stamps::{self, logged_time, nmea_stamp, payload_stamp};
use crate::timeline::Stamp;
use crate::topics::{TopicMap, split_topic, write_topic};
use crate::{DateOrder, Record, dates, opencpn, recording};

type Recognised = Result<(Form, Option<Stamp>), Skip>;

pub struct Recogniser {
    source: Option<Name>,
    date_order: Option<DateOrder>,
    topics: TopicMap,
    /// `mosquitto_sub -v` prints a topic only before the first line of a payload.
    open_topic: Option<(String, bool)>,
    /// A logger stamps each message, and so the later lines of its payload too.
    has_prefixes: bool,
    /// No line has been understood yet.
    form_is_open: bool,
    pub is_recording: bool,
}

impl Recogniser {
    pub fn new(
        source: Option<Name>,
        date_order: Option<DateOrder>,
        settings: &Settings,
    ) -> Recogniser {
        Recogniser {
            source,
            date_order,
            topics: TopicMap::new(settings),
            open_topic: None,
            has_prefixes: false,
            form_is_open: true,
            is_recording: false,
        }
    }

    /// Fills in all of `record` but its time.
    pub fn read(&mut self, line: &str, record: &mut Record) -> Recognised {
        let line = line.trim_ascii();
        if line.is_empty() || line.starts_with('#') || line == opencpn::HEADER {
            return Err(Skip::Silently);
        }
        if self.form_is_open
            && line.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'))
        {
            return Err(Skip::Fatal(
                "this is one JSON array; write a record on each line, as jq -c '.[]' does".into(),
            ));
        }
        let prefix = stamps::prefix(line);
        let body = prefix.map_or(line, |(_, _, rest)| rest);
        let (form, stamp) = if body.starts_with('{') {
            self.json(body, record)?
        } else if let Some(delta) = opencpn::signalk_delta(body) {
            self.json(&delta, record)?
        } else if self.is_recording {
            return Err(Cause::BadRecord.into());
        } else if let Some((topic, payload)) = split_topic(body) {
            let result = self.topics.map(topic, payload.as_bytes(), record);
            self.open_topic = Some((record.topic.clone(), result.is_ok()));
            (Form::Mosquitto, result?)
        } else {
            self.nmea(body, record)?
        };
        self.form_is_open = false;
        let Some((text, written, _)) = prefix else {
            let is_continuation = self.has_prefixes && form == Form::Mosquitto;
            return Ok((form, stamp.filter(|_| !is_continuation)));
        };
        self.has_prefixes = true;
        self.date_order = self.date_order.or(written.shown_order());
        if self.date_order.is_none() && written.is_ambiguous() {
            return Err(Skip::Fatal(dates::ambiguous(text)));
        }
        Ok((form, outranking(written.time(self.date_order.unwrap_or(DateOrder::DayFirst)), stamp)))
    }

    fn nmea(&mut self, line: &str, record: &mut Record) -> Recognised {
        let (stamp, found) = nmea_stamp(line.as_bytes());
        if !found {
            return Err(Cause::NotNmea.into());
        }
        record.payload.extend_from_slice(line.as_bytes());
        match &self.open_topic {
            Some((_, false)) => Err(Skip::Silently),
            Some((topic, true)) => {
                record.topic.push_str(topic);
                Ok((Form::Mosquitto, stamp))
            }
            None => {
                write_topic(Input::Nmea, self.source.as_deref(), record);
                Ok((Form::Nmea, stamp))
            }
        }
    }

    fn json(&mut self, line: &str, record: &mut Record) -> Recognised {
        let keys: Keys<'_> = serde_json::from_str(line).map_err(|_| Cause::BadRecord)?;
        if keys.format.is_some_and(|format| format.get().trim_matches('"') == recording::FORMAT) {
            self.is_recording = true;
            return Err(check_version(keys.version));
        }
        let Some(topic) = keys.topic else {
            let (form, input) = keys.producer().ok_or(Cause::BadRecord)?;
            write_topic(input, self.source.as_deref(), record);
            record.payload.extend_from_slice(line.as_bytes());
            return Ok((form, payload_stamp(input, &record.payload)));
        };
        let topic = json::text(topic)?;
        record.retained = keys.retained.is_some_and(|flag| matches!(flag.get(), "true" | "1"));
        match (keys.payload_base64, keys.payload) {
            (Some(encoded), _) => {
                recording::decode_base64(&json::text(encoded)?, &mut record.payload)
                    .ok_or(Cause::BadRecord)?
            }
            (None, Some(payload)) => {
                record.payload.extend_from_slice(json::text(payload)?.as_bytes())
            }
            (None, None) => {}
        }
        let logged = keys.t.or(keys.tst).map(logged_time).transpose()?;
        if keys.t.is_some() && !topic.starts_with("leadtime/") {
            self.is_recording = true;
            if topic.starts_with("out/") {
                return Err(Skip::Silently);
            }
            record.topic.push_str(&topic);
            return Ok((Form::Recording, logged.map(Stamp::Stated)));
        }
        let stamp = self.topics.map(&topic, b"", record)?;
        Ok((Form::Mosquitto, outranking(logged, stamp)))
    }
}

/// A logger's time outranks the payload's own, but must not be shifted against one that the payload states.
fn outranking(logged: Option<Time>, own: Option<Stamp>) -> Option<Stamp> {
    let Some(logged) = logged else { return own };
    Some(match own {
        Some(Stamp::Stated(_)) => Stamp::Stated(logged),
        Some(Stamp::Clock(time)) => Stamp::Logged(logged, ReceiverTime::Dated(time)),
        Some(Stamp::TimeOfDay(seconds)) => Stamp::Logged(logged, ReceiverTime::TimeOfDay(seconds)),
        _ => Stamp::Clock(logged),
    })
}

fn check_version(version: Option<&RawValue>) -> Skip {
    match version.map(|version| version.get().trim_matches('"')) {
        Some(version) if version.parse() != Ok(recording::VERSION as f64) => Skip::Fatal(format!(
            "this recording is of version {version}, and this leadtime reads version {}; use a newer leadtime",
            recording::VERSION
        )),
        _ => Skip::Silently,
    }
}
