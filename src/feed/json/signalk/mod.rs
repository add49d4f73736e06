//! Signal K deltas, whose units are m/s and radians.

pub(crate) mod target;
mod update;

use leadtime_base::{Id, Time};
use serde::Deserialize;
use serde_json::Value;

use self::update::{COURSE, SPEED, Update};
use super::parse::{is_too_deep, parse};
use crate::ais::values;
use crate::clocks::Stamped;
use crate::limits::{self, direction, if_given, within};
use crate::memory::ReaderMemory;
use crate::observation::{Observation, Station, StationKind, WeatherReport, WindReference};
use crate::out::Out;
use crate::reject::Cause;

/// A server may send a speed and its direction in separate deltas, up to this far apart.
const PAIR_WITHIN_S: f64 = 5.0;
/// Speed and direction of own motion, and of each kind of wind.
const PAIRS: [(&str, &str, Option<WindReference>); 3] = [
    (SPEED, COURSE, None),
    (
        "environment.wind.speedApparent",
        "environment.wind.angleApparent",
        Some(WindReference::Apparent),
    ),
    ("environment.wind.speedTrue", "environment.wind.directionTrue", Some(WindReference::North)),
];
#[derive(Deserialize)]
struct Delta {
    context: Option<String>,
    #[serde(rename = "self")]
    own: Option<String>,
    updates: Option<Vec<Update>>,
}

pub fn stated_time(object: &[u8]) -> Option<Time> {
    parse::<Delta>(object).ok()?.updates?.iter().filter_map(|update| update.time().ok()?).max()
}

fn mmsi_of(context: &str) -> Option<u32> {
    context.rsplit_once(":mmsi:")?.1.parse().ok()
}

pub fn read(memory: &mut ReaderMemory, object: &[u8], out: &mut Out<'_>) -> Result<(), Cause> {
    let delta: Delta = parse(object)?;
    if let Some(own) = &delta.own {
        memory.signalk.own = Some(Id::new(own.trim_start_matches("vessels.")));
        memory.own.mmsi = mmsi_of(own).or(memory.own.mmsi);
        return Ok(());
    }
    let mut updates = delta.updates.ok_or(Cause::MissingField)?;
    // A position and its speed may come as separate updates of one instant.
    updates.dedup_by(|later, earlier| earlier.absorb(later));
    read_updates(memory, delta.context.as_deref(), &updates, out);
    Ok(())
}

/// The value of the path in a topic, such as `vessels/self/navigation/position`. Without `vessels` it is own ship's.
pub fn read_value(
    memory: &mut ReaderMemory,
    levels: &str,
    payload: &[u8],
    out: &mut Out<'_>,
) -> Result<(), Cause> {
    if is_too_deep(payload) {
        return Err(Cause::TooDeep);
    }
    let value = match serde_json::from_slice(payload) {
        Ok(value) => value,
        Err(_) if payload.starts_with(b"{") => return Err(Cause::BadJson),
        // Some plug-ins send a text without its quotes.
        Err(_) => str::from_utf8(payload).map_err(|_| Cause::BadJson)?.into(),
    };
    let dotted = levels.replace('/', ".");
    let (context, path) = match dotted.strip_prefix("vessels.") {
        Some(rest) => {
            let (name, path) = rest.split_once('.').unwrap_or((rest, ""));
            (Some(format!("vessels.{name}")), path)
        }
        None => (None, dotted.as_str()),
    };
    read_updates(memory, context.as_deref(), &[Update::of_path(path.into(), value)], out);
    Ok(())
}

fn read_updates(
    memory: &mut ReaderMemory,
    context: Option<&str>,
    updates: &[Update],
    out: &mut Out<'_>,
) {
    let context = context.unwrap_or("vessels.self");
    let (group, name) = context.split_once('.').unwrap_or((context, ""));
    let mmsi = mmsi_of(name);
    let is_own = group == "vessels"
        && match mmsi {
            Some(_) => mmsi == memory.own.known_mmsi(out),
            None => name == "self" || *memory.signalk.own.get_or_insert(Id::new(name)) == name,
        };
    for update in updates {
        out.origin = update.origin();
        let result = date(update, is_own, out).and_then(|()| {
            let kind = match group {
                _ if is_own => return own(memory, update, out),
                "vessels" => {
                    memory.signalk_targets.read(mmsi.ok_or(Cause::MissingField)?, update, out);
                    return Ok(());
                }
                "atons" => aid(update),
                "shore" => StationKind::Base,
                "aircraft" => StationKind::Aircraft,
                _ => return Ok(()),
            };
            if let Some((mmsi, position)) = mmsi.zip(update.position()) {
                let (position, name) = (position.ok(), values::name(update.text("name", "/name")));
                out.observe(Observation::Station(Station { mmsi, kind, position, name }));
            }
            Ok(())
        });
        result.unwrap_or_else(|cause| out.reject(cause));
    }
}

fn aid(update: &Update) -> StationKind {
    let aid_type = update.get("atonType").and_then(|kind| kind["id"].as_u64()?.try_into().ok());
    let is_virtual = update.get("virtual").is_some_and(|value| *value == true);
    values::aid(aid_type.unwrap_or(0), is_virtual, [0; 4])
}

/// A name or a hull keeps the stamp of the day on which it was learnt.
fn date(update: &Update, is_own: bool, out: &mut Out<'_>) -> Result<(), Cause> {
    let stamped = if is_own { Stamped::OwnShip } else { Stamped::Target };
    if update.is_measured() {
        out.date_live(update.time()?, stamped)
    } else {
        out.date_by_known_clock(update.time()?, stamped)
    }
}

/// Producers differ in the case and the endings of `navigation.gnss.methodQuality`.
fn is_fix(quality: &str, out: &Out<'_>) -> bool {
    let quality = quality.to_ascii_lowercase();
    let is_none =
        ["no g", "estimated", "manual", "error"].iter().any(|word| quality.starts_with(word));
    !is_none && (out.settings.training || !quality.starts_with("simulat"))
}

fn own(memory: &mut ReaderMemory, update: &Update, out: &mut Out<'_>) -> Result<(), Cause> {
    // It holds until it is sent again, since a server may send only changes.
    if let Some(quality) = update.get("navigation.gnss.methodQuality").and_then(Value::as_str) {
        let until = (!is_fix(quality, out)).then_some(Time::MAX);
        memory.own.modes.change(out, |mode| mode.reckons_until = until);
    }
    if let Some(position) = update.position() {
        let fix = position.and_then(|position| memory.own.fix(position, None, None, out));
        fix.unwrap_or_else(|cause| out.reject(cause));
    }
    if let Some(variation_deg) = update.degrees("navigation.magneticVariation") {
        memory.own.variation_deg = Some(within(variation_deg, limits::ANGLE_DEG)?);
    }
    if let Some(heading_deg) = update.degrees("navigation.headingTrue") {
        memory.own.true_heading(direction(heading_deg)?, out);
    }
    if let Some(heading_deg) = update.degrees("navigation.headingMagnetic") {
        memory.own.magnetic_heading(direction(heading_deg)?, out);
    }
    if let Some(rate) = if_given(update.degrees("navigation.rateOfTurn"), limits::TURN_DEG_PER_S)? {
        out.observe(Observation::Turn { rate_deg_per_s: rate });
    }
    for (index, (speed_path, direction_path, wind)) in PAIRS.into_iter().enumerate() {
        let last = &mut memory.signalk.directions[index];
        if update.get(direction_path).is_some() {
            *last = update.angle(direction_path).map(|angle_deg| (out.time, angle_deg));
        }
        let angle_deg = last
            .filter(|(time, _)| out.time.since(*time).abs() <= PAIR_WITHIN_S)
            .map(|last| last.1);
        match (update.number(speed_path), wind.zip(angle_deg)) {
            (Some(speed_mps), Some((reference, from_deg))) => {
                out.observe(Observation::wind(speed_mps, from_deg, reference)?);
            }
            (Some(speed_mps), None) if wind.is_none() => {
                memory.own.motion(within(speed_mps, limits::SPEED_MPS)?, angle_deg, out);
            }
            _ => {}
        }
    }
    if let Some(current) = update.get("environment.current")
        && let Some((drift, set)) = current["drift"].as_f64().zip(current["setTrue"].as_f64())
    {
        out.observe(Observation::Weather(WeatherReport {
            current_mps: Some(within(drift, limits::CURRENT_MPS)?),
            current_to_deg: Some(direction(set.to_degrees())?),
            ..WeatherReport::default()
        }));
    }
    Ok(())
}
