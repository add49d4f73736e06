//! Another ship's deltas. A server may send each path in a delta of its own, so the parts are kept until her
//! position comes.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Name, Time};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::update::{COURSE, SPEED, Update};
use crate::ais::values;
use crate::limits;
use crate::observation::{AisClass, HullSize, Observation, ShipDetails, ShipReport};
use crate::out::Out;

/// A value that follows her position serves with the next, and class B sends one every 30 s.
const HOLDS_FOR_S: f64 = 35.0;
const MOST_SHIPS: usize = 4096;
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

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Recent(Option<(Time, f64)>);

impl Recent {
    /// A path that is sent without a usable value takes back the one before.
    fn follow(&mut self, is_sent: bool, value: Option<f64>, time: Time) -> Option<f64> {
        if is_sent {
            self.0 = value.map(|value| (time, value));
        }
        self.0.filter(|(then, _)| time.since(*then).abs() <= HOLDS_FOR_S).map(|(_, value)| value)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Parts {
    mmsi: u32,
    heard: Time,
    speed_mps: Recent,
    course_deg: Recent,
    heading_deg: Recent,
    turn_deg_per_s: Recent,
    status: Option<u8>,
    is_class_b: bool,
    length_m: Option<f64>,
    beam_m: Option<f64>,
    from_bow_m: Option<f64>,
}

impl Parts {
    fn report(&mut self, update: &Update, time: Time) -> Option<ShipReport> {
        let follow = |recent: &mut Recent, path: &str, value: Option<f64>| {
            recent.follow(update.get(path).is_some(), value, time)
        };
        let (heading, rate) = ("navigation.headingTrue", "navigation.rateOfTurn");
        let speed_mps = update.number(SPEED).and_then(|mps| values::speed_mps(mps / KNOT_MPS));
        let turn = update.degrees(rate).filter(|turn| limits::TURN_DEG_PER_S.contains(turn));
        if let Some(state) = update.get("navigation.state") {
            self.status = STATES.iter().position(|known| state == known).map(|index| index as u8);
        }
        if let Some(class) = update.get("sensors.ais.class") {
            self.is_class_b = class == "B";
        }
        let report = ShipReport {
            source: Name::default(),
            mmsi: self.mmsi,
            class: if self.is_class_b { AisClass::B } else { AisClass::A },
            position: None,
            speed_mps: follow(&mut self.speed_mps, SPEED, speed_mps),
            course_deg: follow(&mut self.course_deg, COURSE, update.angle(COURSE)),
            heading_deg: follow(&mut self.heading_deg, heading, update.angle(heading)),
            turn_deg_per_s: follow(&mut self.turn_deg_per_s, rate, turn),
            status: self.status,
            second: None,
            precise: false,
        };
        Some(ShipReport { position: update.position()?.ok().filter(limits::is_position), ..report })
    }

    /// Her hull, if this update adds to it. Without the antenna's place, that is taken to be amidships.
    /// Producers disagree on the sign of its offset from the centre line, so that is left out.
    fn hull(&mut self, update: &Update) -> Option<HullSize> {
        let sized = |metres: &f64| (0.0..=1000.0).contains(metres);
        let length = update.get("design.length").map(|length| &length["overall"]);
        let length_m = length.and_then(Value::as_f64).filter(sized);
        let beam_m = update.number("design.beam").filter(sized);
        let from_bow_m = update.number("sensors.ais.fromBow");
        length_m.or(beam_m).or(from_bow_m)?;
        self.length_m = length_m.or(self.length_m);
        self.beam_m = beam_m.or(self.beam_m);
        self.from_bow_m = from_bow_m.or(self.from_bow_m);
        let length_m = self.length_m.filter(|metres| *metres > 0.0)?;
        let half_beam_m = self.beam_m? / 2.0;
        let to_bow_m = self.from_bow_m.unwrap_or(length_m / 2.0).clamp(0.0, length_m);
        Some(HullSize {
            to_bow_m,
            to_stern_m: length_m - to_bow_m,
            to_port_m: half_beam_m,
            to_starboard_m: half_beam_m,
        })
    }
}

/// In order of MMSI.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Targets(Vec<Parts>);

impl Targets {
    pub(super) fn read(&mut self, mmsi: u32, update: &Update, out: &mut Out<'_>) {
        let parts = self.parts(mmsi, out.message.time);
        if let Some(report) = parts.report(update, out.time) {
            out.observe(Observation::Ship(report));
        }
        let ship_type = update.get("design.aisShipType").and_then(|kind| kind["id"].as_u64());
        let call_sign = update.text("communication.callsignVhf", "/communication/callsignVhf");
        let details = ShipDetails {
            mmsi,
            name: values::name(update.text("name", "/name")),
            call_sign: values::name(call_sign),
            ship_type: ship_type.and_then(|id| u8::try_from(id).ok()).filter(|id| *id != 0),
            hull: parts.hull(update),
        };
        if details != (ShipDetails { mmsi, ..ShipDetails::default() }) {
            out.observe(Observation::ShipDetails(details));
        }
    }

    fn parts(&mut self, mmsi: u32, now: Time) -> &mut Parts {
        let find = |ships: &[Parts]| ships.binary_search_by_key(&mmsi, |parts| parts.mmsi);
        let index = find(&self.0).unwrap_or_else(|_| {
            if self.0.len() == MOST_SHIPS
                && let Some(quietest) = (0..MOST_SHIPS).min_by_key(|index| self.0[*index].heard)
            {
                self.0.remove(quietest);
            }
            let index = self.0.partition_point(|parts| parts.mmsi < mmsi);
            self.0.insert(index, Parts { mmsi, ..Parts::default() });
            index
        });
        self.0[index].heard = now;
        &mut self.0[index]
    }
}
