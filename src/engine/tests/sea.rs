//! Ships on straight lines round the site, and the sentences that tell of them.

use leadtime_base::units::{KNOT_MPS, NAUTICAL_MILE_M};
use leadtime_base::{Frame, Ne, Time, wrap_360};
use leadtime_feed::{AisClass, ShipReport};
use leadtime_simulators::sentence;
use leadtime_simulators::ship::position_report;

use crate::site::{PLACE, Site, nmea_position};

pub const MMSI: u32 = 219_000_001;
pub const ID: &str = "ship-219000001";

/// In metres from the site.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub place: Ne,
    pub velocity: Ne,
}

impl Way {
    pub const AT_SITE: Way = Way { place: Ne::ZERO, velocity: Ne::ZERO };

    pub fn new(bearing_deg: f64, range_m: f64, course_deg: f64, knots: f64) -> Way {
        Way {
            place: Ne::toward(bearing_deg, range_m),
            velocity: Ne::toward(course_deg, knots * KNOT_MPS),
        }
    }

    /// A ship that is in the same place as this one after `seconds`.
    pub fn met_by(self, course_deg: f64, knots: f64, seconds: f64) -> Way {
        let velocity = Ne::toward(course_deg, knots * KNOT_MPS);
        Way { place: self.after(seconds).place - velocity * seconds, velocity }
    }

    /// Round a circle of 200 m at 20 kn, where spoofing is known to put ships.
    pub fn circling(centre: Ne, second: f64) -> Way {
        let speed_mps = 20.0 * KNOT_MPS;
        let angle_deg = (second * speed_mps / 200.0).to_degrees();
        Way {
            place: centre + Ne::toward(angle_deg, 200.0),
            velocity: Ne::toward(angle_deg + 90.0, speed_mps),
        }
    }

    pub fn after(self, seconds: f64) -> Way {
        self.moved(self.velocity * seconds)
    }

    pub fn moved(self, by: Ne) -> Way {
        Way { place: self.place + by, ..self }
    }

    pub fn report(self, mmsi: u32) -> ShipReport {
        ShipReport {
            source: Default::default(),
            mmsi,
            class: AisClass::A,
            position: Some(Frame::at(PLACE).point(self.place)),
            speed_mps: Some(self.velocity.length()),
            course_deg: Some(self.course_deg()),
            heading_deg: None,
            turn_deg_per_s: None,
            status: Some(0),
            second: None,
            precise: true,
        }
    }

    pub fn vdm(self, mmsi: u32) -> String {
        position_report(&self.report(mmsi))
    }

    /// `reference` is T, or empty to mean the same.
    pub fn ttm(self, number: u32, own: Ne, reference: &str) -> String {
        let offset = self.place - own;
        let miles = offset.length() / NAUTICAL_MILE_M;
        let bearing_deg = offset.bearing_deg();
        let (knots, course_deg) = (self.velocity.length() / KNOT_MPS, self.course_deg());
        let body = format_args!(
            "RATTM,{number:02},{miles:.3},{bearing_deg:.1},{reference},{knots:.1},{course_deg:.1},T,,,N,,T,"
        );
        sentence('$', body)
    }

    pub fn rmc(self, talker: &str, clock: Time) -> String {
        let (time, date) = (clock.civil().strftime("%H%M%S"), clock.civil().strftime("%d%m%y"));
        let (knots, course_deg) = (self.velocity.length() / KNOT_MPS, self.course_deg());
        let place = nmea_position(self.place);
        sentence(
            '$',
            format_args!("{talker}RMC,{time},A,{place},{knots:.1},{course_deg:.1},{date},,,A"),
        )
    }

    fn course_deg(self) -> f64 {
        wrap_360((self.velocity.bearing_deg() * 10.0).round() / 10.0)
    }
}

/// Whether a sensor that reports every so many seconds, first at `phase`, does so now.
pub fn is_due(second: f64, every: u32, phase: u32) -> bool {
    second as u32 % every == phase % every
}

impl Site {
    pub fn ais(&mut self, mmsi: u32, way: Way) {
        self.send("in/nmea/ais", way.vdm(mmsi));
    }

    /// As a radar at the site sees her.
    pub fn echo(&mut self, radar: &str, number: u32, way: Way) {
        self.send(&format!("in/nmea/{radar}"), way.ttm(number, Ne::ZERO, "T"));
    }

    pub fn gnss(&mut self, way: Way) {
        self.send("in/nmea/gps", way.rmc("GP", self.engine.now()));
    }

    /// The ids of the warnings and alarms that stand.
    pub fn warnings(&self) -> Vec<String> {
        let standing = self.engine.alerts().filter(|alert| alert.is_active());
        let warnings =
            standing.filter(|alert| alert.priority > leadtime_advice::alert::Priority::Caution);
        warnings.map(|alert| alert.id.to_string()).collect()
    }

    /// The ids of the ships on the plan view that are being followed.
    pub fn followed(&self) -> Vec<String> {
        let ships = self.engine.picture().ships;
        let mut ids: Vec<String> =
            ships.iter().filter(|ship| !ship.stale).map(|ship| ship.id.to_string()).collect();
        ids.sort();
        ids
    }
}
