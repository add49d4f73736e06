//! What a ship threat publishes besides the fields of every threat.

use leadtime_advice::alert::{Priority, Subject};
use leadtime_advice::threat::{Threat, ThreatDetail};
use leadtime_base::{Name, Quality};
use schemars::JsonSchema;
use serde::Serialize;

use super::fleet::TrackedShip;
use super::key::Claim;
use super::nature::Nature;
use crate::encounter::{Alteration, Role};
use crate::track::{Sensor, ShipTrack};

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct ShipDetail {
    pub nature: Nature,
    pub mmsi: Option<u32>,
    /// Her number on own radar.
    pub radar_number: Option<u32>,
    pub call_sign: Option<Name>,
    /// The AIS code: 30 fishing, 36 sailing, 70 cargo, 80 tanker.
    pub ship_type: Option<u8>,
    pub length_m: Option<f64>,
    pub beam_m: Option<f64>,
    /// What her position comes from at present.
    pub sensor: Option<Sensor>,
    /// Over the ground.
    pub speed_mps: Option<f64>,
    pub course_deg: Option<f64>,
    pub heading_deg: Option<f64>,
    /// She is adrift, or dragging her anchor.
    pub adrift: bool,
    /// The officer has marked her as attending.
    pub attending: bool,
    /// How fast the range falls; negative while it opens.
    pub closing_mps: Option<f64>,
    /// For an attending vessel: the fastest that she may close at this range.
    pub allowed_closing_mps: Option<f64>,
    /// The chance that the hulls touch if she holds on and we do nothing.
    pub p_contact: Option<f64>,
    /// The chance that her watch still responds correctly and in time.
    pub p_response: Option<f64>,
    /// Under way: own ship's part under COLREG.
    pub role: Option<Role>,
    /// Under way: when navigators usually begin and finish deciding. Negative once past.
    pub decision_window: Option<DecisionWindow>,
    /// Under way: the manoeuvre, while one is ordered for her or is to be undone.
    pub alteration: Option<Alteration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct DecisionWindow {
    pub opens_in_s: f64,
    pub closes_in_s: f64,
}

impl ShipDetail {
    /// What her reports say, with nothing assessed.
    pub(super) fn reported(ship: &TrackedShip, track: &ShipTrack) -> ShipDetail {
        let (speed_mps, course_deg) = speed_and_course(track);
        let mut detail = ShipDetail {
            nature: ship.nature(),
            adrift: track.is_adrift,
            attending: ship.is_marked_attending,
            call_sign: ship.particulars.call_sign,
            ship_type: ship.particulars.ship_type,
            length_m: ship.particulars.length_m(),
            beam_m: ship.particulars.beam_m(),
            sensor: Some(track.sensor),
            speed_mps,
            course_deg,
            heading_deg: track.heading_deg,
            ..ShipDetail::default()
        };
        // Her own number comes last, and so is the one that is shown.
        for key in ship.echoes.iter().rev().chain([&ship.key]) {
            match key.claim {
                Claim::Mmsi(mmsi) => detail.mmsi = Some(mmsi),
                Claim::Radar(number) => detail.radar_number = Some(number),
            }
        }
        detail
    }
}

/// As last reported. A ship with no speed has no course.
pub(super) fn speed_and_course(track: &ShipTrack) -> (Option<f64>, Option<f64>) {
    let velocity = track.motion.map(|motion| motion.latest);
    let moving = velocity.filter(|velocity| velocity.length() > 0.0);
    (velocity.map(|velocity| velocity.length()), moving.map(|velocity| velocity.bearing_deg()))
}

pub type ShipThreat = Threat<ShipDetail>;

impl ThreatDetail for ShipDetail {
    fn subject(&self) -> Subject {
        Subject::Ship
    }

    fn title(&self, _: Priority, quality: Quality) -> &'static str {
        match quality {
            _ if self.nature == Nature::Beacon => "Distress beacon",
            Quality::Good if self.adrift => "Ship adrift",
            Quality::Good => "Collision risk",
            _ => "Lost ship",
        }
    }
}
