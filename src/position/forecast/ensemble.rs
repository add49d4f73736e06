//! Carries 512 possible futures 600 s ahead, and notes when each crosses the watch circles.

use leadtime_base::{Ne, seeded};
use pulp::{Arch, Simd, WithSimd};
use rand::seq::SliceRandom;
use statrs::distribution::{ContinuousCDF, Normal};

use super::bounds::{Bounds, Structure};
use super::futures::{DRAWS, MemberFactory, MemberNormals};
use super::hull::HullModel;
use super::lanes::{Lanes, Real};
use super::motion::HullState;
use super::outlook::{Circles, PositionForecast};
use super::situation::InitialState;
use crate::tuning::TUNING;

pub(super) const MEMBERS: usize = 512;
pub const HORIZON_S: f64 = 600.0;
/// The end of each leg, where the forecast track gets a point, and the step taken within it, in seconds.
pub(super) const LEGS: [(u16, u16); 12] = [
    (10, 1),
    (20, 2),
    (30, 2),
    (44, 2),
    (60, 2),
    (90, 3),
    (120, 3),
    (180, 4),
    (240, 5),
    (360, 6),
    (480, 8),
    (600, 8),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instructions {
    /// The widest vectors that this processor has.
    Vector,
    /// One member at a time, to the same bits.
    Scalar,
}

/// What became of each member.
pub(super) struct MemberResults {
    /// When it first reached yellow, red and the riser's limit; infinite if it did not.
    pub crossed_s: [[f32; MEMBERS]; 3],
    /// North and east at the end of each leg.
    pub offsets: [[[f32; MEMBERS]; 2]; LEGS.len()],
}

/// The random numbers, drawn once. Every forecast uses the same, so it moves only when the facts do.
#[derive(Clone, Debug)]
pub struct PositionEnsemble {
    pub(super) normals: Vec<f32>,
    instructions: Instructions,
}

impl PositionEnsemble {
    pub fn new(instructions: Instructions) -> PositionEnsemble {
        // A Latin hypercube: each draw takes every quantile once.
        let mut row: Vec<f32> = (0..MEMBERS)
            .map(|rank| Normal::standard().inverse_cdf((rank as f64 + 0.5) / MEMBERS as f64) as f32)
            .collect();
        let (mut random, mut normals) = (seeded(0), Vec::new());
        for _ in 0..DRAWS {
            row.shuffle(&mut random);
            normals.extend(&row);
        }
        PositionEnsemble { normals, instructions }
    }

    pub fn forecast(
        &self,
        hull: &HullModel,
        situation: &InitialState,
        circles: &Circles,
    ) -> PositionForecast {
        self.forecast_within(hull, situation, Bounds { circles, structure: None })
    }

    pub fn forecast_within(
        &self,
        hull: &HullModel,
        situation: &InitialState,
        Bounds { circles, structure }: Bounds<'_>,
    ) -> PositionForecast {
        let mut fates = MemberResults {
            crossed_s: [[0.0; MEMBERS]; 3],
            offsets: [[[0.0; MEMBERS]; 2]; LEGS.len()],
        };
        let radii = [circles.yellow_m, circles.red_m, circles.riser_limit_m].map(|m| m as f32);
        let recipe = MemberFactory::new(hull, situation);
        let run =
            EnsembleRun { normals: &self.normals, recipe, radii, structure, fates: &mut fates };
        match self.instructions {
            Instructions::Vector => Arch::new().dispatch(run),
            Instructions::Scalar => run.all_members(0.0),
        }
        for crossed_s in fates.crossed_s.as_flattened_mut() {
            if *crossed_s >= HORIZON_S as f32 {
                *crossed_s = f32::INFINITY;
            }
        }
        PositionForecast::of(&mut fates, situation.offset.length(), circles)
    }
}

struct EnsembleRun<'a> {
    normals: &'a [f32],
    recipe: MemberFactory<'a>,
    radii: [f32; 3],
    structure: Option<&'a Structure>,
    fates: &'a mut MemberResults,
}

impl WithSimd for EnsembleRun<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.all_members(Lanes::zero(simd));
    }
}

impl EnsembleRun<'_> {
    #[inline(always)]
    fn all_members<T: Real>(mut self, zero: T) {
        for first in (0..MEMBERS).step_by(T::WIDTH) {
            self.members_from(first, zero);
        }
    }

    #[inline(always)]
    fn members_from<T: Real>(&mut self, first: usize, zero: T) {
        let mut draws = MemberNormals { zero, table: &self.normals[first..], stride: MEMBERS };
        let (member, mut state) = self.recipe.draw(&mut draws);
        let onward = draws.fixed(self.recipe.situation.onward);
        let mut farthest = range(self.structure, &state);
        // Lanes cannot branch, so each adds up the time for which it has stayed inside each circle.
        let mut inside_s = [zero; 3];
        let mut now_s = 0;
        for ((end_s, step_s), [north, east]) in LEGS.into_iter().zip(&mut self.fates.offsets) {
            while now_s < end_s {
                let (from_s, length_s) = (f32::from(now_s), f32::from(step_s));
                let headway = state.over_ground().dot(onward);
                let moving_s = (headway.over(zero) + 1.0).within(0.0, 1.0) * length_s;
                state = member.step(&state, moving_s, changed(from_s + length_s / 2.0));
                let next = range(self.structure, &state).most(farthest);
                let s_per_m = zero.all(length_s).over(next - farthest);
                let [yellow, red, limit] = self.radii;
                inside_s = [
                    inside_s[0] + ((zero.all(yellow) - farthest) * s_per_m).within(0.0, length_s),
                    inside_s[1] + ((zero.all(red) - farthest) * s_per_m).within(0.0, length_s),
                    inside_s[2] + ((zero.all(limit) - farthest) * s_per_m).within(0.0, length_s),
                ];
                (farthest, now_s) = (next, now_s + step_s);
            }
            state.offset.0.store(&mut north[first..]);
            state.offset.1.store(&mut east[first..]);
        }
        for (inside_s, row) in inside_s.into_iter().zip(&mut self.fates.crossed_s) {
            inside_s.store(&mut row[first..]);
        }
    }
}

#[inline(always)]
fn range<T: Real>(structure: Option<&Structure>, state: &HullState<T>) -> T {
    match structure {
        Some(structure) => structure.gap(state.offset, state.bow) * -1.0,
        None => state.offset.length(),
    }
}

#[inline(always)]
fn changed(after_s: f32) -> f32 {
    after_s / (after_s + TUNING.ensemble.half_change_s)
}

/// The best guess alone, in the ensemble's own steps: seconds, offset and heading in degrees.
/// Only the tests need it, to hold the motion against reference runs.
pub fn single_track(hull: &HullModel, situation: &InitialState) -> Vec<(u16, Ne, f64)> {
    let (member, mut state) = MemberFactory::new(hull, situation).likeliest();
    let (mut track, mut now_s) = (Vec::new(), 0);
    for (end_s, step_s) in LEGS {
        while now_s < end_s {
            state = member.step(&state, step_s.into(), 0.0);
            now_s += step_s;
            track.push((now_s, state.offset.into(), Ne::from(state.bow).bearing_deg()));
        }
    }
    track
}
