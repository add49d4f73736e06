//! Ordinary traffic: merchant ships on passage, small craft on wandering legs, and ships at anchor.
//! Some head for the site at first, as real ones do, and alter in good time.

use leadtime_base::number::{Metres, Mmsi, Speed};
use leadtime_base::{Frame, Ne, Rng, Time, seeded};
use rand::RngExt;

use super::plan::{Reporting, ShipPlan, TrafficPlan};
use super::{Degrees, SimulatedShip};
use crate::Actor;

const FIRST_MMSI: u32 = 257_100_000;
const SMALL_CRAFT: f64 = 0.25;
/// The share of merchant ships whose course would take them too near if they did not alter.
const ALTERING: f64 = 0.1;
/// Such a ship alters this long before she would arrive.
const ALTERS_AHEAD_S: std::ops::Range<f64> = 900.0..1500.0;

pub struct Traffic {
    plan: TrafficPlan,
    ships: Vec<SimulatedShip>,
    launched: u32,
    rng: Rng,
}

impl Traffic {
    pub fn new(plan: &TrafficPlan, seed: u64) -> Traffic {
        let mut traffic =
            Traffic { plan: plan.clone(), ships: Vec::new(), launched: 0, rng: seeded(seed) };
        traffic.ships = (0..plan.ships.0).map(|_| traffic.launch(true)).collect();
        traffic
    }

    fn radius_m(&self) -> f64 {
        self.plan.radius_m.0.max(2.0 * self.plan.clearance_m.0)
    }

    /// A new ship at the edge of the area or, when the scenario opens, anywhere along her way.
    fn launch(&mut self, opening: bool) -> SimulatedShip {
        self.launched += 1;
        let (radius_m, clearance_m) = (self.radius_m(), self.plan.clearance_m.0);
        let rng = &mut self.rng;
        let mut plan = ShipPlan {
            mmsi: Mmsi(FIRST_MMSI + self.launched),
            name: format!("TRAFFIC {}", self.launched),
            length_m: Metres(rng.random_range(70.0..260.0)),
            speed_mps: Speed(rng.random_range(4.5..9.5)),
            yaw_deg: Degrees(rng.random_range(0.3..1.2)),
            clears_by_m: Metres(clearance_m),
            ..ShipPlan::default()
        };
        // Her way is laid out to the north, passing east of the site, and then turned at random.
        let mut abeam_m = rng.random_range(clearance_m..0.9 * radius_m);
        let half_way_m = (radius_m * radius_m - abeam_m * abeam_m).sqrt();
        let mut start_m =
            if opening { rng.random_range(-half_way_m..half_way_m) } else { -half_way_m };
        let mut turns = Vec::new();
        let alters_at_m = plan.speed_mps.0 * rng.random_range(ALTERS_AHEAD_S);
        if opening && rng.random_bool(self.plan.anchored.0) {
            plan.speed_mps = Speed(0.0);
        } else if rng.random_bool(SMALL_CRAFT) {
            plan.ship_type = if rng.random() { 30 } else { 36 };
            plan.reporting = Reporting::ClassB;
            plan.length_m = Metres(rng.random_range(10.0..25.0));
            plan.speed_mps = Speed(rng.random_range(2.0..4.0));
            plan.yaw_deg = Degrees(rng.random_range(2.0..5.0));
            let legs = (1..).map(|leg| start_m + 3000.0 * f64::from(leg));
            turns.extend(
                legs.take_while(|north_m| *north_m < half_way_m)
                    .map(|north_m| Ne::new(north_m, abeam_m + rng.random_range(0.0..1200.0))),
            );
        } else if rng.random_bool(ALTERING) && alters_at_m < radius_m {
            abeam_m = rng.random_range(0.0..clearance_m);
            start_m = start_m.min(-alters_at_m);
            plan.wakes_at_m = Some(Metres(alters_at_m));
        }
        turns.push(Ne::new(2.0 * radius_m, abeam_m));
        let (turn_deg, side) =
            (rng.random_range(0.0..360.0), if rng.random() { 1.0 } else { -1.0 });
        let place = |at: Ne| Ne::new(at.north, side * at.east).turned(turn_deg);
        let plan = plan.sailing(place(Ne::new(start_m, abeam_m)), turns.into_iter().map(place));
        SimulatedShip::new(&plan, rng.random())
    }
}

impl Actor for Traffic {
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str)) {
        for index in 0..self.ships.len() {
            let voyage = &self.ships[index].voyage;
            let outward = voyage.position().dot(voyage.velocity()) > 0.0;
            if outward && voyage.position().length() > self.radius_m() {
                self.ships[index] = self.launch(false);
            }
            self.ships[index].step(now, site, send);
        }
    }
}
