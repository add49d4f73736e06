//! An AIS transponder and the radio path from it: the reporting rates of ITU-R M.1371, receiver noise,
//! the format's rounding, and reports lost in bursts.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, Rng, Time, seeded, wrap_360};
use leadtime_feed::{AisClass, ShipReport};
use rand::RngExt;

use super::Voyage;
use super::plan::{Reporting, ShipPlan};
use crate::noise::{compass, rounded, scatter};

const POSITION_NOISE_M: f64 = 4.0;
const VELOCITY_NOISE_MPS: f64 = 0.03;
/// After a lost report, the chance that the next is lost too.
const BURST: f64 = 0.6;
const TURNING_DEG_PER_S: f64 = 0.15;
const UNDER_WAY: u8 = 0;
const AT_ANCHOR: u8 = 1;

#[derive(Clone)]
pub struct Transponder {
    mmsi: u32,
    class: Option<AisClass>,
    anchored: bool,
    dropout: f64,
    lost_last: bool,
    since_report_s: f64,
    works_for_s: f64,
    rng: Rng,
}

impl Transponder {
    pub fn new(plan: &ShipPlan, seed: u64) -> Transponder {
        let mut rng = seeded(seed);
        Transponder {
            mmsi: plan.mmsi.0,
            class: match plan.reporting {
                Reporting::ClassA => Some(AisClass::A),
                Reporting::ClassB => Some(AisClass::B),
                Reporting::Own | Reporting::None => None,
            },
            anchored: plan.speed_mps.0 == 0.0 && plan.waypoints.is_empty(),
            dropout: plan.dropout.0,
            lost_last: false,
            since_report_s: rng.random_range(0.0..10.0),
            works_for_s: plan.silent_after.map_or(f64::INFINITY, |after| after.seconds()),
            rng,
        }
    }

    pub fn is_on(&self) -> bool {
        self.class.is_some() && self.works_for_s > 0.0
    }

    /// Moves on by one second, and gives the report that is received in it.
    pub fn step(&mut self, now: Time, site: &Frame, voyage: &Voyage) -> Option<ShipReport> {
        self.works_for_s -= 1.0;
        self.since_report_s += 1.0;
        let class = self.class.filter(|_| self.is_on())?;
        if self.since_report_s < self.interval_s(class, voyage) {
            return None;
        }
        self.since_report_s = 0.0;
        // The chance that a burst begins is what makes the share lost come out as planned.
        let begins = self.dropout * (1.0 - BURST) / (1.0 - self.dropout);
        let lost = if self.lost_last { BURST.max(self.dropout) } else { begins };
        self.lost_last = self.rng.random::<f64>() < lost;
        if self.lost_last {
            return None;
        }

        let mut noise = |size| scatter(&mut self.rng, size);
        let position = site.point(voyage.position() + noise(POSITION_NOISE_M));
        let velocity =
            Frame::at(position).vector_from(site, voyage.velocity() + noise(VELOCITY_NOISE_MPS));
        let class_a = class == AisClass::A;
        Some(ShipReport {
            source: Default::default(),
            mmsi: self.mmsi,
            class,
            position: Some(position),
            speed_mps: Some(rounded(velocity.length() / KNOT_MPS, 1) * KNOT_MPS),
            course_deg: Some(compass(velocity.bearing_deg())),
            heading_deg: class_a.then(|| wrap_360(voyage.heading_deg().round())),
            turn_deg_per_s: class_a.then(|| voyage.turn_deg_per_s()),
            status: class_a.then_some(if self.anchored { AT_ANCHOR } else { UNDER_WAY }),
            second: Some((now.millis() / 1000 % 60) as u8),
            precise: true,
        })
    }

    fn interval_s(&self, class: AisClass, voyage: &Voyage) -> f64 {
        let turning = voyage.turn_deg_per_s().abs() > TURNING_DEG_PER_S;
        match (class, voyage.velocity().length() / KNOT_MPS, turning) {
            _ if self.anchored => 180.0,
            (AisClass::B, ..2.0, _) => 180.0,
            (AisClass::B, ..) => 30.0,
            (_, ..14.0, false) => 10.0,
            (_, ..14.0, true) => 3.0,
            (_, ..23.0, false) => 6.0,
            _ => 2.0,
        }
    }
}
