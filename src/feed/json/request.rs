//! Commands, actions, crew factors and evidence. One that is not understood is passed on to be answered.

mod planned_move;

use std::collections::BTreeMap;

use arrayvec::ArrayVec;
use leadtime_base::{Id, LatLon, Name, Span, Text, Word};
use schemars::{JsonSchema, Schema, schema_for};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::parse::parse;
use crate::command::{
    ActionReport, ActionStatus, AlertVerb, Command, Finding, Operation, OperationChange, Request,
    Visibility, Waters,
};
use crate::out::Out;
use crate::reject::Cause;
use crate::topic::Input;

/// The answer to a request that cannot be read: what is wrong, and the mend.
type Why = &'static str;

const NO_OBJECT: Why = "the payload must be a JSON object";
const BAD_PLACE: Why = "give both `lat` and `lon` in decimal degrees, or neither";
const BAD_DURATION: Why = "`for` must be a duration with its unit, such as \"20min\"";
const BAD_WEIGHTS: Why =
    "`likelihood` must list up to 32 weights, one for each state, none negative and not all 0";

pub fn read_request(input: Input, payload: &[u8], out: &mut Out<'_>) {
    let (mut by, mut request_id) = (None, None);
    let command = parse::<Value>(payload).map_err(|_| NO_OBJECT).and_then(|object| {
        let whys = ["`request_id` must be text of at most 64 bytes", "`by` must be a name"];
        let signature: Signature = read(&object, &whys)?;
        by = signature.by.as_deref().map(Name::new);
        request_id = signature.request_id.map(|id| id.0);
        match input {
            Input::Operation => operation(&object),
            Input::Radar => radar(&object),
            Input::Ship => ship(&object),
            Input::Move => planned_move::command(&read(&object, &planned_move::WHYS)?),
            Input::Action => action(&object),
            Input::Crew => crew(object),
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

pub fn schemas() -> [(Input, Schema); 8] {
    #[derive(JsonSchema)]
    #[expect(dead_code, reason = "its two halves are read one after the other")]
    struct Signed<T> {
        #[serde(flatten)]
        command: T,
        #[serde(flatten)]
        signature: Signature,
    }
    [
        (Input::Evidence, schema_for!(Signed<Evidence>)),
        (Input::Crew, schema_for!(Signed<Factors>)),
        (Input::Action, schema_for!(Signed<Action>)),
        (Input::Alert, schema_for!(Signed<AlertCommand>)),
        (Input::Operation, schema_for!(Signed<OperationCommand>)),
        (Input::Radar, schema_for!(Signed<RadarCommand>)),
        (Input::Ship, schema_for!(Signed<ShipCommand>)),
        (Input::Move, schema_for!(Signed<planned_move::MoveCommand>)),
    ]
}

/// The error is the one of `whys` that names the key at fault.
fn read<T: DeserializeOwned>(object: &Value, whys: &[Why]) -> Result<T, Why> {
    serde_path_to_error::deserialize(object).map_err(|error| {
        let missing = error.inner().to_string();
        let key = match error.path().iter().next() {
            Some(key) => key.to_string(),
            None => missing.split('`').nth(1).unwrap_or_default().into(),
        };
        whys.iter().find(|why| why.contains(&format!("`{key}`"))).copied().unwrap_or(NO_OBJECT)
    })
}

/// Text, or a number as it is written. What is empty or too long is refused, never cut.
#[derive(JsonSchema)]
#[schemars(inline, with = "String")]
struct Uncut<const N: usize>(Text<N>);

impl<'de, const N: usize> Deserialize<'de> for Uncut<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match Value::deserialize(deserializer)? {
            Value::String(text) => text,
            Value::Number(number) => number.to_string(),
            _ => String::new(),
        };
        let whole = Text::whole(&text).filter(|text| !text.is_empty());
        whole.map(Uncut).ok_or_else(|| de::Error::custom("empty or too long"))
    }
}

#[derive(Deserialize, JsonSchema)]
struct Signature {
    /// Who gives it, for the journal.
    by: Option<String>,
    /// Echoed in the answer on `out/event`. One that repeats is refused.
    request_id: Option<Uncut<64>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Verb {
    Ack,
    Silence,
    Shelve,
    Unshelve,
}

#[derive(Deserialize, JsonSchema)]
struct AlertCommand {
    command: Verb,
    /// The alert's id.
    alert: Id,
    /// The revision that the sender saw. An old one is refused.
    revision: Option<u64>,
    /// How long to shelve.
    #[serde(rename = "for")]
    lasts: Option<Span>,
}

fn alert(object: &Value) -> Result<Command, Why> {
    let whys = [
        "`command` must be ack, silence, shelve or unshelve",
        "`alert` must be the id of an alert",
        "`revision` must be a whole number",
        BAD_DURATION,
    ];
    let AlertCommand { command, alert, revision, lasts } = read(object, &whys)?;
    let verb = match command {
        Verb::Ack => AlertVerb::Ack,
        Verb::Silence => AlertVerb::Silence,
        Verb::Shelve => AlertVerb::Shelve(lasts.ok_or(BAD_DURATION)?),
        Verb::Unshelve => AlertVerb::Unshelve,
    };
    Ok(Command::Alert { alert, verb, revision })
}

#[derive(Deserialize, JsonSchema)]
struct OperationCommand {
    state: Option<Operation>,
    waters: Option<Waters>,
    visibility: Option<Visibility>,
    /// Degrees north of a new site.
    lat: Option<f64>,
    /// Degrees east.
    lon: Option<f64>,
}

fn operation(object: &Value) -> Result<Command, Why> {
    let bad_state = "`state` must be connected, disconnected, transit, anchored or moored";
    let whys = [
        bad_state,
        "`waters` must be open, confined or auto",
        "`visibility` must be good or restricted",
        BAD_PLACE,
    ];
    let OperationCommand { state, waters, visibility, lat, lon } = read(object, &whys)?;
    let site = match (lat, lon) {
        (None, None) => None,
        (Some(lat), Some(lon)) => Some(LatLon::checked(lat, lon).ok_or(BAD_PLACE)?),
        _ => return Err(BAD_PLACE),
    };
    if state.is_none() && (site.is_some() || waters.is_none() && visibility.is_none()) {
        return Err(bad_state);
    }
    Ok(Command::Operation(OperationChange { state, site, waters, visibility }))
}

#[derive(Deserialize, JsonSchema)]
struct ShipCommand {
    /// Her id, such as `ship-219000001` or `radar-7`.
    ship: Id,
    /// Whether she comes close on purpose, and is to be judged by her speed of approach.
    attending: bool,
}

fn ship(object: &Value) -> Result<Command, Why> {
    let whys = ["`ship` must be the id of a ship", "`attending` must be true or false"];
    let ShipCommand { ship, attending } = read(object, &whys)?;
    Ok(Command::Attending { ship, attending })
}

#[derive(Deserialize, JsonSchema)]
struct RadarCommand {
    /// The radar's number for the target.
    number: u32,
    /// The radar's source name. Needed only if several radars have a target of this number.
    radar: Option<Uncut<48>>,
    /// The id that it is to have as an iceberg; null makes it a ship again.
    iceberg: Option<Uncut<48>>,
}

fn radar(object: &Value) -> Result<Command, Why> {
    let why = "`iceberg` must be a name of at most 48 bytes, or null to undo";
    let whys = [
        "`number` must be the radar's number for the target",
        "`radar` must be the name of a source",
        why,
    ];
    let RadarCommand { number, radar, iceberg } = read(object, &whys)?;
    object.get("iceberg").ok_or(why)?;
    Ok(Command::Radar {
        number,
        radar: radar.map(|name| name.0),
        iceberg: iceberg.map(|name| name.0),
    })
}

#[derive(Deserialize, JsonSchema)]
struct Action {
    /// The threat's id.
    threat: Id,
    /// The action's name, as in the threat's advice.
    action: Word,
    status: ActionStatus,
}

fn action(object: &Value) -> Result<Command, Why> {
    let whys = [
        "`threat` must be the id of a threat",
        "`action` must be the name of an action",
        "`status` must be started, failed or succeeded",
    ];
    let Action { threat, action, status } = read(object, &whys)?;
    Ok(Command::Action(ActionReport { threat, action, status }))
}

/// Each performance shaping factor with its level, or null for the model's own.
type Factors = BTreeMap<String, Option<Word>>;

fn crew(mut object: Value) -> Result<Command, Why> {
    let why = "give 1 to 16 factors, each with its level or null, such as {\"stress\": \"high\"}";
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|key, _| !matches!(key.as_str(), "by" | "request_id" | "time"));
    }
    let mut factors = ArrayVec::new();
    for (name, level) in Factors::deserialize(object).map_err(|_| why)? {
        factors.try_push((Word::whole(&name).ok_or(why)?, level)).map_err(|_| why)?;
    }
    if factors.is_empty() { Err(why) } else { Ok(Command::Crew(factors)) }
}

#[derive(Deserialize, JsonSchema)]
struct Evidence {
    /// The name in `[network.<name>]`.
    network: Name,
    node: Uncut<96>,
    /// The state that was seen; null withdraws the evidence.
    state: Option<Uncut<96>>,
    /// In place of `state`: one weight for each state, in the model's order.
    likelihood: Option<ArrayVec<f64, 32>>,
    /// How long it holds, if less than the settings say.
    #[serde(rename = "for")]
    lasts: Option<Span>,
}

fn evidence(object: &Value) -> Result<Command, Why> {
    let whys = [
        "`network` must be the name of a network",
        "`node` must be the name of a node",
        "`state` must be the name of a state, in quotes",
        BAD_WEIGHTS,
        BAD_DURATION,
    ];
    let Evidence { network, node, state, likelihood, lasts } = read(object, &whys)?;
    let finding = match (state, likelihood) {
        (Some(state), None) => Finding::State(state.0),
        (None, Some(weights)) => {
            let sum: f64 = weights.iter().sum();
            if !sum.is_normal() || weights.iter().any(|weight| *weight < 0.0) {
                return Err(BAD_WEIGHTS);
            }
            Finding::Likelihood(weights)
        }
        (None, None) if object.get("state").is_some() => Finding::Withdrawn,
        _ => return Err("give either `state` (null withdraws it) or `likelihood`"),
    };
    Ok(Command::Evidence { network, node: node.0, finding, lasts })
}
