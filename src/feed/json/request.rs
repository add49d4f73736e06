//! Commands, actions, crew factors and evidence. One that is not understood is passed on to be answered.

use arrayvec::ArrayVec;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::parse;
use crate::base::{LatLon, Name, Span, Text};
use crate::feed::decoder::Out;
use crate::feed::{ActionReport, AlertVerb, Cause, Command, Finding, Input, Request};

type Why = &'static str;

/// Fields that any request may have, and that are therefore no crew factors.
const ENVELOPE: [&str; 3] = ["by", "request_id", "time"];

struct Object(Map<String, Value>);

pub fn read_request(input: Input, payload: &[u8], out: &mut Out<'_>) {
    let object = parse(payload).map(Object).map_err(|_| "the payload must be a JSON object");
    let (mut by, mut request_id) = (None, None);
    let command = object.and_then(|object| {
        by = object.get("by").and_then(Value::as_str).map(Name::new);
        request_id =
            object.optional("request_id", "`request_id` must be text of at most 64 bytes")?;
        match input {
            Input::Operation => operation(&object),
            Input::Radar => radar(&object),
            Input::Action => action(&object),
            Input::Crew => crew(&object),
            Input::Evidence => evidence(&object),
            _ => alert(&object),
        }
    });
    if command.is_err() {
        out.reject(Cause::BadCommand);
    }
    let command = command.unwrap_or_else(|why| Command::Unreadable { why });
    out.request(Request { command, by, request_id });
}

impl Object {
    fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key).filter(|value| !value.is_null())
    }

    fn read<'a, T: Deserialize<'a>>(&'a self, key: &str, why: Why) -> Result<Option<T>, Why> {
        self.get(key).map(|value| T::deserialize(value).map_err(|_| why)).transpose()
    }

    /// Text, or a number or truth value as it is written. What is too long is refused, never cut.
    fn optional<const N: usize>(&self, key: &str, why: Why) -> Result<Option<Text<N>>, Why> {
        let text = |value: &Value| match value {
            Value::String(text) => Text::whole(text),
            Value::Number(_) | Value::Bool(_) => Text::whole(&value.to_string()),
            _ => None,
        };
        self.get(key).map(|value| text(value).ok_or(why)).transpose()
    }

    fn required<const N: usize>(&self, key: &str, why: Why) -> Result<Text<N>, Why> {
        self.optional(key, why)?.filter(|text| !text.is_empty()).ok_or(why)
    }

    fn duration(&self) -> Result<Option<Span>, Why> {
        self.read("for", "`for` must be a duration with its unit, such as \"20min\"")
    }
}

fn alert(object: &Object) -> Result<Command, Why> {
    let verb = match object.get("command").and_then(Value::as_str) {
        Some("ack") => AlertVerb::Ack,
        Some("silence") => AlertVerb::Silence,
        Some("shelve") => {
            AlertVerb::Shelve(object.duration()?.ok_or("shelve needs `for`, such as \"20min\"")?)
        }
        Some("unshelve") => AlertVerb::Unshelve,
        _ => return Err("`command` must be ack, silence, shelve or unshelve"),
    };
    Ok(Command::Alert {
        alert: object.required("alert", "`alert` must be the id of an alert")?,
        verb,
        revision: object.read("revision", "`revision` must be a whole number")?,
    })
}

fn operation(object: &Object) -> Result<Command, Why> {
    let why = "`state` must be connected, disconnected or transit";
    let state = object.read("state", why)?.ok_or(why)?;
    let why = "give both `lat` and `lon` in decimal degrees, or neither";
    let site = match (object.read("lat", why)?, object.read("lon", why)?) {
        (None, None) => None,
        (Some(lat), Some(lon)) => Some(LatLon::checked(lat, lon).ok_or(why)?),
        _ => return Err(why),
    };
    Ok(Command::Operation { state, site })
}

fn radar(object: &Object) -> Result<Command, Why> {
    let why = "`number` must be the radar's number for the target";
    let number = object.read("number", why)?.ok_or(why)?;
    let why = "`iceberg` must be a name of at most 48 bytes, or null to undo";
    let iceberg = match object.0.get("iceberg") {
        Some(Value::Null) => None,
        Some(Value::Bool(_)) => return Err(why),
        _ => Some(object.required("iceberg", why)?),
    };
    Ok(Command::Radar { number, iceberg })
}

fn action(object: &Object) -> Result<Command, Why> {
    let why = "`status` must be started, failed or succeeded";
    Ok(Command::Action(ActionReport {
        threat: object.required("threat", "`threat` must be the id of a threat")?,
        action: object.required("action", "`action` must be the name of an action")?,
        status: object.read("status", why)?.ok_or(why)?,
    }))
}

fn crew(object: &Object) -> Result<Command, Why> {
    let why = "give 1 to 16 factors, each with its level or null, such as {\"stress\": \"high\"}";
    let mut factors = ArrayVec::new();
    for name in object.0.keys().filter(|key| !ENVELOPE.contains(&key.as_str())) {
        let factor = (Text::whole(name).ok_or(why)?, object.optional(name, why)?);
        factors.try_push(factor).map_err(|_| why)?;
    }
    if factors.is_empty() { Err(why) } else { Ok(Command::Crew(factors)) }
}

fn evidence(object: &Object) -> Result<Command, Why> {
    let why =
        "`likelihood` must list up to 32 weights, one for each state, none negative and not all 0";
    let weights = object.read::<ArrayVec<f64, 32>>("likelihood", why)?;
    let finding = match (object.optional("state", "`state` must be the name of a state")?, weights)
    {
        (Some(state), None) => Finding::State(state),
        (None, Some(weights)) => {
            let sum: f64 = weights.iter().sum();
            if !sum.is_normal() || weights.iter().any(|weight| *weight < 0.0) {
                return Err(why);
            }
            Finding::Likelihood(weights)
        }
        (None, None) if object.0.contains_key("state") => Finding::Withdrawn,
        _ => return Err("give either `state` (null withdraws it) or `likelihood`"),
    };
    Ok(Command::Evidence {
        network: object.required("network", "`network` must be the name of a network")?,
        node: object.required("node", "`node` must be the name of a node")?,
        finding,
        lasts: object.duration()?,
    })
}
