//! What the decoder must know of own ship: its MMSI, the variation, and which of its sensors are talking.

use leadtime_base::{LatLon, Time, wrap_360};
use serde::{Deserialize, Serialize};

use crate::guess::MmsiGuess;
use crate::observation::{AisClass, Fix, Observation, ShipReport};
use crate::out::Out;
use crate::receiver_modes::ReceiverModes;
use crate::reject::Cause;

/// For this long after a reading, a poorer sensor of the same quantity is withheld.
const PRECEDENCE_S: f64 = 5.0;
const FIX_IS_RECENT_S: f64 = 30.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct OwnShip {
    /// As a Signal K server names it. `site.mmsi` overrides it.
    pub mmsi: Option<u32>,
    guess: MmsiGuess,
    pub transponder: OwnTransponder,
    pub modes: ReceiverModes,
    /// East is positive.
    pub variation_deg: Option<f64>,
    fix: Option<(Time, LatLon)>,
    motion_at: Option<Time>,
    gyro_at: Option<Time>,
    compass_at: Option<Time>,
    /// The latest from a gyro, or from the acoustic system itself.
    heading_deg: Option<(Time, f64)>,
}

/// What own transponder last said of own ship, in the codes of ITU-R M.1371.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OwnTransponder {
    pub status: Option<u8>,
    pub ship_type: Option<u8>,
}

/// Whose an AIS report is, by its sender's word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SentAs {
    Other,
    Own,
    /// Its position is by hand or by dead reckoning, or its receiver has failed.
    OwnWithoutFix,
}

fn has_precedence(heard: Option<Time>, now: Time) -> bool {
    heard.is_some_and(|heard| now.since(heard) <= PRECEDENCE_S)
}

impl OwnShip {
    pub fn known_mmsi(&self, out: &Out<'_>) -> Option<u32> {
        out.settings.own_mmsi.or(self.mmsi).or(self.guess.mmsi())
    }

    pub fn fix(
        &mut self,
        stated: LatLon,
        accuracy_m: Option<f64>,
        time_of_day_s: Option<f64>,
        out: &mut Out<'_>,
    ) -> Result<(), Cause> {
        let position = self.modes.of(out).fix(stated, out.message.time)?;
        self.fix = Some((out.time, position));
        let fix = Fix { position, accuracy_m, time_of_day_s, from_transponder: false };
        out.observe(Observation::Fix(fix));
        Ok(())
    }

    pub fn motion(&mut self, speed_mps: f64, course_deg: Option<f64>, out: &mut Out<'_>) {
        self.motion_at = Some(out.time);
        out.observe(Observation::Motion { speed_mps, course_deg });
    }

    pub fn true_heading(&mut self, heading_deg: f64, out: &mut Out<'_>) {
        self.gyro_at = Some(out.time);
        self.heading_deg = Some((out.time, heading_deg));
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

    /// A heading that a transponder, a radar or the like passes on. It serves when no compass is heard.
    pub fn relayed_heading(&self, heading_deg: f64, out: &mut Out<'_>) {
        if !has_precedence(self.gyro_at.max(self.compass_at), out.time) {
            out.relay(Observation::Heading { heading_deg, magnetic: false });
        }
    }

    /// The same for speed and course, when no receiver gives them.
    pub fn relayed_motion(&self, speed_mps: f64, course_deg: Option<f64>, out: &mut Out<'_>) {
        if !has_precedence(self.motion_at, out.time) {
            out.relay(Observation::Motion { speed_mps, course_deg });
        }
    }

    pub fn acoustic_heading(&mut self, heading_deg: f64, out: &mut Out<'_>) {
        self.heading_deg = Some((out.time, heading_deg));
        self.relayed_heading(heading_deg, out);
    }

    pub fn heading_for_acoustics(&self, out: &Out<'_>) -> Option<f64> {
        let (time, heading_deg) = self.heading_deg?;
        has_precedence(Some(time), out.time).then_some(heading_deg)
    }

    /// Passes on an AIS report, unless it is own ship's.
    pub fn ais(&mut self, observation: Observation, sent_as: SentAs, out: &mut Out<'_>) {
        let (mmsi, report) = match &observation {
            Observation::Ship(report) => (report.mmsi, Some(report)),
            Observation::ShipDetails(details) => (details.mmsi, None),
            _ => return out.observe(observation),
        };
        let is_vdo = sent_as != SentAs::Other;
        if let Some(report) = report {
            let recent = self.fix.filter(|(time, _)| out.time.since(*time) <= FIX_IS_RECENT_S);
            self.guess.weigh(report, is_vdo, recent.map(|(_, position)| position), out.time);
        }
        let is_own = self.known_mmsi(out) == Some(mmsi);
        if !is_own && !is_vdo {
            return out.observe(observation);
        }
        out.withhold(observation);
        match observation {
            Observation::Ship(report) if is_own => self.transponder.status = report.status,
            Observation::ShipDetails(details) if is_own => {
                self.transponder.ship_type = details.ship_type.or(self.transponder.ship_type);
            }
            _ => {}
        }
        match report {
            Some(report) if is_vdo && is_own => self.transponder(report, sent_as, out),
            Some(ShipReport { position: Some(_), .. }) if is_vdo => out.reject(Cause::ForeignVdo),
            _ => {}
        }
    }

    fn transponder(&self, report: &ShipReport, sent_as: SentAs, out: &mut Out<'_>) {
        let Some(position) = report.position.filter(|_| report.class != AisClass::LongRange) else {
            return;
        };
        if sent_as == SentAs::OwnWithoutFix {
            out.reject(Cause::NoData);
        } else {
            let fix =
                Fix { position, accuracy_m: None, time_of_day_s: None, from_transponder: true };
            out.observe(Observation::Fix(fix));
            if let Some(speed_mps) = report.speed_mps {
                self.relayed_motion(speed_mps, report.course_deg, out);
            }
        }
        if let Some(heading_deg) = report.heading_deg {
            self.relayed_heading(heading_deg, out);
        }
    }
}
