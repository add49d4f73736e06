//! A ship's futures, and what the forecast would say in each at every later step.
//!
//! A future is a final miss distance and a time at which her watch responds, or never. Miss distances
//! are stratified in bands around the hulls and weighted by their exact chances, so a hit is always
//! among them, however unlikely. As she nears, the forecast's miss distance moves from today's to the
//! final one, as a Brownian bridge in the share of the error that is still unresolved:
//!
//! ```text
//! miss then = final + unresolved (miss now - final) + scale now x sqrt(unresolved (1 - unresolved)) x noise
//! ```

use arrayvec::ArrayVec;
use leadtime_advice::response::{Circumstances, Future, Futures, ResponseModel, Solver, Verdict};
use leadtime_risk::navigator::Navigator;

use super::hazard::Hazard;
use crate::forecast::{Approach, scatter};
use crate::tuning::TUNING;

/// The edges of the bands of miss distance on each side, in units of the distance that just clears.
const EDGES: [f64; 8] = [0.0, 0.5, 1.0, 1.5, 2.5, 4.0, 8.0, f64::INFINITY];
/// Equally likely values of a standard normal noise.
const NOISES: [f64; 3] = [-1.1, 0.0, 1.1];
const MOST_FUTURES: usize = 2 * (EDGES.len() - 1) * NOISES.len() + RESPONDING_BANDS * STEPS;
/// Ships that will respond are kept apart only by the step at which they do, and as near or far.
const RESPONDING_BANDS: usize = 3;
const STEPS: usize = 9;

/// Working memory, shared by all ships.
#[derive(Clone, Debug)]
pub struct FutureSolver {
    solver: Solver,
    futures: Vec<Future>,
    /// For each future: its final miss distance, its noise, and the steps for which she holds on.
    courses: Vec<(f64, f64, usize)>,
    signals: Vec<f64>,
}

impl Default for FutureSolver {
    fn default() -> FutureSolver {
        FutureSolver {
            solver: Solver::for_quadrature(MOST_FUTURES),
            futures: Vec::with_capacity(MOST_FUTURES),
            courses: Vec::with_capacity(MOST_FUTURES),
            signals: Vec::with_capacity(MOST_FUTURES * STEPS),
        }
    }
}

impl FutureSolver {
    pub fn advise(
        &mut self,
        model: &ResponseModel,
        navigator: &Navigator,
        approach: &Approach,
        hazard: &Hazard,
        situation: &Circumstances<'_>,
    ) -> Verdict {
        let hit = Future {
            weight: hazard.p_accident,
            chance: 1.0,
            loss: model.accident_cost * hazard.severity,
            in_s: hazard.contact_in_s,
        };
        let cheapest = model.actions.iter().map(|action| action.cost).fold(f64::INFINITY, f64::min);
        let trifling = hit.weight * hit.loss < TUNING.hazard.trifling * cheapest
            && hit.weight < situation.never_tolerated;
        if trifling || hit.in_s < 1.0 || hazard.p_contact <= 0.0 {
            let each = [hit, Future { weight: 1.0 - hit.weight, ..Future::default() }];
            return self.solver.advise(
                model,
                &Futures { each: &each, steps_s: &[], signals: &[] },
                situation,
            );
        }

        let steps_s: [f64; STEPS] = std::array::from_fn(|step| {
            hit.in_s
                * (TUNING.hazard.first_step
                    + (1.0 - TUNING.hazard.first_step) * step as f64 / STEPS as f64)
        });
        let responded = steps_s.map(|step_s| hazard.watch.responds_by(navigator, step_s));
        self.lay_out(approach, hazard, hit, &responded);
        self.foresee(approach, hazard, &steps_s, &responded);
        let futures = Futures { each: &self.futures, steps_s: &steps_s, signals: &self.signals };
        self.solver.advise(model, &futures, situation)
    }

    fn lay_out(
        &mut self,
        approach: &Approach,
        hazard: &Hazard,
        hit: Future,
        responded: &[f64; STEPS],
    ) {
        self.futures.clear();
        self.courses.clear();
        let scale_m = approach.miss_scale_m(&approach.passages[0]);
        let below = |miss_m: f64| scatter::below((miss_m - hazard.miss_m) / scale_m);
        let middle_m = |share: f64| hazard.miss_m + scale_m * scatter::quantile(share);
        let touching = (below(hazard.clear_m) - below(-hazard.clear_m)).max(f64::MIN_POSITIVE);
        // The weights are scaled so that the hits add up to the hazard's own chance.
        let holds_on = 1.0 - responded[STEPS - 1];
        let missing = (holds_on - hit.weight).max(0.0) / (1.0 - touching).max(f64::MIN_POSITIVE);

        let mut bands = ArrayVec::<(f64, f64, bool), { 2 * EDGES.len() }>::new();
        for (&[inner, outer], side) in
            EDGES.array_windows().flat_map(|edges| [(edges, -1.0), (edges, 1.0)])
        {
            let (from, to) =
                (below(side * inner * hazard.clear_m), below(side * outer * hazard.clear_m));
            bands.push(((to - from).abs(), middle_m((from + to) / 2.0), outer <= 1.0));
        }
        for (share, miss_m, hits) in bands {
            let future = if hits {
                Future { weight: hit.weight * share / touching, ..hit }
            } else {
                Future { weight: missing * share, ..Future::default() }
            };
            for noise in NOISES {
                self.futures.push(Future { weight: future.weight / NOISES.len() as f64, ..future });
                self.courses.push((miss_m, noise, STEPS));
            }
        }
        for step in 0..STEPS {
            let share =
                responded[step] - step.checked_sub(1).map_or(0.0, |before| responded[before]);
            for band in 0..RESPONDING_BANDS {
                let weight = share.max(0.0) / RESPONDING_BANDS as f64;
                self.futures.push(Future { weight, ..Future::default() });
                self.courses.push((
                    middle_m((band as f64 + 0.5) / RESPONDING_BANDS as f64),
                    0.0,
                    step,
                ));
            }
        }
    }

    fn foresee(
        &mut self,
        approach: &Approach,
        hazard: &Hazard,
        steps_s: &[f64; STEPS],
        responded: &[f64; STEPS],
    ) {
        self.signals.clear();
        let holding = &approach.passages[0];
        let now_m = approach.miss_scale_m(holding);
        for (step, (step_s, responded)) in steps_s.iter().zip(responded).enumerate() {
            let then_m = approach.scale_m(holding.across_mps, holding.in_s - step_s).min(now_m);
            let unresolved = (then_m / now_m).powi(2);
            let noise_m = now_m * (unresolved * (1.0 - unresolved)).sqrt();
            let unheeded = ((1.0 - hazard.p_response) / (1.0 - responded)).min(1.0);
            self.signals.extend(self.courses.iter().map(|&(final_m, noise, holds_for)| {
                let miss_m = final_m + unresolved * (hazard.miss_m - final_m) + noise_m * noise;
                if step < holds_for {
                    unheeded * scatter::within(miss_m, hazard.clear_m, then_m)
                } else {
                    0.0
                }
            }));
        }
    }
}
