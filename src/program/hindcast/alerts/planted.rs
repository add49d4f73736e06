//! A ship that is planted in the real traffic, on a course to hit own unit. Real logs hold too few.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Name, Ne, Rng, Time};
use leadtime_feed::{AisClass, HullSize, ShipDetails, ShipReport};
use leadtime_logs::own_ship::TrackPoint;
use leadtime_picture::chart::Chart;
use rand::RngExt;

use super::scene::Ship;
use super::vantage::{MAKING_WAY_MPS, Role, Vantage};

const MMSI: u32 = 200_000_001;
/// She is heard for this long before she hits.
const APPROACH_S: u32 = 480;
const REPORTS_EVERY_S: usize = 10;
/// Own ship must hold her course and speed for this long, to within `STEADY_WITHIN_M`. A collision that
/// comes of a later turn of ours is no collision course.
const STEADY_FOR_S: f64 = 240.0;
const STEADY_WITHIN_M: f64 = 50.0;
const SPEEDS_KN: std::ops::Range<f64> = 8.0..16.0;
/// Any slower, and she would keep us company inside the zone.
const LEAST_CLOSING_MPS: f64 = 5.0 * KNOT_MPS;
const TRIES: usize = 40;

pub struct PlantedShip {
    pub ship: Ship,
    pub appears: Time,
    pub hits: Time,
    pub velocity: Ne,
}

impl PlantedShip {
    /// `None` if own ship is never steady for long enough, or the chart leaves no way to her.
    pub fn draw(vantage: &Vantage<'_>, chart: &Chart, rng: &mut Rng) -> Option<PlantedShip> {
        let spare_s = vantage.to.since(vantage.from) - f64::from(APPROACH_S);
        (0..if spare_s > 0.0 { TRIES } else { 0 }).find_map(|_| {
            let appears = vantage.from.plus(rng.random_range(0.0..spare_s).floor());
            let velocity =
                Ne::toward(rng.random_range(0.0..360.0), rng.random_range(SPEEDS_KN) * KNOT_MPS);
            let hit = vantage.fix(appears.plus(APPROACH_S.into()));
            let is_steady = [0.25, 0.5, 0.75, 1.0].into_iter().all(|share| {
                let before = vantage.fix(hit.time.plus(-share * STEADY_FOR_S));
                let foreseen = before.velocity * (share * STEADY_FOR_S);
                (before.frame.offset_of(&hit.frame) - foreseen).length() <= STEADY_WITHIN_M
            });
            let fits_role =
                vantage.role != Role::UnderWay || hit.velocity.length() >= MAKING_WAY_MPS;
            if !is_steady || !fits_role || (velocity - hit.velocity).length() < LEAST_CLOSING_MPS {
                return None;
            }
            if chart.is_on_land(hit.frame.origin())
                || chart.landfall(&hit.frame, Ne::ZERO, velocity * -f64::from(APPROACH_S)).is_some()
            {
                return None;
            }
            let mut ship =
                Ship { mmsi: MMSI, details: vec![(appears, details())], ..Ship::default() };
            for run_s in (0..=APPROACH_S).step_by(REPORTS_EVERY_S) {
                let time = appears.plus(run_s.into());
                let report = ShipReport {
                    source: Name::default(),
                    mmsi: MMSI,
                    class: AisClass::A,
                    position: Some(hit.frame.point(velocity * time.since(hit.time))),
                    speed_mps: Some(velocity.length()),
                    course_deg: Some(velocity.bearing_deg()),
                    heading_deg: Some(velocity.bearing_deg()),
                    turn_deg_per_s: None,
                    status: Some(0),
                    second: Some((time.millis() / 1000 % 60) as u8),
                    precise: false,
                };
                ship.add(TrackPoint::new(time, &report)?);
            }
            Some(PlantedShip { ship, appears, hits: hit.time, velocity })
        })
    }
}

/// A cargo ship of 100 m.
fn details() -> ShipDetails {
    let hull = HullSize { to_bow_m: 50.0, to_stern_m: 50.0, to_port_m: 8.0, to_starboard_m: 8.0 };
    ShipDetails {
        mmsi: MMSI,
        name: Some(Name::new("PLANTED")),
        call_sign: None,
        ship_type: Some(70),
        hull: Some(hull),
    }
}
