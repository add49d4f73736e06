//! What the decoder must know of own ship: its MMSI, the variation, and which of its sensors are talking.

use leadtime_base::{Frame, LatLon, Time, wrap_360};
use serde::{Deserialize, Serialize};

use crate::observation::{AisClass, Fix, Observation, ShipReport};
use crate::out::Out;
use crate::reject::Cause;

/// For this long after a reading, a poorer sensor of the same quantity is withheld.
const PRECEDENCE_S: f64 = 5.0;
/// A transponder farther than this from own fix is on another ship.
const SAME_SHIP_M: f64 = 500.0;
const FIX_IS_RECENT_S: f64 = 30.0;
/// Coast stations are numbered 00MIDxxxx.
const LOWEST_SHIP_MMSI: u32 = 10_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct OwnShip {
    /// Learnt from the feeds. `site.mmsi` overrides it.
    pub mmsi: Option<u32>,
    /// East is positive.
    pub variation_deg: Option<f64>,
    fix: Option<(Time, LatLon)>,
    motion_at: Option<Time>,
    gyro_at: Option<Time>,
    compass_at: Option<Time>,
}

fn has_precedence(heard: Option<Time>, now: Time) -> bool {
    heard.is_some_and(|heard| now.since(heard) <= PRECEDENCE_S)
}

impl OwnShip {
    pub fn known_mmsi(&self, out: &Out<'_>) -> Option<u32> {
        out.settings.own_mmsi.or(self.mmsi)
    }

    pub fn fix(
        &mut self,
        position: LatLon,
        accuracy_m: Option<f64>,
        time_of_day_s: Option<f64>,
        out: &mut Out<'_>,
    ) {
        self.fix = Some((out.time, position));
        let fix = Fix { position, accuracy_m, time_of_day_s, from_transponder: false };
        out.observe(Observation::Fix(fix));
    }

    pub fn motion(&mut self, speed_mps: f64, course_deg: Option<f64>, out: &mut Out<'_>) {
        self.motion_at = Some(out.time);
        out.observe(Observation::Motion { speed_mps, course_deg });
    }

    pub fn true_heading(&mut self, heading_deg: f64, out: &mut Out<'_>) {
        self.gyro_at = Some(out.time);
        out.observe(Observation::Heading { heading_deg, magnetic: false });
    }

    pub fn magnetic_heading(&mut self, heading_deg: f64, out: &mut Out<'_>) {
        self.compass_at = Some(out.time);
        let heading = Observation::Heading {
            heading_deg: wrap_360(heading_deg + self.variation_deg.unwrap_or(0.0)),
            magnetic: self.variation_deg.is_none(),
        };
        if has_precedence(self.gyro_at, out.time) {
            out.withhold(heading);
        } else {
            out.observe(heading);
        }
    }

    /// Passes on an AIS report, unless it is own ship's. `is_vdo`: the sender calls it its own.
    pub fn ais(&mut self, observation: Observation, is_vdo: bool, out: &mut Out<'_>) {
        let (mmsi, report) = match &observation {
            Observation::Ship(report) => (report.mmsi, Some(report)),
            Observation::ShipDetails(details) => (details.mmsi, None),
            _ => return out.observe(observation),
        };
        let unknown = self.known_mmsi(out).is_none();
        if is_vdo && unknown && report.is_some_and(|report| self.could_be(report, out.time)) {
            self.mmsi = Some(mmsi);
        }
        let is_own = self.known_mmsi(out) == Some(mmsi);
        if !is_own && !is_vdo {
            return out.observe(observation);
        }
        out.withhold(observation);
        match report {
            Some(report) if is_vdo && is_own => self.transponder(report, out),
            Some(ShipReport { position: Some(_), .. }) if is_vdo => out.reject(Cause::ForeignVdo),
            _ => {}
        }
    }

    fn could_be(&self, report: &ShipReport, now: Time) -> bool {
        let Some(position) = report.position else { return false };
        let elsewhere = self.fix.is_some_and(|(time, fix)| {
            now.since(time) <= FIX_IS_RECENT_S
                && Frame::at(fix).offset(position).length() > SAME_SHIP_M
        });
        report.mmsi >= LOWEST_SHIP_MMSI && !elsewhere
    }

    fn transponder(&self, report: &ShipReport, out: &mut Out<'_>) {
        let Some(position) = report.position.filter(|_| report.class != AisClass::LongRange) else {
            return;
        };
        let fix = Fix { position, accuracy_m: None, time_of_day_s: None, from_transponder: true };
        out.observe(Observation::Fix(fix));
        if let Some(speed_mps) = report.speed_mps
            && !has_precedence(self.motion_at, out.time)
        {
            out.observe(Observation::Motion { speed_mps, course_deg: report.course_deg });
        }
        if let Some(heading_deg) = report.heading_deg
            && !has_precedence(self.gyro_at.max(self.compass_at), out.time)
        {
            out.observe_as_feed(Observation::Heading { heading_deg, magnetic: false });
        }
    }
}
