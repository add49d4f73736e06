//! Surge, sway and yaw of a floating hull.
//!
//! ```text
//! M v' = thrust + wind + wave drift + quadratic drag - D (v - current) + centripetal terms
//! ```
//!
//! `v` is the velocity in the hull's axes and `M` includes added mass. Wind and drag go with the square
//! of the flow past the hull, and wave drift with the square of the wave height, in the forms of
//! DNV-ST-0111 level 1. Each sideways force acts at a point that moves towards the end that meets the
//! flow, which is what turns a drifting ship broadside. Steps are by the midpoint rule.

use super::lanes::{Pair, Real};

/// Bounds that no unit reaches. They keep a member with absurd loads finite.
const FASTEST_MPS: f32 = 12.0;
const FASTEST_TURN_RAD_PER_S: f32 = 0.1;

#[derive(Clone, Copy)]
pub struct HullState<T> {
    pub offset: Pair<T>,
    /// A unit vector along the heading.
    pub bow: Pair<T>,
    /// Ahead and to starboard.
    pub velocity: Pair<T>,
    /// In rad/s.
    pub turn: T,
}

/// A flow, in the earth's axes, and how it pushes this hull.
#[derive(Clone, Copy)]
pub struct Flow<T> {
    pub vector: Pair<T>,
    pub strength: Pair<T>,
    pub centre_m: T,
    pub travel_m: T,
}

impl<T: Real> Flow<T> {
    /// The force and moment of a flow given in the hull's axes.
    #[inline(always)]
    fn load(&self, flow: Pair<T>, speed: T) -> (Pair<T>, T) {
        let force = flow.weighted(self.strength).times(speed);
        (force, force.1 * (self.centre_m - self.travel_m * from_astern(flow)))
    }
}

/// The flow's angle, running evenly from -1 from ahead to 1 from astern, to within 0.005.
#[inline(always)]
fn from_astern<T: Real>(flow: Pair<T>) -> T {
    let rough = flow.0.over(flow.0.abs() + flow.1.abs());
    let size = rough.abs();
    rough * ((size + -1.0) * (size + -0.5) * -0.964 + 1.0)
}

/// One possible hull in one possible weather. The arrays are laid out as in `HullModel`.
#[derive(Clone, Copy)]
pub struct Member<T> {
    pub inverse_mass: [T; 4],
    pub sway_over_surge_mass: f32,
    pub centripetal: T,
    pub damping: [T; 5],
    pub yaw_drag: T,
    pub wind: Flow<T>,
    pub current: Flow<T>,
    /// Its vector is a direction, and its strength includes the wave height.
    pub waves: Flow<T>,
    /// Accelerations that turn with the hull: thrust, and what else is put down to it.
    pub drive: Pair<T>,
    pub yaw_drive: T,
    /// An acceleration in the earth's axes that nothing else explains, and how it will have changed.
    pub unexplained: Pair<T>,
    pub change: Pair<T>,
}

impl<T: Real> Member<T> {
    /// The accelerations that a force and a moment give.
    #[inline(always)]
    pub fn response(&self, force: Pair<T>, moment: T) -> (Pair<T>, T) {
        let [surge, sway, coupling, yaw] = self.inverse_mass;
        (
            Pair(force.0 * surge, force.1 * sway + moment * coupling),
            force.1 * coupling + moment * yaw,
        )
    }

    /// The rates of change of `velocity` and `turn`, once this share of `change` has come about.
    #[inline(always)]
    pub fn rates(&self, state: &HullState<T>, changed: f32) -> (Pair<T>, T) {
        let HullState { bow, velocity, turn, .. } = *state;
        let current = self.current.vector.aboard(bow);
        let water = current.minus(velocity);
        let air = self.wind.vector.aboard(bow).minus(velocity);
        let wind = self.wind.load(air, air.length());
        let drag = self.current.load(water, water.length());
        let waves = self.waves.load(self.waves.vector.aboard(bow), turn.all(1.0));
        let [surge, sway, sway_from_yaw, yaw_from_sway, yaw] = self.damping;
        let damping = Pair(surge * water.0, sway * water.1 - sway_from_yaw * turn);
        let yaw_damping = yaw_from_sway * water.1 - (yaw + self.yaw_drag * turn.abs()) * turn;
        let (gain, yaw_gain) = self.response(
            wind.0.plus(drag.0).plus(waves.0.plus(damping)),
            (wind.1 + drag.1) + (waves.1 + yaw_damping),
        );
        let centripetal = Pair(
            current.1 - water.1 * self.sway_over_surge_mass,
            water.0 * (1.0 / self.sway_over_surge_mass) - current.0,
        )
        .times(turn * self.centripetal);
        let unexplained = self.unexplained.plus(self.change.scaled(changed)).aboard(bow);
        (gain.plus(centripetal.plus(unexplained).plus(self.drive)), yaw_gain + self.yaw_drive)
    }

    /// The acceleration over the ground in the earth's axes, and that in yaw.
    #[inline(always)]
    pub fn acceleration(&self, state: &HullState<T>) -> (Pair<T>, T) {
        let (gain, yaw_gain) = self.rates(state, 0.0);
        let HullState { bow, velocity, turn, .. } = *state;
        (Pair(gain.0 - velocity.1 * turn, gain.1 + velocity.0 * turn).ashore(bow), yaw_gain)
    }

    #[inline(always)]
    pub fn step(&self, state: &HullState<T>, step_s: T, changed: f32) -> HullState<T> {
        let middle = state.sped(state.turn, self.rates(state, changed), step_s * 0.5);
        let end = state.sped(middle.turn, self.rates(&middle, changed), step_s);
        // Simpson's rule, with the velocity halfway made as exact as those at the ends.
        let halfway = state.velocity.plus(end.velocity).plus(middle.velocity.scaled(2.0));
        let made_good =
            state.over_ground().plus(halfway.ashore(middle.bow)).plus(end.over_ground());
        HullState { offset: state.offset.plus(made_good.times(step_s * (1.0 / 6.0))), ..end }
    }
}

impl<T: Real> HullState<T> {
    #[inline(always)]
    pub fn over_ground(&self) -> Pair<T> {
        self.velocity.ashore(self.bow)
    }

    /// The heading and velocities after `step_s` at these rates. The offset stays.
    #[inline(always)]
    fn sped(&self, turn: T, (gain, yaw_gain): (Pair<T>, T), step_s: T) -> HullState<T> {
        let angle = turn * step_s;
        let squared = angle * angle;
        let cos = squared * (squared * (1.0 / 24.0) + -0.5) + 1.0;
        let sin = angle * (squared * (squared * (1.0 / 120.0) + -1.0 / 6.0) + 1.0);
        let velocity = self.velocity.plus(gain.times(step_s));
        HullState {
            offset: self.offset,
            bow: self.bow.ashore(Pair(cos, sin)),
            velocity: Pair(
                velocity.0.within(-FASTEST_MPS, FASTEST_MPS),
                velocity.1.within(-FASTEST_MPS, FASTEST_MPS),
            ),
            turn: (self.turn + yaw_gain * step_s)
                .within(-FASTEST_TURN_RAD_PER_S, FASTEST_TURN_RAD_PER_S),
        }
    }
}
