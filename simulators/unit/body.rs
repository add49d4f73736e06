//! The hull's true motion: a rigid body with added mass and its centripetal terms, cross-flow drag
//! summed over strips, wind loads by harmonics of the angle, and wave drift that comes in groups.

use leadtime_base::Ne;

use super::hull::HullParticulars;
use super::sea::Sea;
use super::{Load, UnitPlan};

const AIR_KG_PER_M3: f64 = 1.25;
const WATER_KG_PER_M3: f64 = 1025.0;
const GRAVITY_MPS2: f64 = 9.81;
/// A high swell pushes so many times harder than its reflection alone: drag on the moving hull adds to it.
const SWELL_PUSH: f64 = 4.0;
/// Where the strips lie, as shares of the length from amidships.
const STRIPS: [f64; 5] = [-0.4, -0.2, 0.0, 0.2, 0.4];

#[derive(Clone)]
pub struct RigidBody {
    pub hull: HullParticulars,
    pub offset: Ne,
    pub velocity: Ne,
    pub heading_deg: f64,
    /// In rad/s.
    pub turn: f64,
    bow: Ne,
}

impl RigidBody {
    pub fn new(plan: &UnitPlan) -> RigidBody {
        RigidBody {
            hull: plan
                .particulars
                .as_ref()
                .map_or(HullParticulars::of(plan.hull), HullParticulars::like)
                .scaled(plan.scale.0),
            offset: Ne::ZERO,
            velocity: Ne::ZERO,
            heading_deg: plan.heading_deg(),
            turn: 0.0,
            bow: Ne::toward(plan.heading_deg(), 1.0),
        }
    }

    /// The parts of a vector ahead and to starboard.
    pub fn aboard(&self, vector: Ne) -> [f64; 2] {
        [self.bow.dot(vector), self.bow.cross(vector)]
    }

    pub fn wind_load(&self, wind: Ne) -> Load {
        let [ahead, abeam] = self.aboard(wind - self.velocity);
        let speed = (ahead * ahead + abeam * abeam).sqrt();
        let [front, side] = self.hull.windage_m2.map(|area| AIR_KG_PER_M3 / 2.0 * area);
        // Quartering winds push harder than a plain cosine says.
        let quartering = 1.0 + 0.4 * (ahead * abeam / (speed * speed).max(1e-6)).abs();
        let sway = side * speed * abeam * quartering;
        let lever_m = self.hull.broaching * self.hull.length_m;
        let yaw = lever_m * (0.4 * sway - 2.0 * side * ahead * abeam);
        [front * speed * ahead * quartering, sway, yaw]
    }

    fn water_load(&self, current: Ne) -> Load {
        let hull = &self.hull;
        let [ahead, abeam] = self.aboard(current - self.velocity);
        let [front, side] = hull.wetted_m2.map(|area| WATER_KG_PER_M3 / 2.0 * area);
        let mut load = [
            front * ahead * ahead.abs() + hull.mass[0] * ahead / hull.coasting_s,
            hull.mass[1] * abeam / hull.coasting_s,
            -2.5 * hull.broaching * hull.length_m * side * ahead * abeam
                - 4.0 * hull.mass[2] * self.turn / hull.coasting_s,
        ];
        for strip in STRIPS {
            let lever_m = strip * hull.length_m;
            let flow = abeam - self.turn * lever_m;
            let force = side / STRIPS.len() as f64 * flow * flow.abs();
            load[1] += force;
            load[2] += force * lever_m;
        }
        load
    }

    /// `group` is the square of the present waves' height over its mean.
    fn wave_load(&self, direction: Ne, height_m: f64, period_s: f64, group: f64) -> Load {
        let [ahead, abeam] = self.aboard(direction);
        // Long waves pass under the hull.
        let shortness = 1.0 / (1.0 + (period_s / 10.0).powi(4));
        let pressure = WATER_KG_PER_M3 * GRAVITY_MPS2 / 2.0 * height_m * height_m;
        let [front, side] =
            self.hull.reflecting_m.map(|width| width * pressure * shortness * group);
        let lever_m = -0.5 * self.hull.broaching * self.hull.length_m * ahead;
        [front * ahead, side * abeam, side * abeam * lever_m]
    }

    pub fn weather_load(&self, sea: &Sea) -> Load {
        let waves = self.wave_load(
            sea.wave_direction,
            sea.wave_height_m,
            sea.wave_period_s,
            sea.wave_group,
        );
        let swell = sea.swell.map_or([0.0; 3], |swell| {
            self.wave_load(
                swell.direction(),
                swell.plan.height_m.0,
                swell.plan.period_s.0,
                SWELL_PUSH * swell.group(),
            )
        });
        let loads = [self.wind_load(sea.wind), self.water_load(sea.current()), waves, swell];
        std::array::from_fn(|axis| loads.iter().map(|load| load[axis]).sum())
    }

    pub fn advance(&mut self, step_s: f64, thrust: Load, sea: &Sea) {
        let (weather, mass) = (self.weather_load(sea), self.hull.mass);
        let [surge, sway, yaw] =
            std::array::from_fn(|axis| (weather[axis] + thrust[axis]) / mass[axis]);
        // Seen from the earth, only the difference of the added masses bends the track in a turn.
        let [ahead, abeam] = self.aboard(self.velocity - sea.current());
        let surge = surge + (mass[1] / mass[0] - 1.0) * abeam * self.turn;
        let sway = sway + (1.0 - mass[0] / mass[1]) * ahead * self.turn;
        let gain = (self.bow * surge + Ne::new(-self.bow.east, self.bow.north) * sway) * step_s;
        self.offset += (self.velocity + gain / 2.0) * step_s;
        self.velocity += gain;
        self.turn += yaw * step_s;
        self.heading_deg += (self.turn * step_s).to_degrees();
        self.bow = Ne::toward(self.heading_deg, 1.0);
    }
}
