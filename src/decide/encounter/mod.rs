//! Two ships meeting: who gives way, when to decide, what to do, and which threat to attend to first.
//!
//! The rules are those for power-driven vessels in sight of one another, in open water.

mod alteration;
mod attention;
mod criteria;
mod role;

pub use alteration::{Alteration, AlterationLimits, Target, find_alteration, try_alteration};
pub use attention::{Demand, MOST_THREATS, Share, Sharing, order_threats, share_time};
pub use criteria::{Choice, Criterion, EncounterModel, Payoffs};
pub use role::{Approach, Motion, Role, Window};
