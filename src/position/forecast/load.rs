//! The force that the thrusters must give to hold against the weather, and a unit that has too little of it.

use serde::{Deserialize, Serialize};

use super::ensemble::{MEMBERS, PositionEnsemble};
use super::futures::{MemberFactory, MemberNormals};
use super::hull::HullModel;
use super::lanes::{Pair, Real};
use super::motion::{HullState, Member};
use super::situation::InitialState;

const LOADS: usize = 32;

/// How hard the weather pushes, with the same doubts as the forecast has.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WeatherLoad {
    /// Equally likely, in rising order.
    loads_n: [f32; LOADS],
    /// If not, it is that of any weather.
    pub is_measured: bool,
}

impl WeatherLoad {
    pub fn median_n(&self) -> f64 {
        self.loads_n[LOADS / 2].into()
    }

    pub fn chance_above(&self, thrust_n: f64) -> f64 {
        let held = self.loads_n.partition_point(|load_n| f64::from(*load_n) <= thrust_n);
        (LOADS - held) as f64 / LOADS as f64
    }
}

impl PositionEnsemble {
    pub fn weather_load(
        &self,
        hull: &HullModel,
        situation: &InitialState,
        is_measured: bool,
    ) -> WeatherLoad {
        let factory = MemberFactory::new(hull, situation);
        let mut loads_n = std::array::from_fn(|member| {
            let mut draws =
                MemberNormals { zero: 0.0, table: &self.normals[member..], stride: MEMBERS };
            let (member, state) = factory.draw(&mut draws);
            member.push_at_rest(&state).1
        });
        loads_n.sort_unstable_by(f32::total_cmp);
        WeatherLoad { loads_n, is_measured }
    }
}

impl HullModel {
    pub fn surge_mass_kg(&self) -> f64 {
        1.0 / f64::from(self.inverse_mass[0])
    }
}

impl<T: Real> Member<T> {
    /// The acceleration that the weather gives a hull at rest, in the hull's axes, and the force behind it.
    #[inline(always)]
    fn push_at_rest(&self, state: &HullState<T>) -> (Pair<T>, T) {
        let zero = state.turn.all(0.0);
        let (gain, _) =
            self.rates(&HullState { velocity: Pair(zero, zero), turn: zero, ..*state }, 0.0);
        (gain, Pair(gain.0 / self.inverse_mass[0], gain.1 / self.inverse_mass[1]).length())
    }

    /// The DP system keeps the heading first, and then meets as much of the weather as this thrust can.
    #[inline(always)]
    pub(super) fn resist(&mut self, state: &HullState<T>, thrust_n: f32) {
        let zero = state.turn.all(0.0);
        self.inverse_mass[2] = zero;
        self.inverse_mass[3] = zero;
        self.yaw_drive = zero;
        let (gain, load_n) = self.push_at_rest(state);
        let met = zero.all(thrust_n).over(load_n).within(0.0, 1.0);
        self.drive = self.drive.minus(gain.times(met));
        // Thrust to spare meets a change in the weather too.
        self.change = self.change.times(met * -1.0 + 1.0);
    }
}
