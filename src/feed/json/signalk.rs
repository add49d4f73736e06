//! Signal K deltas, whose units are m/s and radians.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Id, LatLon, Name, Time, wrap_360};
use serde::Deserialize;
use serde_json::Value;

use super::parse::parse;
use crate::ais::values;
use crate::limits::{self, direction, if_given, within};
use crate::memory::ReaderMemory;
use crate::observation::{
    AisClass, HullSize, Observation, ShipDetails, ShipReport, Station, StationKind, WeatherReport,
    WindReference,
};
use crate::out::Out;
use crate::reject::Cause;
use crate::sources::Origin;

/// A server may send a speed and its direction in separate deltas, up to this far apart.
const PAIR_WITHIN_S: f64 = 5.0;
const SPEED: &str = "navigation.speedOverGround";
const COURSE: &str = "navigation.courseOverGroundTrue";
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
/// `navigation.state`, in the order of AIS's navigational status.
const STATES: [&str; 9] = [
    "motoring",
    "anchored",
    "not under command",
    "restricted manouverability",
    "constrained by draft",
    "moored",
    "aground",
    "fishing",
    "sailing",
];

#[derive(Deserialize)]
struct Delta {
    context: Option<String>,
    #[serde(rename = "self")]
    own: Option<String>,
    updates: Option<Vec<Update>>,
}

#[derive(Deserialize)]
struct Update {
    #[serde(rename = "$source", default)]
    source_ref: Value,
    #[serde(default)]
    source: Value,
    timestamp: Option<String>,
    #[serde(default)]
    values: Vec<PathValue>,
}

#[derive(Deserialize)]
struct PathValue {
    path: String,
    #[serde(default)]
    value: Value,
}

impl Update {
    /// `$source`, or else what a server would make it from the `source` object.
    fn origin(&self) -> Origin {
        if let Some(label) = self.source_ref.as_str() {
            return Origin::labelled(label);
        }
        let mut origin = Origin::labelled(self.source["label"].as_str().unwrap_or(""));
        let device = ["canName", "src", "talker"].iter().find_map(|key| self.source[key].as_str());
        if let Some(device) = device {
            origin.label.append(format_args!(".{device}"));
        }
        origin
    }

    fn time(&self) -> Result<Option<Time>, Cause> {
        self.timestamp.as_ref().map(|text| text.parse().map_err(|_| Cause::BadTime)).transpose()
    }

    fn get(&self, path: &str) -> Option<&Value> {
        self.values.iter().find(|item| item.path == path).map(|item| &item.value)
    }

    fn number(&self, path: &str) -> Option<f64> {
        self.get(path)?.as_f64()
    }

    fn degrees(&self, path: &str) -> Option<f64> {
        self.number(path).map(f64::to_degrees)
    }

    /// Names come as an object under the empty path.
    fn text(&self, path: &str, pointer: &str) -> &str {
        let roots = self.values.iter().filter(|item| item.path.is_empty());
        let mut found = roots.filter_map(|item| item.value.pointer(pointer)).chain(self.get(path));
        found.next().and_then(Value::as_str).unwrap_or("")
    }

    fn position(&self) -> Option<Result<LatLon, Cause>> {
        let value = self.get("navigation.position")?;
        let (lat, lon) = value["latitude"].as_f64().zip(value["longitude"].as_f64())?;
        Some(LatLon::checked(lat, lon).ok_or(Cause::OutOfRange))
    }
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
    updates.dedup_by(|later, earlier| {
        let is_same = later.timestamp == earlier.timestamp && later.origin() == earlier.origin();
        if is_same {
            earlier.values.append(&mut later.values);
        }
        is_same
    });
    let context = delta.context.as_deref().unwrap_or("vessels.self");
    let (group, name) = context.split_once('.').unwrap_or((context, ""));
    let mmsi = mmsi_of(name);
    let is_own = group == "vessels"
        && match mmsi {
            Some(_) => mmsi == memory.own.known_mmsi(out),
            None => name == "self" || *memory.signalk.own.get_or_insert(Id::new(name)) == name,
        };
    for update in &updates {
        out.origin = update.origin();
        let result = update.time().and_then(|time| out.date(time)).and_then(|()| {
            let kind = match group {
                _ if is_own => return own(memory, update, out),
                "vessels" => {
                    return mmsi.map(|mmsi| ship(mmsi, update, out)).ok_or(Cause::MissingField);
                }
                "atons" => StationKind::AidToNavigation,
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
    Ok(())
}

fn own(memory: &mut ReaderMemory, update: &Update, out: &mut Out<'_>) -> Result<(), Cause> {
    if let Some(position) = update.position() {
        memory.own.fix(position?, None, None, out);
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
            *last = angle(update, direction_path).map(|angle_deg| (out.time, angle_deg));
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

/// Gateways pass on the 360 and 511 degrees that mean unknown, rounded in radians.
fn angle(update: &Update, path: &str) -> Option<f64> {
    update.degrees(path).filter(|angle_deg| (-180.5..359.97).contains(angle_deg)).map(wrap_360)
}

fn ship(mmsi: u32, update: &Update, out: &mut Out<'_>) {
    if let Some(position) = update.position() {
        let state = update.get("navigation.state").and_then(Value::as_str);
        let is_class_b = update.get("sensors.ais.class").is_some_and(|class| class == "B");
        let knots = update.number(SPEED).map(|speed| speed / KNOT_MPS);
        let turn = update.degrees("navigation.rateOfTurn");
        out.observe(Observation::Ship(ShipReport {
            source: Name::default(),
            mmsi,
            class: if is_class_b { AisClass::B } else { AisClass::A },
            position: position.ok(),
            speed_mps: knots.and_then(values::speed_mps),
            course_deg: angle(update, COURSE),
            heading_deg: angle(update, "navigation.headingTrue"),
            turn_deg_per_s: turn.filter(|turn| limits::TURN_DEG_PER_S.contains(turn)),
            status: STATES
                .iter()
                .position(|known| Some(*known) == state)
                .map(|status| status as u8),
            second: None,
            precise: false,
        }));
    }
    let ship_type = update.get("design.aisShipType").and_then(|kind| kind["id"].as_u64());
    let details = ShipDetails {
        mmsi,
        name: values::name(update.text("name", "/name")),
        call_sign: values::name(
            update.text("communication.callsignVhf", "/communication/callsignVhf"),
        ),
        ship_type: ship_type.and_then(|id| u8::try_from(id).ok()).filter(|id| *id != 0),
        hull: hull(update),
    };
    if details != (ShipDetails { mmsi, ..ShipDetails::default() }) {
        out.observe(Observation::ShipDetails(details));
    }
}

/// Without the antenna's place, it is taken to be amidships. Producers disagree on the sign of its
/// offset from the centre line, so that is left out.
fn hull(update: &Update) -> Option<HullSize> {
    let sized = |metres: &f64| (0.0..=1000.0).contains(metres);
    let length_m = update.get("design.length")?["overall"].as_f64().filter(sized)?;
    let half_beam_m = update.number("design.beam").filter(sized)? / 2.0;
    let to_bow_m =
        update.number("sensors.ais.fromBow").unwrap_or(length_m / 2.0).clamp(0.0, length_m);
    (length_m > 0.0).then_some(HullSize {
        to_bow_m,
        to_stern_m: length_m - to_bow_m,
        to_port_m: half_beam_m,
        to_starboard_m: half_beam_m,
    })
}
