//! A ship's true motion, in steps of one second.
//!
//! An autopilot steers for a point some way ahead on the planned leg. The hull answers with a lag and
//! a greatest rate of turn that go with her length. Yaw, a sideways set and her speed each wander as
//! first-order Markov processes.

use leadtime_base::{Ne, Rng, seeded, wrap_180, wrap_360};

use super::plan::{ShipPlan, Waypoint};
use crate::noise::normal;

const YAW_MEMORY_S: f64 = 25.0;
const SET_MEMORY_S: f64 = 600.0;
const SPEED_MEMORY_S: f64 = 300.0;
/// The autopilot steers for the point of its leg that she will reach in this time.
const LOOK_AHEAD_S: f64 = 200.0;
const TURNING_RADIUS_LENGTHS: f64 = 3.0;
const FASTEST_TURN_DEG_PER_S: f64 = 4.0;
const ACCELERATION_MPS2: f64 = 0.03;

#[derive(Clone)]
pub struct Voyage {
    position: Ne,
    velocity: Ne,
    heading_deg: f64,
    turn_deg_per_s: f64,
    speed_mps: f64,
    ordered_mps: f64,
    /// A point of the present leg, and the leg's course.
    leg: (Ne, f64),
    /// The next one is last.
    waypoints: Vec<Waypoint>,
    /// Yaw, set and speed, each in standard deviations.
    wander: [f64; 3],
    yaw_deg: f64,
    length_m: f64,
    wakes_at_m: Option<f64>,
    clears_by_m: f64,
    rng: Rng,
}

impl Voyage {
    pub fn new(plan: &ShipPlan, seed: u64) -> Voyage {
        let mut rng = seeded(seed);
        let position = Ne::toward(plan.bearing_deg.0, plan.range_m.0);
        let first = plan.waypoints.first();
        let course_deg = first.map_or(course_to_pass(position, plan.miss_m.0), |waypoint| {
            (waypoint.place() - position).bearing_deg()
        });
        let speed_mps = first.and_then(|waypoint| waypoint.speed_mps).unwrap_or(plan.speed_mps).0;
        Voyage {
            position,
            velocity: Ne::toward(course_deg, speed_mps),
            heading_deg: course_deg,
            turn_deg_per_s: 0.0,
            speed_mps,
            ordered_mps: speed_mps,
            leg: (position, course_deg),
            waypoints: plan.waypoints.iter().rev().copied().collect(),
            wander: [0.0, 0.0, normal(&mut rng)],
            yaw_deg: plan.yaw_deg.0,
            length_m: plan.length_m.0,
            wakes_at_m: plan.wakes_at_m.map(|range| range.0),
            clears_by_m: plan.clears_by_m.0,
            rng,
        }
    }

    /// Metres from the site.
    pub fn position(&self) -> Ne {
        self.position
    }

    /// Over the ground.
    pub fn velocity(&self) -> Ne {
        self.velocity
    }

    pub fn heading_deg(&self) -> f64 {
        self.heading_deg
    }

    pub fn turn_deg_per_s(&self) -> f64 {
        self.turn_deg_per_s
    }

    /// Her watch sees the site. If she would pass too near, she alters to the side that she is on.
    pub fn wake(&mut self) {
        self.wakes_at_m = None;
        let ahead = Ne::toward(self.leg.1, 1.0);
        let miss_m = ahead.cross(self.position);
        if miss_m.abs() < self.clears_by_m && ahead.dot(self.position) < 0.0 {
            self.steer(course_to_pass(self.position, self.clears_by_m.copysign(miss_m)));
        }
    }

    /// Gives up the planned route for this course.
    pub fn steer(&mut self, course_deg: f64) {
        self.waypoints.clear();
        self.leg = (self.position, course_deg);
    }

    pub fn step(&mut self) {
        if self.wakes_at_m.is_some_and(|range_m| self.position.length() < range_m) {
            self.wake();
        }
        self.follow_route();
        for (state, memory_s) in
            self.wander.iter_mut().zip([YAW_MEMORY_S, SET_MEMORY_S, SPEED_MEMORY_S])
        {
            *state += (2.0 / memory_s).sqrt() * normal(&mut self.rng) - *state / memory_s;
        }
        let [yaw, set, surge] = self.wander.map(|state| state * self.yaw_deg);

        let off_track_m = Ne::toward(self.leg.1, 1.0).cross(self.position - self.leg.0);
        let back_deg = libm::atan2(off_track_m, LOOK_AHEAD_S * self.speed_mps).to_degrees();
        let error_deg = wrap_180(self.leg.1 - back_deg + yaw - self.heading_deg);
        let lag_s = 2.0 + self.length_m / 25.0;
        let fastest = (self.speed_mps / (TURNING_RADIUS_LENGTHS * self.length_m))
            .to_degrees()
            .min(FASTEST_TURN_DEG_PER_S);
        let ordered_turn = (error_deg / (3.0 * lag_s)).clamp(-fastest, fastest);
        self.turn_deg_per_s += (ordered_turn - self.turn_deg_per_s) / lag_s;
        self.heading_deg = wrap_360(self.heading_deg + self.turn_deg_per_s);

        self.speed_mps +=
            (self.ordered_mps - self.speed_mps).clamp(-ACCELERATION_MPS2, ACCELERATION_MPS2);
        let over_ground_mps = self.speed_mps * (1.0 + surge.to_radians()).max(0.0);
        self.velocity = Ne::toward(self.heading_deg + set, over_ground_mps);
        self.position += self.velocity;
    }

    fn follow_route(&mut self) {
        let Some(reached) = self.waypoints.last().map(Waypoint::place) else { return };
        if Ne::toward(self.leg.1, 1.0).dot(reached - self.position) > self.length_m {
            return;
        }
        self.waypoints.pop();
        if let Some(next) = self.waypoints.last() {
            self.leg = (reached, (next.place() - reached).bearing_deg());
            self.ordered_mps = next.speed_mps.map_or(self.ordered_mps, |speed| speed.0);
        }
    }
}

/// The course from `position` that leaves the site `miss_m` to port, or abeam if she is nearer than that.
fn course_to_pass(position: Ne, miss_m: f64) -> f64 {
    let off = libm::asin((miss_m / position.length()).clamp(-1.0, 1.0));
    wrap_360((-position).bearing_deg() + off.to_degrees())
}
