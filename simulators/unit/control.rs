//! The DP system: PID control with wind feed-forward, through thrusters that lag and saturate.

use leadtime_base::wrap_180;

use super::body::RigidBody;
use super::guidance::Guidance;
use super::sea::Sea;
use super::{Failure, FailureKind, Load, UnitPlan};

const DAMPING_RATIO: f64 = 0.9;
/// The integral's rate, as a share of the loop's natural frequency.
const INTEGRAL_SHARE: f64 = 0.1;
/// Errors are capped, in metres and radians, so that the unit comes back at a walking pace.
const LARGEST_ERROR: [f64; 3] = [10.0, 10.0, 0.2];

#[derive(Clone, Default)]
pub struct Controller {
    pub thrust: Load,
    integral: Load,
    last_sound_demand: Load,
}

impl Controller {
    /// Starts with the thrust that cancels `weather`.
    pub fn balance(&mut self, weather: Load, body: &RigidBody, sea: &Sea) {
        let wind = body.wind_load(sea.wind);
        self.thrust = weather.map(|load| -load);
        self.integral = std::array::from_fn(|axis| wind[axis] - weather[axis]);
    }

    pub fn demand(
        &mut self,
        step_s: f64,
        plan: &UnitPlan,
        wanted: &Guidance,
        body: &RigidBody,
        sea: &Sea,
    ) -> Load {
        let ([ahead, abeam], [surge, sway]) =
            (body.aboard(body.offset - wanted.place), body.aboard(body.velocity - wanted.velocity));
        let errors = [ahead, abeam, wrap_180(body.heading_deg - wanted.heading_deg).to_radians()];
        let rates = [surge, sway, body.turn];
        // The anemometer is filtered, so only part of each gust is met.
        let wind = body.wind_load((sea.wind + sea.mean_wind) / 2.0);
        let frequency = body.hull.stiffness * plan.gain.0;
        self.last_sound_demand = std::array::from_fn(|axis| {
            let (mass, largest) = (body.hull.mass[axis], LARGEST_ERROR[axis]);
            let spring = -mass * frequency * frequency * errors[axis].clamp(-largest, largest);
            if errors[axis].abs() < largest {
                self.integral[axis] += spring * INTEGRAL_SHARE * frequency * step_s;
            }
            spring - 2.0 * DAMPING_RATIO * mass * frequency * rates[axis] + self.integral[axis]
                - wind[axis]
        });
        self.last_sound_demand
    }

    pub fn failed(&self, failure: &Failure, body: &RigidBody) -> Load {
        match failure.kind {
            FailureKind::Blackout => [0.0; 3],
            FailureKind::DriveOff => std::array::from_fn(|axis| {
                self.last_sound_demand[axis] + failure.thrust[axis].0 * body.hull.full_thrust[axis]
            }),
        }
    }

    /// `left` is the share of the full thrust that the plant can give.
    pub fn deliver(&mut self, step_s: f64, demand: Load, left: f64, body: &RigidBody) -> Load {
        let share = step_s / (body.hull.thruster_lag_s + step_s);
        for ((thrust, demand), full) in
            self.thrust.iter_mut().zip(demand).zip(body.hull.full_thrust)
        {
            *thrust += (demand.clamp(-left * full, left * full) - *thrust) * share;
        }
        self.thrust
    }
}
