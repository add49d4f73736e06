//! Two ships meeting: who gives way, when to decide, and what to do.
//!
//! The rules are those for power-driven vessels in sight of one another, in open water.

mod alteration;

mod criteria;
mod role;

pub use alteration::{
    Alteration, AlterationLimits, TargetToClear, find_alteration, try_alteration,
};
pub use criteria::{Choice, Criterion, EncounterModel, Payoffs};
pub use role::{ClosestApproach, Motion, Role, Window};
