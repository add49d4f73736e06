//! The advice that every threat carries.

use crate::policy::Basis;
use arrayvec::ArrayVec;
use leadtime_base::{Sentence, Text, Time, Word};
use leadtime_feed::ActionStatus;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const MOST_ACTIONS: usize = 6;
pub const MOST_HORIZONS: usize = 16;
/// The action when no other can still succeed. It is in no model, because it averts nothing.
pub const PROTECT_PEOPLE: &str = "protect-people";

pub type Reason = Text<320>;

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
    /// The time by which to decide on, or to start, the action of `deadline_for`. It may have passed.
    pub deadline: Option<Time>,
    /// Seconds until `deadline`, and 0 once that has passed.
    pub decide_in_s: Option<f64>,
    /// The action that `deadline` is for. It is `action`, unless that is being tried in the meantime.
    pub deadline_for: Option<Word>,
    /// What decided: `cost`, or the name of a rule.
    #[serde(flatten)]
    pub basis: Basis,
    /// Nothing is now likely to avert the accident.
    pub imminent: bool,
    /// Of following the plan, in the model's unit of cost.
    pub expected_cost: Option<f64>,
    /// What waiting for a better forecast saves over the best choice made now.
    pub value_of_prediction: Option<f64>,
    /// By the costs alone, waiting pays while `p_accident` lies between this and `p_act_from`.
    pub p_wait_from: Option<f64>,
    pub p_act_from: Option<f64>,
    /// One plain sentence with an action and a clock time.
    pub text: Sentence,
    /// Why, in a sentence.
    pub reason: Reason,
    /// The step that is advised, then those that follow if the threat keeps coming.
    pub plan: ArrayVec<PlanStep, MOST_ACTIONS>,
    /// The expected cost of doing nothing.
    pub ignore_cost: Option<f64>,
    /// Of every cost here, if the model names one.
    pub currency: Option<Word>,
    /// Every action that can be reported on `in/action`, besides `protect-people`.
    pub options: ArrayVec<ActionOption, MOST_ACTIONS>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct PlanStep {
    pub action: Word,
    /// Its name for people, such as "Send standby vessel".
    pub label: Word,
    /// `null` for a step that is to be tried now, with no deadline of its own.
    pub deadline: Option<Time>,
    pub decide_in_s: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct ActionOption {
    pub action: Word,
    /// As last reported.
    pub status: Option<ActionStatus>,
    /// It has been ordered. Steps may overlap, so it may still be worth doing.
    pub advised: bool,
    /// The expected cost of deciding on this action at each time from now. The first is acting now.
    pub costs: ArrayVec<CostAt, MOST_HORIZONS>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct CostAt {
    pub in_s: f64,
    pub expected_cost: f64,
}
