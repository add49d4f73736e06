//! Runs input through the decoder or the log reader, and compares what comes out.

use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_feed::{Decoded, Decoder, Message, Printed, Rejects, Request};
use leadtime_logs::{LogArgs, Logs, Record};
use serde_json::{Value, json};

pub fn time(text: &str) -> Time {
    text.parse().unwrap()
}

pub fn settings(more: &str) -> Settings {
    Settings::from_toml(&format!("[site]\nname = \"rig-1\"\n{more}")).unwrap()
}

/// A decoder with a clock, which starts at 2026-03-29T01:45:00Z.
pub struct Feed {
    pub decoder: Decoder,
    pub settings: Settings,
    pub now: Time,
    pub retained: bool,
    pub requests: Vec<Request>,
}

impl Feed {
    pub fn new() -> Feed {
        Feed::with("")
    }

    pub fn with(more_settings: &str) -> Feed {
        let (settings, now) = (settings(more_settings), time("2026-03-29T01:45:00Z"));
        Feed { decoder: Decoder::default(), settings, now, retained: false, requests: Vec::new() }
    }

    /// Observations as `decode` prints them, and rejects as the names of their causes.
    pub fn send(&mut self, topic: &str, payload: impl AsRef<[u8]>) -> Vec<Value> {
        let message =
            Message { time: self.now, topic, payload: payload.as_ref(), retained: self.retained };
        let mut found = Vec::new();
        self.decoder.decode(&message, self.settings.for_decoding(), &mut |decoded| match decoded {
            Decoded::Observed { time, source, observation, .. } => {
                let mut line = json!(Printed::new(observation, false));
                (line["t"], line["source"]) = (json!(time), json!(source));
                found.push(line);
            }
            Decoded::Rejected(cause) => found.push(json!(cause.name())),
            Decoded::Plant(report) => {
                found.push(json!({"parts": report.parts, "flaw": report.flaw}))
            }
            Decoded::Request(request) => self.requests.push(request),
        });
        found
    }

    /// `expected` lists everything that comes out, each with the fields that matter.
    #[track_caller]
    pub fn check(&mut self, topic: &str, payload: impl ToString, expected: Value) -> &mut Feed {
        let payload = payload.to_string();
        let found = json!(self.send(topic, &payload));
        assert!(holds(&found, &expected), "{payload:.300}\n   gave {found}\nexpected {expected}");
        self
    }

    #[track_caller]
    pub fn nmea(&mut self, payload: impl ToString, expected: Value) -> &mut Feed {
        self.check("in/nmea", payload, expected)
    }

    pub fn wait(&mut self, seconds: f64) -> &mut Feed {
        self.now = self.now.plus(seconds);
        self
    }
}

/// Whether `found` has every field of `expected`, with numbers equal to a millionth.
pub fn holds(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (Value::Array(found), Value::Array(expected)) => {
            found.len() == expected.len()
                && found.iter().zip(expected).all(|(one, other)| holds(one, other))
        }
        (Value::Object(found), Value::Object(expected)) => expected
            .iter()
            .all(|(key, value)| found.get(key).is_some_and(|field| holds(field, value))),
        _ => match found.as_f64().zip(expected.as_f64()) {
            Some((found, expected)) => (found - expected).abs() < 1e-6,
            None => found == expected,
        },
    }
}

#[derive(Debug)]
pub struct Read {
    pub records: Vec<Record>,
    pub rejects: Rejects,
    pub notes: String,
}

impl Read {
    pub fn topics(&self) -> Vec<&str> {
        self.records.iter().map(|record| record.topic.as_str()).collect()
    }

    /// Each record's seconds since `start`.
    pub fn seconds(&self, start: &str) -> Vec<f64> {
        self.records.iter().map(|record| record.time.since(time(start))).collect()
    }

    pub fn decoded(&self) -> Value {
        let mut feed = Feed::new();
        let lines = self.records.iter().flat_map(|record| {
            (feed.now, feed.retained) = (record.time, record.retained);
            feed.send(&record.topic, &record.payload)
        });
        lines.collect()
    }
}

#[derive(clap::Parser)]
struct Flags {
    #[command(flatten)]
    logs: LogArgs,
}

/// Reads files, given by name and content, as a command with these flags would.
pub fn read_files(
    files: &[(&str, &[u8])],
    flags: &str,
    settings: &Settings,
) -> Result<Read, String> {
    let folder = tempfile::tempdir().unwrap();
    let paths = files.iter().map(|(name, content)| {
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path.display().to_string()
    });
    let words =
        ["leadtime"].into_iter().chain(flags.split_whitespace()).map(String::from).chain(paths);
    let args = <Flags as clap::Parser>::parse_from(words).logs;
    let read = || {
        let (mut logs, mut records) = (Logs::open(&args, settings)?, Vec::new());
        while let Some(record) = logs.next()? {
            records.push(record.clone());
        }
        anyhow::Ok(Read { records, rejects: logs.rejects(), notes: logs.notes().join("\n") })
    };
    read().map_err(|error| format!("{error:#}"))
}

pub fn read_with(flags: &str, content: impl AsRef<[u8]>) -> Result<Read, String> {
    read_files(&[("log.txt", content.as_ref())], flags, &Settings::default())
}

#[track_caller]
pub fn read(content: impl AsRef<[u8]>) -> Read {
    read_with("", content).unwrap()
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, words: &[&str]) {
    let error = read_with("", content).unwrap_err();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}
