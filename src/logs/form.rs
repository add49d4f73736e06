//! Recognises one line of a log, and makes it a record with the stamp that it carries.

use std::fmt::{self, Write};

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::stamps::{self, logged_time, nmea_stamp, payload_stamp};
use super::timeline::Stamp;
use super::{DateOrder, Record, dates, recording};
use crate::base::{Name, Time};
use crate::config::Settings;
use crate::config::feed::FeedSettings;

use crate::feed::{Cause, Input, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Recording,
    Nmea,
    /// The output of `mosquitto_sub`, with `-v` or `-F %j`.
    Mosquitto,
    AisCatcher,
    Gpsd,
    Signalk,
    IcebergTable,
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Form::Recording => "a recording",
            Form::Nmea => "NMEA",
            Form::Mosquitto => "mosquitto_sub output",
            Form::AisCatcher => "AIS-catcher JSON",
            Form::Gpsd => "gpsd JSON",
            Form::Signalk => "Signal K deltas",
            Form::IcebergTable => "iceberg CSV",
        })
    }
}

/// Why a line gives no record.
pub enum Skip {
    /// It is no input: a comment, a header, or something that we published.
    Silently,
    Counted(Cause),
    /// It belongs to another site than that of the settings; the text names both.
    OtherSite(String),
    /// The file cannot be read on, for this reason.
    Fatal(String),
}

impl From<Cause> for Skip {
    fn from(cause: Cause) -> Skip {
        Skip::Counted(cause)
    }
}

type Recognised = Result<(Form, Option<Stamp>), Skip>;

/// The keys by which the forms of JSON line are told apart.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Keys<'a> {
    #[serde(borrow)]
    t: Option<&'a RawValue>,
    #[serde(borrow)]
    tst: Option<&'a RawValue>,
    #[serde(borrow)]
    topic: Option<&'a RawValue>,
    #[serde(borrow)]
    payload: Option<&'a RawValue>,
    #[serde(borrow)]
    payload_base64: Option<&'a RawValue>,
    #[serde(borrow, alias = "retain")]
    retained: Option<&'a RawValue>,
    #[serde(borrow)]
    format: Option<&'a RawValue>,
    #[serde(borrow)]
    version: Option<&'a RawValue>,
    class: Option<IgnoredAny>,
    nmea: Option<IgnoredAny>,
    updates: Option<IgnoredAny>,
    #[serde(rename = "self")]
    greeting: Option<IgnoredAny>,
}

impl Keys<'_> {
    /// AIS-catcher has a `class` too, so its sentences are looked for first.
    fn producer(&self) -> Option<(Form, Input)> {
        match self {
            Keys { nmea: Some(_), .. } => Some((Form::AisCatcher, Input::AisCatcher)),
            Keys { class: Some(_), .. } => Some((Form::Gpsd, Input::Gpsd)),
            Keys { updates: Some(_), .. } | Keys { greeting: Some(_), .. } => {
                Some((Form::Signalk, Input::Signalk))
            }
            _ => None,
        }
    }
}

pub struct Recogniser {
    source: Option<Name>,
    date_order: Option<DateOrder>,
    /// The one site that is read from a log of several: that of the settings, or else the first.
    site: Option<String>,
    feeds: Vec<FeedSettings>,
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
        let site =
            Some(settings.site.name.clone()).filter(|name| *name != Settings::default().site.name);
        let feeds = settings.feed.clone();
        Recogniser {
            source,
            date_order,
            site,
            feeds,
            open_topic: None,
            has_prefixes: false,
            form_is_open: true,
            is_recording: false,
        }
    }

    /// Fills in all of `record` but its time.
    pub fn read(&mut self, line: &str, record: &mut Record) -> Recognised {
        let line = line.trim_ascii();
        if line.is_empty() || line.starts_with('#') {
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
        } else if self.is_recording {
            return Err(Cause::BadRecord.into());
        } else if let Some((topic, payload)) = split_topic(body) {
            let result = self.mqtt(topic, payload.as_bytes(), record);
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
        let stamp = self.mqtt(&topic, b"", record)?;
        Ok((Form::Mosquitto, outranking(logged, stamp)))
    }

    /// Gives a message the topic that the daemon would know it by. One on a topic that nothing maps is
    /// known by its content, since an investigator seldom has the ship's settings.
    fn mqtt(
        &mut self,
        topic: &str,
        payload: &[u8],
        record: &mut Record,
    ) -> Result<Option<Stamp>, Skip> {
        // So `mosquitto_sub -v` prints an empty payload.
        record.payload.extend_from_slice(if payload == b"(null)" { b"" } else { payload });
        let ours = topic.strip_prefix("leadtime/").and_then(|rest| rest.split_once('/'));
        let ours = ours.or(Input::of(topic).map(|_| ("", topic)));
        match (self.feeds.iter().find(|feed| feed.carries(topic)), ours) {
            (_, Some((_, rest))) if rest.starts_with("out/") => return Err(Skip::Silently),
            (Some(feed), _) if ours.is_none_or(|(_, rest)| Input::of(rest).is_none()) => {
                record.topic.push_str(&feed.input_topic())
            }
            (_, Some((site, rest))) => {
                if !site.is_empty()
                    && let own = self.site.get_or_insert_with(|| site.into())
                    && own != site
                {
                    return Err(Skip::OtherSite(format!("{site:?}, not of {own:?}")));
                }
                record.topic.push_str(rest);
            }
            (_, None) => {
                let keys = serde_json::from_slice::<Keys<'_>>(&record.payload).ok();
                let input = keys.and_then(|keys| Some(keys.producer()?.1));
                let input = input.or_else(|| nmea_stamp(&record.payload).1.then_some(Input::Nmea));
                let source = topic.rsplit('/').next().map(Name::new);
                write_topic(input.ok_or(Cause::UnknownTopic)?, source.as_deref(), record);
            }
        }
        let (input, _) = Input::of(&record.topic).ok_or(Cause::UnknownTopic)?;
        Ok(payload_stamp(input, &record.payload))
    }
}

/// A logger's time outranks the payload's own, but must not be shifted against one that the payload states.
fn outranking(logged: Option<Time>, own: Option<Stamp>) -> Option<Stamp> {
    let kind = if matches!(own, Some(Stamp::Stated(_))) { Stamp::Stated } else { Stamp::Clock };
    logged.map(kind).or(own)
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

fn write_topic(input: Input, source: Option<&str>, record: &mut Record) {
    record.topic.push_str(input.topic());
    if let Some(source) = source {
        // Writing to a `String` cannot fail.
        let _ = write!(record.topic, "/{source}");
    }
}

fn split_topic(line: &str) -> Option<(&str, &str)> {
    if line.starts_with(['$', '!', '\\']) && !line.starts_with("$SYS/") {
        return None;
    }
    // A site's name may hold spaces, so one of our topics ends at the first space after that.
    let site_end = line.strip_prefix("leadtime/").and_then(|rest| rest.find('/')).unwrap_or(0);
    let space = line
        .match_indices(' ')
        .map(|(at, _)| at)
        .find(|at| site_end == 0 || *at > site_end + "leadtime/".len())?;
    let topic = &line[..space];
    let is_topic =
        topic.contains('/') && topic.contains(char::is_alphabetic) && !topic.contains(['*', ',']);
    is_topic.then(|| (topic, &line[space + 1..]))
}
