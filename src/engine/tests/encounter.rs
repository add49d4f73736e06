//! A ship on a collision course, and the forms in which feeds report her.

use leadtime_base::units::{KNOT_MPS, NAUTICAL_MILE_M};
use leadtime_base::{Frame, LatLon, Name, Ne, Time};
use leadtime_feed::nmea::checksum_of;
use leadtime_feed::{AisClass, ShipReport};
use leadtime_simulators::ship::position_report;
use serde_json::{Value, json};

use crate::site::{PLACE, Site, nmea_position};

pub const MMSI: u32 = 316_004_321;
pub const ID: &str = "ship-316004321";
pub const HITS_AT_S: f64 = 600.0;

#[derive(Clone, Copy)]
pub struct Encounter {
    pub velocity: Ne,
    /// Own unit starts at the site.
    pub own_velocity: Ne,
}

impl Encounter {
    pub fn new(course_deg: f64, knots: f64) -> Encounter {
        Encounter { velocity: Ne::toward(course_deg, knots * KNOT_MPS), own_velocity: Ne::ZERO }
    }

    pub fn under_way(course_deg: f64, knots: f64) -> Encounter {
        Encounter { own_velocity: Ne::toward(0.0, 5.0), ..Encounter::new(course_deg, knots) }
    }

    pub fn relative(&self, second: f64) -> Ne {
        (self.velocity - self.own_velocity) * (second - HITS_AT_S)
    }

    pub fn position(&self, second: f64) -> LatLon {
        Frame::at(PLACE).point(self.own_velocity * second + self.relative(second))
    }

    pub fn report(&self, second: f64) -> ShipReport {
        ShipReport {
            source: Name::default(),
            mmsi: MMSI,
            class: AisClass::A,
            position: Some(self.position(second)),
            speed_mps: Some(self.velocity.length()),
            course_deg: Some(self.velocity.bearing_deg()),
            heading_deg: None,
            turn_deg_per_s: None,
            status: Some(0),
            second: Some(second.rem_euclid(60.0) as u8),
            precise: true,
        }
    }

    pub fn vdm(&self, second: f64) -> String {
        position_report(&self.report(second))
    }

    /// With an empty reference for the bearing.
    pub fn ttm(&self, second: f64) -> String {
        let (place, way) = (self.relative(second), self.velocity);
        format!(
            "RATTM,07,{:.3},{:.1},,{:.1},{:.1},T,,,N,,T,",
            place.length() / NAUTICAL_MILE_M,
            place.bearing_deg(),
            way.length() / KNOT_MPS,
            way.bearing_deg()
        )
    }

    pub fn own_rmc(&self, second: f64) -> String {
        let position = nmea_position(self.own_velocity * second);
        format!("GPRMC,,A,{position},{:.2},0.0,,,,A", self.own_velocity.length() / KNOT_MPS)
    }

    /// Runs until just before she hits, and says whether a warning of each id stood for the last 4 min.
    pub fn is_warned<const N: usize>(
        site: &mut Site,
        ids: [&str; N],
        mut each: impl FnMut(&mut Site, f64),
    ) -> [bool; N] {
        let mut stood = [true; N];
        site.run(HITS_AT_S as u32 - 10, |site, second| {
            each(site, second);
            for (stood, id) in stood.iter_mut().zip(ids) {
                let (priority, state) = site.state_of(id);
                let stands = matches!(priority, "warning" | "alarm") && state != "rectified";
                *stood &= stands || second < HITS_AT_S - 240.0;
            }
        });
        stood
    }

    /// How far from the truth the picture puts the worst of its ships, when each is reckoned on to now.
    pub fn error_m(&self, site: &Site, second: f64) -> f64 {
        let truth = Frame::at(self.position(second));
        let errors = site.engine.picture().ships.into_iter().map(|ship| {
            let run = self.velocity * site.engine.now().since(ship.fix_time);
            (truth.offset(LatLon { lat: ship.lat, lon: ship.lon }) + run).length()
        });
        errors.reduce(f64::max).expect("a ship is tracked")
    }
}

/// A sentence with a part of it replaced, and a new checksum.
pub fn edited(sentence: &str, from: &str, to: &str) -> String {
    let body = sentence[1..sentence.rfind('*').unwrap()].replacen(from, to, 1);
    format!("!{body}*{:02X}", checksum_of(body.as_bytes()))
}

pub fn tagged(parameters: &str, sentence: &str) -> String {
    format!("\\{parameters}*{:02X}\\{sentence}", checksum_of(parameters.as_bytes()))
}

pub fn unix(time: Time) -> i64 {
    time.millis() / 1000
}

pub fn signalk_position(position: LatLon) -> Value {
    json!({"latitude": position.lat, "longitude": position.lon})
}

pub fn delta(context: &str, stamp: Time, values: &[(&str, Value)]) -> Value {
    let values: Vec<_> =
        values.iter().map(|(path, value)| json!({"path": path, "value": value})).collect();
    json!({"context": context, "updates": [{"timestamp": stamp, "values": values}]})
}
