//! One policy from verdict to advice, for every kind of threat.
//!
//! ```text
//! verdict (what the costs say) -> rules, in order -> steadiness -> advice, alert
//! ```
//!
//! A threat supplies the verdict, its [`Step`]s and its [`Rule`]s. docs/rules.md lists every rule.

mod deadline;
pub mod ladder;
mod rules;
mod steadiness;
mod step;

pub use deadline::DeadlineSlack;
pub use rules::{Basis, Level, Proposal, Rule, Ruling};
pub use steadiness::{NO_NEWS, Persistence, Policy, PolicyInputs, STEADINESS};
pub use step::{Step, Steps};
