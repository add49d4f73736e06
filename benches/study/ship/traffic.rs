//! The ships that come by, and what each does if she is left alone.

use leadtime_base::number::{Metres, Probability, Speed};
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Rng, seeded};
use leadtime_simulators::ship::{Degrees, Reporting, ShipPlan, Signed};
use rand::RngExt;
use rand_distr::{LogNormal, StandardNormal};

use super::approach::APPEARS_AHEAD_S;

/// The share that has the installation as a waypoint. The others' lines spread evenly on both sides.
const HOMING: f64 = 0.3;
const HOMING_SPREAD_M: f64 = 80.0;
const LANE_HALF_WIDTH_M: f64 = 1500.0;
/// A watch alters at a lognormal time before arrival: 9 in 10 between 5 and 27 minutes.
const ALTERS_AHEAD_S: f64 = 700.0;
const ALTERS_SPREAD: f64 = 0.5;
/// Of mixed traffic. A small craft alters when this share of a ship's time is left.
const SMALL_CRAFT: f64 = 1.0 / 3.0;
const SMALL_CRAFT_ALTERS: f64 = 0.5;
const FISHING: u8 = 30;

#[derive(Clone, Copy, PartialEq)]
pub enum Traffic {
    /// Of 50 to 250 m, in a calm sea.
    Merchant,
    /// Fishing boats among them, in seas of up to 7 m.
    Mixed,
}

impl Traffic {
    /// One ship, and the height of the waves where that is reported.
    pub fn draw(self, seed: u64, unattended: bool, rng: &mut Rng) -> (ShipPlan, Option<f64>) {
        let ship = merchant(unattended, rng);
        if self == Traffic::Merchant {
            return (ship, None);
        }
        // Apart from the ship's own draws, so that both kinds of traffic meet the same merchant ships.
        let mut rng = seeded(!seed);
        let wave_height_m = Some(rng.random_range(0.5..7.0));
        (
            if rng.random_bool(SMALL_CRAFT) { small_craft(ship, &mut rng) } else { ship },
            wave_height_m,
        )
    }
}

fn merchant(unattended: bool, rng: &mut Rng) -> ShipPlan {
    let speed_mps = rng.random_range(7.0..20.0) * KNOT_MPS;
    let miss_m = if rng.random_bool(HOMING) {
        HOMING_SPREAD_M * rng.sample::<f64, _>(StandardNormal)
    } else {
        rng.random_range(-LANE_HALF_WIDTH_M..LANE_HALF_WIDTH_M)
    };
    let alters =
        LogNormal::new(ALTERS_AHEAD_S.ln(), ALTERS_SPREAD).expect("the spread is positive");
    ShipPlan {
        length_m: Metres(rng.random_range(50.0..250.0)),
        range_m: Metres(speed_mps * APPEARS_AHEAD_S),
        bearing_deg: Degrees(rng.random_range(0.0..360.0)),
        speed_mps: Speed(speed_mps),
        miss_m: Signed(miss_m),
        yaw_deg: Degrees(rng.random_range(0.3..2.0)),
        wakes_at_m: (!unattended).then_some(Metres(speed_mps * rng.sample(alters))),
        clears_by_m: Metres(rng.random_range(600.0..1852.0)),
        dropout: Probability(rng.random_range(0.0..0.3)),
        ..ShipPlan::default()
    }
}

fn small_craft(ship: ShipPlan, rng: &mut Rng) -> ShipPlan {
    let speed_mps = rng.random_range(4.0..10.0) * KNOT_MPS;
    let nearer = SMALL_CRAFT_ALTERS * speed_mps / ship.speed_mps.0;
    ShipPlan {
        ship_type: FISHING,
        length_m: Metres(rng.random_range(10.0..25.0)),
        range_m: Metres(speed_mps * APPEARS_AHEAD_S),
        speed_mps: Speed(speed_mps),
        yaw_deg: Degrees(rng.random_range(2.0..6.0)),
        wakes_at_m: ship.wakes_at_m.map(|range| Metres(nearer * range.0)),
        clears_by_m: Metres(600.0),
        reporting: if rng.random_bool(0.5) { Reporting::ClassB } else { Reporting::ClassA },
        ..ship
    }
}
