//! Ships as they really sail and report: one by its [`ShipPlan`], or many as [`Traffic`].

mod ais;
mod instruments;
mod plan;
mod traffic;
mod transponder;
mod voyage;

use rand::RngExt;

pub use ais::position_report;
pub use plan::{Number, Reporting, ShipPlan, Signed, TrafficPlan, Waypoint};
pub use traffic::Traffic;
pub use transponder::Transponder;
pub use voyage::Voyage;

pub use crate::Degrees;
use crate::{Actor, nmea};
use leadtime_base::{Frame, Rng, Time, seeded};

const RADAR_SWEEP_S: u32 = 3;
const RADAR_REACH_M: f64 = 22_000.0;
const STATIC_REPORT_S: u32 = 360;

pub struct SimulatedShip {
    plan: ShipPlan,
    voyage: Voyage,
    transponder: Transponder,
    rng: Rng,
    elapsed_s: u32,
    /// The second of every six minutes in which she sends her name and dimensions.
    static_slot_s: u32,
}

impl SimulatedShip {
    pub fn new(plan: &ShipPlan, seed: u64) -> SimulatedShip {
        let mut rng = seeded(seed);
        SimulatedShip {
            plan: plan.clone(),
            voyage: Voyage::new(plan, rng.random()),
            transponder: Transponder::new(plan, rng.random()),
            static_slot_s: rng.random_range(1..30),
            elapsed_s: 0,
            rng,
        }
    }
}

impl Actor for SimulatedShip {
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str)) {
        self.elapsed_s += 1;
        let Some(sailed_s) = self.elapsed_s.checked_sub(self.plan.start.seconds() as u32) else {
            return;
        };
        self.voyage.step();
        if self.plan.reporting == Reporting::Own {
            send("in/nmea/gnss", &instruments::own_fix(now, site, &self.voyage, &mut self.rng));
            send("in/nmea/gyro", &nmea::hdt(self.voyage.heading_deg()));
        }
        if let Some(report) = self.transponder.step(now, site, &self.voyage) {
            send("in/nmea/ais", &ais::position_report(&report));
        }
        if self.transponder.is_on() && sailed_s % STATIC_REPORT_S == self.static_slot_s {
            for line in ais::static_report(&self.plan) {
                send("in/nmea/ais", &line);
            }
        }
        if let Some(number) = self.plan.radar_number
            && sailed_s % RADAR_SWEEP_S == 0
            && self.voyage.position().length() < RADAR_REACH_M
        {
            send(
                "in/nmea/radar",
                &instruments::radar_target(number.0, &self.voyage, &mut self.rng),
            );
        }
    }
}
