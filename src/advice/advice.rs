//! The advice that every threat carries.

use arrayvec::ArrayVec;
use leadtime_base::{Sentence, Word};
use leadtime_feed::ActionStatus;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const MOST_ACTIONS: usize = 6;
pub const MOST_HORIZONS: usize = 16;
/// The action when no other can still succeed. It is in no model, because it averts nothing.
pub const PROTECT_PEOPLE: &str = "protect-people";
/// A deadline nearer than this is given to the second.
pub const EXACT_WITHIN_S: f64 = 180.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Stance {
    Ignore,
    Wait,
    Act,
    #[default]
    Unknown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct Advice {
    pub stance: Stance,
    /// The action to take, or to decide on.
    pub action: Option<Word>,
    /// Seconds within which to decide, or to start.
    pub decide_in_s: Option<f64>,
    /// The action that `decide_in_s` is for. It is `action`, unless that is being tried in the meantime.
    pub deadline_for: Option<Word>,
    /// Of following the plan, in the model's unit of cost.
    pub expected_cost: Option<f64>,
    /// What waiting for a better forecast saves over the best choice made now.
    pub value_of_prediction: Option<f64>,
    /// Waiting pays while `p_accident` lies between this and `p_act_from`.
    pub p_wait_from: Option<f64>,
    pub p_act_from: Option<f64>,
    /// One plain sentence with an action and a clock time.
    pub text: Sentence,
    /// Why, in a sentence.
    pub reason: Sentence,
    /// What to do, then what to do if that fails.
    pub plan: ArrayVec<PlanStep, MOST_ACTIONS>,
    /// The expected cost of doing nothing.
    pub ignore_cost: Option<f64>,
    /// Every action that can be reported on `in/action`, besides `protect-people`.
    pub options: ArrayVec<ActionOption, MOST_ACTIONS>,
}

impl Advice {
    /// For advice from a response model: a call to act always names something to do, and the deadline
    /// is for that.
    pub fn name_its_action(&mut self) {
        if self.stance == Stance::Act {
            self.action.get_or_insert(Word::new(PROTECT_PEOPLE));
        }
        self.deadline_for = self.decide_in_s.and(self.action);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct PlanStep {
    pub action: Word,
    pub decide_in_s: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct ActionOption {
    pub action: Word,
    /// As last reported.
    pub status: Option<ActionStatus>,
    /// The expected cost of deciding on this action at each time from now. The first is acting now.
    pub costs: ArrayVec<CostAt, MOST_HORIZONS>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct CostAt {
    pub in_s: f64,
    pub expected_cost: f64,
}
