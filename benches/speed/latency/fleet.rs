//! 2,000 ships and 50 icebergs around the site. One ship in fifty heads for it, and is a probe.

use leadtime_base::{Frame, LatLon, Ne, Rng, Time, seeded};
use leadtime_feed::{AisClass, ShipReport};
use leadtime_simulators::ship::position_report;
use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::json;

pub const SITE: LatLon = LatLon { lat: 46.7885, lon: -48.014 };
pub const PROBE_TOPIC: &str = "in/nmea/probe";
pub const ICEBERGS: usize = 50;
const SHIPS: u32 = 2000;
const PROBES: u32 = 40;
const FIRST_MMSI: u32 = 219_000_000;
/// The others pass at least this far off.
const CLEARANCE_M: f64 = 1852.0;

pub struct Ship {
    pub mmsi: u32,
    start: Ne,
    velocity: Ne,
    pub sentence: String,
    /// It differs from one report to the next, or at high rates they would be dropped as repeats.
    second: u8,
}

impl Ship {
    pub fn is_probe(&self) -> bool {
        self.mmsi < FIRST_MMSI + PROBES
    }
}

pub struct Fleet {
    frame: Frame,
    ships: Vec<Ship>,
    next: usize,
    rng: Rng,
}

impl Fleet {
    pub fn new() -> Fleet {
        let mut rng = seeded(9);
        let launch = |number| loop {
            let (probe, bearing_deg) = (number < PROBES, rng.random_range(0.0..360.0));
            let range_m = if probe { 7000.0..9000.0 } else { 3000.0..45_000.0 };
            let start = Ne::toward(bearing_deg, rng.random_range(range_m));
            let course_deg = if probe { bearing_deg + 180.0 } else { rng.random_range(0.0..360.0) };
            if probe || start.cross(Ne::toward(course_deg, 1.0)).abs() > CLEARANCE_M {
                let velocity = Ne::toward(course_deg, rng.random_range(5.0..9.0));
                break Ship {
                    mmsi: FIRST_MMSI + number,
                    start,
                    velocity,
                    sentence: String::new(),
                    second: 0,
                };
            }
        };
        let ships = (0..SHIPS).map(launch).collect();
        Fleet { frame: Frame::at(SITE), ships, next: 0, rng }
    }

    /// Moves the probes to other moments of the second, so that they meet the engine's tick as others do.
    pub fn shuffle(&mut self) {
        self.ships.shuffle(&mut self.rng);
    }

    /// Each ship in turn, with her report for this many seconds after the start.
    pub fn next_report(&mut self, seconds: f64) -> &Ship {
        self.next = (self.next + 1) % self.ships.len();
        let ship = &mut self.ships[self.next];
        // A probe yaws from one report to the next, so that each changes her assessment.
        let yaw_deg = if ship.is_probe() { self.rng.random_range(-1.5..1.5) } else { 0.0 };
        let course_deg = Some(ship.velocity.turned(yaw_deg).bearing_deg());
        ship.second = (ship.second + 1) % 60;
        ship.sentence = position_report(&ShipReport {
            source: Default::default(),
            mmsi: ship.mmsi,
            class: AisClass::A,
            position: Some(self.frame.point(ship.start + ship.velocity * seconds)),
            speed_mps: Some(ship.velocity.length()),
            course_deg,
            heading_deg: course_deg,
            turn_deg_per_s: None,
            status: Some(0),
            second: Some(ship.second),
            precise: true,
        });
        ship
    }

    /// A fix of an iceberg that drifts south at a quarter of a metre a second.
    pub fn iceberg(&self, number: usize, time: Time, seconds: f64) -> String {
        let place = Ne::toward(number as f64 * 37.0, 8000.0 + 600.0 * number as f64);
        let LatLon { lat, lon } = self.frame.point(place + Ne::new(-0.25, 0.0) * seconds);
        json!({"id": format!("B{number}"), "time": time, "lat": lat, "lon": lon, "length_m": 80})
            .to_string()
    }

    pub fn own_fix(&mut self) -> String {
        let mut noise = || self.rng.random_range(-0.3..0.3);
        json!({"north_m": noise(), "east_m": noise(), "heading_deg": 90}).to_string()
    }
}
