//! What a perfect forecast would be worth: a crew that is told whether her present line hits, and sees
//! her alter at once, but cannot tell whether or when she will.

use leadtime_advice::response::ResponseModel;

use super::approach::{APPEARS_AHEAD_S, Approach, RUNGS, Schedule};

const FIRST_GUESS_S: [f64; RUNGS] = [600.0, 510.0, 300.0, 180.0];
const STEP_S: f64 = 10.0;
const MOST_STEPS: i32 = 20;
const ROUNDS: usize = 4;
/// Each action's time alone, and those of the two that stop her together.
const MOVES: [[f64; RUNGS]; 5] = [
    [1.0, 0.0, 0.0, 0.0],
    [0.0, 1.0, 0.0, 0.0],
    [0.0, 0.0, 1.0, 0.0],
    [0.0, 0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0, 0.0],
];

/// How long before she arrives each action is started.
#[derive(Clone, Copy)]
pub struct KnowingHerLine([f64; RUNGS]);

impl KnowingHerLine {
    pub fn tuned(tuning: &[Approach], model: &ResponseModel) -> KnowingHerLine {
        let moves = (0..ROUNDS).flat_map(|_| MOVES);
        moves.fold(KnowingHerLine(FIRST_GUESS_S), |best, moved| {
            let choices = (-MOST_STEPS..=MOST_STEPS).map(|steps| {
                let by_s = STEP_S * f64::from(steps);
                KnowingHerLine(std::array::from_fn(|rung| best.0[rung] + by_s * moved[rung]))
            });
            super::limits::cheapest(choices, tuning, model, KnowingHerLine::schedule)
        })
    }

    pub fn schedule(&self, approach: &Approach) -> Schedule {
        approach.sensible(
            self.0.map(|ahead_s| {
                approach.is_set_to_hit(ahead_s).then_some(APPEARS_AHEAD_S - ahead_s)
            }),
        )
    }
}
