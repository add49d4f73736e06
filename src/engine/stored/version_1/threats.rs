//! The three watches as version 1 stored them.

use leadtime_advice::alert::Priority;
use leadtime_advice::stored::{StoredAction, StoredResponse};
use leadtime_base::units::HOUR_S;
use leadtime_base::{Id, LatLon, Name, Ne, Time, Word};
use leadtime_feed::ActionStatus;
use leadtime_iceberg::stored::{StoredHour, StoredIceberg, StoredSighting, StoredSize};
use leadtime_position::stored::{StoredLoss, StoredPosition};
use leadtime_ship::stored::StoredShip;
use leadtime_ship::track::Sensor;
use serde::Deserialize;

use crate::threats::StoredWatches;

#[derive(Deserialize)]
pub struct Vector {
    pub north: f64,
    pub east: f64,
}

#[derive(Deserialize)]
pub struct Watches {
    position: Position,
    ships: Ships,
    icebergs: Icebergs,
}

#[derive(Deserialize)]
struct Position {
    track: Option<UnitTrack>,
    adviser: Adviser,
}

#[derive(Deserialize)]
struct UnitTrack {
    position: Observer,
    station: Station,
    driven: bool,
}

#[derive(Deserialize)]
struct Observer {
    time: Time,
    estimate: Estimate,
}

/// The offset comes first, and then the velocity.
#[derive(Deserialize)]
struct Estimate {
    mean: [Vector; 5],
}

#[derive(Deserialize)]
struct Station {
    phase: Phase,
}

#[derive(Deserialize)]
enum Phase {
    Holding,
    Lost {},
    Recovering {},
}

#[derive(Deserialize)]
struct Adviser {
    progress: CrewProgress,
}

#[derive(Deserialize)]
struct CrewProgress {
    acknowledged: bool,
    reports: [Option<(Time, ActionStatus)>; 3],
}

#[derive(Deserialize)]
struct Ships {
    fleet: Fleet,
}

#[derive(Deserialize)]
struct Fleet {
    ships: Vec<Ship>,
}

#[derive(Deserialize)]
struct Ship {
    key: Key,
    track: Option<ShipTrack>,
    twin: Option<Key>,
    particulars: Particulars,
    counsel: Option<Counsel>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Key {
    Mmsi(u32),
    Radar(u32),
}

#[derive(Deserialize)]
struct ShipTrack {
    frame: LatLon,
    time: Time,
    accuracy_m: f64,
    heading_deg: Option<f64>,
    sensor: Sensor,
    motion: Option<Motion>,
}

#[derive(Deserialize)]
struct Motion {
    recent: Vector,
}

#[derive(Deserialize)]
struct Particulars {
    name: Option<Name>,
    call_sign: Option<Name>,
    ship_type: Option<u8>,
    size: Option<HullSize>,
}

#[derive(Deserialize)]
struct HullSize {
    to_bow_m: f64,
    to_stern_m: f64,
    to_port_m: f64,
    to_starboard_m: f64,
}

/// An iceberg's has only the level and the standing advice.
#[derive(Deserialize)]
struct Counsel {
    level: SteadyLevel,
    standing: Standing,
    #[serde(default)]
    acknowledged: bool,
    #[serde(default)]
    progress: Vec<(Word, ActionStatus, Time)>,
}

#[derive(Deserialize)]
struct SteadyLevel {
    level: String,
}

#[derive(Deserialize)]
struct Standing {
    action: Option<Word>,
}

#[derive(Deserialize)]
struct Icebergs {
    bergs: Vec<Berg>,
    weather: Vec<LoggedHour>,
}

#[derive(Deserialize)]
struct Berg {
    name: Name,
    drifter: Drifter,
    progress: Vec<(Word, ActionStatus, Time)>,
    counsel: Counsel,
}

#[derive(Deserialize)]
struct Drifter {
    track: BergTrack,
    size: Size,
}

#[derive(Deserialize)]
struct BergTrack {
    history: Vec<Fix>,
}

#[derive(Deserialize)]
struct Fix {
    time: Time,
    position: LatLon,
    accuracy_m: Option<f64>,
    towed: bool,
}

#[derive(Deserialize)]
struct Size {
    length_m: f64,
    spread: f64,
    reported: bool,
}

#[derive(Deserialize)]
struct LoggedHour {
    hour: i64,
    wind: Mean,
    current: Mean,
    wave_height_m: Option<f64>,
}

#[derive(Deserialize)]
struct Mean {
    sum: Vector,
    count: f64,
}

impl From<Watches> for StoredWatches {
    #[allow(clippy::needless_update, reason = "a later kind of threat starts empty")]
    fn from(old: Watches) -> StoredWatches {
        let fleet = &old.ships.fleet.ships;
        let mut watches = StoredWatches {
            position: old.position.into(),
            ship: fleet.iter().filter_map(|ship| stored_ship(ship, fleet)).collect(),
            ..StoredWatches::default()
        };
        watches.iceberg.icebergs = old.icebergs.bergs.into_iter().map(Into::into).collect();
        watches.iceberg.past_weather = old.icebergs.weather.into_iter().map(Into::into).collect();
        watches
    }
}

impl From<Position> for StoredPosition {
    fn from(old: Position) -> StoredPosition {
        let lost = old.track.filter(|track| matches!(track.station.phase, Phase::Lost {}));
        let loss = lost.map(|track| {
            let Vector { north, east } = track.position.estimate.mean[1];
            let velocity = Ne::new(north, east);
            StoredLoss {
                fix_time: track.position.time,
                driven: track.driven,
                in_doubt: false,
                speed_mps: velocity.length(),
                course_deg: velocity.bearing_deg(),
            }
        });
        let CrewProgress { acknowledged, reports } = old.adviser.progress;
        let named = ["prepare", "recover", "disconnect"].into_iter().zip(reports);
        let actions = named.filter_map(|(action, report)| {
            let (time, status) = report?;
            Some(StoredAction { action: Word::new(action), status, time })
        });
        StoredPosition {
            planned_move: None,
            loss,
            response: StoredResponse {
                acknowledged,
                actions: actions.collect(),
                ..StoredResponse::default()
            },
        }
    }
}

fn stored_ship(ship: &Ship, fleet: &[Ship]) -> Option<StoredShip> {
    let counsel = ship.counsel.as_ref()?;
    let echo = fleet.iter().find(|other| Some(other.key) == ship.twin);
    let tracks = [echo, Some(ship)].into_iter().filter_map(|ship| ship?.track.as_ref());
    let track = tracks.max_by_key(|track| (track.motion.is_some(), track.time))?;
    let size = ship.particulars.size.as_ref();
    Some(StoredShip {
        status: None,
        adrift: false,
        attending: false,
        radar: None,
        id: match ship.key {
            Key::Mmsi(mmsi) => Id::of(format_args!("ship-{mmsi:09}")),
            Key::Radar(number) => Id::of(format_args!("radar-{number}")),
        },
        name: ship.particulars.name,
        call_sign: ship.particulars.call_sign,
        ship_type: ship.particulars.ship_type,
        hull_m: size
            .map(|size| [size.to_bow_m, size.to_stern_m, size.to_port_m, size.to_starboard_m]),
        sensor: track.sensor,
        fix_time: track.time,
        position: track.frame,
        accuracy_m: track.accuracy_m,
        velocity_mps: track.motion.as_ref().map(|motion| [motion.recent.north, motion.recent.east]),
        heading_deg: track.heading_deg,
        response: response(counsel, &counsel.progress),
    })
}

fn response(counsel: &Counsel, reports: &[(Word, ActionStatus, Time)]) -> StoredResponse {
    StoredResponse {
        // A ship's levels were written in small letters, and an iceberg's with a capital.
        urgency: match counsel.level.level.as_str() {
            "caution" | "Wait" => Some(Priority::Caution),
            "act" | "Act" => Some(Priority::Warning),
            "urgent" | "Urgent" => Some(Priority::Alarm),
            _ => None,
        },
        order: counsel.standing.action,
        acknowledged: counsel.acknowledged,
        actions: reports
            .iter()
            .map(|&(action, status, time)| StoredAction { action, status, time })
            .collect(),
    }
}

impl From<Berg> for StoredIceberg {
    fn from(old: Berg) -> StoredIceberg {
        let Size { length_m, spread, reported } = old.drifter.size;
        let sighting = |Fix { time, position, accuracy_m, towed }| StoredSighting {
            time,
            lat: position.lat,
            lon: position.lon,
            accuracy_m,
            towed,
            dated: None,
        };
        StoredIceberg {
            name: old.name,
            size: reported.then_some(StoredSize { length_m, spread }),
            sightings: old.drifter.track.history.into_iter().map(sighting).collect(),
            response: response(&old.counsel, &old.progress),
        }
    }
}

impl From<LoggedHour> for StoredHour {
    fn from(old: LoggedHour) -> StoredHour {
        let value =
            |Mean { sum, count }| (count > 0.0).then(|| [sum.north / count, sum.east / count]);
        StoredHour {
            start: Time::default().plus(old.hour as f64 * HOUR_S),
            wind_mps: value(old.wind),
            current_mps: value(old.current),
            wave_height_m: old.wave_height_m,
        }
    }
}
